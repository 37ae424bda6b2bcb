import { counted } from '@shared/text'
import { sum } from '@main/numerics/summaries'
import { type FittedModel, infiniteTerms } from '@main/models/fitted/fitted-model'
import type { Report } from './report'
import { warnOfSparseTerms } from './sparse-terms'

// The one policy on robust errors: when they are too small, and when they were wanted but not used.

/** Below this many independent units, a sandwich variance is noticeably too small. */
const fewUnits = 30

export function warnOfFewUnits(
  report: Report,
  model: Pick<FittedModel, 'frame' | 'clusters' | 'groups' | 'frequencies'> & { terms: readonly unknown[] },
  fewClustersCode: string = 'few-clusters',
): void {
  const { clusters, groups, terms } = model
  const [count, noun] = clusters
    ? [clusters.levels.length, 'cluster']
    : groups?.kind === 'sets'
      ? [new Set(groups.codes).size, 'matched set']
      : [Math.round(sum(model.frequencies ?? [model.frame.n])), 'observation']
  if (count >= fewUnits) return
  report.warn(
    clusters ? fewClustersCode : 'sandwich-unreliable',
    `Robust standard errors from only ${counted(count, noun)} tend to be too small, and the limits too narrow.`,
    // With no more units than terms, the covariance is singular.
    { severity: count <= terms.length ? 'serious' : 'caution', isSummary: true },
  )
}

export function warnOfRobustErrors(report: Report, model: FittedModel, fewClustersCode: string = 'few-clusters'): void {
  const { variance, clusters, groups, interval } = model
  if (variance !== 'sandwich') {
    if (clusters)
      report.warn('setting-ignored', 'These standard errors ignore the clusters, and treat all rows as independent.', {
        isSummary: true,
        fix: { label: 'Use robust standard errors', options: { variance: 'sandwich' } },
      })
    return
  }
  const sets = groups?.kind === 'sets' ? groups.codes : undefined
  // A separated row has a score of almost 0. Maximum likelihood leaves such rows out, but in matched data that takes whole sets.
  if (model.separated.length > 0 && (sets || infiniteTerms(model).length === 0))
    report.warn(
      'sandwich-unreliable',
      'Robust standard errors are far too small on separated data. Do not report them.',
      {
        severity: 'serious',
        isSummary: true,
        fix: clusters
          ? undefined
          : { label: 'Use model-based errors and profile limits', options: { variance: 'model', interval: 'profile' } },
      },
    )
  if (interval === 'profile')
    report.warn(
      'limits-not-robust',
      `Profile limits and their p-values take the ${sets ? 'sets' : 'rows'} as independent and any weights as counts. Only the standard errors are robust.`,
      { isSummary: true, fix: { label: 'Use robust Wald limits', options: { interval: 'wald' } } },
    )
  warnOfFewUnits(report, model, fewClustersCode)
  warnOfSparseTerms(report, model.design, { clusters: clusters?.codes, sets, weights: model.frequencies })
}

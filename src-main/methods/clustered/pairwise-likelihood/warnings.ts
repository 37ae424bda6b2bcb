import { counted } from '@shared/text'
import { warnOfSparseTerms } from '@main/results/sparse-terms'
import { clusterCount, clusterOfRows, pairCount } from './data'
import type { Estimation } from './estimation'
import { type McdFit, pairsKept } from './mcd'
import type { PairwiseContext, Study } from './study'

function warnOfFewClusters({ report, variables }: PairwiseContext, { data, parameters }: Study): void {
  const size = parameters.length
  const count = data.isSeries ? Math.sqrt(pairCount(data)) : clusterCount(data)
  if (count >= 10 * size) return
  const units = variables.cluster === undefined ? 'row' : 'cluster'
  report.warn(
    'few-clusters',
    data.isSeries
      ? 'The series is short for its number of parameters, so the standard errors are too small and the tests reject too often.'
      : `With ${counted(count, units)} for ${counted(size, 'parameter')}, fewer than 10 each, Wald limits are too narrow, and the Wald, empirical and saddlepoint tests reject too often.`,
    { isSummary: true, severity: count <= size && !data.isSeries && data.kind !== 'ml' ? 'serious' : 'caution' },
  )
}

/** Below this many clusters for each value that is tested, some 5% tests rejected over 8% of the time in simulations. */
const fewestClustersOfTest = 50

/** The tests that rejected too often there. */
const liberalTests = ['wald', 'chandlerBate', 'score', 'meanAdjusted', 'empirical', 'empiricalPairs', 'saddlepoint']

/**
 * In a small study, returns the footnote that says which test to trust. It also warns, but only if the table would
 * mislead: when all the liberal tests reject and the trusted one would not at twice the level.
 */
export function checkLiberalTests(
  { report, variables, options }: PairwiseContext,
  { data }: Study,
  tested: number,
): string | undefined {
  const count = clusterCount(data)
  if (data.isSeries || data.kind === 'ml' || count >= fewestClustersOfTest * tested) return undefined
  const size = `With ${counted(count, variables.cluster === undefined ? 'row' : 'cluster')} for a test of ${counted(tested, 'value')}`
  const isHuber = data.kind === 'huber'
  const [trusted, trustedLabel] = isHuber
    ? ['saddlepoint', 'saddlepoint test']
    : ['invariant', 'invariant likelihood ratio']
  const pOf = (name: string): number | undefined => report.statistics[`${name}P`]
  const others = liberalTests.flatMap((name) => (name === trusted ? [] : (pOf(name) ?? [])))
  const rejects = (p: number): boolean => p < 1 - options.level
  if (!rejects((pOf(trusted) ?? 0) / 2) && others.length > 1 && others.every(rejects))
    report.warn(
      'liberal-tests',
      `Most of the tests reject the hypothesis, but the ${trustedLabel} does not. ${size} they reject too often, so report the ${trustedLabel}.`,
      { isSummary: true },
    )
  return isHuber
    ? `${size}, the Wald and empirical likelihood tests may reject too often.`
    : `${size}, most of the other tests may reject too often, the saddlepoint test's bootstrap among them.`
}

/** Twice the 2.5% of normal pairs that lie outside the ellipse, and a little for chance. */
const usualShareSetAside = 0.06

function warnOfContamination({ report }: PairwiseContext, { data }: Study, mcd: McdFit): void {
  const share = 1 - pairsKept(mcd) / pairCount(data)
  if (share > usualShareSetAside)
    report.warn(
      'outliers-remain',
      `${Math.round(100 * share)}% of the pairs were set aside. Where outliers are that common, milder ones remain and bias the estimates, and the limits do not allow for this.`,
      { isSummary: true },
    )
}

function warnOfOrder({ report, variables, options }: PairwiseContext, { data, frame }: Study): void {
  if (!data.isAdjacent && !(data.kind === 'huber' && options.lag)) return
  if (report.warnings.some(({ code }) => code === 'rows-dropped'))
    report.warn(
      'series-gaps',
      'Where a row was left out for a missing value, the rows on either side of it count as consecutive.',
      { isSummary: true },
    )
  if (variables.time === undefined) {
    report.notes.push(report.summary('Rows count as consecutive in the order of the file.'))
    return
  }
  const [times, { codes }] = [frame.numbers(variables.time), frame.labels(variables.cluster ?? [])]
  const tied = times.findIndex((time, row) => time === times[row - 1] && codes[row] === codes[row - 1])
  if (tied >= 0)
    report.warn(
      'tied-times',
      `Rows ${frame.rowName(tied - 1)} and ${frame.rowName(tied)} are in one series and have the same ${frame.label(variables.time)}. Such rows were taken in the order of the file.`,
    )
}

export function reportWarnings(context: PairwiseContext, study: Study, { theta, inference, mcd }: Estimation): void {
  const { report, variables } = context
  const { data, design } = study
  if (study.singletons > 0)
    report.warn(
      'clusters-dropped',
      `${counted(study.singletons, 'cluster has', 'clusters have')} only one row, which forms no pair and was left out.`,
      {
        isSummary: true,
        severity: study.singletons > 0.05 * study.frame.n ? 'caution' : 'note',
      },
    )
  warnOfFewClusters(context, study)
  if (!data.isSeries && data.kind !== 'ml')
    warnOfSparseTerms(report, design, { clusters: variables.cluster === undefined ? undefined : clusterOfRows(data) })
  warnOfOrder(context, study)
  if (mcd && context.options.reweight) warnOfContamination(context, study, mcd)
  if (inference?.fit.isAtBoundary)
    report.warn(
      'boundary',
      `The likelihood rises all the way to a correlation of ${Math.sign(theta[theta.length - 1])}, so the correlation has no estimate, and was held just short of that. The limits are Wald limits that treat it as known.`,
      { isSummary: true, severity: 'serious' },
    )
  else if (data.kind !== 'huber' && Math.abs(theta[theta.length - 1]) > 0.999)
    report.warn(
      'boundary',
      'The correlation is almost perfect, so its limits and tests are unreliable. Check for rows that were entered twice.',
      { isSummary: true },
    )
}

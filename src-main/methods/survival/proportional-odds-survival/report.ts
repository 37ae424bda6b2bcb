import { shortNumber } from '@shared/format'
import { listed } from '@shared/text'
import { diagonal } from '@main/numerics/matrix'
import { quantityTable } from '@main/results/tables'
import type { Estimation, EstimatorName, Study } from './estimators'

export function describe(
  { context: { options }, exposure }: Study,
  name: EstimatorName,
): { how: string; assumption?: string } {
  const isKnown = options.errorVariance !== undefined
  const source = isKnown ? `a known error variance of ${options.errorVariance}` : 'the repeated readings'
  if (!exposure)
    return { how: name === 'naive' ? 'by maximum likelihood' : 'by the estimating equation of Sinha and Ma' }
  if (name === 'naive')
    return {
      how: 'by maximum likelihood, with no correction for measurement error',
      assumption: 'Nothing is corrected: the mean reading stands in for the true exposure.',
    }
  if (name === 'regression-calibration')
    return {
      how: `corrected for measurement error by regression calibration, using ${source}`,
      assumption:
        'The correction is approximate. It assumes that the true exposure is about normal given the covariates, and that the error is independent of it and of the outcome.',
    }
  return {
    how: `corrected for measurement error by the corrected score of Sinha and Ma, using ${source}`,
    assumption: `The correction assumes that the error is ${isKnown ? 'normal' : 'symmetric'}, and independent of the true exposure, the covariates and the outcome. The true exposure may have any distribution.`,
  }
}

export function reportError({ context: { report }, exposure, scales, p }: Study): void {
  if (!exposure?.model || !(exposure.model.exposureVariance > 0)) return
  const { reliability } = exposure.model
  const errorVariance = exposure.model.errorVariance * scales[p - 1] ** 2
  report.addStatistics({ errorVariance, reliability })
  report.tables.push(
    quantityTable({ id: 'error', title: 'Measurement error' }, [
      ['Error variance of one reading', errorVariance],
      ['Reliability of one reading, given the covariates', reliability],
    ]),
  )
  if (reliability < 0.5)
    report.warn(
      'large-error',
      `The reliability of one reading is only ${shortNumber(reliability, 2)}, so the correction is large, and unstable unless the study is big.`,
      { isSummary: true },
    )
}

/** `start` is the fit from which the search for the corrected score's `root` began. */
export function warnOfDistantRoot(
  { context: { report }, exposure }: Study,
  labels: string[],
  root: Estimation,
  start: Estimation,
  isMain: boolean,
): void {
  const distances = diagonal(start.covariance).map(
    (variance, j) => Math.abs(root.estimate[j] - start.estimate[j]) / Math.sqrt(variance),
  )
  const distant = labels.filter((_, j) => distances[j] > 4)
  if (distant.length === 0) return
  const [other, estimator] = exposure
    ? ['regression calibration', 'regression-calibration']
    : ['maximum likelihood', 'naive']
  report.warn(
    'distant-root',
    `The corrected score for ${listed(distant)} is over 4 standard errors from ${other}. It may be a false root of its equation.`,
    {
      isSummary: true,
      severity: isMain && distances.some((distance) => distance > 8) ? 'serious' : 'caution',
      fix: { label: `Use ${other}`, options: { estimator } },
    },
  )
}

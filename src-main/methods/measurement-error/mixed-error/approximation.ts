import { mixedErrorEstimators } from '@shared/methods/measurement-error/mixed-error'
import type { Coefficient } from '@shared/result'
import { listed } from '@shared/text'
import type { Report } from '@main/results/report'
import type { CorrectionName, EstimatorName } from './estimators'
import type { Exposure, MixedContext, MixedStudy } from './study'

/** A bias of this many standard errors brings a 95% interval's coverage down to 92%. */
const mostBias = 0.5

/** Whether an estimator stays biased however large the study is. */
export function isApproximate({ options }: MixedContext, { continuous }: MixedStudy, name: EstimatorName): boolean {
  if (name === 'mc-simex') return true
  return (
    continuous !== undefined && (name === 'simex' || (name === 'regression-calibration' && options.model !== 'linear'))
  )
}

/** The consistent estimator that assumes least, among those that the models allow. */
export function consistentEstimator({ options }: MixedContext, { errorModel }: MixedStudy): CorrectionName {
  if (options.misclassificationModel === 'full') return 'pseudo-likelihood'
  if (options.model === 'linear') return 'regression-calibration'
  return errorModel === 'full' ? 'pseudo-likelihood' : 'semiparametric'
}

export interface NamedFit {
  name: EstimatorName
  coefficients: readonly Coefficient[]
}

/** Both fits use the same rows, so the gap between them is mostly the bias of the approximate one. */
export function warnOfBias(
  report: Report,
  exposures: readonly Exposure[],
  approximate: NamedFit,
  consistent: NamedFit,
  isMain: boolean,
): void {
  const biased = exposures.filter(({ name }) => {
    const [own, other] = [approximate, consistent].map((fit) => fit.coefficients.find(({ term }) => term === name))
    return Math.abs((own?.estimate ?? NaN) - (other?.estimate ?? NaN)) > mostBias * (own?.se ?? NaN)
  })
  if (biased.length === 0) return
  const [own, other] = [approximate, consistent].map(({ name }) => mixedErrorEstimators[name])
  report.warn(
    'biased-estimator',
    `"${own}" is approximate. For ${listed(biased.map(({ label }) => label))} it lies over half a standard error from ` +
      `"${other}", which is not, so its limits may miss the true value too often.`,
    { isSummary: true, fix: isMain ? { label: `Use "${other}"`, options: { estimator: consistent.name } } : undefined },
  )
}

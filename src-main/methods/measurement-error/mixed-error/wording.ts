import { shortNumber } from '@shared/format'
import { counted, listed } from '@shared/text'
import { isApproximate } from './approximation'
import type { CorrectionName, EstimatorName } from './estimators'
import type { StageOne } from './stage-one'
import type { MixedContext, MixedStudy } from './study'

const phrases: Record<CorrectionName, string> = {
  semiparametric: 'the semiparametric estimator',
  'pseudo-likelihood': 'pseudo-likelihood',
  ml: 'joint maximum likelihood',
  'regression-calibration': 'regression calibration',
  simex: 'simulation and extrapolation (SIMEX)',
  'mc-simex': 'misclassification SIMEX',
}

/** To follow "by". */
export function describeFit(
  { options }: MixedContext,
  study: MixedStudy,
  estimator: EstimatorName,
  stage?: StageOne,
): string {
  const { continuous, binary } = study
  const regression = `${options.model === 'poisson' ? 'Poisson' : options.model} regression`
  if (estimator === 'naive') return `ordinary ${regression}, with no correction for error`
  const errors = [
    continuous && `error in ${continuous.surrogateLabel}`,
    binary && `misclassification of ${binary.surrogateLabel}`,
  ]
  const givenVariance = options.errorVariance === undefined ? undefined : shortNumber(options.errorVariance, 8)
  const sources = [
    stage?.validation && `an external validation study of ${counted(stage.validation.rows.n, 'row')}`,
    continuous &&
      !continuous.isValidated &&
      (givenVariance ? `a known error variance of ${givenVariance}` : 'the repeated readings'),
    binary &&
      !binary.isValidated &&
      `a known sensitivity of ${options.sensitivity} and specificity of ${options.specificity}`,
  ]
  const [corrected, used] = [errors, sources].map((each) => listed(each.filter((text) => typeof text === 'string')))
  const isCorrectedScore = !continuous && (estimator === 'simex' || estimator === 'regression-calibration')
  const how = isCorrectedScore
    ? 'the corrected score'
    : `${phrases[estimator]}${estimator.endsWith('simex') ? ` with a ${options.extrapolant} extrapolant` : ''}`
  return `${regression} corrected for ${corrected} with ${how} (Yi et al. 2015), using ${used}, with a sandwich variance`
}

export function assumptionOf(context: MixedContext, study: MixedStudy, estimator: EstimatorName): string {
  const { options } = context
  const { continuous, binary } = study
  if (estimator === 'naive') return 'These estimates are not corrected for error.'
  const isLikelihood = estimator === 'ml' || estimator === 'pseudo-likelihood'
  const assumptions = [
    'the errors do not depend on the outcome',
    continuous && `the error in ${continuous.surrogateLabel} is normal with a constant variance`,
    continuous && binary && 'the two errors are independent',
    (continuous?.isValidated || binary?.isValidated) && 'the validation study has the same errors as the main one',
    continuous &&
      (isLikelihood || estimator === 'regression-calibration') &&
      `the true exposure is ${options.distribution}`,
    (isLikelihood || (continuous && estimator === 'regression-calibration')) &&
      [continuous, binary].every((each) => each?.isValidated ?? true) &&
      'the true exposure has the same distribution in both studies',
  ].filter((text) => typeof text === 'string')
  return (
    `The correction assumes ${listed(assumptions.map((text) => `that ${text}`))}.` +
    (isApproximate(context, study, estimator)
      ? ' This estimator is approximate, and tends to correct too little when the error or the effect is large.'
      : '')
  )
}

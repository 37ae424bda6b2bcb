import { twoPhaseEstimators } from '@shared/methods/sampling/two-phase'
import { joined, onesOf } from '@main/numerics/columns'
import { plus, type Vector } from '@main/numerics/matrix'
import { twoSidedNormalP } from '@main/numerics/normal'
import { standardizedColumn } from '@main/numerics/scaling'
import { covariance, ranks } from '@main/numerics/summaries'
import { fitLinear } from '@main/models/glm/plain'
import { selectionP } from '@main/models/sampling/selection'
import type { Estimates } from '@main/results/effects'
import { departureFromNormal } from '@main/results/non-normal'
import type { Cohort, TwoPhaseContext } from './cohort'
import { firstPhaseData, type Study } from './estimators'

/** Up to here the limits kept their coverage in simulations. */
const normalEnough = { skewness: 1, kurtosis: 2 }
const falseAlarmRate = 0.01

interface Fits {
  main: Estimates
  weighted?: Estimates
}

/** A weaker correlation of the errors' size with the mean is let pass, however large the sample. */
const mostSpreadCorrelation = 0.2

/** Errors that grow with the mean do the most harm, since they change who is eligible for a tail. */
function unequalSpread(y: Vector, residuals: Vector): string | undefined {
  const [sizes, means] = [residuals.map(Math.abs), plus(y, residuals, -1)].map((each) => standardizedColumn(each))
  const correlation = covariance(sizes, means)
  const isClear = twoSidedNormalP(correlation * Math.sqrt(y.length - 1)) < falseAlarmRate
  if (!(isClear && Math.abs(correlation) > mostSpreadCorrelation)) return undefined
  return `larger where its mean is ${correlation > 0 ? 'higher' : 'lower'}`
}

/** Whether the exposure's weighted estimate, which needs no normality, lies outside the likelihood's limits. */
function isContradicted({ main, weighted }: Fits): boolean {
  const [{ lower, upper }, other] = [main.coefficients[1], weighted?.coefficients[1].estimate ?? NaN]
  return other < (lower ?? NaN) || other > (upper ?? NaN)
}

/** Judged in the random sample, by its own fit: the second phase has heavy tails by design. */
export function warnOfNonNormalErrors({ report, variables }: TwoPhaseContext, study: Study, fits: Fits): void {
  const { cohort } = study
  const data = firstPhaseData(study)
  const residuals = fitLinear(data)?.residuals
  const departure = residuals && (departureFromNormal(residuals, normalEnough) ?? unequalSpread(data.y, residuals))
  if (!departure) return
  const estimator = cohort.samples.includes('') ? 'ipw' : 'random-only'
  report.warn(
    'non-normal-errors',
    `In the random sample the errors of ${cohort.frame.label(variables.outcome)} are ${departure}. The empirical likelihood assumes normal ` +
      `errors of constant variance, so its estimates may be biased and its limits too narrow. ${estimator === 'ipw' ? 'Weighting' : 'The random sample alone'} does not need them.`,
    {
      severity: isContradicted(fits) ? 'serious' : 'caution',
      isSummary: true,
      fix: { label: `Use ${twoPhaseEstimators[estimator].toLowerCase()}`, options: { estimator } },
    },
  )
}

/** Where the file holds the whole cohort, the first phase should be like the rest in the level and spread of the outcome. */
export function warnIfNotRandom({ report, variables }: TwoPhaseContext, { frame, samples, y }: Cohort): void {
  const unsampled = samples.filter((name) => name === '').length
  const secondPhase = samples.filter((name) => name === 'low' || name === 'high').length
  // A file with few unsampled rows is unlikely to be the cohort, and its rest is then mostly the tails.
  if (unsampled <= secondPhase) return
  const level = standardizedColumn(ranks(y))
  const isRandom = Float64Array.from(samples, (name) => Number(name === 'random'))
  if (selectionP(isRandom, onesOf(frame.n), joined(frame.n, level, level.map(Math.abs))) < falseAlarmRate)
    report.warn(
      'selection-on-outcome',
      `The rows marked "random" differ from the rest of the file in ${frame.label(variables.outcome)} (p < ${falseAlarmRate}). ` +
        `Every estimator here assumes that they were drawn at random from the whole cohort. Check how they were chosen and marked.`,
      { isSummary: true },
    )
}

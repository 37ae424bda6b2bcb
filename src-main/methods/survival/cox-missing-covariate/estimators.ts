import { FitError } from '@shared/errors'
import type { missingEstimators } from '@shared/methods/survival/cox-missing-covariate'
import { rowsByLevel, type RowsByLevel } from '@main/data/labels'
import { maximizeWithCorners } from '@main/numerics/cornered-maximum'
import { maxAbs, plus, type Vector } from '@main/numerics/matrix'
import { type Control, type Maximum, maximize } from '@main/numerics/maximize'
import { Random } from '@main/numerics/random'
import { resample } from '@main/numerics/resampling'
import { defineTask } from '@main/models/task'
import { calibrationEstimate, completeCase } from '@main/models/validated-cox/estimators'
import { studyOfRows, type ValidatedStudy } from '@main/models/validated-cox/study'
import { calibrate, type Calibration, type CalibrationSettings } from './calibration'
import { approximateLikelihood } from './likelihood'
import { approximatePartialLikelihood } from './lin-ying'
import type { StandIn } from './stand-ins'

export type EstimatorName = keyof typeof missingEstimators
export type RiskSetEstimator = 'arr' | 'simple-arr' | 'risk-set-calibration'

export function usesRiskSets(name: EstimatorName): name is RiskSetEstimator {
  return name === 'arr' || name === 'simple-arr' || name === 'risk-set-calibration'
}

/** `calibrated` gives the regression calibration estimate, which `simple-arr` holds fixed in its variance term. */
export function standInOf(name: RiskSetEstimator, calibrated: () => Vector): StandIn {
  return name === 'arr' ? 'arr' : name === 'simple-arr' ? calibrated()[0] / 2 : 0
}

export function maximizeApproximate(
  calibration: Calibration,
  standIn: StandIn,
  start: Vector,
  control: Control = {},
  onTime?: (fraction: number) => void,
): Maximum {
  if (calibration.usedTimes.length === 0)
    throw new FitError(
      'No risk set holds enough people with a measured exposure. Use a constant variance, fewer predictors or strata, or regression calibration.',
    )
  const shorten = (step: Vector): number => Math.min(1, 2 / maxAbs(step))
  const objective = approximateLikelihood(calibration, standIn, onTime)
  // With several exposures the likelihood has corners, where a row's u crosses 0. Its top may be on one.
  const hasCorners = calibration.study.exposureCount > 1
  const climbed = maximize(objective, start, {
    tolerance: 1e-14,
    maxIterations: hasCorners ? 8 : 25,
    shorten,
    ...control,
  })
  const maximum =
    hasCorners && !climbed.converged ? maximizeWithCorners(objective, climbed, { shorten, ...control }) : climbed
  // Along an infinite estimate the gain dies away while the steps stay long.
  if (maximum.converged && maximum.isExact && maxAbs(maximum.nextStep) < 0.1) return maximum
  throw new FitError(
    'The approximate likelihood has no maximum that could be found. Try a constant variance, a larger least number of measured people, or regression calibration.',
  )
}

export interface Resampling {
  study: ValidatedStudy
  settings: CalibrationSettings
  estimator: EstimatorName
  start: Vector
  seed: number
}

function refit({ study, settings, estimator, start }: Resampling, rows: Int32Array): Vector {
  const sample = studyOfRows(study, rows)
  if (estimator === 'complete-case') return completeCase(sample).estimate
  if (estimator === 'regression-calibration') return calibrationEstimate(sample)
  if (!usesRiskSets(estimator)) return approximatePartialLikelihood(sample, start).estimate
  // The first of a row's copies stands for them all in the loops over risk sets.
  const copies = new Float64Array(rows.length)
  for (let at = 0, first = 0; at < rows.length; at++) copies[rows[at] === rows[first] ? first : (first = at)]++
  const standIn = standInOf(estimator, () => calibrationEstimate(sample))
  // After the step that is still to come, the error is about a thousandth of a standard error.
  const { estimate, nextStep } = maximizeApproximate(calibrate(sample, settings, copies), standIn, start, {
    tolerance: 1e-3,
  })
  return plus(estimate, nextStep)
}

/** The rows of a bootstrap sample of people, in ascending order. */
function resampledRows(random: Random, n: number, ofPeople?: RowsByLevel): Int32Array {
  if (!ofPeople) return resample(random, n).sort()
  const { rows, starts } = ofPeople
  const drawn = Array.from(resample(random, starts.length - 1))
  return Int32Array.from(drawn.flatMap((person) => [...rows.subarray(starts[person], starts[person + 1])])).sort()
}

/** The estimate of one bootstrap sample; null if it has none. */
export const bootstrapTask = defineTask('cox-missing-covariate/bootstrap', (input: Resampling) => {
  const { sets, people } = input.study
  const ofPeople = people && rowsByLevel(people)
  return (index: number): Vector | null => {
    try {
      return refit(input, resampledRows(new Random(input.seed, index), sets.n, ofPeople))
    } catch (error) {
      if (error instanceof FitError) return null
      throw error
    }
  }
})

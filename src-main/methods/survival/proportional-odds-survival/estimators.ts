import { FitError, InputError } from '@shared/errors'
import { shortNumber } from '@shared/format'
import type { oddsEstimators, proportionalOddsSurvival } from '@shared/methods/survival/proportional-odds-survival'
import { counted } from '@shared/text'
import { crossProducts } from '@main/numerics/cross-products'
import { type Matrix, plus, range, scaled, submatrix, subvector, type Vector } from '@main/numerics/matrix'
import { transformCovariance } from '@main/numerics/sandwich'
import { extent, mean } from '@main/numerics/summaries'
import type { Context } from '@main/study/context'
import { calibrate, type ErrorModel, sensitivity } from '@main/models/calibration/error-model'
import type { Readings } from '@main/models/calibration/readings'
import { joined } from '@main/numerics/columns'
import { endOfTimesUpTo, type RiskSets, riskSetsOf } from '@main/models/cox/risk-sets'
import { correctedScore } from './corrected-score'
import { empiricalMoments, normalMoments } from './error-moments'
import { maximumLikelihood, type OddsFit } from './likelihood'

export type EstimatorName = keyof typeof oddsEstimators
export type OddsContext = Context<typeof proportionalOddsSurvival>

/** The columns are the covariates and then any exposure, each less its mean and divided by its scale. */
export interface Study {
  context: OddsContext
  sets: RiskSets
  p: number
  z: Matrix
  means: Vector
  scales: Vector
  exposure?: {
    readings: Readings
    /** A constant and the covariates. */
    predictors: Matrix
    /** Absent if the error is not described. */
    model?: ErrorModel
  }
}

/** A fit whose log odds are those of a person at `origin`, in the standardised columns. */
export type Estimation = OddsFit & { origin: Vector }

/** expit(x) is close to Φ(x) with x multiplied by this. */
const logisticToProbit = (16 * Math.sqrt(3)) / (15 * Math.PI)

function stepsOf({ times }: RiskSets, wanted: readonly number[] = []): number[] {
  return wanted.map((time) => {
    const step = endOfTimesUpTo(times, time) - 1
    if (step >= 0) return step
    throw new InputError(
      `The time ${time} (options.times) is before the first event, at ${shortNumber(times[0], 8)}, so the odds are 0 there. Choose a later one.`,
    )
  })
}

function plainFit({ context, sets, z, p }: Study, values?: Vector, start?: OddsFit): Estimation {
  const center = values ? mean(values) : 0
  const x = values
    ? joined(
        sets.n,
        z,
        values.map((value) => value - center),
      )
    : z
  const origin = new Float64Array(p).fill(center, p - 1)
  return { ...maximumLikelihood(sets, x, p, stepsOf(sets, context.options.times), start), origin }
}

export const uncorrected = (study: Study): Estimation => plainFit(study, study.exposure?.readings.means)

function describedExposure({ exposure, scales, p }: Study): Required<NonNullable<Study['exposure']>> {
  if (!exposure?.model)
    throw new InputError(
      'A correction needs an exposure with a known error variance (errorVariance), or rows with two or more readings ' +
        '(replicates). Give one of them, or choose the uncorrected estimator.',
    )
  if (exposure.model.exposureVariance > 0) return { ...exposure, model: exposure.model }
  throw new FitError(
    `The error variance (${shortNumber(exposure.model.errorVariance * scales[p - 1] ** 2)}) is as large as all the variation in the readings, which ` +
      `leaves the true exposure no variance. Check that it is a variance, in the readings' units (errorVariance), and that the replicates measure one thing.`,
  )
}

export function regressionCalibration(study: Study): Estimation {
  const { readings, predictors, model } = describedExposure(study)
  const { p } = study
  const steps = stepsOf(study.sets, study.context.options.times)
  const fit = plainFit(study, calibrate(model.parameters, readings, predictors).mean)
  if (fit.infinite) return { ...fit, logLikelihood: undefined }
  // The step is longer than usual because each value comes from a refit.
  const slopes = sensitivity(
    model.parameters,
    (parameters) => {
      const { estimate, logOdds } = plainFit(study, calibrate(parameters, readings, predictors).mean, fit)
      return Float64Array.of(
        ...estimate,
        ...subvector(logOdds, steps).map((value) => (Number.isFinite(value) ? value : 0)),
      )
    },
    1e-4,
  )
  const added = transformCovariance(slopes, crossProducts(model.influence, model.parameters.length))
  return {
    ...fit,
    logLikelihood: undefined,
    covariance: plus(fit.covariance, submatrix(added, range(p))),
    logOddsVariances: fit.logOddsVariances.map((value, k) => value + added[(p + k) * (p + steps.length + 1)]),
  }
}

/** What calibration leaves of the exposure acts as a normal random effect on the log odds, which flattens every slope. */
export function calibrationBiases(study: Study, { estimate }: Estimation): Vector {
  const { readings, predictors, model } = describedExposure(study)
  const { sd } = calibrate(model.parameters, readings, predictors)
  const unexplained = estimate[study.p - 1] ** 2 * mean(sd.map((each) => each ** 2))
  return scaled(estimate, 1 - Math.sqrt(1 + logisticToProbit ** 2 * unexplained))
}

/** The equation for the baseline has no solution at an event time that leaves no one at risk. */
function withLastCensored({ sets, context: { report } }: Study): RiskSets {
  const last = sets.times.length
  if (sets.to.some((to, i) => to === last && !sets.event[i])) return sets
  if (last === 1) throw new FitError('All events are at the last time, so the corrected score has none to use.')
  report.warn(
    'last-event-censored',
    `The longest follow-up ends with ${counted(sets.counts[last - 1], 'event')}, which the corrected score must treat as censored.`,
    { isSummary: true, severity: 'note' },
  )
  return riskSetsOf({ ...sets, event: sets.event.map((value, i) => (sets.to[i] === last ? 0 : value)) })
}

export function corrected(study: Study, start: Estimation): Estimation {
  const { context, z, p, means, scales } = study
  const { center, errorVariance, replicatePairs, weightPower, times } = context.options
  if (start.infinite)
    throw new FitError(
      'The corrected score has no finite root, because a covariate separates those with early events from the rest.',
    )
  const exposure = study.exposure && describedExposure(study)
  const sets = withLastCensored(study)
  const largestTie = extent(sets.counts)[1]
  if (largestTie > Math.max(1, 0.1 * sets.eventRows.length))
    context.report.warn(
      'many-ties',
      `One time holds ${counted(largestTie, 'event')} of ${sets.eventRows.length}. The corrected score treats time as continuous, so coarse times bias it.`,
      { isSummary: true },
    )
  const origin = means.map((value, j) => (center ? 0 : -value / scales[j]))
  const columnsWith = (values?: Vector): Matrix =>
    (values ? joined(sets.n, z, values) : z).map((value, at) => value - origin[at % p])
  const x = columnsWith(exposure?.readings.means)
  const fitted = exposure ? columnsWith(plus(exposure.readings.means, exposure.model.residuals, -1)) : x
  const error =
    exposure &&
    (errorVariance === undefined
      ? empiricalMoments(exposure.readings, replicatePairs)
      : normalMoments(exposure.readings, exposure.model.errorVariance))
  return {
    ...correctedScore({ sets, x, p, fitted, error, weightPower, steps: stepsOf(sets, times) }, start.estimate),
    origin,
  }
}

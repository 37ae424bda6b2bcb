import { FitError, InputError } from '@shared/errors'
import { shortNumber } from '@shared/format'
import type { changepointEstimators } from '@shared/methods/survival/cox-changepoint'
import type { Coefficient } from '@shared/result'
import type { Matrix, Vector } from '@main/numerics/matrix'
import { extent, quantileOfSorted, sorted } from '@main/numerics/summaries'
import { usableSource } from './error-source'
import { fitAt, noMaximum, type ThresholdFit } from './fit'
import { isAccurateAt } from './mpple'
import { type Problem, thresholdLikelihood } from './relative-risk'
import { type Simex, simex, withoutBias } from './resampling'
import { distinctValues, type Search, searchThreshold, widestRange } from './search'
import type { Study } from './study'
import { covarianceOf } from './variance'

export type EstimatorName = keyof typeof changepointEstimators

export interface Estimation {
  problem: Problem
  /** Its value is NaN for SIMEX, which maximises nothing. */
  fit: ThresholdFit
  /** Over θ, and then τ if it was estimated. */
  covariance: Matrix | null
  search?: Search
  simex?: Simex
}

/** An estimation as it is reported. */
export interface Answer extends Estimation {
  name: EstimatorName
  label: string
  estimates: { coefficients: Coefficient[]; covariance: Matrix }
}

const forms = {
  naive: 'hinge',
  simex: 'hinge',
  rc1: 'hinge',
  rc2: 'mean-hinge',
  rr1: 'mean-risk',
  rr2: 'mean-risk',
  mpple: 'mpple',
} as const

function problemOf({ context, sets, z, covariateCount, readings, source, scale }: Study, name: EstimatorName): Problem {
  const { ties, slopeBelow } = context.options
  const asRead = { mean: readings.means, sd: new Float64Array(sets.n) }
  const exposure = name === 'naive' || name === 'simex' ? asRead : usableSource(source, scale).exposure
  const form = exposure.sd.every((sd) => sd === 0) ? 'hinge' : forms[name]
  return {
    sets,
    z,
    covariateCount,
    exposure,
    form,
    ties: name === 'mpple' ? 'breslow' : ties,
    fixed: slopeBelow === 'zero' ? [0] : [],
  }
}

function searched({ context: { options, runner }, scale }: Study, problem: Problem): Search {
  const ascending = sorted(problem.exposure.mean)
  const distinct = distinctValues(ascending)
  const wanted =
    options.thresholdRange?.map((value) => value / scale) ??
    [0.1, 0.9].map((share) => quantileOfSorted(ascending, share))
  const [least, most] = widestRange(distinct)
  const limits = [Math.max(wanted[0], least), Math.min(wanted[1], most)]
  if (!(limits[0] < limits[1]))
    throw new FitError(
      `There is no room to search for a threshold between ${shortNumber(wanted[0] * scale)} and ${shortNumber(wanted[1] * scale)}: it needs two ` +
        `distinct exposure values on each side. Change the range (thresholdRange), or give the threshold.`,
    )
  return searchThreshold(problem, {
    limits,
    distinct,
    gridPoints: options.gridPoints,
    level: options.level,
    progress: (fraction) => runner.progress('Searching for the threshold', fraction),
  })
}

function checkedThreshold({ readings, scale }: Study, problem: Problem, given: number): number {
  const [least, most] = extent([...extent(readings.means), ...extent(problem.exposure.mean)]).map(
    (value) => value * scale,
  )
  if (given < most && (given > least || problem.fixed.includes(0))) return given / scale
  throw new InputError(
    `The threshold ${given} must lie inside the exposure's values, which run from ${shortNumber(least)} to ${shortNumber(most)}.`,
  )
}

export async function estimate(study: Study, name: EstimatorName): Promise<Estimation> {
  const { context, clusters } = study
  const { threshold, variance } = context.options
  const problem = problemOf(study, name)
  const search = threshold === 'estimate' ? searched(study, problem) : undefined
  const fit = search?.best ?? fitAt(problem, checkedThreshold(study, problem, Number(threshold)))
  if (fit.isFlat) throw noMaximum(problem)
  if (problem.form === 'mpple' && !fit.drift && !isAccurateAt(problem, fit.estimate, fit.threshold))
    throw new FitError(
      'MPPLE cannot be worked out accurately here: the estimated risk changes too steeply within the range of the measurement error. ' +
        'Check the description of the error, move the threshold towards the middle of the exposure, or choose another estimator.',
    )
  const estimated = name === 'naive' ? undefined : usableSource(study.source, study.scale).estimated
  if (fit.drift && (name === 'rr2' || name === 'simex'))
    throw new FitError(
      'The estimate that it would correct is infinite. There are too few events on one side of the threshold, or in some group.',
    )
  if (name === 'simex' && estimated) {
    const found = await simex(context, { problem, fit }, study.readings, estimated, clusters)
    return {
      problem,
      fit: { ...fit, estimate: found.estimate, value: NaN },
      covariance: found.covariance,
      simex: found,
    }
  }
  const covariance = covarianceOf(problem, fit, {
    kind: name === 'mpple' ? 'model' : variance,
    clusters,
    estimated,
    isThresholdEstimated: Boolean(search),
  })
  if (name !== 'rr2') return { problem, fit, covariance, search }
  const corrected: Vector = await withoutBias(context, problem, fit, clusters)
  return {
    problem,
    fit: { ...fit, estimate: corrected, value: thresholdLikelihood(problem, fit.threshold)(corrected).value },
    covariance,
  }
}

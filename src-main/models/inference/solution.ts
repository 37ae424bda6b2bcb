import { FitError } from '@shared/errors'
import type { Estimate } from '@shared/result'
import { invertSymmetric } from '@main/numerics/cholesky'
import { embedded } from '@main/numerics/columns'
import { diagonal, type Matrix, range, submatrix, times } from '@main/numerics/matrix'
import { profileInterval } from '@main/numerics/profile'
import { transformCovariance } from '@main/numerics/sandwich'
import { type Pivot, wald } from './coefficients'
import type { Runner } from '@main/models/task'
import type { Fit, Model } from './model'
import { limitsOfInfinite, termProfile } from './term-profile'

export type IntervalName = 'wald' | 'profile'

/** In the columns' own units. */
export interface Estimation {
  estimates: Estimate[]
  covariance?: Matrix
}

interface LimitSettings {
  level: number
  /** Whether a term gets profile limits. By default none does. */
  isProfiled?: (j: number) => boolean
  runner?: Runner
}

/** The inverse information, with zeros for the parameters that a separated fit does not need. */
export function workingCovariance({ theta, separation }: Fit, information: Matrix): Matrix {
  const p = theta.length
  const free = range(p).filter((j) => !separation?.redundant.includes(j))
  const inverse = invertSymmetric(submatrix(information, free))
  if (!inverse)
    throw new FitError(
      'The information matrix is singular at the estimate. Remove covariates that almost determine each other.',
    )
  return embedded(inverse, free, p)
}

/** From a covariance in working coordinates. An infinite estimate has no Wald limits. */
export function waldEstimation(toReported: Matrix, fit: Fit, working: Matrix, pivot: number | Pivot): Estimation {
  const covariance = transformCovariance(toReported, working)
  const variances = diagonal(covariance)
  const estimates = Array.from(times(toReported, fit.theta), (estimate, j): Estimate => {
    const sign = fit.separation?.infinite.get(j)
    if (sign === undefined) return wald(estimate, Math.sqrt(variances[j]), pivot)
    return { estimate: sign === 0 ? null : sign * Infinity, se: Infinity, lower: null, upper: null, p: null }
  })
  return { estimates, covariance }
}

export function estimationOf(model: Model, fit: Fit, { level, isProfiled, runner }: LimitSettings): Estimation {
  if (!fit.information)
    return { estimates: Array.from(times(model.toReported, fit.theta), (estimate) => ({ estimate })) }
  const { estimates, covariance } = waldEstimation(
    model.toReported,
    fit,
    workingCovariance(fit, fit.information),
    level,
  )
  const withProfiles = estimates.map((estimate, j): Estimate => {
    if (!fit.maximized || !isProfiled?.(j)) return estimate
    runner?.progress('Finding confidence limits', j / model.p)
    const sign = fit.separation?.infinite.get(j)
    return sign === undefined
      ? { ...estimate, ...profileInterval(termProfile(model, fit, j, estimate.se ?? NaN), level) }
      : { ...estimate, ...limitsOfInfinite(model, fit.maximized.maximum.value, j, sign, level) }
  })
  return { estimates: withProfiles, covariance }
}

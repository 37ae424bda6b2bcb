import type { Estimate } from '@shared/result'
import { invertSymmetric } from '@main/numerics/cholesky'
import { embedded } from '@main/numerics/columns'
import { crossVector } from '@main/numerics/cross-products'
import { type Matrix, quadraticForm, range, submatrix, times, type Vector } from '@main/numerics/matrix'
import { type Profile, profileInterval } from '@main/numerics/profile'
import { remembered } from '@main/numerics/remembered'
import { transformCovariance } from '@main/numerics/sandwich'
import { normalPivot, type Pivot, wald } from './coefficients'
import { existingInverse, type Fit, type Model } from './model'
import { limitsOfInfinite, termProfile } from './term-profile'
import { topWithout } from './without-terms'

export type IntervalName = 'wald' | 'profile'

export type Limits = Pick<Estimate, 'lower' | 'upper' | 'p'>

/** What was maximised: the log likelihood, with any penalty, and under separation its supremum. */
export interface Likelihood {
  value: number
  /** Its top with the terms at these positions held at 0. NaN if that cannot be found. */
  without?(terms: readonly number[]): number
  /** Of a term that is finite. */
  profile?(j: number): Profile
}

/** A fit in the reported terms, in the columns' own units. */
export interface Solution {
  /** ±Infinity under separation, or NaN where the data do not settle even the sign. */
  estimate: Vector
  /** NaN in the row and the column of a term that is not finite. The lasso has none. */
  covariance?: Matrix
  /** What estimate / se is referred to. */
  pivot: Pivot
  /** The limits that stand in place of a term's Wald limits, if any do. They are found when first asked for. */
  profileLimits?(j: number): Limits | undefined
  /** The same for a weighted sum of finite terms. */
  contrastLimits?(weights: Vector): Limits
  /** Absent where the estimate maximises nothing. */
  likelihood?: Likelihood
}

interface LimitSettings {
  level: number
  interval?: IntervalName
  /** Whether a term gets profile limits. By default all do, if that is the interval. */
  isProfiled?: (j: number) => boolean
}

/** The inverse information, with zeros for the parameters that a separated fit does not need. */
export function workingCovariance({ theta, separation }: Fit, information: Matrix): Matrix {
  const p = theta.length
  const free = range(p).filter((j) => !separation?.redundant.includes(j))
  return embedded(existingInverse(invertSymmetric(submatrix(information, free))), free, p)
}

/** `toReported`, with NaN in the rows of infinite terms, so that nothing is worked out for them by mistake. */
export function toFiniteTerms(toReported: Matrix, { theta, separation }: Fit): Matrix {
  return toReported.map((weight, at) => (separation?.infinite.has(Math.floor(at / theta.length)) ? NaN : weight))
}

/** From a covariance in working coordinates. */
export function waldSolution(toReported: Matrix, fit: Fit, working: Matrix | undefined, pivot: Pivot): Solution {
  const estimate = times(toReported, fit.theta)
  for (const [j, sign] of fit.separation?.infinite ?? []) estimate[j] = sign * Infinity
  return { estimate, covariance: working && transformCovariance(toFiniteTerms(toReported, fit), working), pivot }
}

export function solutionOf(model: Model, fit: Fit, settings: LimitSettings): Solution {
  const { level, interval, isProfiled = () => interval === 'profile' } = settings
  const { p, toReported } = model
  const working = fit.information && workingCovariance(fit, fit.information)
  const solution = waldSolution(toReported, fit, working, normalPivot(level))
  if (!fit.maximized || !working) return solution

  const top = { ...fit, maximized: fit.maximized }
  const { value } = top.maximized.maximum
  const rowOf = (j: number): Vector => toReported.subarray(j * p, (j + 1) * p)
  const profileAlong = (row: Vector): Profile => termProfile(model, top, row, Math.sqrt(quadraticForm(working, row)))
  const limitsOf = remembered((j: number): Limits => {
    const sign = fit.separation?.infinite.get(j)
    return sign === undefined
      ? profileInterval(profileAlong(rowOf(j)), level)
      : limitsOfInfinite(model, value, rowOf(j), sign, level)
  })
  const contrastLimits = (weights: Vector): Limits =>
    profileInterval(profileAlong(crossVector(toReported, p, weights)), level)
  return {
    ...solution,
    profileLimits: (j) => (isProfiled(j) ? limitsOf(j) : undefined),
    contrastLimits: interval === 'profile' ? contrastLimits : undefined,
    likelihood: { value, without: (terms) => topWithout(model, top, terms), profile: (j) => profileAlong(rowOf(j)) },
  }
}

/** One term with its standard error, limits and p. An infinite estimate has no Wald limits. */
export function estimateAt({ estimate, covariance, pivot, profileLimits }: Solution, j: number): Estimate {
  const value = estimate[j]
  if (!covariance) return { estimate: value }
  const plain = Number.isFinite(value)
    ? wald(value, Math.sqrt(covariance[j * (estimate.length + 1)]), pivot.ofTerm?.(j) ?? pivot)
    : { estimate: Number.isNaN(value) ? null : value, se: Infinity, lower: null, upper: null, p: null }
  return { ...plain, ...profileLimits?.(j) }
}

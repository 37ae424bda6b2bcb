import { FitError } from '@shared/errors'
import type { Estimate } from '@shared/result'
import { diagonal, type Matrix, range, type Vector } from '@main/numerics/matrix'
import type { Control, Maximum, Objective } from '@main/numerics/maximize'
import { profileInterval, profileOf } from '@main/numerics/profile'
import { unscaled, unscaledCovariance, wald } from './coefficients'
import type { Runner } from '@main/models/task'
import { infiniteEstimate } from './infinite'

// What conditional logistic and Cox regression share: a likelihood with no intercept, maximised in scaled columns.

export interface ScaledFit {
  /** `columns` says where each of the fit's columns stood among those it was made from. */
  data: { p: number; scales: Vector; columns: number[] }
  objective: Objective
  control: Control
  maximum: Maximum
}

export interface LikelihoodStudy<Fit extends ScaledFit = ScaledFit> {
  data: Fit['data']
  /** Where an estimate is infinite, the fit of the limiting model. */
  ml: Fit
  /** From `signsOfInfinite`; empty if every estimate is finite. */
  infinite: ReadonlyMap<number, number>
  level: number
  interval?: 'wald' | 'profile'
  variance: 'model' | 'sandwich'
  runner: Runner
  /** The supremum of the log likelihood with some coefficients held, whether or not the others are finite. */
  heldSupremum(held: ReadonlyMap<number, number>): number
}

export interface LikelihoodEstimation<Fit extends ScaledFit = ScaledFit> {
  /** In the columns' own units. */
  estimates: Estimate[]
  covariance: Matrix
  /** The maximised function behind the tests: penalised for Firth, and the limiting model where an estimate is infinite. */
  fit: Fit
  /** For each term, its column in the fit (-1 if it is infinite), and what that column was divided by. */
  places: { position: number; scale: number }[]
  isFinite: boolean
  interval: 'wald' | 'profile'
}

export function converged<M extends Maximum>(maximum: M, what: string): M {
  if (maximum.converged) return maximum
  throw new FitError(
    `${what} did not converge. Look for extreme values, and for covariates that almost determine each other.`,
  )
}

export function existingInverse(inverse: Matrix | null): Matrix {
  if (inverse) return inverse
  throw new FitError(
    'The information matrix is singular at the estimate. Remove covariates that almost determine each other.',
  )
}

/** `covariance` and `beta` are in the fit's scaled columns. */
export function withLimits<Fit extends ScaledFit>(
  { level, runner }: Pick<LikelihoodStudy, 'level' | 'runner'>,
  fit: Fit,
  covariance: Matrix,
  interval: 'wald' | 'profile',
  beta: Vector = fit.maximum.estimate,
): LikelihoodEstimation<Fit> {
  const { scales } = fit.data
  const estimates = Array.from(diagonal(covariance), (variance, j) => {
    runner.progress('Finding confidence limits', j / beta.length)
    const limits =
      interval === 'profile' && profileInterval(profileOf(fit.objective, fit.maximum, j, fit.control), level)
    return unscaled({ ...wald(beta[j], Math.sqrt(variance), level), ...limits }, scales[j])
  })
  const places = Array.from(scales, (scale, position) => ({ position, scale }))
  return { estimates, covariance: unscaledCovariance(covariance, scales), fit, places, isFinite: true, interval }
}

/** Finite coefficients come from the limiting model, whose columns were scaled a second time. */
export function withInfinite<Fit extends ScaledFit>(
  { data, ml, infinite, level, heldSupremum }: LikelihoodStudy<Fit>,
  limit: LikelihoodEstimation<Fit>,
): LikelihoodEstimation<Fit> {
  const positions = range(data.p).map((j) => (infinite.has(j) ? -1 : ml.data.columns.indexOf(j)))
  const estimates = positions.map((position, j) => {
    const deviance = (held: number): number => 2 * (ml.maximum.value - heldSupremum(new Map([[j, held]])))
    const estimate =
      position < 0 ? infiniteEstimate(deviance, infinite.get(j) ?? 0, level, 1 / 16) : limit.estimates[position]
    return unscaled(estimate, data.scales[j])
  })
  const covariance = Float64Array.from(
    positions.flatMap((row) =>
      positions.map((column) => (row < 0 || column < 0 ? NaN : limit.covariance[row * ml.data.p + column])),
    ),
  )
  const places = positions.map((position, j) => ({ position, scale: data.scales[j] * ml.data.scales[position] }))
  return { ...limit, estimates, covariance: unscaledCovariance(covariance, data.scales), places, isFinite: false }
}

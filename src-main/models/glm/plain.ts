import { invertSymmetric } from '@main/numerics/cholesky'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { expit, log1pExp } from '@main/numerics/logistic'
import { type Matrix, plus, times, type Vector } from '@main/numerics/matrix'
import { limitPredictorStep, maximize, type Maximum, type Objective } from '@main/numerics/maximize'
import { type Constraints, signedRows } from '@main/models/inference/constraints'
import { stepsOfPlainFit } from '@main/models/inference/maximum-likelihood'
import { risingDirection } from '@main/models/inference/separation'

// The ordinary fits that other methods take as a start, a comparator or a working model.

/** `x` has p columns, with the intercept among them if there is one. */
export interface RegressionData {
  x: Matrix
  p: number
  y: Vector
  weights?: Vector
  offset?: Vector
}

/** `y` may be a proportion. */
export function logisticLikelihood({ x, p, y, weights, offset }: RegressionData): Objective {
  return (beta) => {
    const eta = times(x, beta)
    const [residuals, variances] = [new Float64Array(y.length), new Float64Array(y.length)]
    let value = 0
    for (let i = 0; i < y.length; i++) {
      const predictor = offset ? eta[i] + offset[i] : eta[i]
      const weight = weights ? weights[i] : 1
      const mu = expit(predictor)
      value += weight * (y[i] * predictor - log1pExp(predictor))
      residuals[i] = weight * (y[i] - mu)
      variances[i] = weight * mu * (1 - mu)
    }
    return { value, gradient: crossVector(x, p, residuals), information: crossProducts(x, p, variances) }
  }
}

/**
 * Each event asks x'γ ≥ 0 of a separating direction, and each non-event x'γ ≤ 0. The columns are divided by `sizes`,
 * since the test needs entries of order 1.
 */
export function binaryConstraints({ x, p, y, weights }: RegressionData): { constraints: Constraints; sizes: Vector } {
  const largest = new Float64Array(p)
  x.forEach((value, at) => (largest[at % p] = Math.max(largest[at % p], Math.abs(value))))
  const sizes = largest.map((size) => size || 1)
  const counts = (i: number): boolean => weights?.[i] !== 0
  const unitless = x.map((value, at) => value / sizes[at % p])
  const [isEvent, isNonEvent] = [(i: number) => counts(i) && y[i] > 0, (i: number) => counts(i) && y[i] < 1]
  return { constraints: signedRows(unitless, p, isEvent, isNonEvent), sizes }
}

/** A direction along which the likelihood of a binary outcome rises without end; null if there is none. */
export function separatingDirection(data: RegressionData): Vector | null {
  const { constraints, sizes } = binaryConstraints(data)
  return risingDirection(constraints)?.map((part, j) => part / sizes[j]) ?? null
}

export function fitLogistic(
  data: RegressionData,
  start: Vector = new Float64Array(data.p),
): Maximum | { separatedAlong: Vector } {
  const [likelihood, shorten] = [logisticLikelihood(data), limitPredictorStep(data.x, data.p)]
  const first = maximize(likelihood, start, { shorten, maxIterations: stepsOfPlainFit })
  if (first.converged) return first
  const separatedAlong = separatingDirection(data)
  return separatedAlong ? { separatedAlong } : maximize(likelihood, first.estimate, { shorten })
}

export interface LinearFit {
  estimate: Vector
  residuals: Vector
  /** (X'WX)⁻¹, which the residual variance turns into the covariance. */
  unscaledCovariance: Matrix
}

/** Least squares; null if the columns are not independent. */
export function fitLinear({ x, p, y, weights, offset }: RegressionData): LinearFit | null {
  const unscaledCovariance = invertSymmetric(crossProducts(x, p, weights))
  if (!unscaledCovariance) return null
  let estimate: Vector = new Float64Array(p)
  let residuals = offset ? plus(y, offset, -1) : y
  // The second pass wins back the digits that the normal equations lose on columns far from 0.
  for (let pass = 0; pass < 2; pass++) {
    const weighted = weights ? residuals.map((residual, i) => residual * weights[i]) : residuals
    const step = times(unscaledCovariance, crossVector(x, p, weighted))
    estimate = plus(estimate, step)
    residuals = plus(residuals, times(x, step), -1)
  }
  return { estimate, residuals, unscaledCovariance }
}

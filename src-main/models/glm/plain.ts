import { invertSymmetric } from '@main/numerics/cholesky'
import { directionInCone, type WorstConstraint } from '@main/numerics/cone'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { expit, log1pExp } from '@main/numerics/logistic'
import { type Matrix, plus, scaled, times, type Vector } from '@main/numerics/matrix'
import { limitPredictorStep, maximize, type Maximum, type Objective } from '@main/numerics/maximize'

// The ordinary fits that other methods take as a start, a comparator or a working model.

/** `x` has p columns, with the intercept among them if there is one. */
export interface RegressionData {
  x: Matrix
  p: number
  y: Vector
  weights?: Vector
  offset?: Vector
}

/** Under separation each step gains only a factor of about e, so a fit that converges this soon has a true maximum. */
export const stepsOfPlainFit = 12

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

/** Each event asks x'γ ≥ 0 of a separating direction, and each non-event x'γ ≤ 0. */
export function binaryConstraints({ x, p, y, weights }: RegressionData): WorstConstraint {
  return (direction) => {
    const eta = times(x, direction)
    let [row, sign, least] = [0, 0, Infinity]
    for (let i = 0; i < y.length; i++) {
      if (weights?.[i] === 0) continue
      if (y[i] > 0 && eta[i] < least) [row, sign, least] = [i, 1, eta[i]]
      if (y[i] < 1 && -eta[i] < least) [row, sign, least] = [i, -1, -eta[i]]
    }
    return scaled(x.subarray(row * p, (row + 1) * p), sign)
  }
}

/** A direction along which the likelihood of a binary outcome rises without end; null if there is none. */
export function separatingDirection(data: RegressionData): Vector | null {
  const { x, p, y, weights } = data
  // The test needs entries of order 1, whatever the columns' units.
  const sizes = new Float64Array(p)
  x.forEach((value, at) => (sizes[at % p] = Math.max(sizes[at % p], Math.abs(value))))
  const unitless = x.map((value, at) => value / (sizes[at % p] || 1))
  const signs = y.map((share, i) => (weights?.[i] === 0 ? 0 : Number(share > 0) - Number(share < 1)))
  const direction = directionInCone(crossVector(unitless, p, signs), binaryConstraints({ ...data, x: unitless }))
  return direction && direction.map((part, j) => part / (sizes[j] || 1))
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

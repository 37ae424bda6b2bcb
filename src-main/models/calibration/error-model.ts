import { FitError } from '@shared/errors'
import { invertSymmetric } from '@main/numerics/cholesky'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { dot, type Matrix, plus, times, type Vector } from '@main/numerics/matrix'
import { mean } from '@main/numerics/summaries'
import type { ErrorVariance, Readings } from './readings'

/** A normal exposure whose mean is linear in error-free predictors, read with normal errors. */
export interface ErrorModel {
  /** The coefficients of the mean, the variance σx² of the exposure about it, and the variance σu² of one reading's error. */
  parameters: Vector
  exposureVariance: number
  errorVariance: number
  /** Of one reading. */
  reliability: number
  /** Each row's influence on the parameters; the sum of its outer products is their sandwich covariance. */
  influence: Matrix
  /** Each row's mean reading minus its fitted mean. */
  residuals: Vector
}

/**
 * The moment estimates. `predictors` has a constant first, and `error` is a known variance or the readings' own.
 * σx² may come out at or below 0, which the caller must refuse. `unbiased` divides by n - q in place of n.
 */
export function fitErrorModel(
  readings: Readings,
  predictors: Matrix,
  error: number | ErrorVariance,
  { unbiased = true } = {},
): ErrorModel {
  const { counts, means } = readings
  const n = means.length
  const q = predictors.length / n
  const inverse = n > q && invertSymmetric(crossProducts(predictors, q))
  if (!inverse)
    throw new FitError(
      'The readings cannot be regressed on the covariates: there are too few rows, or some covariates determine each other.',
    )
  const coefficients = times(inverse, crossVector(predictors, q, means))
  const residuals = plus(means, times(predictors, coefficients), -1)
  const errorVariance = typeof error === 'number' ? error : error.value
  const meanShare = mean(counts.map((count) => 1 / count))
  const exposureVariance = dot(residuals, residuals) / (unbiased ? n - q : n) - errorVariance * meanShare
  const excess = residuals.map((residual, i) => residual * residual - errorVariance / counts[i])
  const meanExcess = mean(excess)
  const influence = new Float64Array(n * (q + 2))
  for (let i = 0, at = 0; i < n; i++, at += q + 2) {
    for (let a = 0; a < q; a++)
      for (let b = 0; b < q; b++) influence[at + a] += inverse[a * q + b] * predictors[i * q + b] * residuals[i]
    influence[at + q + 1] = typeof error === 'number' ? 0 : error.influence[i]
    influence[at + q] = (excess[i] - meanExcess) / n - meanShare * influence[at + q + 1]
  }
  return {
    parameters: Float64Array.of(...coefficients, exposureVariance, errorVariance),
    exposureVariance,
    errorVariance,
    reliability: exposureVariance / (exposureVariance + errorVariance),
    influence,
    residuals,
  }
}

/** The influence of each row of an external study, which supplied σu² alone, on a model fitted to `readings`. */
export function externalInfluence({ parameters }: ErrorModel, { counts }: Readings, external: ErrorVariance): Matrix {
  const width = parameters.length
  const meanShare = mean(counts.map((count) => 1 / count))
  const influence = new Float64Array(external.influence.length * width)
  external.influence.forEach((value, j) => influence.set([-meanShare * value, value], (j + 1) * width - 2))
  return influence
}

/** The mean and standard deviation of each row's true exposure, given its readings and predictors. */
export interface Calibrated {
  mean: Vector
  sd: Vector
}

export function calibrate(parameters: Vector, { counts, means }: Readings, predictors: Matrix): Calibrated {
  const [exposureVariance, errorVariance] = parameters.subarray(-2)
  const expected = times(predictors, parameters.subarray(0, -2))
  const errorShares = counts.map((count) => errorVariance / (count * exposureVariance + errorVariance))
  return {
    mean: means.map((value, i) => value + errorShares[i] * (expected[i] - value)),
    sd: errorShares.map((share) => Math.sqrt(exposureVariance * share)),
  }
}

/**
 * The derivative of any quantities in each of the model's parameters, by central differences; a column for each. The
 * coefficients must be of order 1. A variance moves in proportion to itself, so that it stays positive.
 */
export function sensitivity(
  parameters: Vector,
  quantities: (parameters: Vector) => Vector,
  step: number = 1e-5,
): Matrix {
  const width = parameters.length
  const columns = Array.from(parameters, (value, j) => {
    const move = step * (j < width - 2 ? 1 : value)
    const [above, below] = [move, -move].map((shift) =>
      quantities(parameters.map((each, k) => (k === j ? each + shift : each))),
    )
    return above.map((each, i) => (move === 0 ? 0 : (each - below[i]) / (2 * move)))
  })
  return new Float64Array(columns[0].length * width).map((_, at) => columns[at % width][Math.floor(at / width)])
}

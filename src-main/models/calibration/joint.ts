import { cholesky, independentColumns, invertSymmetric } from '@main/numerics/cholesky'
import { matrixOf } from '@main/numerics/columns'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { type Matrix, multiply, pickColumns, plus, scaled, submatrix, times, type Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'

/** Several exposures, each row's values being the means of `counts` readings. `predictors` includes a constant. */
export interface JointReadings {
  means: Vector[]
  counts: Vector
  predictors: Matrix
}

/**
 * `calibrate` for several exposures with correlated errors: their expected true values, a row for each row. The moments
 * come from the rows whose `isUsed` is 1. Null if the error leaves the true exposures no positive definite covariance.
 */
export function calibrateJointly(readings: JointReadings, errorCovariance: Matrix, isUsed: Vector): Matrix | null {
  const { means, counts, predictors } = readings
  const [n, q, width] = [counts.length, means.length, predictors.length / counts.length]
  const products = crossProducts(predictors, width, isUsed)
  const kept = independentColumns(products)
  const x = kept.length === width ? predictors : pickColumns(predictors, width, kept)
  const inverse = invertSymmetric(submatrix(products, kept))
  const used = sum(isUsed)
  if (!inverse || used <= kept.length) return null
  const [masked, shares] = [new Float64Array(n), new Float64Array(n)]
  for (let i = 0; i < n; i++) shares[i] = isUsed[i] / counts[i]
  const residuals = matrixOf(
    means.map((values) => {
      for (let i = 0; i < n; i++) masked[i] = isUsed[i] * values[i]
      return plus(values, times(x, times(inverse, crossVector(x, kept.length, masked))), -1)
    }),
  )
  const observed = scaled(crossProducts(residuals, q, isUsed), 1 / (used - kept.length))
  const exposureCovariance = plus(observed, errorCovariance, -sum(shares) / used)
  if (!cholesky(exposureCovariance)) return null

  const errorShares: (Matrix | null)[] = []
  const calibrated = matrixOf(means)
  for (let i = 0; i < n; i++) {
    if (!errorShares[counts[i]]) {
      const error = scaled(errorCovariance, 1 / counts[i])
      const precision = invertSymmetric(plus(exposureCovariance, error))
      errorShares[counts[i]] = precision && multiply(error, precision)
    }
    const share = errorShares[counts[i]]
    if (!share) return null
    for (let a = 0; a < q; a++)
      for (let b = 0; b < q; b++) calibrated[i * q + a] -= share[a * q + b] * residuals[i * q + b]
  }
  return calibrated
}

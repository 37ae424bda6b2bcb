import { dot, type Matrix, mirrorLower, times, type Vector } from '@main/numerics/matrix'
import type { Evaluation } from '@main/numerics/maximize'
import type { ConditionalData } from './data'

export interface SetEvaluation extends Evaluation {
  /** Entry r is tr(A ∂I/∂βᵣ), for the matrix A that was given. */
  skew: Vector
}

/**
 * The exact likelihood of a set with several cases. For each subset size k it carries the log total weight, and the
 * mean and covariance of the subset's sum of covariates, and adds one row at a time: a subset either has the new row
 * (share b) or does not (share a). Unlike the usual recursion on raw sums, this cannot overflow.
 */
export function severalCases(data: ConditionalData, set: number, beta: Vector, inverse?: Matrix): SetEvaluation {
  const { x, p, offset, starts } = data
  const size = starts[set + 1] - starts[set]
  const cases = data.leading[set]
  const logTotals = new Float64Array(cases + 1).fill(-Infinity, 1)
  const means = new Float64Array((cases + 1) * p)
  const covariances = new Float64Array((cases + 1) * p * p)
  const skews = new Float64Array((cases + 1) * p)
  const [delta, weighted, gradient] = [new Float64Array(p), new Float64Array(p), new Float64Array(p)]
  let value = 0

  const updateSkew = (k: number, a: number, b: number, A: Matrix): void => {
    times(A, delta, weighted)
    const gap = (i: number, j: number): number => {
      const at = k * p * p + (i > j ? i * p + j : j * p + i)
      return covariances[at - p * p] - covariances[at]
    }
    let scalar = (a - b) * dot(delta, weighted)
    for (let i = 0; i < p; i++) for (let j = 0; j < p; j++) scalar += A[i * p + j] * gap(i, j)
    for (let i = 0; i < p; i++) {
      let term = scalar * delta[i]
      for (let j = 0; j < p; j++) term += 2 * gap(i, j) * weighted[j]
      skews[k * p + i] = a * skews[k * p + i] + b * skews[(k - 1) * p + i] + a * b * term
    }
  }

  for (let added = 1; added <= size; added++) {
    const row = starts[set] + added - 1
    let eta = offset ? offset[row] : 0
    for (let i = 0; i < p; i++) eta += x[row * p + i] * beta[i]
    if (added <= cases) {
      value += eta
      for (let i = 0; i < p; i++) gradient[i] += x[row * p + i]
    }
    for (let k = Math.min(added, cases); k >= Math.max(1, cases - size + added); k--) {
      const withRow = logTotals[k - 1] + eta
      const isLarger = withRow > logTotals[k]
      const ratio = Math.exp(-Math.abs(withRow - logTotals[k]))
      const a = (isLarger ? ratio : 1) / (1 + ratio)
      const b = (isLarger ? 1 : ratio) / (1 + ratio)
      logTotals[k] = Math.max(withRow, logTotals[k]) + Math.log1p(ratio)
      for (let i = 0; i < p; i++) delta[i] = means[(k - 1) * p + i] + x[row * p + i] - means[k * p + i]
      if (inverse) updateSkew(k, a, b, inverse)
      for (let i = 0; i < p; i++) {
        const spread = a * b * delta[i]
        for (let j = 0, at = (k * p + i) * p; j <= i; j++, at++)
          covariances[at] = a * covariances[at] + b * covariances[at - p * p] + spread * delta[j]
        means[k * p + i] += b * delta[i]
      }
    }
  }
  return {
    value: value - logTotals[cases],
    gradient: gradient.map((total, i) => total - means[cases * p + i]),
    information: mirrorLower(covariances.slice(cases * p * p)),
    skew: skews.slice(cases * p),
  }
}

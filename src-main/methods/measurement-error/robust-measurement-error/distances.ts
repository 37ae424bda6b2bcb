import gammaln from '@stdlib/math-base-special-gammaln'
import { FitError } from '@shared/errors'
import { cholesky, solveLower } from '@main/numerics/cholesky'
import { matrixOf } from '@main/numerics/columns'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { dot, identity, type Matrix, scaled, type Vector } from '@main/numerics/matrix'
import { legendreRule } from '@main/numerics/quadrature'
import { median, standardDeviation, sum } from '@main/numerics/summaries'
import { standardizedColumn } from '@main/numerics/scaling'

// Wang and Carroll (1996), section 9.5, with the distance in place of its square and the constant divided by k.

const mostIterations = 5000

export function triweight(distance: number, cutoff: number): number {
  return distance < cutoff ? (1 - (distance / cutoff) ** 2) ** 3 : 0
}

const unitRule = legendreRule(64, 0, 1)

/** E[u(R)² R²] / k for R² ~ χ²(k), which makes the weighted scatter estimate a normal covariance. */
export function consistencyFactor(k: number, cutoff: number): number {
  const end = Math.min(cutoff, Math.sqrt(k) + 9)
  const logNormalizer = (k / 2 - 1) * Math.LN2 + gammaln(k / 2)
  const values = scaled(unitRule.nodes, end).map(
    (r) => triweight(r, cutoff) ** 2 * Math.exp((k + 1) * Math.log(r) - (r * r) / 2 - logNormalizer),
  )
  return (end * dot(unitRule.weights, values)) / k
}

function hasThreeValues(values: Vector): boolean {
  const second = values.find((value) => value !== values[0])
  return values.some((value) => value !== values[0] && value !== second)
}

function aboutMedian(values: Vector): Vector {
  const center = median(values)
  const scale = 1.4826 * median(values.map((value) => Math.abs(value - center))) || standardDeviation(values)
  return standardizedColumn(values, { center, scale })
}

export interface Distances {
  squared: Vector
  /** The columns with more than two values. With none, every distance is 0. */
  k: number
}

/** `subject` names the rows in a message, such as "the validation rows". */
export function robustDistances(columns: readonly Vector[], n: number, cutoff: number, subject: string): Distances {
  const used = columns.filter(hasThreeValues)
  const k = used.length
  let squared = new Float64Array(n)
  if (k === 0) return { squared, k }
  const widened = cutoff * Math.max(1, Math.sqrt(k / 2))
  const divisor = consistencyFactor(k, widened) * n
  const centered = matrixOf(used.map(aboutMedian))
  const [row, whitened] = [new Float64Array(k), new Float64Array(k)]
  let scatter: Matrix = identity(k)
  for (let iteration = 0; iteration < mostIterations; iteration++) {
    const factor = cholesky(scatter)
    // The columns start with a spread of 1, so a scatter this small has collapsed onto tied values.
    if (!factor || row.some((_, j) => factor[j * (k + 1)] < 1e-10))
      throw new FitError(
        `Robust distances do not exist in ${subject}: they are too few, or most of them share a value or lie on one line. ` +
          'Enter a heavily tied number as a category, raise the leverage cutoff, or use regression calibration.',
      )
    const before = squared
    squared = before.map((_, i) => {
      for (let j = 0; j < k; j++) row[j] = centered[i * k + j]
      return dot(solveLower(factor, row, whitened), whitened)
    })
    // Columns that nearly determine each other leave more rounding in a distance than the usual tolerance.
    const tolerance = iteration < 500 ? 1e-12 : 1e-8
    if (iteration > 0 && squared.every((value, i) => Math.abs(value - before[i]) <= tolerance * (1 + value)))
      return { squared, k }
    const weights = squared.map((value) => triweight(Math.sqrt(value), widened))
    const move = scaled(crossVector(centered, k, weights), 1 / sum(weights))
    for (let at = 0; at < centered.length; at++) centered[at] -= move[at % k]
    const squaredWeights = weights.map((weight) => weight * weight)
    scatter = scaled(crossProducts(centered, k, squaredWeights), 1 / divisor)
  }
  throw new FitError(
    `Robust distances did not converge in ${subject}. Raise the leverage cutoff, or use regression calibration.`,
  )
}

import { independentColumns, inverseQuadraticForm } from '@main/numerics/cholesky'
import { addCrossProducts } from '@main/numerics/cross-products'
import { mirrorLower, submatrix, subvector } from '@main/numerics/matrix'
import type { Residuals } from './residuals'

/** The test's cost grows as the fourth power of the terms. This much takes some tens of seconds. */
const mostOperations = 4e10
const rowsInBatch = 256

export function isInformationTestFeasible(rows: number, p: number): boolean {
  const width = (p * (p + 3)) / 2
  return (rows + width) * width * width < mostOperations
}

/**
 * Sun (2010), chapter V, as the score test for adding the columns w = d_r d_s - I_rs to the model. Its degrees of
 * freedom are the columns that the model and earlier ones do not determine.
 */
export function informationTest({ p, starts, probabilities, deviations }: Residuals): {
  chiSquare: number
  df: number
} {
  const width = (p * (p + 3)) / 2
  const [score, sizes, information] = [
    new Float64Array(width),
    new Float64Array(width),
    new Float64Array(width * width),
  ]
  const largestSet = starts.reduce((most, start, set) => Math.max(most, set === 0 ? 0 : start - starts[set - 1]), 0)
  const batch = new Float64Array((rowsInBatch + largestSet) * width)
  for (let set = 0, batchStart = 0; set + 1 < starts.length; set++) {
    const [first, end] = [starts[set], starts[set + 1]]
    for (let k = first; k < end; k++)
      for (let j = 0; j < p; j++) batch[(k - batchStart) * width + j] = deviations[k * p + j]
    for (let s = 0, column = p; s < p; s++)
      for (let r = 0; r <= s; r++, column++) {
        let expected = 0
        for (let k = first; k < end; k++) {
          const product = deviations[k * p + r] * deviations[k * p + s]
          expected += probabilities[k] * product
          sizes[column] += probabilities[k] * product * product
        }
        for (let k = first; k < end; k++)
          batch[(k - batchStart) * width + column] = deviations[k * p + r] * deviations[k * p + s] - expected
      }
    for (let j = 0; j < width; j++) score[j] += batch[(first - batchStart) * width + j]
    if (end - batchStart < rowsInBatch && end < probabilities.length) continue
    addCrossProducts(information, batch, width, end - batchStart, probabilities.subarray(batchStart, end))
    batchStart = end
  }
  // The model's own columns have size 0, and so are all kept.
  const kept = independentColumns(mirrorLower(information), 1e-9, sizes)
  return { chiSquare: inverseQuadraticForm(submatrix(information, kept), subvector(score, kept)), df: kept.length - p }
}

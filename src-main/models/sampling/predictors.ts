import { crossProducts } from '@main/numerics/cross-products'
import { type Matrix, range, type Vector } from '@main/numerics/matrix'
import type { Evaluation, Objective } from '@main/numerics/maximize'
import { sum } from '@main/numerics/summaries'

/**
 * One row's share of a log likelihood, as a function of its linear predictors. It returns the value, and writes the
 * first derivatives into `slope` and minus the second into the lower triangle of `curvature`.
 */
export type RowTerms = (row: number, predictors: Vector, slope: Vector, curvature: Matrix) => number

export interface RowEvaluation extends Evaluation {
  /** Each row's share of the gradient. */
  scores: () => Matrix
}

/**
 * A log likelihood that depends on its parameters through several linear predictors. Predictor b uses the first
 * `widths[b]` columns of x, so a width of 1 is a constant. The last predictors may have `held` coefficients.
 */
export function sumOverRows(
  { x, p }: { x: Matrix; p: number },
  widths: readonly number[],
  rowTerms: RowTerms,
  held: Vector = new Float64Array(0),
): Objective<RowEvaluation> {
  const n = x.length / p
  const count = widths.length
  const starts = widths.map((_, b) => sum(widths.slice(0, b)))
  const size = sum(widths) - held.length
  const free = starts.filter((start) => start < size).length
  const [predictors, slope] = [new Float64Array(count), new Float64Array(count)]
  const curvature = new Float64Array(count * count)
  const curvatures = range(free).map((b) => range(b + 1).map(() => new Float64Array(n)))

  return (parameters) => {
    const all = Float64Array.of(...parameters, ...held)
    const slopes = new Float64Array(n * free)
    const gradient = new Float64Array(size)
    let value = 0
    for (let row = 0; row < n; row++) {
      for (let b = 0; b < count; b++) {
        let predictor = 0
        for (let j = 0; j < widths[b]; j++) predictor += x[row * p + j] * all[starts[b] + j]
        predictors[b] = predictor
      }
      value += rowTerms(row, predictors, slope, curvature)
      for (let b = 0; b < free; b++) {
        slopes[row * free + b] = slope[b]
        for (let j = 0; j < widths[b]; j++) gradient[starts[b] + j] += slope[b] * x[row * p + j]
        for (let c = 0; c <= b; c++) curvatures[b][c][row] = curvature[b * count + c]
      }
    }
    const information = new Float64Array(size * size)
    for (let b = 0; b < free; b++)
      for (let c = 0; c <= b; c++) {
        const block = crossProducts(x, p, curvatures[b][c])
        for (let i = 0; i < widths[b]; i++)
          for (let j = 0; j < widths[c]; j++) {
            const [down, across] = [starts[b] + i, starts[c] + j]
            information[down * size + across] = information[across * size + down] = block[i * p + j]
          }
      }
    const scores = (): Matrix => {
      const byRow = new Float64Array(n * size)
      for (let row = 0, at = 0; row < n; row++)
        for (let b = 0; b < free; b++)
          for (let j = 0; j < widths[b]; j++) byRow[at++] = slopes[row * free + b] * x[row * p + j]
      return byRow
    }
    return { value, gradient, information, scores }
  }
}

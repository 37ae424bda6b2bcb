import { codedValue, codingInputs } from '@main/data/coding'
import { codingIn, type Design } from '@main/data/design'
import { columnOf, type Table } from '@main/data/table'
import { dot, type Vector } from '@main/numerics/matrix'

export interface PredictionTarget {
  /** For follow-up: the risk is by this time. */
  time?: number
  /** For an ordered outcome: the chance is of lying above this level, counted from 0. */
  above?: number
}

export interface Prediction {
  /** A risk, a mean, a rate or, in matched sets, odds relative to a row of zeros. */
  value: number
  /** Its derivative in the linear predictor. */
  slope: number
}

export interface Predictor {
  /** At `x`, a row of the design, with the offset and stratum of `row`. It fills in the gradient in the model's terms. */
  at(x: Vector, row: number, gradient: Vector): Prediction
  /** Where a prediction rests on an estimated baseline hazard too. The gradient has the path through it. */
  baseline?: {
    strata: Int32Array
    /** Each row's influence on its stratum's log baseline at fixed coefficients. A prediction moves by `slope` times it. */
    influence(): Vector
  }
}

/** For a prediction that is a function of x'β and the offset. */
export function linearPredictor(beta: Vector, inverseLink: (eta: number) => Prediction, offset?: Vector): Predictor {
  return {
    at: (x, row, gradient) => {
      const prediction = inverseLink(dot(x, beta) + (offset ? offset[row] : 0))
      for (let j = 0; j < beta.length; j++) gradient[j] = prediction.slope * x[j]
      return prediction
    },
  }
}

export function exponential(eta: number): Prediction {
  const value = Math.exp(eta)
  return { value, slope: value }
}

/**
 * Reads any table's rows in a design's codings, products and splines included, without making a matrix. Columns in `held`
 * take that number, or that position in their levels, in every row. Each call overwrites the row before.
 */
export function rowReader(
  design: Design,
  table: Table,
  held: ReadonlyMap<string, number> = new Map(),
): (row: number) => Vector {
  const readers = new Map(
    [...design.codings].map(([column, coding]) => {
      const inputs = held.get(column) ?? codingInputs(table, columnOf(table, column), coding)
      return [column, typeof inputs === 'number' ? () => inputs : (row: number) => inputs[row]]
    }),
  )
  const factors = design.terms.map(({ parts }) =>
    parts.map(({ column, index }) => ({ coding: codingIn(design, column), index, read: readers.get(column) })),
  )
  const x = new Float64Array(design.p)
  return (row) => {
    x.fill(1)
    factors.forEach((parts, j) => {
      for (const { coding, index, read } of parts) x[j] *= codedValue(coding, index, read?.(row) ?? NaN)
    })
    return x
  }
}

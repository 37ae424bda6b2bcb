import { coneTolerance, type WorstConstraint } from '@main/numerics/cone'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { diagonal, type Matrix, times, transpose, type Vector } from '@main/numerics/matrix'
import { transformCovariance } from '@main/numerics/sandwich'
import { sum } from '@main/numerics/summaries'

/**
 * Vectors z such that a likelihood never falls along a direction γ exactly when every z'γ ≥ 0. They need not be listed:
 * a Cox model has one for each pair of an event and a row at risk.
 */
export interface Constraints {
  p: number
  worst: WorstConstraint
  /** Those with z'γ = 0 along a direction that keeps them all. Without a direction, all of them. */
  tight(direction?: Vector): TightConstraints
}

export interface TightConstraints {
  /** Any measure of how many they are. */
  count: number
  /** Their sum, with any positive weights. */
  total: Vector
  /** The cross-products of rows that span what they span. `sizes` bound the rounding of the diagonal, if it is not its own. */
  span(): { products: Matrix; sizes?: Vector }
}

/** Whether a predictor goes to infinity along a direction, given their product. */
export const isPushed = (margin: number): boolean => Math.abs(margin) > 5 * coneTolerance

/** One constraint a row. */
export function listedConstraints(rows: Matrix, p: number): Constraints {
  const margins = new Float64Array(rows.length / p)
  return {
    p,
    worst: (direction) => {
      times(rows, direction, margins)
      let worst = 0
      for (let k = 1; k < margins.length; k++) if (margins[k] < margins[worst]) worst = k
      return rows.subarray(worst * p, (worst + 1) * p)
    },
    tight: (direction) => {
      const isTight = direction
        ? times(rows, direction).map((margin) => Number(!isPushed(margin)))
        : margins.map(() => 1)
      const span = (): { products: Matrix } => ({ products: crossProducts(rows, p, isTight) })
      return { count: sum(isTight), total: crossVector(rows, p, isTight), span }
    },
  }
}

/** The rows x where `up` holds, and -x where `down` does. */
export function signedRows(
  x: Matrix,
  p: number,
  up: (row: number) => boolean,
  down: (row: number) => boolean,
): Constraints {
  const rows = new Float64Array(2 * x.length)
  let at = 0
  for (let row = 0; row < x.length / p; row++) {
    if (up(row)) for (let j = 0; j < p; j++) rows[at++] = x[row * p + j]
    if (down(row)) for (let j = 0; j < p; j++) rows[at++] = -x[row * p + j]
  }
  return listedConstraints(rows.subarray(0, at), p)
}

/** The constraints on φ, where γ = Aφ and A has `width` columns. */
export function mappedConstraints({ worst, tight }: Constraints, map: Matrix, width: number): Constraints {
  const back = transpose(map, width)
  return {
    p: width,
    worst: (direction) => times(back, worst(times(map, direction))),
    tight: (direction) => {
      const { count, total, span } = tight(direction && times(map, direction))
      return {
        count,
        total: times(back, total),
        span: () => {
          const { products } = span()
          const sizes = times(back.map(Math.abs), diagonal(products).map(Math.sqrt)).map((size) => size * size)
          return { products: transformCovariance(back, products), sizes }
        },
      }
    },
  }
}

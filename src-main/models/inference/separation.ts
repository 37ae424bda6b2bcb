import { independentColumns, invertSymmetric } from '@main/numerics/cholesky'
import { coneTolerance, directionInCone, type WorstConstraint } from '@main/numerics/cone'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { dot, type Matrix, plus, range, scaled, submatrix, times, type Vector } from '@main/numerics/matrix'
import type { Model, Separation } from './model'

/** Whether a predictor goes to infinity along a direction, given their product. */
export const isPushed = (margin: number): boolean => Math.abs(margin) > 5 * coneTolerance

/** The rows x where `up` holds, and -x where `down` does. */
export function signedRows(x: Matrix, p: number, up: (row: number) => boolean, down: (row: number) => boolean): Matrix {
  const rows = new Float64Array(2 * x.length)
  let at = 0
  for (let row = 0; row < x.length / p; row++) {
    if (up(row)) for (let j = 0; j < p; j++) rows[at++] = x[row * p + j]
    if (down(row)) for (let j = 0; j < p; j++) rows[at++] = -x[row * p + j]
  }
  return rows.subarray(0, at)
}

function worstOf(constraints: Matrix, p: number): WorstConstraint {
  const margins = new Float64Array(constraints.length / p)
  return (direction) => {
    times(constraints, direction, margins)
    let worst = 0
    for (let k = 1; k < margins.length; k++) if (margins[k] < margins[worst]) worst = k
    return constraints.subarray(worst * p, (worst + 1) * p)
  }
}

/** A direction that keeps every constraint, and strictly all that can be so kept. Undefined if none can. */
export function strictDirection(constraints: Matrix, p: number): Vector | undefined {
  const worst = worstOf(constraints, p)
  const isOpen = new Float64Array(constraints.length / p).fill(1)
  for (let total: Vector | undefined; ;) {
    const direction = directionInCone(crossVector(constraints, p, isOpen), worst)
    if (!direction) return total
    const margins = times(constraints, direction)
    const closes = (margin: number, k: number): boolean => isOpen[k] === 1 && margin > 10 * coneTolerance
    if (!margins.some(closes)) return total
    margins.forEach((margin, k) => closes(margin, k) && (isOpen[k] = 0))
    total = total ? plus(total, direction) : direction
  }
}

/** What the constraints that stay tight along a direction leave open: a basis of it, and one parameter for each. */
export function leftOpen(constraints: Matrix, p: number, direction?: Vector): { redundant: number[]; basis: Vector[] } {
  const isTight = direction && times(constraints, direction).map((margin) => Number(!isPushed(margin)))
  const products = crossProducts(constraints, p, isTight)
  // A column of mere rounding errors would pass a test that is relative to its own size.
  const present = range(p).filter((j) => isPushed(Math.sqrt(products[j * p + j])))
  const kept = independentColumns(submatrix(products, present)).map((k) => present[k])
  const inverse = invertSymmetric(submatrix(products, kept)) ?? new Float64Array(kept.length ** 2)
  const redundant = range(p).filter((j) => !kept.includes(j))
  const basis = redundant.map((j) => {
    const vector = new Float64Array(p)
    vector[j] = 1
    times(inverse, submatrix(products, kept, [j])).forEach((part, k) => (vector[kept[k]] = -part))
    return vector
  })
  return { redundant, basis }
}

/** Decided by the geometry of the data, never by the size of an estimate. */
export function separationOf(model: Model): Separation | undefined {
  const { p, toReported } = model
  const constraints = model.constraints()
  const direction = strictDirection(constraints, p)
  if (!direction) return undefined
  const { redundant, basis } = leftOpen(constraints, p, direction)
  const worst = worstOf(constraints, p)
  const infinite = new Map<number, number>()
  for (let j = 0; j < p; j++) {
    const row = toReported.subarray(j * p, (j + 1) * p)
    const term = scaled(row, 1 / Math.sqrt(dot(row, row)))
    if (basis.every((open) => Math.abs(dot(term, open)) < coneTolerance)) continue
    const [down, up] = [-1, 1].map((sign) => {
      const reaches = (along: Vector | null): boolean => along !== null && sign * dot(term, along) > coneTolerance
      return reaches(direction) || reaches(directionInCone(scaled(term, sign), worst))
    })
    if (down || up) infinite.set(j, Number(up) - Number(down))
  }
  return { direction, redundant, infinite }
}

import { pickNumbers } from '@main/data/table'
import { type Matrix, pickMatrixRows, type Vector } from '@main/numerics/matrix'

/** The distinct rows of a design. A likelihood needs only the totals of the rows that share one. */
export interface Patterns {
  x: Matrix
  offset: Vector
  count: number
  /** The pattern of each row. */
  of: Int32Array
}

export function patternsOf(x: Matrix, p: number, n: number, offset: Vector = new Float64Array(n)): Patterns {
  const mixers = Float64Array.from({ length: p }, (_, j) => Math.sin(j + 1))
  const byKey = new Map<number, number>()
  const firstRows: number[] = []
  const of = new Int32Array(n)
  const areEqual = (a: number, b: number): boolean => {
    for (let j = 0; j < p; j++) if (x[a * p + j] !== x[b * p + j]) return false
    return offset[a] === offset[b]
  }
  for (let row = 0; row < n; row++) {
    let key = offset[row]
    for (let j = 0; j < p; j++) key += mixers[j] * x[row * p + j]
    const known = byKey.get(key)
    // Different rows with one key merely go unpooled.
    if (known !== undefined && areEqual(row, firstRows[known])) of[row] = known
    else byKey.set(key, (of[row] = firstRows.push(row) - 1))
  }
  return { x: pickMatrixRows(x, p, firstRows), offset: pickNumbers(offset, firstRows), count: firstRows.length, of }
}

export function totalByPattern({ count, of }: Pick<Patterns, 'count' | 'of'>, byRow: ArrayLike<number>): Vector {
  const totals = new Float64Array(count)
  for (let row = 0; row < of.length; row++) totals[of[row]] += byRow[row]
  return totals
}

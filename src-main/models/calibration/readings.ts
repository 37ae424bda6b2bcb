import type { Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'

/** Repeated readings of one exposure, of which a row may lack some. Plain data, so that it can be sent to a thread. */
export interface Readings {
  /** NaN where missing. */
  columns: Vector[]
  /** For each row: how many readings it has, their mean, and their sum of squares about it. */
  counts: Vector
  means: Vector
  sumsOfSquares: Vector
}

/** Every row must have a value in one of the columns. */
export function readingsOf(columns: Vector[]): Readings {
  const n = columns[0].length
  const [counts, means, sumsOfSquares] = [n, n, n].map((length) => new Float64Array(length))
  for (let i = 0; i < n; i++) {
    for (const values of columns)
      if (!Number.isNaN(values[i])) {
        counts[i]++
        means[i] += values[i]
      }
    means[i] /= counts[i]
    for (const values of columns) if (!Number.isNaN(values[i])) sumsOfSquares[i] += (values[i] - means[i]) ** 2
  }
  return { columns, counts, means, sumsOfSquares }
}

/** The variance of one reading's error, and each row's influence on it. */
export interface ErrorVariance {
  value: number
  influence: Vector
}

/** The variance within rows; undefined if no row has two readings. */
export function pooledErrorVariance({ counts, sumsOfSquares }: Readings): ErrorVariance | undefined {
  const df = sum(counts) - counts.length
  if (df === 0) return undefined
  const value = sum(sumsOfSquares) / df
  return { value, influence: sumsOfSquares.map((squares, i) => (squares - (counts[i] - 1) * value) / df) }
}

/** Calls `visit` with each difference of two readings of one row: the earlier column minus the later. */
export function forEachDifference({ columns }: Readings, visit: (difference: number, row: number) => void): void {
  columns.forEach((earlier, first) => {
    for (const later of columns.slice(first + 1))
      for (let i = 0; i < earlier.length; i++) if (!Number.isNaN(earlier[i] - later[i])) visit(earlier[i] - later[i], i)
  })
}

import { dot, type Vector } from './matrix'
import { order, sum } from './summaries'

/** Values that each stand for a whole number of observations. Every summary is that of the values written out. */
export interface Counted {
  values: Vector
  counts: Vector
}

export function countedSd({ values, counts }: Counted): number {
  const total = sum(counts)
  const center = dot(values, counts) / total
  const squares = values.map((value) => (value - center) ** 2)
  return Math.sqrt(dot(squares, counts) / (total - 1))
}

/** Quantiles of type 7. */
export function countedQuantiles({ values, counts }: Counted, probabilities: readonly number[]): number[] {
  const ascending = order(values)
  const last = sum(counts) - 1
  const valueAt = (rank: number): number => {
    let passed = 0
    return values[ascending.find((row) => (passed += counts[row]) > rank) ?? ascending[ascending.length - 1]]
  }
  return probabilities.map((probability) => {
    const position = probability * last
    const below = valueAt(Math.floor(position))
    return below + (position - Math.floor(position)) * (valueAt(Math.ceil(position)) - below)
  })
}

import { rowsInBlock } from '@main/numerics/summaries'

/** The least and the most leave missing values aside. */
export interface ValueRange {
  least: number
  most: number
  hasMissing: boolean
  /** All values are 0, 1 or missing. */
  isIndicator: boolean
}

// Many checks ask, each pass over a large column is dear, and a column's array never changes.
const ranges = new WeakMap<Float64Array, ValueRange>()

function widen(range: ValueRange, values: Float64Array, first: number, end: number): void {
  let { least, most, isIndicator } = range
  for (let row = first; row < end; row++) {
    const value = values[row]
    // The product has no branch that depends on which of the two it is.
    if (isIndicator && Math.abs(value * (value - 1)) > 0) isIndicator = false
    if (value >= least && value <= most) continue
    if (Number.isNaN(value)) range.hasMissing = true
    if (value < least) least = value
    if (value > most) most = value
  }
  range.least = least
  range.most = most
  range.isIndicator = isIndicator
}

export function rangeOf(values: Float64Array): Readonly<ValueRange> {
  const known = ranges.get(values)
  if (known) return known
  const range = { least: Infinity, most: -Infinity, hasMissing: false, isIndicator: true }
  for (let first = 0; first < values.length; first += rowsInBlock)
    widen(range, values, first, Math.min(values.length, first + rowsInBlock))
  ranges.set(values, range)
  return range
}

export const isIndicator = (values: Float64Array): boolean => rangeOf(values).isIndicator

import { isZeroOrOne, rowsInBlock } from '@main/numerics/summaries'

/** The least and the most leave missing values aside. */
export interface ValueRange {
  least: number
  most: number
  hasMissing: boolean
}

// Many checks ask, each pass over a large column is dear, and a column's array never changes.
const ranges = new WeakMap<Float64Array, ValueRange>()
const indicators = new WeakMap<Float64Array, boolean>()

function widen(range: ValueRange, values: Float64Array, first: number, end: number): void {
  let { least, most } = range
  for (let row = first; row < end; row++) {
    const value = values[row]
    if (value >= least && value <= most) continue
    if (Number.isNaN(value)) range.hasMissing = true
    if (value < least) least = value
    if (value > most) most = value
  }
  range.least = least
  range.most = most
}

export function rangeOf(values: Float64Array): Readonly<ValueRange> {
  const known = ranges.get(values)
  if (known) return known
  const range = { least: Infinity, most: -Infinity, hasMissing: false }
  for (let first = 0; first < values.length; first += rowsInBlock)
    widen(range, values, first, Math.min(values.length, first + rowsInBlock))
  ranges.set(values, range)
  return range
}

/** Whether a column's values are all 0, 1 or missing. */
export function isIndicator(values: Float64Array): boolean {
  const answer = indicators.get(values) ?? isZeroOrOne(values)
  indicators.set(values, answer)
  return answer
}

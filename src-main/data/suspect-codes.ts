import { extent, rowsInBlock } from '@main/numerics/summaries'
import { isIndicator, rangeOf } from './value-range'
import type { CategoryColumn, Column } from './table'

/** A value that probably means "missing", as `columns.NAME.missing` would list it. */
export interface SuspectCode {
  value: string | number
  count: number
}

export const wordsForMissing =
  /^(unknown|unk|missing|refused|declined|no (answer|response|data)|prefer not to (say|answer)|not (known|done|recorded|stated|available|asked|answered|reported|applicable)|(don['’]?t|do not) know|not sure|unsure|(can['’]?t|cannot|don['’]?t|do not) (remember|recall)|d\/?k|n\/?k|nd|null|nan|n\.a\.|\?+|-+)$/i

/** 9, 99, 999 and so on. */
const nines = [1, 2, 3, 4, 5, 6, 7].map((digits) => 10 ** digits - 1)
const longCodes = nines.slice(1).flatMap((all) => [all, all - 1, all - 2, (all / 9) * 8, (all / 9) * 7])
const unsigned = [7, 8, 9, ...longCodes, ...nines.flatMap((all) => [Number(`${all}.9`), Number(`${all}.99`)])]
const usualCodes = new Set([-1, -3, ...unsigned, ...unsigned.map((code) => -code)])

/** Fewer equal values than this make no heap. */
const leastHeap = 3

/** The values that are not taken for codes, so far. */
interface Body {
  least: number
  most: number
}

const isFarFrom = ({ least, most }: Body, code: number): boolean =>
  Math.max(code - most, least - code) > (most - least) / 2 + 1

/** Equal values above all the others, past a gap that the top of the others does not lead one to expect. */
function isHeapAbove(values: Float64Array, { most }: Body, code: number, count: number): boolean {
  if (count < leastHeap || code < most + 2) return false
  if (code >= 777) return true
  const ascending = values.filter((value) => value <= most).sort()
  const step = most - ascending[Math.max(0, ascending.indexOf(most) - 1)]
  const spanOfTop = most - ascending[Math.max(0, ascending.length - Math.max(count, 10))]
  return code - most > Math.max(1.5 * step, 2 * spanOfTop)
}

/** 99 or 999 among real values, but many times as common as any value near it. */
function isHeapWithin(values: Float64Array, code: number, count: number): boolean {
  if (count < 2 * leastHeap || code < 99 || !nines.includes(code)) return false
  const near = new Map<number, number>()
  for (let row = 0; row < values.length; row++)
    if (values[row] !== code && Math.abs(values[row] - code) < code / 5)
      near.set(values[row], (near.get(values[row]) ?? 0) + 1)
  return near.size > 0 && count > 4 * extent([...near.values()])[1]
}

function isSuspect(values: Float64Array, body: Body, code: number, counts: Map<number, number>): boolean {
  const count = counts.get(code) ?? 0
  // -1, 0 and 1 in like numbers are a score.
  if (code === -1 && body.most <= 1 && count > values.length / 10) return false
  if (code < 0) return body.least >= 0 || isFarFrom(body, code)
  // A lone 7 or 8 is a large count, unless the column is otherwise yes or no.
  if (code < 9) return (counts.has(9) ? code >= body.most + 2 : body.most <= 2) && body.most <= 5
  if (code <= body.most) return isHeapWithin(values, code, count)
  return isFarFrom(body, code) || isHeapAbove(values, body, code, count)
}

/** The whole part of every code of 7 or more ends in 77, 88, 97, 98 or 99, or has one digit. */
const mayBeCode = (size: number): boolean => size < 10 || size >= 2 ** 31 || (size | 0) % 100 >= 77

/** Widens the body by the values from `first` on, and returns the row of the next that may be a code, or `end`. */
function widenUntilCode(body: Body, values: Float64Array, first: number, end: number): number {
  for (let row = first; row < end; row++) {
    const value = values[row]
    if (value === -1 || value === -3 || (Math.abs(value) >= 7 && mayBeCode(Math.abs(value)))) return row
    if (value < body.least) body.least = value
    if (value > body.most) body.most = value
  }
  return end
}

function countCodes(values: Float64Array): { body: Body; counts: Map<number, number> } {
  const counts = new Map<number, number>()
  const body = { least: Infinity, most: -Infinity }
  for (let row = 0; row < values.length; row++) {
    row = widenUntilCode(body, values, row, Math.min(values.length - 1, row + rowsInBlock))
    const value = values[row]
    if (Number.isInteger(value * 100) && usualCodes.has(value)) counts.set(value, (counts.get(value) ?? 0) + 1)
    else {
      if (value < body.least) body.least = value
      if (value > body.most) body.most = value
    }
  }
  return { body, counts }
}

function suspectNumbers(values: Float64Array): SuspectCode[] {
  const { least, most } = rangeOf(values)
  // A code between two real values is suspected only as a heap, at 99 or above.
  if (most < 99 && !usualCodes.has(least) && !usualCodes.has(most)) return []
  const { body, counts } = countCodes(values)
  if (body.least > body.most) return []
  // Going outwards, a code that is no suspect joins the body: 97, 98 and 99 are then the top of a range of ages.
  const suspects: SuspectCode[] = []
  for (const [code, count] of [...counts].sort(([a], [b]) => Math.abs(a) - Math.abs(b)))
    if (isSuspect(values, body, code, counts)) suspects.push({ value: code, count })
    else [body.least, body.most] = [Math.min(body.least, code), Math.max(body.most, code)]
  return body.least < body.most ? suspects.sort((a, b) => Number(a.value) - Number(b.value)) : []
}

function suspectLevels({ codes, levels }: CategoryColumn): SuspectCode[] {
  const numbers = levels.map((level) => (level === '' ? NaN : Number(level)))
  if (!numbers.some(Number.isNaN)) {
    const found = suspectNumbers(Float64Array.from(codes, (code) => numbers[code] ?? NaN))
    return found.map(({ value, count }) => ({ value: levels[numbers.indexOf(Number(value))], count }))
  }
  const counts = new Int32Array(levels.length)
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) counts[codes[row]]++
  const present = levels.flatMap((value, code) => (counts[code] > 0 ? [{ value, count: counts[code] }] : []))
  const isYesOrNo = [/^y(es)?$/i, /^no?$/i].every((answer) => levels.some((level) => answer.test(level)))
  const isCode = (level: string): boolean =>
    wordsForMissing.test(level) || /^-?9{1,4}$/.test(level) || (isYesOrNo && levels.length <= 6 && /^u$/i.test(level))
  const others = present.filter(({ value }) => !isCode(value)).map(({ value }) => value)
  // With one other level, "null" is a genotype. Among two-letter codes DK is Denmark, and among numbers 9 is one.
  if (others.length < 2) return []
  const arePlaces = others.filter((level) => /^[A-Z]{2}$/.test(level)).length > 2
  const hasNumbers = others.some((level) => /^\d+$/.test(level) && Number(level) > 5)
  return present.filter(
    ({ value }) => isCode(value) && !(arePlaces && /^[A-Z]{2}$/.test(value)) && !(hasNumbers && /^9+$/.test(value)),
  )
}

/** The values of a column that look like codes for "missing": 9 beside 1 and 2, 999 among months, "DK" among answers. */
export function suspectCodes(column: Column): SuspectCode[] {
  if (column.type === 'date') return []
  const found = column.type === 'category' ? suspectLevels(column) : suspectNumbers(column.values)
  return found.filter(({ value }) => !column.notMissing?.some((real) => String(real) === String(value)))
}

/** The two whole numbers of a column that holds just two, such as 1 and 2, unless they are 0 and 1. */
export function twoCodesOf(values: Float64Array): [number, number] | undefined {
  if (isIndicator(values)) return undefined
  const seen: number[] = []
  for (let row = 0; row < values.length; row++) {
    const value = values[row]
    if (value === seen[0] || value === seen[1] || Number.isNaN(value)) continue
    if (seen.length === 2 || !Number.isInteger(value)) return undefined
    seen.push(value)
  }
  const [low, high] = extent(seen)
  return seen.length === 2 ? [low, high] : undefined
}

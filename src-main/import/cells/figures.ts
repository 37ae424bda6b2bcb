import { type CellColumn, dateCell } from './cell-column'
import { type DecimalMark, parseNumber } from './numbers'

/** A column's numbers before its type is known, whether the reader parsed them or left them as text. */
export class Figures {
  private readonly parsed = new Map<number, number>()

  constructor(
    readonly cells: CellColumn,
    private readonly assumedMark: DecimalMark | undefined,
    private readonly chosenMark: DecimalMark | undefined,
  ) {}

  /** NaN for a word, a date or an empty cell. */
  at(row: number): number {
    const { cells, assumedMark, chosenMark = assumedMark ?? '.' } = this
    const code = cells.codes?.[row] ?? -1
    if (code < 0) {
      if (cells.decimals[row] === dateCell) return NaN
      const isThousands = cells.decimals[row] === 3 && chosenMark !== assumedMark
      return isThousands ? Math.round(1000 * cells.numbers[row]) : cells.numbers[row]
    }
    let value = this.parsed.get(code)
    if (value === undefined) {
      value = parseNumber(cells.texts[code], chosenMark)
      if (Number.isNaN(value)) value = parseNumber(cells.texts[code], chosenMark === '.' ? ',' : '.')
      this.parsed.set(code, value)
    }
    return value
  }

  in(rows: readonly number[]): number[] {
    return rows.map((row) => this.at(row)).filter((value) => !Number.isNaN(value))
  }
}

export const sumOf = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0)

/** Half a unit of a number's last decimal. */
export function roundingOf(value: number): number {
  return 0.5 * 10 ** -(String(value).split('.')[1]?.length ?? 0) + 1e-9 * Math.abs(value)
}

/** How a row's numbers stand to those of the rows that it may total. */
export interface Addition {
  /** Each number is a sum, or repeats a single part. */
  addsUp: boolean
  /** How unlikely that is by chance, roughly in powers of ten. */
  strength: number
  /** Most of its numbers are about the size of a sum, as when cells were suppressed or changed later. */
  isClose: boolean
}

/** Smaller numbers are often near a sum by chance. */
const leastTelling = 10

/** Rates, means and years lie among their parts, and count neither for a total nor against it. */
export function additionOf(
  figures: readonly Figures[],
  row: number,
  rows: readonly number[],
  allowsRounding: boolean = true,
): Addition {
  let [sums, close, within, outside, strength, largest] = [0, 0, 0, 0, 0, 0]
  for (const column of figures) {
    const value = column.at(row)
    const parts = Number.isNaN(value) ? [] : column.in(rows)
    if (parts.length === 0) continue
    const sum = sumOf(parts)
    const size = Math.abs(value)
    const rounding = Math.max(1e-3 * size, Number.isInteger(value) ? 0 : Math.min(parts.length, 4) * roundingOf(value))
    const isAmongParts = parts.some((part) => part <= value) && parts.some((part) => part >= value)
    if (Math.abs(sum - value) <= (allowsRounding ? rounding : 1e-9 * size) && !parts.includes(value)) {
      sums++
      largest = Math.max(largest, size)
      strength += Math.min(3, Math.log10(1 + size) + Number(!Number.isInteger(value)))
    } else if (isAmongParts) within++
    else if (size >= leastTelling && parts.length > 1 && value / sum > 0.7 && value / sum < 1.5) close++
    else outside++
  }
  const misses = close + outside
  return {
    addsUp: sums > 0 ? misses <= 2 * sums : rows.length === 1 && within > 0 && misses === 0,
    strength: sums > 0 ? strength + Number(within + misses === 0) - misses : 0,
    isClose: (close > 0 || largest >= leastTelling) && sums + close >= within + outside,
  }
}

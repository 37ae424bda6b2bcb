import { rowsInBlock } from '@main/numerics/summaries'
import { type CellColumn, dateCell, longNumber, numberCell } from './cell-column'
import { type DateParts, type OrderEvidence, orderEvidence, splitDate } from './dates'
import { type DecimalMark, markEvidence, type MarkEvidence, parseNumber } from './numbers'

/** What a column's cells say about its type, and about the file's conventions. */
export interface Survey {
  name: string
  cells: CellColumn
  /** How many rows have each text. */
  counts: Int32Array
  numberCells: number
  dateCells: number
  /** Some numbers were parsed with the assumed mark. */
  usesAssumedMark: boolean
  /** Two ways of writing one number may occur, as in 1.1 and 1.10. */
  hasUnevenDecimals: boolean
  /** Some numbers have an exponent, or come from a workbook. */
  hasUnspelledNumbers: boolean
  marks: MarkEvidence
  /** By text. */
  dates: (DateParts | undefined)[]
  /** By style. */
  orders: Map<string, OrderEvidence>
}

function tallyDecimals({ numbers, decimals }: CellColumn, first: number, end: number, counts: Int32Array): number {
  let likeThousands = 0
  for (let row = first; row < end; row++) {
    const size = Math.abs(numbers[row])
    if (size >= 0) counts[decimals[row]]++
    // A product, since a branch on the data would often be mispredicted.
    likeThousands += Number(decimals[row] === 3) * Number(size >= 1) * Number(size < 1000)
  }
  return likeThousands
}

/** How many numbers have each entry of `decimals`, and those whose mark could also separate thousands, as in 1.234. */
function surveyNumbers(cells: CellColumn): { byDecimals: Int32Array; unsure: { count: number; first: number } } {
  const { numbers, decimals } = cells
  const byDecimals = new Int32Array(256)
  let count = 0
  for (let first = 0; first < numbers.length; first += rowsInBlock)
    count += tallyDecimals(cells, first, Math.min(numbers.length, first + rowsInBlock), byDecimals)
  const isUnsure = (value: number, row: number): boolean =>
    decimals[row] === 3 && Math.abs(value) >= 1 && Math.abs(value) < 1000
  return { byDecimals, unsure: { count, first: count > 0 ? numbers.findIndex(isUnsure) : -1 } }
}

const total = (counts: Int32Array): number => counts.reduce((a, b) => a + b, 0)

export function survey(name: string, cells: CellColumn, assumedMark: DecimalMark | undefined): Survey {
  const { texts } = cells
  const counts = cells.textCounts()
  const marks = markEvidence(texts, counts)
  const { byDecimals, unsure } = surveyNumbers(cells)
  const marked = total(byDecimals.subarray(1, numberCell))
  if (unsure.count > 0) marks.ambiguous ??= cells.numbers[unsure.first].toFixed(3).replace('.', assumedMark ?? '.')
  if (assumedMark) marks[assumedMark] += marked - unsure.count
  const dates = texts.map((text, code) => (counts[code] > 0 ? splitDate(text) : undefined))
  return {
    name,
    cells,
    counts,
    numberCells: total(byDecimals.subarray(0, dateCell)),
    dateCells: byDecimals[dateCell],
    usesAssumedMark: marked > 0,
    hasUnevenDecimals: cells.hasTrailingZero && byDecimals.subarray(0, longNumber).filter(Boolean).length > 1,
    hasUnspelledNumbers: byDecimals[longNumber] + byDecimals[numberCell] > 0,
    marks,
    dates,
    orders: orderEvidence(dates),
  }
}

/** How many rows have a text that passes the test. */
export function rowsWith({ counts }: Survey, test: (code: number) => boolean): number {
  let rows = 0
  for (let code = 0; code < counts.length; code++) if (counts[code] > 0 && test(code)) rows += counts[code]
  return rows
}

/** Whether a column's evidence of the decimal mark comes from numbers, rather than from the odd code or comment. */
export function isMostlyNumbers(column: Survey): boolean {
  const { texts } = column.cells
  const isNumber = (code: number): boolean =>
    !Number.isNaN(parseNumber(texts[code], '.')) || !Number.isNaN(parseNumber(texts[code], ','))
  return 2 * (column.numberCells + rowsWith(column, isNumber)) >= column.numberCells + total(column.counts)
}

/** The one answer that the evidence allows; undefined if there is none, or it points both ways. */
export function soleAnswer<Key extends string>(
  keys: readonly Key[],
  evidence: readonly Record<Key, number>[],
): Key | undefined {
  const supported = keys.filter((key) => evidence.some((each) => each[key] > 0))
  return supported.length === 1 ? supported[0] : undefined
}

/** Each row's value: that of its text, or its own if it is a cell of the wanted kind. */
export function filledIn({ cells }: Survey, valueOfText: readonly number[], kind: 'number' | 'date'): Float64Array {
  const { numbers, decimals, codes } = cells
  const wantsDates = kind === 'date'
  const values = new Float64Array(numbers.length)
  for (let row = 0; row < values.length; row++)
    if (codes && codes[row] >= 0) values[row] = valueOfText[codes[row]]
    else values[row] = (decimals[row] === dateCell) === wantsDates ? numbers[row] : NaN
  return values
}

/** The first row whose text passes the test; -1 if there is none. */
export function firstRowWith({ cells }: Survey, test: (code: number) => boolean): number {
  return cells.codes?.findIndex((code) => code >= 0 && test(code)) ?? -1
}

/** The column with the numbers that a reader parsed by `mark` as the texts that they were. */
export function withMarksUndone({ name, cells }: Survey, mark: DecimalMark): Survey {
  const textOf = (row: number): string | undefined =>
    cells.isMarked(row) ? cells.writtenAt(row)?.replace('.', mark) : undefined
  return survey(name, cells.withTexts(textOf), undefined)
}

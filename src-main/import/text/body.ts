import { InputError } from '@shared/errors'
import { counted } from '@shared/text'
import { CellColumn, longNumber, numberCell } from '@main/import/cells/cell-column'
import type { DecimalMark } from '@main/import/cells/numbers'
import { checkSize } from '@main/import/limits'
import { decimalValue, mostExactDigits, powersOfTen } from './decimal'
import { afterLineEnd, carriageReturn, cellEnd, cellText, lineFeed, quote, space, unclosedQuote } from './records'
import { TextCache } from './text-cache'

const plus = 43
const minus = 45
const zero = 48
const nine = 57
const lowerE = 101
const upperE = 69

/** A function that returns often is compiled better than one long loop. */
const cellsInBatch = 2000

/** At least the number of rows that are not empty lines. */
function mostRows(bytes: Buffer, start: number): number {
  let lines = 0
  for (const ending of [lineFeed, carriageReturn])
    for (let at = bytes.indexOf(ending, start); at >= 0; at = bytes.indexOf(ending, at + 1))
      if (bytes[at - 1] !== lineFeed && bytes[at - 1] !== carriageReturn) lines++
  return lines
}

export interface Body {
  columns: CellColumn[]
  rowNumbers: Int32Array
  /** Rows with fewer cells than the header. */
  shortRows: number[]
}

export interface BodyLayout {
  /** The offset and the number of the row after the header. */
  start: number
  firstRow: number
  width: number
  separator: number
  mark?: DecimalMark
  /** The first and the last row that were chosen. Those outside may be of any width. */
  chosenRows?: [number, number]
}

/** Numbers go straight from their bytes to doubles. Anything else is kept as text, for the column to settle. */
export class BodyReader {
  private readonly rowNumbers: Int32Array
  private readonly shortRows: number[] = []
  private rowCount = 0
  private at: number
  private rowNumber: number
  private readonly caches: TextCache[]
  private readonly separator: number
  private readonly mark: number
  private readonly chosenRows: [number, number]

  /** `bytes` ends with a line end, which stops every scan. */
  constructor(
    private readonly bytes: Buffer,
    { start, firstRow, separator, mark, chosenRows = [0, Infinity] }: BodyLayout,
    capacity: number,
    private readonly columns: CellColumn[],
  ) {
    this.caches = this.columns.map((column) => new TextCache(bytes, column))
    this.rowNumbers = new Int32Array(capacity)
    this.chosenRows = chosenRows
    this.at = start
    this.rowNumber = firstRow
    this.separator = separator
    this.mark = mark === undefined || mark.charCodeAt(0) === separator ? -1 : mark.charCodeAt(0)
  }

  readAll(): Body {
    const { bytes, columns, shortRows } = this
    while (this.at < bytes.length) this.readRows(Math.ceil(cellsInBatch / columns.length))
    if (this.rowCount > this.rowNumbers.length) throw new Error('There are more rows than lines.')
    for (const column of columns) column.keep(this.rowCount)
    return { columns, rowNumbers: this.rowNumbers.subarray(0, this.rowCount), shortRows }
  }

  private readRows(count: number): void {
    const { bytes, columns, separator, mark } = this
    const padding = separator === space ? -1 : space
    let { at } = this
    for (let left = count; left > 0 && at < bytes.length; left--, this.rowNumber++) {
      const row = this.rowCount
      let isBlank = true
      let j = 0
      for (let byte = separator; byte === separator; j++, at++) {
        const cellStart = at
        byte = bytes[at]
        while (byte === padding) byte = bytes[++at]
        const isQuoted = byte === quote
        if (isQuoted) byte = bytes[++at]
        const signs = Number(byte === minus)
        const firstDigit = (at += signs)
        let digits = 0
        for (byte = bytes[at]; byte >= zero && byte <= nine; byte = bytes[++at]) digits = digits * 10 + (byte - zero)
        const wholeDigits = at - firstDigit
        let decimals = 0
        if (byte === mark) {
          for (byte = bytes[++at]; byte >= zero && byte <= nine; byte = bytes[++at])
            digits = digits * 10 + (byte - zero)
          decimals = at - firstDigit - wholeDigits - 1
        }
        const digitsEnd = at
        // Leading zeros, very long whole numbers and the like of 12E3 may be ids, so their text is kept.
        let isNumber = wholeDigits + decimals > 0 && (wholeDigits < 2 || bytes[firstDigit] !== zero)
        if (wholeDigits > mostExactDigits) isNumber = false
        let exponent = 0
        if (isNumber && (byte === lowerE || byte === upperE)) {
          const sign = bytes[++at]
          if (sign === minus || sign === plus) at++
          else if (decimals === 0) isNumber = false
          const first = at
          for (byte = bytes[at]; byte >= zero && byte <= nine; byte = bytes[++at])
            exponent = exponent * 10 + byte - zero
          if (at === first || exponent > 290) isNumber = false
          if (sign === minus) exponent = 0 - exponent
        }
        const isShort = at === digitsEnd && wholeDigits + decimals <= mostExactDigits
        if (isQuoted) {
          if (byte === quote) byte = bytes[++at]
          else isNumber = false
        }
        while (byte === padding) byte = bytes[++at]
        const isAtEnd = byte === separator || byte === lineFeed || byte === carriageReturn
        if (isNumber && isAtEnd && j < columns.length) {
          const column = columns[j]
          // Up to 15 digits and the power of ten are both exact, so their quotient is correctly rounded.
          // Adding 0 turns -0 into 0. A variable that took either size would put every number on the heap.
          if (isShort) column.numbers[row] = (digits / powersOfTen[decimals]) * (1 - 2 * signs) + 0
          else
            column.numbers[row] = decimalValue(bytes, firstDigit, digitsEnd, exponent - decimals) * (1 - 2 * signs) + 0
          column.decimals[row] = isShort ? decimals : decimals > 0 ? longNumber : numberCell
          if (bytes[digitsEnd - 1] === zero && decimals > 0 && isShort) column.hasTrailingZero = true
          isBlank = false
        } else if (!isAtEnd || at > cellStart) {
          at = cellEnd(bytes, cellStart, separator)
          if (at < 0) throw unclosedQuote(this.rowNumber)
          byte = bytes[at]
          const isText = this.readText(j, cellStart, at)
          isBlank &&= !isText && cellText(bytes, cellStart, at) === ''
        }
      }
      at = afterLineEnd(bytes, at - 1)
      if (isBlank) continue
      if (j < columns.length) this.shortRows.push(this.rowNumber)
      this.rowNumbers[this.rowCount++] = this.rowNumber
    }
    this.at = at
  }

  /** False if the cell is missing. */
  private readText(j: number, start: number, end: number): boolean {
    if (j < this.columns.length) {
      const code = this.caches[j].codeOf(start, end)
      this.columns[j].setCode(this.rowCount, code)
      return code >= 0
    }
    const [first, last] = this.chosenRows
    if (cellText(this.bytes, start, end) === '' || this.rowNumber < first || this.rowNumber > last) return false
    throw new InputError(
      `Row ${this.rowNumber} has more cells than the ${counted(this.columns.length, 'column name')}. Put a value that holds ` +
        `the separator in double quotes, or check the separator, the header row and the last row (read.separator, read.headerRow, read.lastRow).`,
    )
  }
}

export function readBody(text: Buffer, layout: BodyLayout): Body {
  const bytes = text.at(-1) === lineFeed ? text : Buffer.concat([text, Buffer.of(lineFeed)])
  const capacity = mostRows(bytes, layout.start)
  checkSize(capacity, layout.width)
  const columns = Array.from({ length: layout.width }, () => CellColumn.empty(capacity))
  return new BodyReader(bytes, layout, capacity, columns).readAll()
}

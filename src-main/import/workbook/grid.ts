import { InputError } from '@shared/errors'
import { pickIntegers, rowsWhere } from '@main/data/table'
import { CellColumn, type CellGrid, dateCell, numberCell } from '@main/import/cells/cell-column'
import type { RawRow } from '@main/import/cells/header'
import { checkSize } from '@main/import/limits'
import type { Book } from './book'
import { isFormula, isSummary, mayHideText } from './formulas'
import { kindBits, kinds, type Sheet, type SheetColumn } from './sheet'

const { empty: emptyKind, number: numberKind, date: dateKind, text: textKind, uncalculated: uncalculatedKind } = kinds
// Bits beside those of a formula, for what a row holds.
const [hasContent, hasTypedNumber] = [1, 2]

const lettersOf = (column: number): string =>
  (column >= 26 ? lettersOf(Math.floor(column / 26) - 1) : '') + String.fromCharCode(65 + (column % 26))

/** Adds a column's cells to what is known of each row from `first`, and says whether it has any content there. */
function surveyRows(
  { values, marks }: SheetColumn,
  texts: readonly string[],
  first: number,
  rows: Uint8Array,
): boolean {
  let isFilled = false
  for (let row = first; row < rows.length; row++) {
    const mark = marks[row]
    const kind = mark & kindBits
    // Formulas that show nothing are often copied far below the data.
    if (kind === emptyKind || (kind === textKind && texts[values[row]].trim() === '')) continue
    isFilled = true
    rows[row] |= hasContent | (mark & ~kindBits) | (mark === numberKind || mark === dateKind ? hasTypedNumber : 0)
  }
  return isFilled
}

/** Refuses a formula whose stored result is not what a spreadsheet would show. */
function checkFormulas(book: Book, sheet: Sheet, rows: Int32Array): void {
  // A program that cannot calculate stores no result, or stores 0 throughout and asks for a calculation.
  const holdsOnlyZeros = ({ values, marks }: SheetColumn): boolean =>
    marks.every(
      (mark, row) =>
        !(mark & isFormula) ||
        (mark & kindBits) === uncalculatedKind ||
        ((mark & kindBits) === numberKind && values[row] === 0),
    )
  const areZerosStale = book.awaitsCalculation && sheet.columns.every((column) => !column || holdsOnlyZeros(column))
  for (const row of rows)
    for (let column = 0; column < sheet.columns.length; column++) {
      const mark = sheet.columns[column]?.marks[row] ?? emptyKind
      const isStale = (mark & kindBits) === uncalculatedKind || (areZerosStale && mark & isFormula)
      if (!isStale && !(mark & mayHideText)) continue
      throw new InputError(
        `The formula in cell ${lettersOf(column)}${sheet.rowNumbers[row]} ` +
          (isStale
            ? 'has never been calculated. Open the workbook in a spreadsheet program and save it.'
            : 'may give text or nothing, which LibreOffice stores as 0 in an .xls file. Save the workbook as .xlsx or .ods.'),
      )
    }
}

/**
 * Rows that follow each other and hold no text, as a view of the sheet's own values. A sheet is kept, and is read again
 * whenever a setting changes, so copies would soon take most of the memory.
 */
function sharedCells({ values, marks }: SheetColumn, first: number, count: number): CellColumn | undefined {
  const decimals = new Uint8Array(count)
  for (let row = 0; row < count; row++) {
    const kind = marks[first + row] & kindBits
    if (kind === numberKind) decimals[row] = numberCell
    else if (kind === dateKind) decimals[row] = dateCell
    else if (kind === textKind) return undefined
    else values[first + row] = NaN
  }
  return new CellColumn(values.subarray(first, first + count), decimals)
}

/** Makes each column's cells. A text is tidied and looked up once in a column, however many rows have it. */
function cellMaker(texts: readonly string[], rows: Int32Array): (column: SheetColumn | undefined) => CellColumn {
  const [codes, seenIn] = [new Int32Array(texts.length), new Int32Array(texts.length)]
  const areAdjacent = rows[rows.length - 1] - rows[0] === rows.length - 1
  let count = 0
  return (column) => {
    const shared = column && areAdjacent && sharedCells(column, rows[0], rows.length)
    if (shared) return shared
    const cells = CellColumn.empty(rows.length)
    if (!column) return cells
    const { values, marks } = column
    const { numbers, decimals } = cells
    const stamp = ++count
    for (let row = 0; row < rows.length; row++) {
      const kind = marks[rows[row]] & kindBits
      const value = values[rows[row]]
      if (kind === textKind) {
        if (seenIn[value] !== stamp) codes[value] = cells.intern(texts[value])
        seenIn[value] = stamp
        cells.setCode(row, codes[value])
      } else if (kind === numberKind || kind === dateKind) {
        numbers[row] = value
        decimals[row] = kind === dateKind ? dateCell : numberCell
      }
    }
    return cells
  }
}

/** The cells under a header, as the guesses take them from any reader. */
export function gridOf(book: Book, sheet: Sheet, header: RawRow): CellGrid {
  const texts = sheet.texts.all
  const first = sheet.rowFrom(header.number + 1)
  const known = new Uint8Array(sheet.rowCount)
  const isFilled = sheet.columns.map((column) => column !== undefined && surveyRows(column, texts, first, known))
  const isNamed = header.cells.map((cell) => cell.trim() !== '')
  const width = 1 + Math.max(isFilled.lastIndexOf(true), isNamed.lastIndexOf(true))
  // All its numbers are formulas, and one is a total, a mean or the like of the rows above.
  const isSummaryRow = (row: number): boolean => (known[row] & (isSummary | hasTypedNumber)) === isSummary
  const rows = rowsWhere(sheet.rowCount, (row) => known[row] !== 0)
  checkSize(rows.length, width)
  checkFormulas(
    book,
    sheet,
    rowsWhere(sheet.rowCount, (row) => (known[row] & isFormula) !== 0 && !isSummaryRow(row)),
  )
  const cellsOf = cellMaker(texts, rows)
  return {
    header: header.cells.slice(0, width),
    columns: Array.from({ length: width }, (_, column) => cellsOf(sheet.columns[column])),
    rowNumbers: pickIntegers(sheet.rowNumbers, rows),
    summaryRows: [...pickIntegers(sheet.rowNumbers, rowsWhere(sheet.rowCount, isSummaryRow))],
  }
}

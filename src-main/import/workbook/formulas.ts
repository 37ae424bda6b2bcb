/** Bits that say what is known of a cell's formula. */
export const isFormula = 8
export const isSummary = 16
/** It may give text or nothing, for which LibreOffice stores 0 in an .xls file. */
export const mayHideText = 32

const summaryFormula =
  /^(?:ROUND\()?(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|COUNT|STDEV|MIN|MAX)[.A-Z]*\((?:\d+[,;])?(?:(\$?)([A-Z]+)\$?\d+:\$?\2(\$?)(\d+)\)(?:[,;] ?\d+\))?$|[\w.]*\[)/

/** From 0. */
export const columnOfLetters = (letters: string): number =>
  [...letters].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0) - 1

/** Whether the formula, standing in a cell, is a total, a mean or the like of cells above that one. */
export type SummaryTest = (rowNumber: number, column: number) => boolean

const never: SummaryTest = () => false

/** A formula may be written once, in one cell, for a range of cells. Its references then move with the cell. */
export function summaryTest(formula: string, ownRow: number, ownColumn: number): SummaryTest {
  const match = summaryFormula.exec(formula)
  if (!match) return never
  const [whole, fixesColumn, letters, fixesRow, lastRow] = match
  // A table's row of totals names its column, as in SUBTOTAL(109,Table1[age]).
  if (!letters) return () => whole.startsWith('SUBTOTAL')
  const summed = columnOfLetters(letters)
  return (rowNumber, column) =>
    summed === (fixesColumn ? column : ownColumn) && Number(lastRow) < (fixesRow ? rowNumber : ownRow)
}

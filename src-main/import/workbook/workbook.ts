import { type CellObject, utils } from 'xlsx'
import { InputError } from '@shared/errors'
import type { ImportReport, RawPreview } from '@shared/import-report'
import type { ReadSettings } from '@shared/preparation'
import { quoted } from '@shared/text'
import { CellColumn, type CellGrid, dateCell, numberCell } from '@main/import/cells/cell-column'
import { headerOf, type RawRow, rowsSampled } from '@main/import/cells/header'
import { typedTable } from '@main/import/cells/typing'
import { checkSize } from '@main/import/limits'
import type { Imported } from '@main/import/reader'
import { type Workbook, workbookOf } from './parse'
import { type Sheet, sheetOf } from './sheet'

export function preview(bytes: Uint8Array, settings: ReadSettings): RawPreview {
  const workbook = workbookOf(bytes)
  const sheets = workbook.SheetNames
  const sheet = sheetOf(workbook, sheets.includes(String(settings.sheet)) ? settings.sheet : undefined)
  const rows = sheet.firstRows(30).map(({ number, cells }) => ({ number, cells: cells.slice(0, 50) }))
  return { sheets, applicable: ['sheet', 'headerRow', 'decimal', 'dateOrder'], rows }
}

/** Refuses a formula whose stored result is not what a spreadsheet would show. */
function checkFormulas(workbook: Workbook, sheet: Sheet, rowNumbers: readonly number[]): void {
  // A program that cannot calculate stores no result, or stores 0 throughout and asks for a calculation.
  const { CalcPr: calculation } = (workbook.Workbook ?? {}) as { CalcPr?: { fullCalcOnLoad?: string } }
  const areZerosStale =
    ['1', 'true'].includes(String(calculation?.fullCalcOnLoad)) &&
    sheet.rows.every((cells = []) => cells.every((cell) => cell?.f === undefined || cell.v === 0))
  const problemOf = (cell: CellObject | undefined): string | undefined => {
    if (cell?.f === undefined) return undefined
    if (areZerosStale || sheet.isUncalculated(cell))
      return 'has never been calculated. Open the workbook in a spreadsheet program and save it.'
    if (workbook.savedByCalc === 'xls' && cell.v === 0 && /,"[^"]*"[,)]/.test(cell.f))
      return 'may give text or nothing, which LibreOffice stores as 0 in an .xls file. Save the workbook as .xlsx or .ods.'
    return undefined
  }
  for (const number of rowNumbers)
    sheet.rows[number - 1]?.forEach((cell, j) => {
      const problem = problemOf(cell)
      if (problem) throw new InputError(`The formula in cell ${utils.encode_cell({ r: number - 1, c: j })} ${problem}`)
    })
}

function gridOf(workbook: Workbook, sheet: Sheet, header: RawRow): CellGrid {
  const rowNumbers: number[] = []
  const summaryRows: number[] = []
  let width = header.cells.map((cell) => cell.trim() !== '').lastIndexOf(true) + 1
  sheet.rows.forEach((cells = [], index) => {
    let filled = index < header.number ? 0 : cells.length
    while (filled > 0 && !sheet.isFilled(cells[filled - 1])) filled--
    if (filled === 0) return
    if (sheet.isSummary(index)) summaryRows.push(index + 1)
    else rowNumbers.push(index + 1)
    width = Math.max(width, filled)
  })
  checkSize(rowNumbers.length, width)
  checkFormulas(workbook, sheet, rowNumbers)
  const columns = Array.from({ length: width }, () => CellColumn.empty(rowNumbers.length))
  rowNumbers.forEach((number, row) =>
    sheet.rows[number - 1]?.slice(0, width).forEach((cell, j) => {
      if (!cell) return
      const days = sheet.daysIn(cell)
      if (days === undefined && (cell.t !== 'n' || !Number.isFinite(cell.v)))
        return columns[j].setCode(row, columns[j].intern(sheet.textIn(cell)))
      columns[j].numbers[row] = days ?? Number(cell.v)
      columns[j].decimals[row] = days === undefined ? numberCell : dateCell
    }),
  )
  return { header: header.cells.slice(0, width), columns, rowNumbers: Int32Array.from(rowNumbers), summaryRows }
}

export function read(bytes: Uint8Array, settings: ReadSettings): Imported {
  const workbook = workbookOf(bytes)
  const sheet = sheetOf(workbook, settings.sheet)
  const report: ImportReport = { used: { ...settings, sheet: sheet.name }, questions: [], notes: [] }
  if (settings.sheet === undefined && workbook.SheetNames.length > 1)
    report.notes.push(`The sheet ${quoted(sheet.name)} was read.`)
  const header = headerOf(sheet.firstRows(rowsSampled, settings.headerRow), settings.headerRow, report.notes)
  report.used.headerRow = header.number
  return typedTable(gridOf(workbook, sheet, header), { settings, report }) as Imported
}

import type { ImportReport, RawPreview } from '@shared/import-report'
import type { ReadSettings } from '@shared/preparation'
import { rowsSampled } from '@main/import/cells/header'
import { headerOf } from '@main/import/cells/header-rows'
import { sheetDecisions } from '@main/import/cells/sheet-decision'
import { typedTable } from '@main/import/cells/typing'
import type { Imported } from '@main/import/reader'
import type { Book } from './book'
import { sheetOf } from './choice'
import { gridOf } from './grid'
import { bookOf } from './open'

export async function preview(bytes: Uint8Array, settings: ReadSettings): Promise<RawPreview> {
  const book = await bookOf(bytes)
  const sheets = book.sheets.map(({ name }) => name)
  const sheet = await sheetOf(book, sheets.includes(String(settings.sheet)) ? settings.sheet : undefined)
  const rows = sheet.firstRows(30).map(({ number, cells }) => ({ number, cells: cells.slice(0, 50) }))
  return { sheets, applicable: ['sheet', 'headerRow', 'decimal', 'dateOrder'], rows }
}

export async function readBook(book: Book, settings: ReadSettings): Promise<Imported> {
  const sheet = await sheetOf(book, settings.sheet)
  const header = headerOf(sheet.firstRows(rowsSampled, settings.headerRow), settings)
  const report: ImportReport = { used: { headerRow: header.number, ...settings, sheet: sheet.name }, notes: [] }
  const decisions = [...sheetDecisions(sheet.name, book.sheets.length, settings), ...header.decisions]
  const context = { settings, report, decisions, otherNames: header.otherNames, uses1904: book.dateSystem === '1904' }
  return typedTable(gridOf(book, sheet, header), context)
}

export const read = async (bytes: Uint8Array, settings: ReadSettings): Promise<Imported> =>
  readBook(await bookOf(bytes), settings)

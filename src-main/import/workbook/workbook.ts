import type { ImportReport, RawPreview } from '@shared/import-report'
import type { ReadSettings } from '@shared/preparation'
import { quoted } from '@shared/text'
import { headerOf, rowsSampled } from '@main/import/cells/header'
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
  const report: ImportReport = { used: { ...settings, sheet: sheet.name }, questions: [], notes: [] }
  if (settings.sheet === undefined && book.sheets.length > 1)
    report.notes.push(`The sheet ${quoted(sheet.name)} was read.`)
  const header = headerOf(sheet.firstRows(rowsSampled, settings.headerRow), settings.headerRow, report.notes)
  report.used.headerRow = header.number
  return typedTable(gridOf(book, sheet, header), { settings, report }) as Imported
}

export const read = async (bytes: Uint8Array, settings: ReadSettings): Promise<Imported> =>
  readBook(await bookOf(bytes), settings)

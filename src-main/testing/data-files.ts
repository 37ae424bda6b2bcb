import fs from 'node:fs'
import path from 'node:path'
import { type BookType, type CellObject, utils, type WorkSheet, write } from 'xlsx'
import type { ReadSettings } from '@shared/preparation'
import { dateText } from '@main/data/labels'
import { assertReadable, type Column, columnOf, type Table } from '@main/data/table'
import { readTable } from '@main/import/read-table'
import { Random } from '@main/numerics/random'

export type Cell = string | number | boolean | null | CellObject
export type Rows = Cell[][]

export const importFixtures = path.join(__dirname, '../import/fixtures')
export const fixture = (name: string) => fs.readFileSync(path.join(importFixtures, name))

export const imported = (content: string | Uint8Array, settings?: ReadSettings, name = 'study') =>
  readTable({ name, bytes: typeof content === 'string' ? Buffer.from(content) : content }, settings)

export const tableIn = async (content: string | Uint8Array, settings?: ReadSettings) =>
  (await imported(content, settings)).table

/** A column as a model would get it: numbers, levels, dates as text, and null where missing. */
export function cellsOf(table: Table, name: string) {
  const column: Column = columnOf(table, name)
  assertReadable(table, column)
  if (column.type === 'category') return Array.from(column.codes, (code) => column.levels[code] ?? null)
  return Array.from(column.values, (value) =>
    Number.isNaN(value) ? null : column.type === 'date' ? dateText(value) : value,
  )
}

export const contentOf = (table: Table) =>
  Object.fromEntries(table.columns.map(({ name, type }) => [name, { type, cells: cellsOf(table, name) }]))

/** A simulated cohort under its header. Its dates are year-month-day text. */
export function studyRows(): Rows {
  const random = new Random(4)
  const rows = Array.from({ length: 30 }, (_, k) => {
    const entry = 16_000 + random.integer(900)
    return [
      `P${k + 1}`,
      dateText(entry),
      dateText(entry + 30 + random.integer(2000)),
      random.bernoulli(0.5),
      ['never', 'former', 'current'][random.integer(3)],
      k % 7 === 5 ? null : (200 + random.integer(120)) / 10,
      500 + random.integer(60_000),
      ['Zürich', 'Šibenik', 'São Paulo'][k % 3],
      (1 + random.integer(99)) / 100,
    ]
  })
  return [['id', 'entry', 'exit', 'died', 'smoker', 'bmi', 'income', 'site', 'share'], ...rows]
}

export function csvOf(rows: Rows, separator = ',', lineEnd = '\n') {
  const text = (cell: Cell) => {
    const plain = String(cell ?? '')
    return plain.includes(separator) || /["\n]/.test(plain) ? `"${plain.replaceAll('"', '""')}"` : plain
  }
  return rows.map((cells) => cells.map(text).join(separator) + lineEnd).join('')
}

export function dateCellOf(text: string, uses1904 = false, format = 'dd/mm/yyyy'): CellObject {
  return { t: 'n', v: Date.parse(text) / 86_400_000 + (uses1904 ? 24_107 : 25_569), z: format }
}

export const sheetOfRows = (rows: Rows, extra: Partial<WorkSheet> = {}): WorkSheet =>
  Object.assign(utils.aoa_to_sheet(rows), extra)

export function workbookOf(
  sheets: Rows | Record<string, WorkSheet>,
  { bookType = 'xlsx' as BookType, date1904 = false, bookSST = true } = {},
): Buffer {
  const Sheets = Array.isArray(sheets) ? { Data: sheetOfRows(sheets) } : sheets
  const book = { SheetNames: Object.keys(Sheets), Sheets, Workbook: { WBProps: { date1904 } } }
  return write(book, { type: 'buffer', bookType, bookSST })
}

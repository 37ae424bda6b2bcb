import type { CellValue } from '@shared/column-settings'
import { findLevel } from '@shared/levels'
import { momentOfIsoText } from './calendar'
import { dateText } from './labels'
import { type CategoryColumn, type Column, isMissing, pickNoteRows } from './table'

export const plainNumber = (text: string): number =>
  /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN

/** A number as the user may type it. A comma is a decimal mark, unless it could as well stand between thousands. */
export const typedNumber = (text: string): number =>
  plainNumber(/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text) ? '' : text.replace(',', '.').replace('−', '-'))

/** A cell as a step names it: a number, a date as year-month-day, text, or null. */
export function cellOf(column: Column, row: number): string | number | null {
  if (isMissing(column, row)) return null
  if (column.type === 'category') return column.levels[column.codes[row]]
  const value = column.values[row]
  const written = column.written?.levels[column.written.codes[row]]
  if (written !== undefined && (Number.isNaN(value) || /^(0\d+|\d{16,})$/.test(written))) return written
  return column.type === 'date' ? dateText(value) : value
}

/** What `labels` gives for a code, in any letter case, or written as another form of the same number. */
export function labelOfCode(labels: Record<string, string> | undefined, code: CellValue): string | undefined {
  const text = String(code).trim()
  if (!labels || Object.hasOwn(labels, text)) return labels?.[text]
  const isSame = (key: string): boolean =>
    key.trim().toLowerCase() === text.toLowerCase() || plainNumber(key.trim()) === plainNumber(text)
  return Object.entries(labels).find(([key]) => isSame(key))?.[1]
}

/** Where a level, or the code behind it, stands among the levels; -1 if nowhere. */
export function levelOrCode(column: CategoryColumn, wanted: CellValue): number {
  const level = findLevel(column.levels, wanted, column.levelValues)
  const label = level < 0 ? labelOfCode(column.applied?.labels, wanted) : undefined
  return label === undefined ? level : findLevel(column.levels, label)
}

/** Tests whether a row's cell is the value. Null and "" are the empty cell. */
export function cellMatcher(column: Column, wanted: CellValue | null): (row: number) => boolean {
  const text = String(wanted ?? '').trim()
  if (text === '') return (row) => isMissing(column, row)
  if (column.type === 'category') {
    const level = levelOrCode(column, text)
    return (row) => level >= 0 && column.codes[row] === level
  }
  const { values, written } = column
  if (written && typeof wanted === 'string') {
    const level = written.levels.findIndex((each) => each.toLowerCase() === text.toLowerCase())
    if (level >= 0) return (row) => written.codes[row] === level
  }
  if (column.type === 'date') {
    const moment = momentOfIsoText(text)
    return (row) => Math.abs(values[row] - moment) * 86_400 <= 0.5
  }
  const number = typedNumber(text)
  return (row) => values[row] === number
}

function codesOrMissing(codes: Int32Array, rows: Int32Array): Int32Array {
  const picked = new Int32Array(rows.length)
  for (let i = 0; i < rows.length; i++) picked[i] = rows[i] < 0 ? -1 : codes[rows[i]]
  return picked
}

/** The given rows of a column, where a row of -1 is a missing value. */
export function pickOrMissing(given: Column, rows: Int32Array): Column {
  const column = given.notes ? { ...given, notes: pickNoteRows(given.notes, rows) } : given
  if (column.type === 'category') return { ...column, codes: codesOrMissing(column.codes, rows) }
  const values = new Float64Array(rows.length)
  for (let i = 0; i < rows.length; i++) values[i] = rows[i] < 0 ? NaN : column.values[rows[i]]
  const { written } = column
  return { ...column, values, written: written && { ...written, codes: codesOrMissing(written.codes, rows) } }
}

export const missingColumn = (name: string, rowCount: number): Column => ({
  name,
  type: 'number',
  values: new Float64Array(rowCount).fill(NaN),
})

export function hasValues(column: Column): boolean {
  const codes = column.type === 'category' ? column.codes : column.written?.codes
  if (codes) return codes.some((code) => code >= 0)
  return column.type !== 'category' && column.values.some((value) => !Number.isNaN(value))
}

export const rowCountOf = (column: Column): number => (column.type === 'category' ? column.codes : column.values).length

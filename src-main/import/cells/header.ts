import { InputError } from '@shared/errors'
import type { RawPreview } from '@shared/import-report'
import { tidy } from '@main/import/names'
import { splitDate } from './dates'
import { parseNumber } from './numbers'

export type RawRow = RawPreview['rows'][number]

/** The header is looked for among this many rows that are not blank. */
export const rowsSampled = 100

export const isValue = (cell: string): boolean =>
  Number.isFinite(parseNumber(cell, '.')) || Number.isFinite(parseNumber(cell, ',')) || splitDate(cell) !== undefined

export const filledCells = ({ cells }: RawRow): string[] => cells.map(tidy).filter(Boolean)

/** The fullest row of words above the first row of values. Titles and headings over groups of columns are sparser. */
export function findHeader(given: readonly RawRow[]): RawRow | undefined {
  // Lines that start with # are comments, if names follow them. Otherwise the last one holds the names, as in #FID.
  const comments = given.findIndex(({ cells }) => !cells[0]?.startsWith('#'))
  const next = comments > 0 ? filledCells(given[comments]) : []
  const mayBeHeader = next.some(isValue)
  const rows = given.slice(Math.max(0, comments - Number(mayBeHeader)))
  const filled = rows.map(filledCells)
  const width = Math.max(0, ...filled.map((cells) => cells.length))
  const isWide = (k: number): boolean => filled[k].length > width / 2
  const hasValues = filled.map((cells) => cells.some(isValue))
  const isWords = (k: number): boolean => !hasValues[k]
  const wide = [...rows.keys()].filter(isWide)
  // A line such as "Exported, 2024-03-09" above a narrow table has values, but a full row of words follows it.
  const isPreamble = (k: number): boolean =>
    wide.some(
      (later) =>
        later > k &&
        later < k + 6 &&
        isWords(later) &&
        filled[later].length === width &&
        filled[k].length < width &&
        wide.filter(isWords)[0] === later,
    )
  const firstValues = wide.find((k) => !isWords(k) && !isPreamble(k))
  const candidates = wide.filter((k) => isWords(k) && k < (firstValues ?? Infinity))
  const isSetApart = (k: number): boolean => rows[k + 1]?.number > rows[k].number + 1 && candidates.includes(k + 1)
  const score = (k: number): number => {
    const distinct = new Set(filled[k]).size
    // R and pandas leave the corner above their row names empty.
    return (
      distinct +
      (distinct === width - 1 && tidy(rows[k].cells[0]) === '' && !candidates.includes(k + 1) ? 1 : 0) -
      (isSetApart(k) ? 0.5 : 0)
    )
  }
  if (candidates.length > 0)
    return rows[
      firstValues === undefined ? candidates[0] : candidates.reduce((best, k) => (score(k) > score(best) ? k : best))
    ]
  return wide.length > 0 && !filled[wide[0]].every(isValue) ? rows[wide[0]] : undefined
}

export function headerOf(rows: readonly RawRow[], chosen: number | undefined, notes: string[]): RawRow {
  const header = chosen === undefined ? findHeader(rows) : rows.find(({ number }) => number === chosen)
  if (!header) {
    if (rows.length === 0 && chosen === undefined) throw new InputError('It holds no table.')
    const problem = chosen === undefined ? 'No row of column names was found' : `Row ${chosen} is blank`
    throw new InputError(`${problem}. Add a row of names above the data, or say which row holds them (read.headerRow).`)
  }
  if (header !== rows[0]) notes.push(`The column names are in row ${header.number}; the rows above were skipped.`)
  return header
}

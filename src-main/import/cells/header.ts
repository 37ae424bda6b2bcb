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

/** Some cell of the row stands again below it, in a row that is no copy of it: these are levels, and no names. */
export function recursBelow(rows: readonly RawRow[], k: number): boolean {
  const { cells } = rows[k]
  return rows.slice(k + 1).some((below) => {
    const shared = cells.filter((cell, j) => /\p{L}/u.test(cell) && cell === below.cells[j]).length
    const isPartOfHeader = below.number === rows[k].number + 1 && !below.cells.some(isValue)
    return shared > 0 && !isPartOfHeader && !cells.every((cell, j) => cell === (below.cells[j] ?? ''))
  })
}

/** Lines that start with # are comments if names follow them. Otherwise the last one holds the names, as in #FID. */
function withoutComments(rows: readonly RawRow[]): readonly RawRow[] {
  const isNamedHash = (row: RawRow, k: number): boolean =>
    row.cells[0] === '#' && filledCells(row).length > 1 && row.cells.length === rows[k + 1]?.cells.length
  const comments = rows.findIndex((row, k) => !row.cells[0]?.startsWith('#') || isNamedHash(row, k))
  if (comments <= 0) return rows
  const [last, next] = [rows[comments - 1], rows[comments]]
  const isAsWide = filledCells(last).length >= Math.max(2, filledCells(next).length)
  const holdsNames =
    filledCells(next).some(isValue) || (isAsWide && (tidy(last.cells[0]) === '#' || recursBelow(rows, comments)))
  return rows.slice(comments - Number(holdsNames))
}

/** The fullest row of words above the first row of values. Titles and headings over groups of columns are sparser. */
export function findHeader(given: readonly RawRow[]): RawRow | undefined {
  const rows = withoutComments(given)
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
  const wordRows = wide.filter((k) => isWords(k) && k < (firstValues ?? wide[0] + 1))
  // A first person whose numbers are all missing also makes a row of words.
  const candidates = wordRows.filter((k) => k === wordRows[0] || !recursBelow(rows, k))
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

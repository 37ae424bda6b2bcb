import { InputError } from '@shared/errors'
import type { Exclusion } from '@shared/result'
import { counted, listed } from '@shared/text'
import { pickIntegers, rowsWhere } from '@main/data/table'
import { tidy } from '@main/import/names'
import type { CellColumn, CellGrid } from './cell-column'
import { isValue } from './header'
import { innerTotals, mostRowsBelow, summaryCount } from './summaries'

const hasValue = (column: CellColumn, row: number): boolean =>
  !Number.isNaN(column.numbers[row]) || isValue(column.textAt(row) ?? '')

/** How many rows at the end are notes under the table rather than part of it. */
function footnoteCount({ header, columns, rowNumbers }: CellGrid): number {
  const named = header.filter(tidy).length
  const isNote = (row: number, isAfterGap: boolean): boolean => {
    const filled = columns.filter((column) => column.isFilled(row))
    const text = filled[0]?.textAt(row)
    if (text === undefined || isValue(text) || (named < 2 && !isAfterGap)) return false
    const [topText, hasValues] = [filled[0].textAt(0) ?? '', filled.some((column) => hasValue(column, row))]
    // "Site B, 1" under "Site A, 0" is data, however many of its other cells are empty.
    if (!filled[0].isOnlyOfItsKind(row) || (hasValues && topText.includes(' ') && !text.includes(':'))) return false
    if (isAfterGap && filled.length <= Math.max(1, named / 2) && filled[0] === columns.find((_, j) => tidy(header[j])))
      return /[ :]/.test(text) || !topText || isValue(topText)
    // Elsewhere it must read like a sentence, and stand alone or run on in words where the table has numbers.
    const runsOn = !hasValues && filled.length < named
    return runsOn && /^[*†#]|: |\S \S+ \S/.test(text) && !/\S \S+ \S/.test(topText)
  }
  const n = rowNumbers.length
  let gap = n
  for (let row = n - 1; row > 0 && n - row < mostRowsBelow; row--)
    if (rowNumbers[row] > rowNumbers[row - 1] + 1) gap = row
  let first = n
  while (first > 1 && n - first < mostRowsBelow && isNote(first - 1, first > gap)) first--
  return n - first
}

/** The first row holds units or labels if it has no value, and words of its own over most of the columns of values. */
function startsWithUnits(columns: readonly CellColumn[], end: number): boolean {
  if (end < 4 || columns.some((column) => hasValue(column, 0))) return false
  const next = Array.from({ length: Math.min(end - 1, 20) }, (_, k) => k + 1)
  const ofValues = columns.filter(
    (column) =>
      next.some((row) => column.isFilled(row)) && next.every((row) => !column.isFilled(row) || hasValue(column, row)),
  )
  const described = ofValues.filter((column) => column.isFilled(0))
  return described.length >= Math.max(2, ofValues.length / 2) && described.every((column) => column.isOnlyOfItsKind(0))
}

function repeatsOfHeader(names: readonly string[], columns: readonly CellColumn[], end: number): Int32Array {
  const canRepeat = columns.length > 1 && columns.every((column, j) => !names[j] || column.texts.includes(names[j]))
  const isRepeat = (row: number): boolean =>
    columns.every((column, j) => (column.writtenAt(row) ?? '') === (names[j] ?? ''))
  return rowsWhere(canRepeat ? end : 0, isRepeat)
}

/**
 * Takes out footnotes, summaries, a row of units, repeats of the header, and columns with neither a name nor a value.
 * Rows that could be mistaken for data are also listed as exclusions, so that every result names them.
 */
export function trimmed(grid: CellGrid, notes: string[]): CellGrid & { exclusions: Exclusion[] } {
  const { header, columns, rowNumbers } = grid
  if (rowNumbers.length === 0) throw new InputError('It has column names, but no rows of data.')
  const footnotes = footnoteCount(grid)
  let end = rowNumbers.length - footnotes
  if (footnotes > 0)
    notes.push(
      `${counted(footnotes, 'row')} of notes below the table ${footnotes > 1 ? 'were' : 'was'} skipped, from row ${rowNumbers[end]}.`,
    )
  const exclusions: Exclusion[] = []
  const exclude = (numbers: readonly number[], what: string): void => {
    if (numbers.length === 0) return
    exclusions.push({ reason: `A row of ${what}`, rows: numbers.length, examples: numbers.slice(0, 8) })
    notes.push(`Skipped as ${what}: ${numbers.length > 1 ? 'rows' : 'row'} ${listed(numbers)}.`)
  }
  const summaries = summaryCount(columns, end)
  end -= summaries
  const totals = innerTotals(columns, end)
  const summaryRows = [...totals.map((row) => rowNumbers[row]), ...rowNumbers.subarray(end, end + summaries)]
  exclude([...(grid.summaryRows ?? []), ...summaryRows], 'totals or other summaries')
  const names = header.map(tidy)
  const skipped = new Set(repeatsOfHeader(names, columns, end))
  if (skipped.size > 0)
    notes.push(
      `The column names stand again in row ${listed([...skipped].map((row) => rowNumbers[row]))}, which was skipped.`,
    )
  for (const row of totals) skipped.add(row)
  if (!skipped.has(0) && startsWithUnits(columns, end)) {
    skipped.add(0)
    exclude([rowNumbers[0]], 'units or labels')
  }
  if (skipped.size === end) throw new InputError('It has column names, but no rows of data.')
  const kept = skipped.size > 0 ? rowsWhere(end, (row) => !skipped.has(row)) : end
  for (const column of columns) column.keep(kept)
  const used = [...columns.keys()].filter(
    (j) => names[j] || columns[j].hasNumbers() || columns[j].codes?.some((code) => code >= 0),
  )
  return {
    header: used.map((j) => names[j] ?? ''),
    columns: used.map((j) => columns[j]),
    rowNumbers: typeof kept === 'number' ? rowNumbers.subarray(0, kept) : pickIntegers(rowNumbers, kept),
    exclusions,
  }
}

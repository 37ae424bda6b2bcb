import { InputError } from '@shared/errors'
import { typedNumber } from '@shared/format'
import type { Warning } from '@shared/result'
import type { Finding } from '@shared/steps/definition'
import { counted, grouped, listed, quoted } from '@shared/text'
import { labelOf } from '@main/data/coding'
import { withNote } from '@main/data/column-notes'
import { withPeopleChecked } from '@main/data/flow'
import { Frame } from '@main/data/frame'
import { groupsOfNumbers } from '@main/data/groups'
import { dateText } from '@main/data/labels'
import { lateEvents } from '@main/data/late-events'
import { isUnsplit, piecesOf } from '@main/data/pieces'
import { keeping } from '@main/data/steps/outcome'
import {
  type Column,
  columnOf,
  hasColumn,
  isMissing,
  type NumberColumn,
  rowKeysOf,
  rowName,
  rowsWhere,
  type Table,
} from '@main/data/table'

// What splitting follow-up and drawing controls both do first: read who was followed, and leave out who cannot be used.

/** The usable rows, with only the columns that the step reads. Its row keys are the rows' places in the given table. */
export interface Usable {
  table: Table
  warnings: Warning[]
  findings: Finding[]
}

export interface Span {
  from?: string
  to: string
}

/** Times nearer to each other than this are one point. */
export const slackAt = (time: number): number => 1e-9 * Math.max(1, Math.abs(time))

/** (a − b)/unit, by row. A typed array's `map` takes several times as long. */
export function differences(a: Float64Array, b: Float64Array, unit: number = 1): Float64Array {
  const result = new Float64Array(a.length)
  for (let row = 0; row < a.length; row++) result[row] = (a[row] - b[row]) / unit
  return result
}

export const timeText = ({ type }: Pick<Column, 'type'>, time: number): string =>
  type === 'date' ? dateText(time) : typedNumber(time)

export function numberOrDate(table: Table, name: string): NumberColumn {
  const column = new Frame(table).column(name)
  if (column.type !== 'category') return column
  throw new InputError(
    `Column ${quoted(name)} must hold numbers or dates, but is a category. Correct its cells, or set its type.`,
  )
}

/** Refuses times that are not all dates or all numbers, and gives the end of follow-up. */
export function checkedSpan(table: Table, { from, to }: Span, others: readonly string[]): NumberColumn {
  const end = numberOrDate(table, to)
  if (end.type === 'date' && from === undefined)
    throw new InputError(`Column ${quoted(to)} holds dates, so give the date on which follow-up starts too ("from").`)
  for (const name of from === undefined ? others : [from, ...others]) {
    const { type } = numberOrDate(table, name)
    if (type !== end.type)
      throw new InputError(
        `Column ${quoted(name)} holds ${type}s, but ${quoted(to)} holds ${end.type}s. Both must be dates, or both numbers.`,
      )
  }
  const pieces = piecesOf(table)
  if (pieces && isUnsplit(table, to))
    throw new InputError(
      `Follow-up has been split already, and every piece repeats the whole of ${quoted(to)}. ` +
        `Go from ${quoted(pieces.start)} to ${quoted(pieces.stop)}.`,
    )
  return end
}

/** The column as 0 and 1. Its settings are spent. */
export function eventColumn(table: Table, name: string): NumberColumn {
  const frame = new Frame(table)
  const source = frame.column(name)
  const { values, eventLevel } = frame.binary(name, true)
  const column: NumberColumn = { name, label: source.label, notes: source.notes, type: 'number', values }
  if (eventLevel === '1' && source.event === undefined) return column
  return withNote(column, { kind: 'remark', text: `${labelOf(source)} = ${eventLevel} was counted as the event.` })
}

/** The column that tells people apart. `isKept` if the table has it already, under the name that it would be given. */
export function personColumn(
  table: Table,
  id: string | undefined,
  names: { person?: string } = {},
): { column: Column; isKept: boolean } {
  const { split, person, rowNumbers } = table
  const isRemembered = split && person !== undefined && (id === undefined || id === split.id)
  const source = isRemembered ? person : (id ?? person)
  const name = names.person ?? (isRemembered ? person : 'person')
  if (source === name) return { column: columnOf(table, name), isKept: true }
  if (source !== undefined)
    return { column: { ...columnOf(table, source), name, otherNames: undefined }, isKept: false }
  // Rows that were appended, or made by a step, can share a number.
  const numbers = Float64Array.from(rowNumbers)
  const areDistinct = !table.rowKeys || groupsOfNumbers(numbers).count === table.rowCount
  const values = areDistinct ? numbers : Float64Array.from(rowKeysOf(table))
  return { column: { name, type: 'number', values }, isKept: false }
}

/** `keys` are the step's own columns by their key in `names`; `others` were named by the user. */
export function checkNewNames(table: Table, keys: Record<string, string>, others: readonly string[] = []): void {
  const all = [...others, ...Object.values(keys)]
  const taken = all.find((name, k) => hasColumn(table, name) || all.indexOf(name) < k)
  if (taken === undefined) return
  const key = Object.keys(keys).find((each) => keys[each] === taken)
  const where = key === undefined ? '' : ` for the new one, under "names" (names.${key})`
  throw new InputError(`There is already a column ${quoted(taken)}. Choose another name${where}.`)
}

/** `person` counts people from here on, if the user has said who they are. */
export function usableRows(given: Table, columns: readonly Column[], person: string | undefined): Usable {
  const table = person === undefined ? given : withPeopleChecked(given, { ...given, person })
  const all = [...(person === undefined ? [] : [columnOf(given, person)]), ...columns]
  const distinct = [...new Map(all.map((column) => [column.name, column])).values()]
  const rowKeys = rowsWhere(table.rowCount, () => true)
  return { table: { ...table, columns: distinct, rowKeys }, warnings: [], findings: [] }
}

function without(usable: Usable, goes: (row: number) => boolean, reason: string, warning: Warning): Usable {
  const { table, findings } = keeping(usable.table, (row) => !goes(row), reason)
  if (table.rowCount === 0) throw new InputError(`No row is left. ${warning.message}`)
  return {
    table,
    warnings: [...usable.warnings, warning],
    findings: [...usable.findings, ...findings.map((each) => ({ ...each, text: warning.message, isCaution: true }))],
  }
}

/** `purpose` completes "left out before". `among` are the rows that need the columns, if not all do. */
export function withoutMissing(
  usable: Usable,
  names: readonly string[],
  purpose: string,
  among: (row: number) => boolean = () => true,
): Usable {
  const { table } = usable
  const columns = new Frame(table).incomplete([...new Set(names)]).map((name) => columnOf(table, name))
  if (columns.length === 0) return usable
  const lacks = (row: number): boolean => among(row) && columns.some((column) => isMissing(column, row))
  const count = rowsWhere(table.rowCount, lacks).length
  if (count === 0) return usable
  const labels = listed(columns.map(labelOf), 8, 'or')
  return without(usable, lacks, `Missing ${labels}`, {
    code: 'rows-dropped',
    message: `${counted(count, 'row')} of ${grouped(table.rowCount)} ${count === 1 ? 'was' : 'were'} left out before ${purpose}, for a missing value in ${labels}.`,
    severity: count >= 0.05 * table.rowCount ? 'caution' : 'note',
    isSummary: true,
  })
}

export const valuesOf = (table: Table, name: string | undefined): Float64Array =>
  name === undefined ? new Float64Array(table.rowCount) : numberOrDate(table, name).values

/** Refuses follow-up that ends before it starts, and leaves out that which ends as it starts. */
export function withTimeAtRisk(given: Usable, { from, to }: Span, events: readonly string[]): Usable {
  const { table } = given
  const end = numberOrDate(table, to)
  const late = events.flatMap((name) => lateEvents(table, end, columnOf(table, name))?.warning ?? [])
  const usable: Usable = {
    table,
    warnings: [...given.warnings, ...late],
    findings: [...given.findings, ...late.map(({ message }) => ({ text: message, isCaution: true }))],
  }
  const [starts, ends] = [valuesOf(table, from), end.values]
  let first = 0
  while (first < ends.length && ends[first] - starts[first] > slackAt(ends[first])) first++
  if (first === ends.length) return usable
  const reversed = ends.findIndex((time, row) => time < starts[row] - slackAt(time))
  if (reversed >= 0)
    throw new InputError(
      `In row ${rowName(table, reversed)}, ${to} (${timeText(end, ends[reversed])}) is before ` +
        `${from === undefined ? '0' : `${from} (${timeText(end, starts[reversed])})`}. Correct it, or filter the row out first.`,
    )
  const isEmpty = (row: number): boolean => ends[row] - starts[row] <= slackAt(ends[row])
  const empty = rowsWhere(table.rowCount, isEmpty)
  if (empty.length === 0) return usable
  const happened = events.map((name) => valuesOf(table, name))
  const lost = empty.filter((row) => happened.some((values) => values[row] === 1)).length
  return without(usable, isEmpty, 'No time at risk', {
    code: 'no-follow-up',
    message:
      `${counted(empty.length, 'row was', 'rows were')} left out because follow-up ends as it starts, and with ` +
      `${empty.length === 1 ? 'it' : 'them'} ${counted(lost, 'event')}. To keep such rows, add half a day to their ${labelOf(end)}.`,
    severity: lost > 0 ? 'caution' : 'note',
    isSummary: true,
  })
}

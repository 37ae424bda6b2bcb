import type { Mark } from '@shared/data-check'
import { columnInFormula } from '@shared/formula-reference'
import { counted, listed, quoted } from '@shared/text'
import { daysOf } from '@main/data/calendar'
import { dateText } from '@main/data/labels'
import { correctionOf } from '@main/data/steps/correct'
import { type NumberColumn, rowName, rowsWhere, type Table } from '@main/data/table'
import { listedRows, missingFix } from './values'

/** What spreadsheets and databases put for no date. */
const placeholders = [daysOf(1899, 12, 30), daysOf(1899, 12, 31), daysOf(1900, 1, 1)]
const earliestLikely = daysOf(1800, 1, 1)
const mostDatesOffered = 20

const isBirth = (name: string): boolean => /birth|(^|[^a-z])(born|dob)([^a-z]|$)/i.test(name)
const isDeath = (name: string): boolean => /death|(^|[^a-z])(died|dod)([^a-z]|$)/i.test(name)
const isStart = (name: string): boolean =>
  /(^|[^a-z])(entry|entered|enrol\w*|baseline|recruit\w*|randomi\w*)([^a-z]|$)/i.test(name)
const isEnd = (name: string): boolean =>
  isDeath(name) || /(^|[^a-z])(exit|last (contact|seen)|censor\w*)([^a-z]|$)/i.test(name)

function outlyingMarks(table: Table, column: NumberColumn, isOutlying: (day: number) => boolean): Mark[] {
  const rows = rowsWhere(table.rowCount, (row) => isOutlying(column.values[row]))
  if (rows.length === 0) return []
  const dates = [...new Set(Array.from(rows, (row) => dateText(column.values[row])))]
  const name = columnInFormula(column.name)
  const [least, most] = column.values.reduce(
    ([low, high], day) =>
      Number.isNaN(day) || isOutlying(day) ? [low, high] : [Math.min(low, day), Math.max(high, day)],
    [Infinity, -Infinity],
  )
  const formula = `missing(${name}) or (${name} >= "${dateText(Math.floor(least))}" and ${name} < "${dateText(Math.floor(most) + 1)}")`
  const areFew = dates.length <= mostDatesOffered && dates.every((date) => /^\d{4}-\d\d-\d\d$/.test(date))
  const leavingOut = {
    label: 'Leave these rows out',
    step: { step: 'filter', formula, reason: `Impossible ${column.name}` },
  } as const
  return [
    {
      kind: 'impossible-date',
      column: column.name,
      message: `${counted(rows.length, 'row has', 'rows have')} a date in the future, or one that may stand for no date: ${listed(dates, 4)}.`,
      rows: listedRows(table, rows, column),
      fixes: areFew ? [missingFix(column, dates)] : least <= most ? [leavingOut] : [],
    },
  ]
}

function orderMarks(
  table: Table,
  earlier: NumberColumn,
  later: NumberColumn,
  isOutlying: (day: number) => boolean,
): Mark[] {
  const rows = rowsWhere(
    table.rowCount,
    (row) =>
      Math.floor(later.values[row]) < Math.floor(earlier.values[row]) &&
      !isOutlying(later.values[row]) &&
      !isOutlying(earlier.values[row]),
  )
  // If most rows are in that order, the names meant something else, such as a child's birth.
  if (rows.length === 0 || rows.length > later.values.filter(Number.isFinite).length / 2) return []
  const [first, second] = [earlier.name, later.name].map(columnInFormula)
  const formula = `missing(${first}) or missing(${second}) or floor(${second}) >= floor(${first})`
  const fixes: Mark['fixes'] = [
    {
      label: `Leave ${rows.length > 1 ? 'these rows' : 'this row'} out`,
      step: { step: 'filter', formula, reason: `${later.name} before ${earlier.name}` },
    },
  ]
  if (rows.length === 1)
    fixes.push({ label: `Empty its ${later.name}`, step: correctionOf(table, rows[0], later.name, null) })
  return [
    {
      kind: 'impossible-date',
      column: later.name,
      message: `It is before ${quoted(earlier.name)} in ${counted(rows.length, 'row')} (the first is row ${rowName(table, rows[0])}).`,
      rows: listedRows(table, rows, earlier, later),
      fixes,
    },
  ]
}

/** `today` is in days since 1970. */
export function dateMarks(table: Table, today: number): Mark[] {
  const dates = table.columns.filter((column): column is NumberColumn => column.type === 'date' && !column.doubt)
  const isOutlying = (day: number): boolean => day >= today + 2 || day < earliestLikely || placeholders.includes(day)
  const mustPrecede = (earlier: string, later: string): boolean =>
    (isBirth(earlier) && !isBirth(later)) || (isStart(earlier) && !isEnd(earlier) && isEnd(later))
  return dates.flatMap((column) => [
    ...outlyingMarks(table, column, isOutlying),
    ...dates
      .filter(({ name }) => mustPrecede(name, column.name))
      .flatMap((earlier) => orderMarks(table, earlier, column, isOutlying)),
  ])
}

import type { Decision } from '@shared/decision'
import type { ImportReport } from '@shared/import-report'
import { type ColumnReader, readColumn } from '@main/data/readings'
import type { Column } from '@main/data/table'
import { distinctNames, noteUnknownColumns } from '@main/import/names'
import type { Imported } from '@main/import/reader'
import { writtenLabels } from './categories'
import type { CellGrid } from './cell-column'
import { type GuessedCodePage, isGarbled, withCodePageDecided } from './code-page'
import { ColumnContext, type FileHabits } from './column-context'
import { dateColumn, holdsDates, nameOfBirth } from './date-column'
import { dateValue } from './dates'
import { ownMark } from './decimal-mark'
import type { Header } from './header-rows'
import { withMissingWordsSettled } from './missing-words'
import { numberColumn } from './number-column'
import { doubtRoundedIds } from './rounded-ids'
import { offerSerialDates } from './serial-dates'
import { withSpellingsSettled } from './spellings'
import { isTotalHeading } from './subtotal-rows'
import { filledIn, isMostlyNumbers, soleAnswer, survey, type Survey } from './survey'
import { tickedColumn, type Ticks, ticksOf } from './ticked-codes'
import { trimmed } from './trimming'

export interface TypingContext extends Pick<FileHabits, 'settings' | 'assumedMark' | 'separator' | 'uses1904'> {
  report: ImportReport
  /** What the reader has decided so far, such as the sheet and the header. */
  decisions?: Decision[]
  otherNames?: Header['otherNames']
  codePage?: GuessedCodePage
}

function lastDayIn(columns: readonly Survey[]): number {
  const days = columns.map((column) => {
    const ofTexts = column.dates.map((date) => (date ? dateValue(date, 'dmy') || dateValue(date, 'mdy') : NaN))
    return filledIn(column, ofTexts, 'date').reduce((last, day) => (day > last ? day : last), -Infinity)
  })
  return days.length > 0 ? Math.max(...days) : Infinity
}

/** The conventions that some column proves, and none contradicts. Lists of ticked codes prove nothing. */
function provenIn(surveys: readonly Survey[], ticks: readonly (Ticks | undefined)[]): Partial<FileHabits> {
  const marked = surveys.filter((column, j) => !ticks[j] && ownMark(column) && isMostlyNumbers(column))
  const mark = soleAnswer(
    ['.', ','],
    marked.map(({ marks }) => marks),
  )
  const dated = surveys.filter((column, j) => !ticks[j] && holdsDates(column))
  const orders: FileHabits['orders'] = new Map()
  for (const style of new Set(dated.flatMap((column) => [...column.orders.keys()]))) {
    const value = soleAnswer(
      ['dmy', 'mdy'],
      dated.flatMap((column) => column.orders.get(style) ?? []),
    )
    const proof = value && dated.find((column) => column.orders.get(style)?.[value])
    if (proof) orders.set(style, { value, column: proof.name })
  }
  return {
    mark: mark && { value: mark, column: marked[0].name },
    mayUseComma: ticks.some((each) => each && !each.isCertain && !each.isClosed),
    orders,
    lastDay: () => lastDayIn(dated.filter(({ name }) => !nameOfBirth.test(name))),
  }
}

/** A column that is said to hold dates. One of numbers such as 20240131 alone is left to its settings. */
function isMadeDates(column: Survey, { reading }: ColumnContext): boolean {
  if (reading.type !== 'date' && reading.serialDates === undefined) return false
  return column.cells.codes !== undefined || column.cells.numbers.some((value) => value > 0 && value < 1e6)
}

function typedColumn(
  given: Survey,
  ticks: Ticks | undefined,
  context: ColumnContext,
  codePage?: GuessedCodePage,
): Column {
  const { name } = given
  const words = withMissingWordsSettled(given.cells, context, false)
  const column = words.cells === given.cells ? given : survey(name, words.cells, context.file.assumedMark)
  const ticked = ticks && tickedColumn(column, ticks, context)
  offerSerialDates(column, context)
  const isDated = !ticked && (holdsDates(column) || isMadeDates(column, context))
  const typed = ticked ?? (isDated ? dateColumn(column, context) : numberColumn(column, context))
  if (!typed || ticked || column !== given) words.record()
  if (!isDated) doubtRoundedIds(column, context)
  if (typed) return typed
  const written = writtenLabels(column.cells)
  const labels = isGarbled(written.levels, codePage) ? written : withSpellingsSettled(written, context, false)
  // A filter may name the heading of totals that were skipped, so it stays as a level without rows.
  const headings = column.cells.texts.filter((text, code) => column.counts[code] === 0 && isTotalHeading(text))
  return {
    name,
    type: 'category',
    ...labels,
    levels: headings.length > 0 ? [...labels.levels, ...headings] : labels.levels,
  }
}

/** Gives each column its type, from all its rows, and records each guess that this takes. */
export function typedTable(
  grid: CellGrid,
  { report, decisions = [], otherNames, codePage, ...habits }: TypingContext,
): Imported {
  const { settings, assumedMark } = habits
  const { used, rowNumbers, exclusions, decisions: ofRows } = trimmed(grid, settings, assumedMark)
  const names = distinctNames(
    used.map((j) => grid.header[j] ?? ''),
    report.notes,
  )
  noteUnknownColumns(settings, names, report.notes)
  const surveys = used.map((j, k) => survey(names[k], grid.columns[j], assumedMark))
  const ticks = surveys.map((column) => ticksOf(column, assumedMark))
  const file = { ...habits, ...provenIn(surveys, ticks) }
  const columns = surveys.map((cells, k) => {
    const { name } = cells
    const reader: ColumnReader = (reading, use) => {
      const context = new ColumnContext(name, reading, use, file, rowNumbers)
      const typed = typedColumn(cells, ticks[k], context, codePage)
      const column = codePage ? withCodePageDecided(typed, codePage, context) : typed
      if (otherNames?.[used[k]]?.length) column.otherNames = otherNames[used[k]]
      return { column, decisions: context.decisions }
    }
    return readColumn(reader, settings.columns?.[name])
  })
  report.used.decimal ??= file.mark?.value
  report.used.dateOrder ??= file.orders?.size === 1 ? [...file.orders.values()][0].value : undefined
  const table = {
    rowCount: rowNumbers.length,
    columns,
    rowNumbers,
    filtered: exclusions,
    notes: { decisions: [...decisions, ...ofRows] },
  }
  return { table, report }
}

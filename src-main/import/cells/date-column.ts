import type { ImportReport } from '@shared/import-report'
import { quoted } from '@shared/text'
import { millisecondsInDay } from '@main/data/calendar'
import type { NumberColumn } from '@main/data/table'
import { writtenLabels } from './categories'
import { dateCell } from './cell-column'
import { type DateOrder, type DateParts, dateValue } from './dates'
import { filledIn, rowsWith, soleAnswer, type Survey } from './survey'

/** A date of death may be "alive" in most rows, and is still no category. */
export function holdsDates(column: Survey): boolean {
  const { dates, counts, dateCells, numberCells } = column
  const dateRows = dateCells + rowsWith(column, (code) => dates[code] !== undefined)
  if (dateRows === 0) return false
  const words = counts.filter((count, code) => count > 0 && !dates[code])
  const otherRows = numberCells + words.reduce((a, b) => a + b, 0)
  const distinct = dateCells + dates.filter(Boolean).length
  return dateRows >= otherRows || (numberCells === 0 && distinct >= Math.max(5, 2 * words.length))
}

/** In 24-01-31 the year may come first. It is suspected when the last part varies more than the first, as days do. */
function mayStartWithYear(open: readonly DateParts[]): boolean {
  const variety = (k: number): number => new Set(open.map(({ parts }) => parts[k])).size
  return open.every((date) => Number.isFinite(dateValue(date, 'ymd'))) && variety(2) > variety(0)
}

/**
 * A spreadsheet that is given dates in the wrong order swaps day and month where it can, and leaves the rest as text.
 * Its date cells then never have a day above 12, and the texts always do.
 */
function isHalfConverted({ cells, dateCells }: Survey, open: readonly DateParts[]): boolean {
  if (dateCells === 0 || open.length === 0 || open.some(({ parts }) => parts[0] <= 12 && parts[1] <= 12)) return false
  return cells.numbers.every(
    (days, row) => cells.decimals[row] !== dateCell || new Date(days * millisecondsInDay).getUTCDate() <= 12,
  )
}

export function dateColumn(
  column: Survey,
  chosen: DateOrder | undefined,
  fileOrder: DateOrder | undefined,
  report: ImportReport,
): NumberColumn {
  const { name, cells, dates, orders } = column
  const open = dates.filter((date): date is DateParts => date !== undefined && !date.isFixed)
  const textOf = (date: DateParts): string => quoted(cells.texts[dates.indexOf(date)])
  const order = chosen ?? soleAnswer(['dmy', 'mdy'], [orders]) ?? (orders.dmy === 0 ? fileOrder : undefined)
  const twoWay = open.find(({ parts }) => parts[0] !== parts[1])
  let problem: string | undefined
  if (!chosen && mayStartWithYear(open)) problem = `${textOf(open[0])} could have the year first or last`
  else if (!order && orders.dmy > 0) problem = 'Some dates have the day first and others the month'
  else if (!order && twoWay) problem = `${textOf(twoWay)} could have the day or the month first`
  let doubt =
    problem &&
    `The dates in column ${quoted(name)} are ambiguous. ${problem}. Set the date order (read.dateOrder: "dmy", "mdy" or "ymd").`
  if (doubt) report.questions.push({ setting: 'dateOrder', message: doubt })
  else if (open.length > 0) report.used.dateOrder ??= order

  const short = dates.filter((date): date is DateParts => Boolean(date?.hasShortYear))
  if (short.length > 0)
    report.notes.push(
      `Column ${quoted(name)} has two-digit years: 00 to 29 were read as 2000 to 2029, and 30 to 99 as 1930 to 1999.`,
    )
  // Years on both sides of the turn, as 28 and 31, cannot be a century apart.
  const years = short.map(({ parts, isFixed }) => parts[isFixed || order === 'ymd' ? 0 : 2])
  if (years.some((year) => year >= 20 && year < 30) && years.some((year) => year >= 30 && year < 40))
    doubt ??= `The century of the dates in column ${quoted(name)}, such as ${textOf(short[0])}, cannot be told. Save the file with four-digit years.`
  if (isHalfConverted(column, open))
    doubt ??=
      `In column ${quoted(name)}, dates with a day above 12, such as ${textOf(open[0])}, are text and all others are date cells, ` +
      `so the spreadsheet has probably swapped their day and month. Open the original text file instead, or correct the cells.`

  const days = dates.map((date) => (date ? dateValue(date, order ?? 'dmy') : NaN))
  const values = doubt ? new Float64Array(cells.numbers.length).fill(NaN) : filledIn(column, days, 'date')
  const hasStrays = doubt || column.numberCells > 0 || rowsWith(column, (code) => Number.isNaN(days[code])) > 0
  return { name, type: 'date', values, doubt, written: hasStrays ? writtenLabels(cells) : undefined }
}

import { counted, quoted } from '@shared/text'
import { millisecondsInDay } from '@main/data/calendar'
import { dateText } from '@main/data/labels'
import type { NumberColumn } from '@main/data/table'
import { writtenLabels } from './categories'
import { dateCell } from './cell-column'
import { choicesOf, type ColumnContext } from './column-context'
import { type DateOrder, type DateParts, dateValue, usualCentury } from './dates'
import { fillSerialDates } from './serial-dates'
import { filledIn, rowsWith, soleAnswer, type Survey } from './survey'

export const nameOfBirth = /birth|born|\bdob\b|dob[_ ]|[_ ]dob|geb(urt|\.|oorte|_?dat)|naiss|nacim|nasc|fødsel|födel/i

const orderNames = { dmy: 'day first', mdy: 'month first', ymd: 'year first' }
const centuries = [1900, 1910, 1920, 1930, 1940, 1950, 2000]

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

const textOf = ({ cells, dates }: Survey, date: DateParts): string => quoted(cells.texts[dates.indexOf(date)])

/** How the dates of one style are ordered and why, or why that cannot be told. */
interface StyleOrder {
  order?: DateOrder
  reason: string
}

function orderOfStyle(column: Survey, style: string, open: readonly DateParts[], context: ColumnContext): StyleOrder {
  const chosen = context.reading.dateOrder ?? context.file.settings.dateOrder
  const dates = open.filter((date) => date.style === style)
  const evidence = column.orders.get(style) ?? { dmy: 0, mdy: 0 }
  const own = soleAnswer(['dmy', 'mdy'], [evidence])
  const twoWay = dates.find(({ parts }) => parts[0] !== parts[1]) ?? dates[0]
  // Where styles are mixed, a setting is for those that do not speak for themselves.
  if (chosen && (column.orders.size === 1 || !own || chosen === 'ymd'))
    return { order: chosen, reason: `${textOf(column, twoWay)} has the ${orderNames[chosen]}` }
  if (!chosen && mayStartWithYear(dates))
    return { reason: `${textOf(column, dates[0])} could have the year first or last` }
  const proof = own && dates.find(({ parts }) => parts[own === 'dmy' ? 0 : 1] > 12)
  if (own) return { order: own, reason: `${textOf(column, proof ?? twoWay)} can only have the ${orderNames[own]}` }
  if (evidence.dmy > 0) return { reason: 'Some dates have the day first and others the month' }
  const proven = context.file.orders?.get(style)
  if (proven)
    return {
      order: proven.value,
      reason: `Dates written like ${textOf(column, twoWay)} have the ${orderNames[proven.value]} in column ${quoted(proven.column)}`,
    }
  if (twoWay.parts[0] === twoWay.parts[1])
    return { order: 'dmy', reason: `${textOf(column, twoWay)} is the same either way` }
  return { reason: `${textOf(column, twoWay)} could have the day or the month first` }
}

/** Each style of punctuation is settled apart. Gives the doubt, if one stays open. */
function decideOrder(
  byStyle: readonly StyleOrder[],
  open: readonly DateParts[],
  context: ColumnContext,
): string | undefined {
  const unsettled = byStyle.find(({ order }) => !order)
  if (!unsettled && open.every(({ parts }) => parts[0] === parts[1] || Math.max(parts[0], parts[1]) > 12))
    return undefined
  const orders = [...new Set(byStyle.flatMap(({ order }) => order ?? []))]
  const chosen = context.reading.dateOrder ?? context.file.settings.dateOrder
  const how = orders.length > 1 ? 'in a different order for each style of punctuation' : orderNames[orders[0]]
  context.decide(
    {
      kind: 'date-order',
      status: unsettled ? 'open' : chosen ? 'chosen' : 'guessed',
      summary: unsettled ? 'The order of day, month and year cannot be told.' : `Its dates were read ${how}.`,
      evidence: (unsettled ? [unsettled] : byStyle).map(({ reason }) => `${reason}.`).join(' '),
    },
    {
      key: 'dateOrder',
      label: 'Dates',
      value: unsettled ? undefined : (chosen ?? orders[0]),
      choices: choicesOf({ dmy: 'Day first', mdy: 'Month first', ymd: 'Year first' }),
    },
  )
  return (
    unsettled &&
    `The dates in column ${quoted(context.name)} are ambiguous. ${unsettled.reason}. Set the date order (read.dateOrder: "dmy", "mdy" or "ymd").`
  )
}

/** Gives the doubt, if the century of two-digit years cannot be told. */
function decideCentury(column: Survey, days: readonly number[], context: ColumnContext): string | undefined {
  const short = [...days.keys()].filter((code) => column.dates[code]?.hasShortYear && Number.isFinite(days[code]))
  if (short.length === 0) return undefined
  const { name, reading, file } = context
  const century = reading.century ?? usualCentury
  const latest = short.reduce((a, b) => (days[b] > days[a] ? b : a))
  const years = short.map((code) => new Date(days[code] * millisecondsInDay).getUTCFullYear())
  const isBirth = nameOfBirth.test(name)
  const problem =
    reading.century !== undefined
      ? undefined
      : // Years on both sides of the turn, as 28 and 31, cannot be a century apart.
        years.some((year) => year >= 2020) && years.some((year) => year < 1940)
        ? 'and others would be nearly a century earlier'
        : isBirth && days[latest] >= 10_957 && days[latest] > (file.lastDay?.() ?? Infinity) + 366
          ? 'a birth after every other date in the file'
          : undefined
  const isFuture = days[latest] > Date.now() / millisecondsInDay
  const example = `${quoted(column.cells.texts[latest])} ${problem ? 'would be' : 'is'} ${dateText(days[latest])}`
  const rows = counted(
    rowsWith(column, (code) => Boolean(column.dates[code]?.hasShortYear)),
    'two-digit year',
  )
  context.decide(
    {
      kind: 'century',
      status: problem ? 'open' : isFuture ? 'doubtful' : 'guessed',
      summary: problem
        ? `The century of ${rows} cannot be told.`
        : `It has ${rows}, read as ${century} to ${century + 99}.`,
      evidence: `${example}${problem ? `, ${problem}` : isFuture ? ', which is yet to come' : ''}.`,
    },
    {
      key: 'century',
      label: 'Years run from',
      value: problem ? undefined : century,
      choices: [...new Set([...centuries, century])].map((value) => ({ value, label: `${value} to ${value + 99}` })),
    },
  )
  return (
    problem &&
    `The century of the dates in column ${quoted(name)} cannot be told: ${example}, ${problem}. ` +
      `Set the first of their hundred years, such as 1900, in how the file is read (columns.${name}.century).`
  )
}

function doubtSwappedCells(column: Survey, open: readonly DateParts[], context: ColumnContext): string | undefined {
  if (!isHalfConverted(column, open)) return undefined
  const finding = `with a day above 12, such as ${textOf(column, open[0])}, are text and all others are date cells`
  const summary =
    'The spreadsheet has probably swapped day and month. Open the original text file instead, or correct the cells.'
  context.decide({ kind: 'date-order', status: 'open', summary, evidence: `Dates ${finding}.` })
  return (
    `In column ${quoted(context.name)}, dates ${finding}, ` +
    `so the spreadsheet has probably swapped their day and month. Open the original text file instead, or correct the cells.`
  )
}

export function dateColumn(column: Survey, context: ColumnContext): NumberColumn {
  const { name, cells, dates } = column
  const open = dates.filter((date): date is DateParts => date !== undefined && !date.isFixed)
  const byStyle = new Map([...column.orders.keys()].map((style) => [style, orderOfStyle(column, style, open, context)]))
  const days = dates.map((date) =>
    date ? dateValue(date, byStyle.get(date.style ?? '')?.order ?? 'dmy', context.reading.century) : NaN,
  )
  const values = filledIn(column, days, 'date')
  const hasOthers = column.numberCells > 0 || rowsWith(column, (code) => Number.isNaN(days[code])) > 0
  const doubt =
    decideOrder([...byStyle.values()], open, context) ??
    doubtSwappedCells(column, open, context) ??
    decideCentury(column, days, context) ??
    (hasOthers ? fillSerialDates(column, values, context) : undefined)
  if (doubt) values.fill(NaN)
  const hasStrays = (doubt || hasOthers) && values.some((value, row) => Number.isNaN(value) && cells.isFilled(row))
  return { name, type: 'date', values, doubt, written: hasStrays ? writtenLabels(cells) : undefined }
}

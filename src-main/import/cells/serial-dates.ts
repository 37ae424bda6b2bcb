import { counted, quoted } from '@shared/text'
import { daysOf, isNameOfDate, mayBeSerial, serialOf1970 } from '@main/data/calendar'
import { dateText } from '@main/data/labels'
import { dateCell } from './cell-column'
import { choicesOf, type ColumnContext } from './column-context'
import type { Survey } from './survey'

/** From 1 March 1900, before which spreadsheets disagree, to the end of 2099. */
const isInRange = (value: number): boolean => value >= 61 && value < 73_051
/** A year, a duration or a missing code, unless other dates lie near it. */
const isSuspect = (value: number): boolean => value <= 2100 || /^(9+[78]?|8+|7+)$/.test(String(value))
const nearDays = 730

/** The days of a number such as 20240131. */
const compactDate = (value: number): number =>
  Number.isInteger(value) && value >= 1e7 && value < 1e8
    ? daysOf(Math.floor(value / 10_000), Math.floor(value / 100) % 100, value % 100)
    : NaN

/** Fills in `days` from the column's plain numbers, if they are said to be dates. Gives the doubt, if they may be. */
export function fillSerialDates({ cells }: Survey, days: Float64Array, context: ColumnContext): string | undefined {
  const { name, reading, file, rowNumbers } = context
  const system = reading.serialDates ?? (file.uses1904 ? 1904 : 1900)
  const isWanted = reading.serialDates !== undefined || reading.type === 'date'
  const ofText = cells.texts.map((text) => (/^\d+([.,]\d+)?$/.test(text) ? Number(text.replace(',', '.')) : NaN))
  const numberAt = (row: number): number =>
    ofText[cells.codes?.[row] ?? -1] ?? (cells.decimals[row] === dateCell ? NaN : cells.numbers[row])
  const dayAt = (row: number): number => numberAt(row) - serialOf1970[system]
  const codes = new Set(context.use.missing.map(Number))
  const candidates: number[] = []
  let [first, last] = [Infinity, -Infinity]
  for (let row = 0; row < days.length; row++) {
    const value = numberAt(row)
    if (codes.has(value)) continue
    if (isWanted && Number.isNaN(days[row])) days[row] = compactDate(value)
    if (isInRange(value)) candidates.push(row)
    const day = isInRange(value) && !isSuspect(value) ? dayAt(row) : days[row]
    if (day < first) first = day
    if (day > last) last = day
  }
  const isNear = (row: number): boolean => dayAt(row) > first - nearDays && dayAt(row) < last + nearDays
  const rows = candidates.filter((row) => !isSuspect(numberAt(row)) || isNear(row))
  if (rows.length === 0) return undefined
  const [where, date] = [`${rowNumbers[rows[0]]} has ${quoted(numberAt(rows[0]))}`, dateText(dayAt(rows[0]))]
  const verb = isWanted ? `${rows.length === 1 ? 'was' : 'were'} read as` : 'may be'
  if (isWanted) for (const row of rows) days[row] = dayAt(row)
  if (context.decisions.some(({ kind }) => kind === 'serial-dates')) return undefined
  context.decide(
    {
      kind: 'serial-dates',
      status: isWanted ? 'chosen' : 'open',
      summary: `${counted(rows.length, 'number')} ${verb} a spreadsheet's count of days since ${system}.`,
      evidence: `Row ${where}, which ${isWanted ? 'is' : 'would be'} ${date}.`,
    },
    {
      key: 'serialDates',
      label: 'The numbers are',
      value: isWanted ? system : undefined,
      choices: [
        { value: 1900, label: 'Days since 1900' },
        { value: 1904, label: 'Days since 1904 (old Mac)' },
      ],
    },
  )
  return isWanted
    ? undefined
    : `Column ${quoted(name)} holds dates, but row ${where}, which may be a spreadsheet's number for ${date}. ` +
        `Say that its numbers are such dates, in how the file is read (columns.${name}.serialDates: ${system}), or correct the cell.`
}

/** A column that is named like dates, and whose numbers all could be a spreadsheet's, stays numbers until it is told. */
export function offerSerialDates({ cells, name, dateCells }: Survey, context: ColumnContext): void {
  if (!isNameOfDate(name) || cells.codes || dateCells > 0) return
  const first = cells.numbers.find((value) => !Number.isNaN(value))
  if (first === undefined || !cells.numbers.every(mayBeSerial)) return
  if (context.reading.type === 'category' || context.reading.serialDates !== undefined) return
  const type = context.reading.type ?? 'number'
  context.decide(
    {
      kind: 'serial-dates',
      summary: `Its numbers were ${type === 'date' ? 'read as' : 'left as numbers, but may be'} a spreadsheet's dates.`,
      evidence: `${first} ${type === 'date' ? 'is' : 'would be'} ${dateText(first - serialOf1970[context.file.uses1904 ? 1904 : 1900])}.`,
    },
    { key: 'type', label: 'Read as', value: type, choices: choicesOf({ number: 'Numbers', date: 'Dates' }) },
  )
}

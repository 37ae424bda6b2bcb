import { asList } from '@shared/analysis'
import { InputError } from '@shared/errors'
import type { StepOf } from '@shared/preparation'
import { named } from '@shared/steps/definition'
import { counted, listed, quoted } from '@shared/text'
import { daysOfIsoText } from '@main/data/calendar'
import { withNote } from '@main/data/column-notes'
import { Frame } from '@main/data/frame'
import { dateText } from '@main/data/labels'
import { type Column, type NumberColumn, rowsWhere, type Table } from '@main/data/table'
import { checkNamesFree, findingOn, type Outcome, withColumns } from './outcome'

export const daysIn = { days: 1, weeks: 7, months: 365.25 / 12, years: 365.25 }

export function dateColumn(table: Table, name: string): NumberColumn {
  const column = new Frame(table).column(name)
  if (column.type === 'date') return column
  throw new InputError(`Column ${quoted(name)} must hold dates. Set its type to date.`)
}

export function followUp(table: Table, step: StepOf<'follow-up'>): Outcome {
  const { name, from, to, unit, until, eventName, eventDate, endName } = step
  checkNamesFree(table, named(name, eventName, endName))
  if ((eventName === undefined) !== (eventDate === undefined))
    throw new InputError('Give both "eventName", for the new 0/1 column, and "eventDate", or neither.')
  const closing = until === undefined ? Infinity : daysOfIsoText(until)
  if (Number.isNaN(closing)) throw new InputError('Write the end of the study as year-month-day, such as "2020-12-31".')
  const start = dateColumn(table, from)
  const ends = [...new Set(named(...asList(to), eventDate))].map((each) => dateColumn(table, each))
  const end = start.values.map((_, row) => {
    const earliest = ends.reduce((least, { values }) => (values[row] < least ? values[row] : least), closing)
    return earliest === Infinity ? NaN : earliest
  })
  const reversed = end.findIndex((day, row) => day < start.values[row])
  if (reversed >= 0) {
    const which = ends.find(({ values }) => values[reversed] === end[reversed])?.name ?? 'the end of the study'
    throw new InputError(
      `In row ${new Frame(table).rowName(reversed)}, ${which} (${dateText(end[reversed])}) is before ${from} ` +
        `(${dateText(start.values[reversed])}). Correct it, or filter the row out first.`,
    )
  }
  const values = end.map((day, row) => (day - start.values[row]) / daysIn[unit])
  const endNames = named(...ends.map((each) => each.label || each.name), until)
  const sentence = `Follow-up ran from ${start.label || from} to ${endNames.length > 1 ? 'the earliest of ' : ''}${listed(endNames)}.`
  // A column of causes does not know that these rows' follow-up was closed before any of their dates.
  const cells = Uint8Array.from(end, (day, row) =>
    Number(
      day === closing &&
        ends.some(({ values }) => values[row] > day) &&
        !ends.some(({ values }) => values[row] === day),
    ),
  )
  const noted = (time: Column): Column =>
    withNote(withNote(time, { kind: 'cut-short', text: until ?? '', cells }), { kind: 'remark', text: sentence })
  const made = [noted({ name, type: 'number', values, followUpUnit: unit })]
  const unknown = rowsWhere(table.rowCount, (row) => Number.isNaN(values[row]))
  const findings = findingOn(table, unknown, (count) => `No start or no end is known in ${count}.`, { isCaution: true })
  if (eventName !== undefined && eventDate !== undefined) {
    const dates = dateColumn(table, eventDate).values
    const happened = end.map((day, row) => (Number.isNaN(day) ? NaN : Number(dates[row] === day)))
    const event: Column = { name: eventName, type: 'number', values: happened }
    const censored = rowsWhere(table.rowCount, (row) => dates[row] > end[row] && dates[row] <= closing)
    const late = rowsWhere(table.rowCount, (row) => dates[row] > closing)
    const others = listed(
      ends.map((each) => each.name).filter((each) => each !== eventDate),
      8,
      'or',
    )
    const uncounted = findingOn(
      table,
      censored,
      (count) => `In ${count}, ${eventDate} is after ${others}, so follow-up ends first and no event is counted.`,
      { isCaution: true },
    )
    made.push(
      ...uncounted.reduce(
        ([each], { text }) => [withNote(each, { kind: 'remark', text, warning: 'events-after-end' })],
        [event],
      ),
    )
    findings.push(
      { text: `${counted(happened.filter((value) => value === 1).length, 'event')} within follow-up.` },
      ...uncounted,
      ...findingOn(table, late, (count) => `In ${count}, ${eventDate} is after ${until}, so no event is counted.`),
    )
  }
  if (endName !== undefined) made.push(noted({ name: endName, type: 'date', values: end }))
  return { table: withColumns(table, made, [start, ...ends]), findings }
}

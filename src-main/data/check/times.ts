import type { Mark } from '@shared/data-check'
import { columnInFormula } from '@shared/formula-reference'
import { secondsInDay } from '@main/data/calendar'
import { dateText } from '@main/data/labels'
import { hasColumn, type Table } from '@main/data/table'

const isSameMoment = (a: number, b: number): boolean => Math.abs(a - b) < 1 / secondsInDay

/** A spreadsheet's times of day, which are shares of a day, in the column after their dates. */
export function timeMarks(table: Table): Mark[] {
  return table.columns.flatMap((time, index): Mark[] => {
    const day = table.columns.at(Math.max(0, index - 1))
    if (day?.type !== 'date' || time.type !== 'number' || !/time|hour|heure|hora|zeit/i.test(time.name)) return []
    const row = time.values.findIndex((value, each) => value > 0 && !Number.isNaN(day.values[each]))
    if (row < 0 || time.values.some((value) => value < 0 || value >= 1)) return []
    const moment = Math.floor(day.values[row]) + time.values[row]
    const name = `${day.name} and time`
    const isJoined = table.columns.some((other) => other.type === 'date' && isSameMoment(other.values[row], moment))
    if (isJoined || hasColumn(table, name)) return []
    const formula = `dateTime(${columnInFormula(day.name)}, ${columnInFormula(time.name)})`
    return [
      {
        kind: 'time-of-day',
        column: time.name,
        message: `Its numbers may be a spreadsheet's times of day: ${time.values[row].toFixed(4)} would be ${dateText(moment).slice(11, 16)}.`,
        fixes: [{ label: `Join them to ${day.name}`, step: { step: 'derive', name, formula } }],
      },
    ]
  })
}

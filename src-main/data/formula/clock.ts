import { InputError } from '@shared/errors'
import { quoted } from '@shared/text'
import { secondsInDay } from '@main/data/calendar'
import { labelsOf } from '@main/data/labels'
import { type Column, type NumberColumn, rowName, type Table } from '@main/data/table'

/** A spreadsheet's day 0 and day 1, which a time of day gets when its cell is formatted as a date. */
const dayOfBareTime = /^(1899-12-3[01]|1900-01-01|1904-01-01) /

/** The seconds since midnight of 14:30, 2:30 pm, 2pm or 14h30; otherwise NaN. */
function secondsOfClock(text: string): number {
  const match = /^(\d\d?)(?:[:h](\d\d)(?::(\d\d))?|\.(\d\d)(?= ?[ap]))? ?(?:([ap])\.?m\.?)?$/i.exec(text)
  if (!match) return NaN
  const [, hour, afterColon, second = 0, afterPoint, half] = match
  const minute = Number(afterColon ?? afterPoint ?? 0)
  if (half ? Number(hour) > 12 : afterColon === undefined) return NaN
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hour)
  const seconds = 3600 * hours + 60 * minute + Number(second)
  return minute < 60 && Number(second) < 60 && seconds <= secondsInDay ? seconds : NaN
}

/** A column's plain numbers are all read in one way: as a spreadsheet's shares of a day, as hours, or as 1430. */
function numberReader(numbers: readonly number[]): (value: number) => number {
  if (numbers.some((value) => value > 0 && value < 1) || numbers.every((value) => value <= 1))
    return (value) => (value >= 0 && value <= 1 ? Math.round(value * secondsInDay) : NaN)
  const areHours = numbers.every((value) => value <= 24)
  return (value) => {
    if (!Number.isInteger(value) || value < 0) return NaN
    // Among times such as 1430, a 7 may be seven o'clock or seven minutes past midnight.
    if (!areHours && value > 0 && value <= 24 && value % 15 !== 0) return NaN
    const [hour, minute] = areHours ? [value, 0] : [Math.floor(value / 100), value % 100]
    return secondsOfClock(`${hour}:${String(minute).padStart(2, '0')}`)
  }
}

/** Each row's day, at its time of day. */
export function atTimeOfDay(table: Table, day: NumberColumn, time: Column): NumberColumn {
  if (day.type !== 'date') throw new InputError(`${quoted(day.name || 'The first value')} must hold dates.`)
  const { codes, levels } = labelsOf(time)
  const numbers = levels.map((level) => (/^0\d{3}$/.test(level) ? NaN : Number(level)))
  const ofNumber = numberReader(numbers.filter(Number.isFinite))
  const seconds = levels.map((level, code) =>
    Number.isFinite(numbers[code])
      ? ofNumber(numbers[code])
      : secondsOfClock(level.replace(dayOfBareTime, '').replace(/^(0\d)(\d\d)$/, '$1:$2')),
  )
  const unread = codes.findIndex((code) => Number.isNaN(seconds[code]))
  if (unread >= 0)
    throw new InputError(
      `In row ${rowName(table, unread)}, ${quoted(time.name)} has ${quoted(levels[codes[unread]])}, which is no sure time of day. ` +
        `Write times as 14:30, or list it among the column's missing codes.`,
    )
  const values = day.values.map((value, row) => Math.floor(value) + (seconds[codes[row]] ?? NaN) / secondsInDay)
  return { name: '', type: 'date', values }
}

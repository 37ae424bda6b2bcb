import type { ReadSettings } from '@shared/preparation'
import { daysOf } from '@main/data/calendar'

export type DateOrder = NonNullable<ReadSettings['dateOrder']>

const monthNames = [
  'january',
  'february',
  'march',
  'april',
  'may',
  'june',
  'july',
  'august',
  'september',
  'october',
  'november',
  'december',
]
const timePattern =
  /(?:T|:(?=\d\d:\d\d:)|,? )(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i
const partPattern =
  /^(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-/. ]|\. )(\d\d?|[a-z]{3,9})(?:st|nd|rd|th)?(?:\2|, )(\d{1,4})$|^(\d\d?)()([a-z]{3})(\d{4}|\d\d)$/i

/** A date as written. Where `isFixed`, its parts are known to be year, month and day. */
export interface DateParts {
  parts: number[]
  isFixed: boolean
  hasShortYear: boolean
  /** What stands between the parts, unless it is fixed. Those who write 11.07.2021 and 4/25/2021 differ in order too. */
  style?: string
  /** The share of the day that has passed, on the clock as written. */
  time: number
}

const monthOf = (word: string): number => monthNames.findIndex((name) => name.startsWith(word.toLowerCase())) + 1

function timeOf(hour: number, minute: number, second: number): number {
  return hour <= 24 && minute < 60 && second < 61 ? (hour * 3600 + minute * 60 + second) / 86_400 : NaN
}

export function splitDate(text: string): DateParts | undefined {
  if (text.length < 6 || text.length > 50 || !/[-/. ]|^\d\d?[a-z]{3}\d/i.test(text)) return undefined
  // The commonest form takes a short way, as a million time stamps may all differ.
  if (/^\d{4}-\d\d-\d\d([T ]\d\d:\d\d:\d\d)?$/.test(text)) {
    const pair = (at: number): number =>
      at < text.length ? 10 * text.charCodeAt(at) + text.charCodeAt(at + 1) - 11 * 48 : 0
    const parts = [100 * pair(0) + pair(2), pair(5), pair(8)]
    return { parts, isFixed: true, hasShortYear: false, time: timeOf(pair(11), pair(14), pair(17)) }
  }
  const clock = timePattern.exec(text)
  const match = partPattern.exec(clock ? text.slice(0, clock.index) : text)
  if (!match) return undefined
  const [, hour = 0, minute = 0, second = 0, half] = clock ?? []
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : Number(hour)
  const time = timeOf(hours, Number(minute), Number(second))
  const [a, b, c] = match[1] ? [match[1], match[3], match[4]] : [match[5], match[7], match[8]]
  const isWord = (part: string): boolean => /^\D/.test(part)
  const fixed = (year: string, month: string, day: string): DateParts | undefined => {
    const parts = [Number(year), isWord(month) ? monthOf(month) : Number(month), Number(day)]
    return parts[1] > 0 && !isWord(day) && year.length % 2 === 0
      ? { parts, isFixed: true, hasShortYear: year.length === 2, time }
      : undefined
  }
  if (/^\d{4}$/.test(a)) return fixed(a, b, c)
  if (isWord(a)) return fixed(c, a, b)
  if (isWord(b)) return fixed(c, b, a)
  return c.length % 2 === 0
    ? { parts: [a, b, c].map(Number), isFixed: false, hasShortYear: c.length === 2, style: match[2][0], time }
    : undefined
}

/** As in a spreadsheet, two-digit years run from 1930 to 2029. */
export const usualCentury = 1930

/** NaN if there is no such day. */
export function dateValue(date: DateParts, order: DateOrder, century: number = usualCentury): number {
  const { parts, isFixed, hasShortYear, time } = date
  const isYearFirst = isFixed || order === 'ymd'
  const year = parts[isYearFirst ? 0 : 2]
  const month = parts[isYearFirst || order === 'dmy' ? 1 : 0]
  const day = parts[isYearFirst ? 2 : order === 'dmy' ? 0 : 1]
  return daysOf(hasShortYear ? century + ((year + 100 - (century % 100)) % 100) : year, month, day) + time
}

export type OrderEvidence = Record<'dmy' | 'mdy', number>

/** For each style, how many of the dates exist only if the day comes first, and how many only if the month does. */
export function orderEvidence(dates: readonly (DateParts | undefined)[]): Map<string, OrderEvidence> {
  const byStyle = new Map<string, OrderEvidence>()
  for (const date of dates) {
    if (date?.style === undefined) continue
    const evidence = byStyle.get(date.style) ?? { dmy: 0, mdy: 0 }
    byStyle.set(date.style, evidence)
    const [dayFirst, monthFirst] = [dateValue(date, 'dmy'), dateValue(date, 'mdy')].map(Number.isFinite)
    if (dayFirst !== monthFirst) evidence[dayFirst ? 'dmy' : 'mdy']++
  }
  return byStyle
}

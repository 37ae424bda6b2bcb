export const secondsInDay = 86_400
export const millisecondsInDay = 1000 * secondsInDay

/** Days since 1970-01-01, in no time zone; NaN if there is no such day. */
export function daysOf(year: number, month: number, day: number): number {
  if (!(year >= 100 && month >= 1 && month <= 12 && day >= 1)) return NaN
  const time = Date.UTC(year, month - 1, day)
  return day <= 28 || time < Date.UTC(year, month, 1) ? time / millisecondsInDay : NaN
}

/** The same as `daysOfIsoText`, with a time of day if one follows. */
export function momentOfIsoText(text: string): number {
  const [, day = '', hours = 0, minutes = 0, seconds = 0] =
    /^(\S+?)(?:[ T](\d\d?):(\d\d)(?::(\d\d))?)?$/.exec(text.trim()) ?? []
  return daysOfIsoText(day) + (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds)) / secondsInDay
}

/** The days of year-month-day text, or NaN. */
export function daysOfIsoText(text: string): number {
  const parts = /^(\d{4})-(\d\d?)-(\d\d?)$/.exec(text.trim())
  return parts ? daysOf(Number(parts[1]), Number(parts[2]), Number(parts[3])) : NaN
}

/** A spreadsheet's number for 1 January 1970, by the year that it counts from. */
export const serialOf1970 = { 1900: 25_569, 1904: 24_107 }

/** A number that is plausible as a spreadsheet's date, from 1927 to 2036. A missing value is not held against it. */
export const mayBeSerial = (value: number): boolean => !(value < 10_000 || value > 50_000)

export const isNameOfDate = (name: string): boolean =>
  /date|datum|fecha|\bdob\b|birth$|^born$|^(entry|exit|onset|admission|discharge)$/i.test(name)

import type { DateSystem } from './book'

/** Some built-in formats show a date in Japan and Korea, and a time of day in China. */
export type Shown = 'number' | 'date' | 'date-or-time'

const from = (first: number, last: number): number[] => Array.from({ length: last - first + 1 }, (_, k) => first + k)

// The built-in formats of ECMA-376, 18.8.30: for all languages, for Chinese, Japanese and Korean, and for Thai.
const dateIds = new Set([...from(14, 17), 22, ...from(27, 31), 36, 50, 51, 54, 57, 58, ...from(71, 74), 77, 81])
const dateOrTimeIds = new Set([34, 35, 52, 53, 55, 56])

export function shownByBuiltIn(id: number): Shown {
  return dateIds.has(id) ? 'date' : dateOrTimeIds.has(id) ? 'date-or-time' : 'number'
}

/** A format with only hours and minutes is a duration. An `e` that is no exponent is the year of an era. */
export function shownByCode(code: string): Shown {
  const signs = code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|general|standard/gi, '')
  return /[dy]|mmm|(?<![0#?.])e/i.test(signs) ? 'date' : 'number'
}

/** Days since 1970, or NaN if the cell is no date. It is worked out from the serial number, so no time zone comes into it. */
export function daysOfSerial(serial: number, shown: Shown, system: DateSystem): number {
  if (shown === 'number' || (shown === 'date-or-time' && serial < 1)) return NaN
  if (system === '1904') return serial - 24_107
  // A formula that points at an empty cell gives 0, which is no date.
  if (serial === 0) return NaN
  return serial - (serial < 60 && system === '1900' ? 25_568 : 25_569)
}

import { decimalValue, mostExactDigits, powersOfTen } from '@main/import/text/decimal'

const [minus, point, zero] = Buffer.from('-.0')

/** The number that a cell stores from `start` to `end`; NaN if it is none. */
export function storedNumber(bytes: Buffer, start: number, end: number): number {
  const first = bytes[start] === minus ? start + 1 : start
  let digits = 0
  let pointAt = -1
  let at = first
  for (; at < end; at++) {
    const digit = bytes[at] - zero
    if (digit >= 0 && digit <= 9) digits = 10 * digits + digit
    else if (bytes[at] === point && pointAt < 0) pointAt = at
    else break
  }
  const count = end - first - (pointAt < 0 ? 0 : 1)
  if (at < end || count === 0) {
    const text = bytes.toString('latin1', start, end)
    return /^\s*[-+]?[\d.]+(e[-+]?\d+)?\s*$/i.test(text) ? Number(text) : NaN
  }
  const decimals = pointAt < 0 ? 0 : end - pointAt - 1
  const size = count <= mostExactDigits ? digits / powersOfTen[decimals] : decimalValue(bytes, first, end, -decimals)
  return first > start ? -size : size
}

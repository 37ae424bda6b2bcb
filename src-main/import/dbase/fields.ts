import { daysOf, millisecondsInDay } from '@main/data/calendar'
import type { Cursor } from '@main/import/statistical/cursor'

export interface Field {
  name: string
  type: string
  /** From the start of a record. */
  offset: number
  length: number
  /** In Visual FoxPro, the places of its bits among a record's flags: it is missing; its last byte is its length. */
  nullBit?: number
  shortBit?: number
}

/** A number, a text, or NaN. A text in a field of numbers or dates is a stray. */
export type FieldReader = (cursor: Cursor, length: number) => number | string

const julianDayOf1970 = 2_440_588

const readText: FieldReader = (cursor, length) => cursor.text(length)

const readDigits: FieldReader = (cursor, length) => {
  const text = cursor.text(length).trim()
  // R and ArcGIS fill a missing number with asterisks.
  if (/^[*.,]*$/.test(text)) return NaN
  const isNumber = /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(text)
  return isNumber ? Number(text.replace(',', '.')) : text
}

const readDate: FieldReader = (cursor, length) => {
  const text = cursor.text(length).trim()
  if (/^[0* ]*$/.test(text)) return NaN
  const [year, month, day] = (/^(\d{4})([\d ]\d)([\d ]\d)$/.exec(text) ?? []).slice(1).map(Number)
  const days = year === undefined ? NaN : daysOf(year, month, day)
  return Number.isNaN(days) ? text : days
}

const readLogical: FieldReader = (cursor) => {
  const letter = cursor.text(1)
  return /[ty1]/i.test(letter) ? 'TRUE' : /[fn0]/i.test(letter) ? 'FALSE' : NaN
}

const readTimeStamp: FieldReader = (cursor) => {
  const [day, milliseconds] = [cursor.unsigned(4), cursor.unsigned(4)]
  const isBlank = day === 0 || day === 0x20202020
  return isBlank ? NaN : day - julianDayOf1970 + milliseconds / millisecondsInDay
}

const readCurrency: FieldReader = (cursor) => (cursor.unsigned(4) + 2 ** 32 * cursor.signed(4)) / 10_000

/** By type: what a field holds, and the length that it must have. Memos and pictures are kept in another file. */
export const fieldTypes: Partial<
  Record<string, { holds: 'text' | 'number' | 'date'; read: FieldReader; length?: number }>
> = {
  C: { holds: 'text', read: readText },
  V: { holds: 'text', read: readText },
  L: { holds: 'text', read: readLogical },
  N: { holds: 'number', read: readDigits },
  F: { holds: 'number', read: readDigits },
  I: { holds: 'number', read: (cursor) => cursor.signed(4), length: 4 },
  B: { holds: 'number', read: (cursor) => cursor.float64(), length: 8 },
  Y: { holds: 'number', read: readCurrency, length: 8 },
  D: { holds: 'date', read: readDate, length: 8 },
  T: { holds: 'date', read: readTimeStamp, length: 8 },
}

const [descriptionLength, endOfFields] = [32, 0x0d]

export function fieldsOf(cursor: Cursor, headerLength: number, isVisualFoxPro: boolean): Field[] {
  const { bytes } = cursor
  const fields: Field[] = []
  let [offset, bit] = [1, 0]
  for (let at = 32; at + descriptionLength <= headerLength && bytes[at] !== endOfFields; at += descriptionLength) {
    cursor.at = at
    const [name, type] = [cursor.text(11), cursor.text(1)]
    // Clipper keeps the high byte of a text's length where a number has its decimals.
    const length = bytes[at + 16] + (type === 'C' ? 256 * bytes[at + 17] : 0)
    const shortBit = isVisualFoxPro && /[VQ]/.test(type) ? bit++ : undefined
    const nullBit = isVisualFoxPro && bytes[at + 18] & 2 ? bit++ : undefined
    fields.push({ name, type, offset, length, shortBit, nullBit })
    offset += length
  }
  return fields
}

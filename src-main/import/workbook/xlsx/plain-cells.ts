import type { DateSystem } from '@main/import/workbook/book'
import { daysOfSerial, type Shown } from '@main/import/workbook/date-formats'
import { kinds, type Sheet } from '@main/import/workbook/sheet'
import { storedNumber } from './number'
import type { XmlCursor } from './xml-cursor'

/** What the other parts of a workbook say about the cells of its sheets. */
export interface CellMeanings {
  sharedTextCount: number
  shownByStyle: readonly Shown[]
  dateSystem: DateSystem
}

const fourBytes = (text: string): number => Buffer.from(text).readInt32LE()
const [cellStart, styleStart, typeStart] = ['<c r', ' s="', ' t="'].map(fourBytes)
const [valueStart, valueEnd, cellEnd] = ['><v>', '</v>', '</c>'].map(fourBytes)
const [quote, zero, nine, lessThan, equals, letterA, letterZ, numberType, sharedType] = Buffer.from('"09<=AZns')
const { number: numberKind, date: dateKind, text: textKind } = kinds

/** Further than the reading of a plain cell looks ahead. */
const margin = 12

/**
 * Reads the cells from the cursor on, for as long as they are numbers or shared texts in the spelling of nearly all
 * programs: `<c r="B7" s="1" t="s"><v>12</v></c>`. It stops before any other, and returns the last column that it read.
 */
export function readPlainCells(
  cursor: XmlCursor,
  sheet: Sheet,
  rowNumber: number,
  lastColumn: number,
  { shownByStyle, sharedTextCount, dateSystem }: CellMeanings,
): number {
  const { bytes, view } = cursor
  const limit = bytes.length - margin
  for (let at = cursor.at; at < limit && view.getInt32(at, true) === cellStart; cursor.at = at) {
    if (bytes[at + 4] !== equals || bytes[at + 5] !== quote) break
    let column = 0
    let row = 0
    let style = 0
    let type = numberType
    for (at += 6; bytes[at] >= letterA && bytes[at] <= letterZ; at++) column = 26 * column + bytes[at] - letterA + 1
    for (; bytes[at] >= zero && bytes[at] <= nine; at++) row = 10 * row + bytes[at] - zero
    if (row !== rowNumber || --column <= lastColumn || bytes[at++] !== quote || at > limit) break
    if (view.getInt32(at, true) === styleStart) {
      for (at += 4; bytes[at] >= zero && bytes[at] <= nine; at++) style = 10 * style + bytes[at] - zero
      if (bytes[at++] !== quote || at > limit) break
    }
    if (view.getInt32(at, true) === typeStart && bytes[at + 5] === quote) {
      type = bytes[at + 4]
      at += 6
    }
    if (view.getInt32(at, true) !== valueStart) break
    const start = (at += 4)
    while (at < limit && bytes[at] !== lessThan) at++
    if (at > limit || view.getInt32(at, true) !== valueEnd || view.getInt32(at + 4, true) !== cellEnd) break
    const value = storedNumber(bytes, start, at)
    if (type === sharedType && Number.isInteger(value) && value >= 0 && value < sharedTextCount)
      sheet.put(rowNumber, column, textKind, value)
    else if (type === numberType && Number.isFinite(value)) {
      const shown = style < shownByStyle.length ? shownByStyle[style] : 'number'
      const days = shown === 'number' ? NaN : daysOfSerial(value, shown, dateSystem)
      if (Number.isNaN(days)) sheet.put(rowNumber, column, numberKind, value)
      else sheet.put(rowNumber, column, dateKind, days)
    } else break
    lastColumn = column
    at += 8
  }
  return lastColumn
}

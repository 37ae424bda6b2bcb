import { millisecondsInDay } from '@main/data/calendar'
import { daysOfSerial } from '@main/import/workbook/date-formats'
import { columnOfLetters, isFormula, isSummary, type SummaryTest, summaryTest } from '@main/import/workbook/formulas'
import { kinds, type Sheet } from '@main/import/workbook/sheet'
import { storedNumber } from './number'
import { type CellMeanings, readPlainCells } from './plain-cells'
import { keyOf, richText, unexpected, type XmlCursor } from './xml-cursor'

const [worksheetTag, dataTag, rowTag, mergeTag] = ['worksheet', 'sheetData', 'row', 'mergeCell'].map(keyOf)
const [cellTag, valueTag, formulaTag, inlineTag] = ['c', 'v', 'f', 'is'].map(keyOf)
const [placeKey, styleKey, typeKey, rangeKey, sharedKey] = ['r', 's', 't', 'ref', 'si'].map(keyOf)
// A cell's type is told by its first letter, but for that of a formula's text, `str`.
const [numberType, sharedType, inlineType, booleanType, errorType, dateType] = Buffer.from('nsibed')
const formulaTextType = -1
const [letterA, letterZ] = Buffer.from('AZ')

/** Reads a worksheet's XML into a sheet (ECMA-376, 18.3.1). A number or a shared text makes no object on its way. */
export class SheetScanner {
  private stage: 'before' | 'rows' | 'after' | 'ended' = 'before'
  private rowNumber = 0
  private column = -1
  private readonly sharedFormulas = new Map<number, SummaryTest>()

  constructor(
    private readonly sheet: Sheet,
    private readonly meanings: CellMeanings,
  ) {}

  /** The next piece, which must not end inside a row. */
  scan(cursor: XmlCursor): void {
    for (let tag = cursor.nextTag(); tag !== 0; tag = cursor.nextTag())
      if (this.stage !== 'rows') this.outsideRows(cursor, tag)
      else if (tag === cellTag || tag === rowTag) {
        if (tag === rowTag) this.row(cursor)
        else this.cell(cursor)
        this.column = readPlainCells(cursor, this.sheet, this.rowNumber, this.column, this.meanings)
      } else if (tag === -dataTag) this.stage = 'after'
      else if (tag !== -rowTag) throw unexpected('an unknown element among its cells')
  }

  finish(): Sheet {
    if (this.stage !== 'ended') throw unexpected('a sheet with no end')
    return this.sheet
  }

  private outsideRows(cursor: XmlCursor, tag: number): void {
    if (tag === dataTag && this.stage === 'before') {
      cursor.passAttributes()
      this.stage = cursor.isEmpty ? 'after' : 'rows'
    } else if (tag === -worksheetTag && this.stage === 'after') this.stage = 'ended'
    else if (tag === dataTag || (tag === mergeTag && this.stage !== 'after')) throw unexpected('parts out of order')
    else if (tag === mergeTag) {
      const [, letters, first, last] = /^([A-Z]+)(\d+):\1(\d+)$/.exec(cursor.attributes().get(rangeKey) ?? '') ?? []
      if (letters)
        this.sheet.fillDown({ column: columnOfLetters(letters), firstRow: Number(first), lastRow: Number(last) })
    }
  }

  private row(cursor: XmlCursor): void {
    let rowNumber = this.rowNumber + 1
    for (let key = cursor.nextAttribute(); key !== 0; key = cursor.nextAttribute())
      if (key === placeKey) rowNumber = cursor.wholeNumber()
    if (rowNumber <= this.rowNumber || rowNumber >= 2 ** 30) throw unexpected('rows out of order')
    this.rowNumber = rowNumber
    this.column = -1
  }

  /** The column of a place such as B7. */
  private columnOf(cursor: XmlCursor): number {
    const { bytes } = cursor
    let column = 0
    let at = cursor.start
    for (; bytes[at] >= letterA && bytes[at] <= letterZ; at++) column = 26 * column + bytes[at] - letterA + 1
    if (cursor.wholeNumber(at) !== this.rowNumber) throw unexpected('a cell outside its row')
    return column - 1
  }

  private cell(cursor: XmlCursor): void {
    let column = this.column + 1
    let style = 0
    let type: number = numberType
    for (let key = cursor.nextAttribute(); key !== 0; key = cursor.nextAttribute())
      if (key === placeKey) column = this.columnOf(cursor)
      else if (key === styleKey) style = cursor.wholeNumber()
      else if (key === typeKey) type = cursor.end - cursor.start === 3 ? formulaTextType : cursor.bytes[cursor.start]
    if (column <= this.column || this.rowNumber === 0) throw unexpected('cells out of order')
    this.column = column
    if (cursor.isEmpty) return
    let bits = 0
    let start = -1
    let end = -1
    let inlineText: string | undefined
    for (let tag = cursor.nextTag(); tag !== -cellTag; tag = cursor.nextTag())
      if (tag === valueTag) {
        cursor.passAttributes()
        cursor.passContent(tag)
        start = cursor.start
        end = cursor.end
      } else if (tag === formulaTag) bits = this.formula(cursor)
      else if (tag === inlineTag) inlineText = richText(cursor, tag)
      else throw unexpected('an unknown element in a cell')
    if (inlineText !== undefined) this.putText(bits, inlineText)
    else if (end > start && type === numberType) this.putNumber(cursor, bits, style, start, end)
    else if (end > start) this.putOther(cursor, bits, type, start, end)
    // A formula that gives "" has an empty value, and one that was never calculated has none.
    else if (start >= 0 && type === formulaTextType) this.putText(bits, '')
    else if (bits) this.sheet.put(this.rowNumber, column, kinds.uncalculated | bits, 0)
  }

  private formula(cursor: XmlCursor): number {
    const { rowNumber, column } = this
    let shared = -1
    for (let key = cursor.nextAttribute(); key !== 0; key = cursor.nextAttribute())
      if (key === sharedKey) shared = cursor.wholeNumber()
    cursor.passContent(formulaTag)
    const own = cursor.end > cursor.start ? summaryTest(cursor.text(), rowNumber, column) : undefined
    if (own && shared >= 0) this.sharedFormulas.set(shared, own)
    const summarizes = own ?? this.sharedFormulas.get(shared)
    return !summarizes ? 0 : summarizes(rowNumber, column) ? isFormula | isSummary : isFormula
  }

  private putText(bits: number, text: string): void {
    this.sheet.putText(this.rowNumber, this.column, bits, text)
  }

  private putNumber(cursor: XmlCursor, bits: number, style: number, start: number, end: number): void {
    const value = storedNumber(cursor.bytes, start, end)
    if (!Number.isFinite(value)) return this.putText(bits, cursor.text(start, end))
    const { shownByStyle, dateSystem } = this.meanings
    const days = daysOfSerial(value, style < shownByStyle.length ? shownByStyle[style] : 'number', dateSystem)
    if (Number.isNaN(days)) this.sheet.put(this.rowNumber, this.column, kinds.number | bits, value)
    else this.sheet.put(this.rowNumber, this.column, kinds.date | bits, days)
  }

  private putOther(cursor: XmlCursor, bits: number, type: number, start: number, end: number): void {
    if (type === sharedType) {
      const place = cursor.wholeNumber(start, end)
      if (place >= this.meanings.sharedTextCount) throw unexpected('a cell whose text is missing')
      return this.sheet.put(this.rowNumber, this.column, kinds.text | bits, place)
    }
    const text = cursor.text(start, end)
    if (type === formulaTextType || type === inlineType) return this.putText(bits, text)
    if (type === errorType) return this.putText(bits, '#N/A')
    if (type === booleanType && /^(0|1|true|false)$/i.test(text))
      return this.putText(bits, /[1t]/i.test(text) ? 'TRUE' : 'FALSE')
    // A time of day or a duration is written with a day of 1899 or 1900, or with none.
    const [, day, time = 'T00:00'] = /^(?!1899|1900)(\d{4}-\d\d-\d\d)(T[\d:.]+)?Z?$/.exec(text) ?? []
    const days = Date.parse(`${day}${time}Z`) / millisecondsInDay
    if (type !== dateType || !day || Number.isNaN(days)) throw unexpected('a cell of an unknown type')
    this.sheet.put(this.rowNumber, this.column, kinds.date | bits, days)
  }
}

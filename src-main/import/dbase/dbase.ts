import { isUtf8 } from 'node:buffer'
import { InputError } from '@shared/errors'
import type { ReadSettings } from '@shared/preparation'
import { counted, listed, quoted } from '@shared/text'
import { rowsWhere } from '@main/data/table'
import { CellColumn, dateCell, numberCell } from '@main/import/cells/cell-column'
import { checkSize } from '@main/import/limits'
import type { Imported } from '@main/import/reader'
import { Cursor, damaged } from '@main/import/statistical/cursor'
import { importedVariables, type Variable } from '@main/import/statistical/variables'
import { encodingOfDriver } from './code-pages'
import { type Field, fieldsOf, fieldTypes } from './fields'

const [deletedMark, inUseMark, endOfFile] = [0x2a, 0x20, 0x1a]

/** Programs that write UTF-8 often leave any driver in the header, so text that is valid as such is taken as such. */
function declaredEncoding(bytes: Uint8Array, fields: readonly Field[], starts: Float64Array): string | undefined {
  const texts = fields.filter(({ type }) => type === 'C' || type === 'V')
  const isValid = (start: number): boolean =>
    texts.every(({ offset, length }) => isUtf8(bytes.subarray(start + offset, start + offset + length)))
  const namesAreValid = fields.every((_, j) => isUtf8(bytes.subarray(32 * (j + 1), 32 * (j + 1) + 11)))
  return namesAreValid && starts.every(isValid) ? undefined : encodingOfDriver(bytes[29])
}

/** Undefined for a type that cannot be read. `flags` is the field that says which of a record's values are missing. */
function variableOf(cursor: Cursor, field: Field, starts: Float64Array, flags?: Field): Variable | undefined {
  const { name, offset, length } = field
  const type = fieldTypes[field.type]
  if (!type || length !== (type.length ?? length)) return undefined
  const { bytes } = cursor
  const isSet = (start: number, bit?: number): boolean =>
    flags !== undefined && bit !== undefined && (bytes[start + flags.offset + (bit >> 3)] & (1 << (bit & 7))) !== 0
  const valuesBy = (read: typeof type.read): (number | string)[] =>
    Array.from(starts, (start) => {
      cursor.at = start + offset
      if (isSet(start, field.nullBit)) return NaN
      return read(cursor, isSet(start, field.shortBit) ? Math.min(length, bytes[cursor.at + length - 1]) : length)
    })
  let values = valuesBy(type.read)
  // Ids of more digits than a double holds would merge.
  const isTooLong = (value: number | string): boolean => typeof value === 'number' && Math.abs(value) >= 2 ** 53
  const digits = field.type === 'N' && values.some(isTooLong) ? valuesBy((at, size) => at.text(size).trim()) : undefined
  const areIds = digits?.every((text) => /^(-?\d+|\**|NaN)$/.test(String(text))) ?? false
  if (digits && areIds) values = digits.map((text) => (/\d/.test(String(text)) ? text : NaN))
  const cells = CellColumn.empty(starts.length)
  values.forEach((value, row) => {
    if (typeof value === 'string') return cells.setCode(row, cells.intern(value))
    cells.numbers[row] = value
    if (!Number.isNaN(value)) cells.decimals[row] = type.holds === 'date' ? dateCell : numberCell
  })
  const toDays = type.holds === 'date' ? (days: number): number => days : undefined
  return { name, label: '', cells, isText: type.holds === 'text' || areIds, toDays }
}

/** dBASE III to 5, Clipper, FoxPro and Visual FoxPro, and the tables of shapefiles. */
export function read(bytes: Uint8Array, settings: ReadSettings): Imported {
  if (bytes[0] === 0x04 || bytes[0] === 0x8c)
    throw new InputError('It is a dBASE 7 table. Export it from dBASE as a dBASE III table, or as CSV.')
  if (bytes[15] === 1) throw new InputError('It is protected by a password. Save a copy without one.')
  const header = new Cursor(bytes)
  header.skip(4)
  const [count, headerLength, recordLength] = [4, 2, 2].map((size) => header.unsigned(size))
  const isVisualFoxPro = bytes[0] >= 0x30 && bytes[0] <= 0x32
  const layout = fieldsOf(header, headerLength, isVisualFoxPro)
  const end = headerLength + count * recordLength
  if (end > bytes.length || layout.reduce((total, { length }) => total + length, 1) !== recordLength) throw damaged()
  checkSize(count, layout.length)
  const markOf = (record: number): number => bytes[headerLength + record * recordLength]
  // A program that stopped while it was adding records leaves their count too low.
  if (markOf(count) === inUseMark && end + recordLength <= bytes.length) throw damaged()
  const kept = rowsWhere(count, (record) => markOf(record) !== deletedMark)
  if (kept.some((record) => markOf(record) === endOfFile)) throw damaged()
  const starts = Float64Array.from(kept, (record) => headerLength + record * recordLength)
  const encoding = settings.encoding ?? declaredEncoding(bytes, layout, starts)
  const cursor = new Cursor(bytes, encoding)
  const all = fieldsOf(cursor, headerLength, isVisualFoxPro)
  const [flags, fields] = [all.find(({ type }) => type === '0'), all.filter(({ type }) => type !== '0')]
  const variables = fields.map((field) => variableOf(cursor, field, starts, flags))
  const imported = importedVariables(
    variables.filter((variable) => variable !== undefined),
    kept.length,
    settings,
    cursor.guessedTexts,
    kept.map((record) => record + 1),
  )
  const { table, report } = imported
  const unread = fields.filter((_, j) => !variables[j]).map(({ name }) => quoted(name))
  if (unread.length > 0) report.notes.push(`Columns of memos or binary data were left out: ${listed(unread)}.`)
  if (encoding && !settings.encoding) report.notes.push(`The file says that its text is in ${encoding}.`)
  if (kept.length === count) return imported
  const deleted = rowsWhere(count, (record) => markOf(record) === deletedMark)
  const examples = Array.from(deleted.subarray(0, 8), (record) => record + 1)
  report.notes.push(`The file marks ${counted(deleted.length, 'record')} as deleted, which no analysis will use.`)
  const filtered = [
    { reason: 'Marked as deleted in the file', rows: deleted.length, examples },
    ...(table.filtered ?? []),
  ]
  return { table: { ...table, filtered }, report }
}

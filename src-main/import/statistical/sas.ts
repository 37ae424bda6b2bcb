import type { ReadSettings } from '@shared/preparation'
import { CellColumn } from '@main/import/cells/cell-column'
import { checkSize } from '@main/import/limits'
import { bufferOf, type Imported } from '@main/import/reader'
import { Cursor, damaged } from './cursor'
import { daysFrom1960, importedVariables, type Variable } from './variables'

const recordLength = 80

/** IBM's hexadecimal floating point. A missing value is `.`, `_` or a letter, followed by zeros. */
function ibmNumber(field: Uint8Array): number {
  let fraction = 0
  for (let k = field.length - 1; k > 0; k--) fraction = (fraction + field[k]) / 256
  if (fraction === 0) return (field[0] & 127) === 0 ? 0 : NaN
  return (field[0] & 128 ? -fraction : fraction) * 16 ** ((field[0] & 127) - 64)
}

function dateConversion(format: string): Variable['toDays'] {
  if (/^(DATETIME|DATEAMPM|DTDATE|MDYAMPM|NLDATM|[EB]8601DT|IS8601DT)/i.test(format))
    return (seconds) => daysFrom1960(seconds / 86_400)
  return /^(DATE|DDMMYY|MMDDYY|YYMMDD|MONYY|MMYY|YYM|YYQ|JULIAN|NLDATE|EURDFD[DE]|WORDDAT|WEEKDAT|[EB]8601DA|IS8601DA)/i.test(
    format,
  )
    ? daysFrom1960
    : undefined
}

/** Version 8 keeps a label of over 40 bytes in a further record, and its successor also a format of over 8. */
function longDescriptions(
  cursor: Cursor,
  record: number,
  count: number,
): Map<number, { label: string; format?: string }> {
  cursor.at = record + 'HEADER RECORD*******'.length
  const textCount = cursor.text(7) === 'LABELV9' ? 4 : 2
  cursor.at = record + recordLength
  const entries = cursor.list(count, 6, () => {
    const [number, ...lengths] = cursor.list(1 + textCount, 2, () => cursor.unsigned(2))
    const [, label, format] = lengths.map((length) => cursor.text(length))
    return [number, { label, format }] as const
  })
  return new Map(entries)
}

/** The first data set of a transport file, version 5 or 8. */
export function read(bytes: Uint8Array, settings: ReadSettings): Imported {
  const cursor = new Cursor(bytes, settings.encoding)
  cursor.isLittleEndian = false
  const findRecord = (name: string, from: number): number =>
    bufferOf(bytes).indexOf(`HEADER RECORD*******${name}`, from, 'latin1')
  const numberAt = (at: number, length: number): number => {
    cursor.at = at
    return Number(cursor.text(length))
  }
  const [member, descriptions] = [
    findRecord('MEMB', 0),
    findRecord('NAMST', 0) < 0 ? findRecord('NAMESTR', 0) : findRecord('NAMST', 0),
  ]
  const observations = findRecord('OBS', descriptions)
  if (Math.min(member, descriptions, observations) < 0 || bytes.length % recordLength !== 0) throw damaged()
  const descriptionLength = numberAt(member + 74, 4)
  const hasLongNames = findRecord('LIBV8', 0) === 0
  const width = numberAt(descriptions + 48, 10)
  const labels = bufferOf(bytes).subarray(0, observations).indexOf('HEADER RECORD*******LABELV')
  const long = labels >= 0 ? longDescriptions(cursor, labels, numberAt(labels + 48, 32)) : undefined
  cursor.at = descriptions
  const fields = cursor.list(width, 136, (j) => {
    const start = descriptions + recordLength + j * descriptionLength
    cursor.at = start
    const [type, , length] = cursor.list(4, 2, () => cursor.unsigned(2))
    const [name, label, format] = [cursor.text(8), cursor.text(40), cursor.text(8)]
    cursor.at = start + 88
    if (length === 0 || (type !== 2 && (type !== 1 || length > 8))) throw damaged()
    return {
      name: (hasLongNames && cursor.text(32)) || name,
      label: long?.get(j + 1)?.label || label,
      isText: type === 2,
      toDays: dateConversion(long?.get(j + 1)?.format || format),
      length,
    }
  })
  const rowLength = fields.reduce((total, { length }) => total + length, 0)
  if (rowLength === 0) throw damaged()
  const start = observations + recordLength
  const nextMember = findRecord('MEMB', start)
  const end = nextMember < 0 ? bytes.length : nextMember
  // The last record is padded with spaces, and the number of rows is not stored.
  const isPadding = (from: number): boolean =>
    end - from < recordLength && bytes.subarray(from, end).every((byte) => byte === 32)
  let rowCount = Math.max(0, Math.floor((end - start) / rowLength))
  if (!isPadding(start + rowCount * rowLength)) throw damaged()
  while (rowCount > 0 && isPadding(start + (rowCount - 1) * rowLength)) rowCount--
  checkSize(rowCount, width)
  const variables = fields.map((field) => ({ ...field, cells: CellColumn.empty(rowCount) }))
  cursor.at = start
  for (let row = 0; row < rowCount; row++)
    for (const { cells, isText, length } of variables)
      if (isText) cells.setCode(row, cells.intern(cursor.text(length)))
      else cells.numbers[row] = ibmNumber(cursor.take(length))
  const imported = importedVariables(variables, rowCount, settings, cursor.guessedTexts)
  if (nextMember >= 0) imported.report.notes.push('The file holds several data sets; the first was read.')
  return imported
}

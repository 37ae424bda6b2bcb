import { InputError } from '@shared/errors'
import type { ReadSettings } from '@shared/preparation'
import { listed, quoted } from '@shared/text'
import { CellColumn } from '@main/import/cells/cell-column'
import { checkSize } from '@main/import/limits'
import type { Imported } from '@main/import/reader'
import { Cursor, damaged } from './cursor'
import { asTyped } from './floats'
import { daysFrom1960, importedVariables, type Variable } from './variables'

// Types as formats 117 and later number them. A smaller number is the width of a string.
const [longString, alias, double, float, long, int, byte] = [32768, 65525, 65526, 65527, 65528, 65529, 65530]
const oldTypes: Record<number, number> = { 251: byte, 252: int, 253: long, 254: float, 255: double }
const letterTypes: Record<string, number> = { b: byte, i: int, l: long, f: float, d: double }
const widths: Record<number, number> = {
  [longString]: 8,
  [alias]: 0,
  [double]: 8,
  [float]: 4,
  [long]: 4,
  [int]: 2,
  [byte]: 1,
}

/** The top of each type's range holds Stata's missing values: . and, from format 113, .a to .z. */
function numberReader(cursor: Cursor, type: number, release: number): () => number {
  const below = (limit: number, value: number): number => (value < limit ? value : NaN)
  if (type === double) return () => below(2 ** 1023, cursor.float64())
  if (type === float) return () => asTyped(below(2 ** 127, cursor.float32()))
  const width = widths[type] as 1 | 2 | 4
  const firstMissing = 2 ** (8 * width - 1) - (release < 113 ? 1 : 27)
  return () => below(firstMissing, cursor.signed(width))
}

function dateConversion(format: string): Variable['toDays'] {
  if (/^%-?t?d/.test(format)) return daysFrom1960
  return /^%-?t[cC]/.test(format) ? (milliseconds) => daysFrom1960(milliseconds / 86_400_000) : undefined
}

function readValueLabels(cursor: Cursor): Map<number, string> {
  const [count, textLength] = [cursor.signed(4), cursor.signed(4)]
  const offsets = cursor.list(count, 8, () => cursor.signed(4))
  const values = cursor.list(count, 4, () => cursor.signed(4))
  const text = cursor.over(cursor.take(textLength))
  return new Map(
    values.map((value, k) => {
      text.at = offsets[k]
      const end = text.bytes.indexOf(0, offsets[k])
      return [value, text.text((end < 0 ? textLength : end) - offsets[k])]
    }),
  )
}

/** Formats 110 to 115 (Stata 7 to 12, and R's foreign) have fixed fields; 117 to 121 wrap much the same fields in tags. */
export function read(bytes: Uint8Array, settings: ReadSettings): Imported {
  const cursor = new Cursor(bytes, settings.encoding)
  const isTagged = bytes[0] === 0x3c
  const isAt = (tag: string): boolean => Buffer.from(tag).equals(bytes.subarray(cursor.at, cursor.at + tag.length))
  const pass = (tags: string): void => {
    if (isTagged && !isAt(tags)) throw damaged()
    if (isTagged) cursor.skip(tags.length)
  }
  const section = <Value>(name: string, readContent: () => Value): Value => {
    pass(`<${name}>`)
    const content = readContent()
    pass(`</${name}>`)
    return content
  }
  pass('<stata_dta><header>')
  const release = section('release', () => (isTagged ? Number(cursor.text(3)) : cursor.unsigned(1)))
  if (![110, 111, 113, 114, 115, 117, 118, 119, 120, 121].includes(release))
    throw new InputError(
      `Stata format ${release} is not supported. In Stata, save it with saveold, or export it as CSV.`,
    )
  const isUnicode = release >= 118
  const isWide = release === 119 || release === 121
  const nameLength = isUnicode ? 129 : 33
  cursor.isLittleEndian = section('byteorder', () => (isTagged ? cursor.text(3) === 'LSF' : cursor.take(3)[0] === 2))
  const width = section('K', () => cursor.unsigned(isWide ? 4 : 2))
  const rowCount = section('N', () => cursor.unsigned(isUnicode ? 8 : 4))
  section('label', () => cursor.skip(isTagged ? cursor.unsigned(isUnicode ? 2 : 1) : 81))
  section('timestamp', () => cursor.skip(isTagged ? cursor.unsigned(1) : 18))
  pass('</header>')
  section('map', () => cursor.skip(isTagged ? 14 * 8 : 0))
  const texts = (name: string, length: number): string[] =>
    section(name, () => cursor.list(width, length, () => cursor.text(length)))
  const types = section('variable_types', () => cursor.list(width, 1, () => cursor.unsigned(isTagged ? 2 : 1))).map(
    (type) =>
      isTagged
        ? type
        : release === 110
          ? (letterTypes[String.fromCharCode(type)] ?? type - 127)
          : (oldTypes[type] ?? type),
  )
  const names = texts('varnames', nameLength)
  section('sortlist', () => cursor.skip((width + 1) * (isWide ? 4 : 2)))
  const formats = texts('formats', isUnicode ? 57 : release <= 113 ? 12 : 49)
  const labelSetNames = texts('value_label_names', nameLength)
  const labels = texts('variable_labels', isUnicode ? 321 : 81)
  section('characteristics', () => {
    while (isAt('<ch>')) section('ch', () => cursor.skip(cursor.unsigned(4)))
    for (let kind = 1; !isTagged && kind !== 0; cursor.skip(cursor.unsigned(4))) kind = cursor.unsigned(1)
  })

  const rowLength = types.reduce((length, type) => length + (widths[type] ?? type), 0)
  if (types.some((type) => type <= 0) || rowLength === 0 || rowCount * rowLength > bytes.length) throw damaged()
  checkSize(rowCount, width)
  const columns = types.map(() => CellColumn.empty(rowCount))
  const longCells: [column: CellColumn, row: number, reference: Uint8Array][] = []
  const cellReaders = types.map((type, j): ((row: number) => unknown) => {
    const column = columns[j]
    if (type === alias) return () => {}
    if (type === longString) return (row) => longCells.push([column, row, cursor.take(8)])
    if (!(type in widths)) return (row) => column.setCode(row, column.intern(cursor.text(type)))
    const readNumber = numberReader(cursor, type, release)
    return (row) => (column.numbers[row] = readNumber())
  })
  section('data', () => {
    for (let row = 0; row < rowCount; row++) for (const readCell of cellReaders) readCell(row)
  })
  const longStrings = new Map([['0/0', '']])
  section('strls', () => {
    while (isTagged && isAt('GSO')) {
      cursor.skip(3)
      const key = `${cursor.unsigned(4)}/${cursor.unsigned(isUnicode ? 8 : 4)}`
      cursor.skip(1)
      longStrings.set(key, cursor.text(cursor.unsigned(4)))
    }
  })
  // A reference is a variable's number and a row's. R's haven divides it in format 119 as Stata does in 118.
  const divisions = isWide ? [3, 2] : [isUnicode ? 2 : 4]
  const textAt = (reference: Uint8Array, variableBytes: number): string | undefined => {
    const parts = cursor.over(reference)
    return longStrings.get(`${parts.unsigned(variableBytes)}/${parts.unsigned(8 - variableBytes)}`)
  }
  const division = divisions.find((each) => longCells.every(([, , reference]) => textAt(reference, each) !== undefined))
  if (division === undefined) throw damaged()
  for (const [column, row, reference] of longCells)
    column.setCode(row, column.intern(textAt(reference, division) ?? ''))
  const labelSets = new Map<string, Map<number, string>>()
  section('value_labels', () => {
    while (isTagged ? isAt('<lbl>') : cursor.at < bytes.length)
      section('lbl', () => {
        cursor.skip(4)
        const name = cursor.text(nameLength)
        cursor.skip(3)
        labelSets.set(name, readValueLabels(cursor))
      })
  })
  const variables = types.map((type, j) => ({
    name: names[j],
    label: labels[j],
    cells: columns[j],
    isText: type <= longString,
    toDays: dateConversion(formats[j]),
    valueLabels: labelSets.get(labelSetNames[j]),
  }))
  const stored = variables.filter((_, j) => types[j] !== alias)
  const imported = importedVariables(stored, rowCount, settings, cursor.guessedTexts)
  const aliases = names.filter((_, j) => types[j] === alias).map(quoted)
  if (aliases.length > 0)
    imported.report.notes.push(
      `Aliases of variables in another frame have no values here, and were left out: ${listed(aliases)}. In Stata, frunalias copies them in.`,
    )
  return imported
}

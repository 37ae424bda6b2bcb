import { inflateSync } from 'node:zlib'
import type { ReadSettings } from '@shared/preparation'
import { quoted } from '@shared/text'
import { CellColumn } from '@main/import/cells/cell-column'
import { checkSize, limits } from '@main/import/limits'
import type { Imported } from '@main/import/reader'
import { Cursor, damaged } from './cursor'
import { readDictionary, type SpssVariable } from './spss-dictionary'
import { importedVariables, type Variable } from './variables'

const systemMissing = -Number.MAX_VALUE
const dateFormatTypes = [20, 22, 23, 24, 28, 29, 30, 38, 39, 41]
/** SPSS counts seconds from 14 October 1582. */
const toDays = (seconds: number): number => (seconds - 141_428 * 86_400) / 86_400

/** The blocks of a .zsav file, which hold the same byte codes as a compressed .sav. */
function inflatedBlocks(cursor: Cursor): Uint8Array {
  cursor.skip(8)
  cursor.at = cursor.unsigned(8) + 20
  let room: number = limits.unpackedBytes
  const blocks = cursor.list(cursor.signed(4), 24, () => {
    const [, start, , length] = [cursor.unsigned(8), cursor.unsigned(8), cursor.signed(4), cursor.signed(4)]
    try {
      const block = inflateSync(cursor.bytes.subarray(start, start + length), { maxOutputLength: room })
      room -= block.length
      return block
    } catch {
      throw damaged()
    }
  })
  return Buffer.concat(blocks)
}

/** Calls `visit` for each slot of a compressed stream with its code and, if it is stored whole, where. */
function forEachCode(codes: Uint8Array, visit: (code: number, at: number) => void): void {
  for (let block = 0; block + 8 <= codes.length;) {
    let next = block + 8
    for (let k = block; k < block + 8; k++) {
      if (codes[k] === 252) return
      if (codes[k] !== 0) visit(codes[k], next)
      if (codes[k] === 253 && (next += 8) > codes.length) throw damaged()
    }
    block = next
  }
}

/** The cases as plain eight-byte slots. */
function expanded(codes: Uint8Array, slotsInCase: number, bias: number, isLittleEndian: boolean): Uint8Array {
  let slots = 0
  forEachCode(codes, () => slots++)
  checkSize(Math.floor(slots / slotsInCase), slotsInCase)
  const plain = new Uint8Array(8 * slots)
  const view = new DataView(plain.buffer)
  let to = 0
  forEachCode(codes, (code, at) => {
    if (code === 253) for (let k = 0; k < 8; k++) plain[to + k] = codes[at + k]
    else if (code === 254) plain.fill(32, to, to + 8)
    else view.setFloat64(to, code === 255 ? systemMissing : code - bias, isLittleEndian)
    to += 8
  })
  return plain
}

function readColumn(spss: SpssVariable, cases: Cursor, rowCount: number, caseLength: number): Variable {
  const textOf = (bytes: Uint8Array): string => cases.over(bytes).text(bytes.length)
  const isText = spss.width > 0
  const valueOf = (bytes: Uint8Array): number | string => (isText ? textOf(bytes) : cases.over(bytes).float64())
  const missing = spss.missing.map(valueOf)
  const [low, high] = spss.hasMissingRange ? missing.splice(0, 2).map(Number) : [NaN, NaN]
  const labels = new Map(spss.valueLabels.map(([value, label]) => [valueOf(value), textOf(label)]))
  const cells = CellColumn.empty(rowCount)
  for (let row = 0; row < rowCount; row++) {
    cases.at = row * caseLength + 8 * spss.slot
    const value = isText ? cases.text(spss.width) : cases.float64()
    if (missing.includes(value)) continue
    if (typeof value === 'string') cells.setCode(row, cells.intern(labels.get(value) ?? value))
    else if (value !== systemMissing && !(value >= low && value <= high)) cells.numbers[row] = value
  }
  return {
    name: textOf(Buffer.from(spss.name, 'latin1')),
    label: textOf(spss.label),
    cells,
    isText,
    toDays: dateFormatTypes.includes(spss.formatType) ? toDays : undefined,
    valueLabels: new Map([...labels].map(([value, label]) => [Number(value), label])),
  }
}

export function read(bytes: Uint8Array, settings: ReadSettings): Imported {
  const cursor = new Cursor(bytes)
  cursor.skip(64)
  cursor.isLittleEndian = cursor.take(4)[0] !== 0
  const [, compression, weightSlot, declaredRows] = cursor.list(4, 4, () => cursor.signed(4))
  const bias = cursor.float64()
  cursor.skip(84)
  const { variables, slots, encoding } = readDictionary(cursor)
  if (slots === 0) throw damaged()
  const stored = compression === 2 ? inflatedBlocks(cursor) : bytes.subarray(cursor.at)
  const cases = new Cursor(
    compression === 0 ? stored : expanded(stored, slots, bias, cursor.isLittleEndian),
    settings.encoding ?? encoding,
  )
  cases.isLittleEndian = cursor.isLittleEndian
  const rowCount = cases.bytes.length / (8 * slots)
  if (!Number.isInteger(rowCount) || (declaredRows >= 0 && rowCount !== declaredRows)) throw damaged()
  checkSize(rowCount, variables.length)
  const columns = variables.map((variable) => readColumn(variable, cases, rowCount, 8 * slots))
  const imported = importedVariables(columns, rowCount, settings, cases.guessedTexts)
  const weight = columns[variables.findIndex(({ slot }) => slot === weightSlot - 1)]
  if (weight)
    imported.report.notes.push(
      `In SPSS the cases were weighted by ${quoted(weight.name)}. Here a weight applies only where an analysis names it.`,
    )
  return imported
}

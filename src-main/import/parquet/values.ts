import { isUtf8 } from 'node:buffer'
import type { ColumnChunk, DecodedArray, FileMetaData, SchemaElement } from 'hyparquet'
import { CellColumn } from '@main/import/cells/cell-column'
import { bufferOf } from '@main/import/reader'
import { asTyped } from '@main/import/statistical/floats'
import type { Variable } from '@main/import/statistical/variables'

export type Stored = number | bigint | boolean | string | Uint8Array | Date

const unitsInDay = { MILLIS: 864e5, MICROS: 864e8, NANOS: 864e11 }

/** Of a date, a time stamp or a time of day: how many of its units make a day, and whether it is a date. */
function clockOf({
  logical_type: logical,
  converted_type: older = 'UTF8',
}: SchemaElement): [number, boolean] | undefined {
  if (logical?.type === 'DATE' || older === 'DATE') return [1, true]
  if (logical?.type === 'TIMESTAMP' || logical?.type === 'TIME')
    return [unitsInDay[logical.unit], logical.type === 'TIMESTAMP']
  const [kind, unit] = older.split('_')
  return kind.startsWith('TIME') ? [unitsInDay[unit as 'MILLIS' | 'MICROS'], kind === 'TIMESTAMP'] : undefined
}

function scaleOf({ logical_type: logical, converted_type: older, scale = 0 }: SchemaElement): number | undefined {
  return logical?.type === 'DECIMAL' ? logical.scale : older === 'DECIMAL' ? scale : undefined
}

/** The library would round decimals and time stamps, so it is asked for them as they are stored. */
function asStored(element: SchemaElement): SchemaElement {
  const isConvertedHere =
    element.type === 'INT32' || clockOf(element) || scaleOf(element) !== undefined || element.converted_type === 'JSON'
  return isConvertedHere ? { ...element, logical_type: undefined, converted_type: undefined } : element
}

/**
 * DuckDB writes the differences of 32-bit numbers in up to 33 bits, and the library loses the highest. As 64-bit
 * numbers, which are encoded in the same way, it reads them rightly.
 */
function withWideDifferences(chunk: ColumnChunk): ColumnChunk {
  const { meta_data: meta } = chunk
  const ofValues = meta?.encodings.filter((encoding) => encoding !== 'RLE' && encoding !== 'BIT_PACKED') ?? []
  const holdsOnlyDifferences = ofValues.length > 0 && ofValues.every((encoding) => encoding === 'DELTA_BINARY_PACKED')
  return meta?.type === 'INT32' && holdsOnlyDifferences ? { ...chunk, meta_data: { ...meta, type: 'INT64' } } : chunk
}

/** The description of the file that makes the library give what `variableOf` expects. */
export const forLibrary = (metadata: FileMetaData): FileMetaData => ({
  ...metadata,
  schema: metadata.schema.map(asStored),
  row_groups: metadata.row_groups.map((group) => ({ ...group, columns: group.columns.map(withWideDifferences) })),
})

/** In two's complement, high byte first. */
const integerOf = (bytes: Uint8Array): bigint =>
  BigInt.asIntN(8 * bytes.length, BigInt(`0x0${bufferOf(bytes).toString('hex')}`))

/** A whole number that a double cannot hold stays a bigint. Undefined is for bytes that are no text. */
function meaningOf(element: SchemaElement): (value: Stored) => number | bigint | string | undefined {
  const [clock, scale] = [clockOf(element), scaleOf(element)]
  const whole = (value: bigint): number | bigint => (Number.isSafeInteger(Number(value)) ? Number(value) : value)
  if (clock) return (value) => Number(value) / clock[0]
  if (scale !== undefined)
    return (value) => {
      const digits = value instanceof Uint8Array ? integerOf(value) : BigInt(value as number | bigint)
      const unit = 10n ** BigInt(Math.min(scale, 400))
      return digits % unit === 0n ? whole(digits / unit) : Number(`${digits}e-${scale}`)
    }
  return (value) => {
    if (typeof value === 'number') return element.type === 'FLOAT' ? asTyped(value) : value
    if (typeof value === 'bigint') return whole(value)
    if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE'
    if (value instanceof Date) return value.getTime() / unitsInDay.MILLIS
    return typeof value === 'string' ? value : isUtf8(value) ? bufferOf(value).toString() : undefined
  }
}

function converterOf(element: SchemaElement): ReturnType<typeof meaningOf> {
  const meaning = meaningOf(element)
  if (element.type !== 'INT32') return meaning
  const { logical_type: logical, converted_type: older } = element
  const isUnsigned = logical?.type === 'INTEGER' ? !logical.isSigned : older?.startsWith('UINT')
  return (value) => {
    const signed = typeof value === 'bigint' ? Number(BigInt.asIntN(32, value)) : Number(value)
    return meaning(isUnsigned ? signed >>> 0 : signed)
  }
}

export interface ParquetVariable extends Variable {
  /** It has whole numbers of more digits than a double holds, and so is kept as text. */
  hasLongNumbers: boolean
}

/** A column from its pieces, each with its first row. Undefined if it is binary. */
export function variableOf(
  element: SchemaElement,
  pieces: readonly [firstRow: number, values: DecodedArray][],
  rowCount: number,
): ParquetVariable | undefined {
  const convert = converterOf(element)
  const cells = CellColumn.empty(rowCount)
  const codeOf = new Map<string, number>()
  const setText = (row: number, text: string): void => {
    const code = codeOf.get(text) ?? cells.intern(text)
    codeOf.set(text, code)
    cells.setCode(row, code)
  }
  let hasLongNumbers = false
  for (const [firstRow, values] of pieces)
    for (let k = 0; k < values.length; k++) {
      const stored = values[k] as Stored | null | undefined
      if (stored === null || stored === undefined) continue
      const value = convert(stored)
      if (value === undefined) return undefined
      if (typeof value === 'number') cells.numbers[firstRow + k] = value
      else setText(firstRow + k, String(value))
      hasLongNumbers ||= typeof value === 'bigint'
    }
  if (hasLongNumbers) {
    cells.numbers.forEach((value, row) => Number.isNaN(value) || setText(row, String(value)))
    cells.numbers.fill(NaN)
  }
  const toDays = clockOf(element)?.[1] || element.type === 'INT96' ? (days: number): number => days : undefined
  return { name: element.name, label: '', cells, isText: codeOf.size > 0, toDays, hasLongNumbers }
}

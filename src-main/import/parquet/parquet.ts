import { brotliDecompressSync, gunzipSync } from 'node:zlib'
import { decompress as zstdDecompress } from 'fzstd'
import {
  type Compressors,
  type DecodedArray,
  type FileMetaData,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type SchemaTree,
  snappyUncompress,
} from 'hyparquet'
import { InputError } from '@shared/errors'
import type { RawPreview } from '@shared/import-report'
import type { ReadSettings } from '@shared/preparation'
import { listed, quoted } from '@shared/text'
import { checkSize, limits, unpacksTooLarge } from '@main/import/limits'
import type { Imported } from '@main/import/reader'
import { damaged } from '@main/import/statistical/cursor'
import { importedVariables } from '@main/import/statistical/variables'
import { forLibrary, type ParquetVariable, variableOf } from './values'

type Unpack = (packed: Uint8Array, size: number) => Uint8Array

const unpackers: Record<string, Unpack> = {
  SNAPPY: (packed, size) => {
    const bytes = new Uint8Array(size)
    snappyUncompress(packed, bytes)
    return bytes
  },
  GZIP: (packed, size) => gunzipSync(packed, { maxOutputLength: Math.max(1, size) }),
  BROTLI: (packed, size) => brotliDecompressSync(packed, { maxOutputLength: Math.max(1, size) }),
  ZSTD: (packed, size) => zstdDecompress(packed, new Uint8Array(size)),
}

/** Each page says what it unpacks to, and is counted against the limit before it is unpacked. */
function limitedCompressors({ row_groups: groups }: FileMetaData): Compressors {
  const codecs = groups.flatMap(({ columns }) => columns.flatMap((column) => column.meta_data?.codec ?? []))
  const unknown = codecs.find((codec) => codec !== 'UNCOMPRESSED' && !(codec in unpackers))
  if (unknown) throw new InputError(`It is compressed with ${unknown}. Write it again with Snappy, gzip or Zstandard.`)
  let room: number = limits.unpackedBytes
  const limited =
    (unpack: Unpack): Unpack =>
    (packed, size) => {
      if ((room -= Math.abs(size)) < 0) throw unpacksTooLarge('Save only the rows and columns that you need.')
      return unpack(packed, size)
    }
  return Object.fromEntries(Object.entries(unpackers).map(([codec, unpack]) => [codec, limited(unpack)]))
}

const holdsOneValue = ({ children, element }: SchemaTree): boolean =>
  children.length === 0 &&
  element.repetition_type !== 'REPEATED' &&
  !['BSON', 'INTERVAL', 'GEOMETRY', 'GEOGRAPHY'].includes(element.logical_type?.type ?? element.converted_type ?? '')

async function readParquet(bytes: Uint8Array, settings: ReadSettings): Promise<Imported> {
  const file = {
    byteLength: bytes.length,
    slice: (start: number, end?: number): ArrayBuffer => new Uint8Array(bytes.subarray(start, end)).buffer,
  }
  const metadata = await parquetMetadataAsync(file, { geoparquet: false })
  const fields = parquetSchema(metadata).children
  const rowCount = Number(metadata.num_rows)
  checkSize(rowCount, fields.length)
  const names = fields.map(({ element }) => element.name)
  const repeated = names.find((name, k) => names.indexOf(name) < k)
  if (repeated !== undefined) throw new InputError(`Two of its columns are named ${quoted(repeated)}. Rename one.`)
  const compressors = limitedCompressors(metadata)
  const stored = forLibrary(metadata)
  const variables: ParquetVariable[] = []
  // A column at a time, since the library holds each value as an object.
  for (const { element } of fields.filter(holdsOneValue)) {
    const pieces: [number, DecodedArray][] = []
    await parquetRead({
      ...{ file, metadata: stored, compressors, utf8: false, columns: [element.name] },
      onChunk: ({ rowStart, columnData }) => pieces.push([rowStart, columnData]),
    })
    if (pieces.reduce((total, [, values]) => total + values.length, 0) !== rowCount) throw damaged()
    const variable = variableOf(element, pieces, rowCount)
    if (variable) variables.push(variable)
  }
  const imported = importedVariables(variables, rowCount, settings)
  const note = (what: string, columns: string[]): void => {
    if (columns.length > 0) imported.report.notes.push(`${what}: ${listed(columns.map(quoted))}.`)
  }
  const read = new Set(variables.map(({ name }) => name))
  const zoned = fields.filter(
    ({ element: { logical_type: type } }) => type?.type === 'TIMESTAMP' && type.isAdjustedToUTC,
  )
  note(
    'Columns of lists, records or binary data were left out',
    names.filter((name) => !read.has(name)),
  )
  note(
    'Whole numbers too long to calculate with are kept as text',
    variables.flatMap(({ name, hasLongNumbers }) => (hasLongNumbers ? name : [])),
  )
  note(
    'Times with a zone are read in UTC, where the day may differ from the local one',
    zoned.map(({ element }) => element.name),
  )
  return imported
}

export async function read(bytes: Uint8Array, settings: ReadSettings): Promise<Imported> {
  try {
    return await readParquet(bytes, settings)
  } catch (error) {
    throw error instanceof InputError ? error : damaged()
  }
}

/** It has no setting. */
export const preview = (): RawPreview => ({ sheets: [], applicable: [], rows: [] })

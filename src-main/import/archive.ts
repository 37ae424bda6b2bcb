import { posix } from 'node:path'
import { constants, gunzipSync } from 'node:zlib'
import { InputError } from '@shared/errors'
import { dataExtensions } from '@shared/import-report'
import { listed, quoted } from '@shared/text'
import { refuseByContent } from './foreign-formats'
import { limits, unpacksTooLarge } from './limits'
import { type Source, startOf } from './reader'
import { unpacked, type ZipEntry } from './zip'

export const damagedArchive = (): InputError => new InputError('It is damaged or cut short. Copy or download it again.')

const tooLarge = (): InputError => unpacksTooLarge('Unpack it and open the file inside, which has higher limits.')

/** The last file taken out of each archive. A workbook among them is then read once, however its settings change. */
const lastTaken = new WeakMap<Uint8Array, { key: string; source: Source }>()

function takenOut(archive: Uint8Array, name: string, unpack: () => Uint8Array): Source {
  const last = lastTaken.get(archive)
  if (last?.key === name) return last.source
  try {
    const source = { name: posix.basename(name), bytes: unpack() }
    lastTaken.set(archive, { key: name, source })
    return source
  } catch (error) {
    throw error instanceof InputError ? error : damagedArchive()
  }
}

export function gunzipped({ name, bytes }: Source): Source {
  return takenOut(bytes, name.replace(/\.gz$/i, ''), () => {
    // R's files are packed in this way, and may be large.
    refuseByContent(startOf(gunzipSync(bytes.subarray(0, 2048), { finishFlush: constants.Z_SYNC_FLUSH })))
    try {
      return gunzipSync(bytes, { maxOutputLength: limits.unpackedBytes, chunkSize: 1 << 20 })
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE' ? tooLarge() : error
    }
  })
}

/** The files of a zip that may be tables: those that are named as one, or else all. */
export function tablesIn(entries: readonly ZipEntry[]): ZipEntry[] {
  // Folders, and what macOS and Excel leave beside a file.
  const files = entries.filter(({ name }) => !/\/$|^__MACOSX\/|(^|\/)(\.[^./]|~\$)/.test(name))
  const data = files.filter(({ name }) => !/^(read.?me|licen[cs]e)[^.]*(\.txt|\.md)?$/i.test(posix.basename(name)))
  const named = data.filter(({ name }) => dataExtensions.includes(posix.extname(name).slice(1).toLowerCase()))
  return named.length > 0 ? named : data
}

export function chosenTable(entries: readonly ZipEntry[], wanted: string | undefined): ZipEntry {
  const tables = tablesIn(entries)
  if (tables.length === 0) throw new InputError('It holds no table.')
  const names = listed(
    tables.map(({ name }) => quoted(name)),
    20,
  )
  if (wanted === undefined && tables.length === 1) return tables[0]
  if (wanted === undefined) throw new InputError(`It holds several files: ${names}. Choose one (read.file).`)
  const exact = entries.filter(({ name }) => name === wanted)
  const alike = entries.filter(({ name }) => `/${name}`.toLowerCase().endsWith(`/${wanted}`.toLowerCase()))
  const found = exact.length > 0 ? exact : alike
  if (found.length === 1) return found[0]
  throw new InputError(
    `It has ${found.length > 0 ? 'more than one' : 'no'} file ${quoted(wanted)} (read.file). Its files are ${names}.`,
  )
}

export function unzipped({ bytes }: Source, entry: ZipEntry): Source {
  if (entry.size > limits.unpackedBytes) throw tooLarge()
  return takenOut(bytes, entry.name, () => unpacked(entry))
}

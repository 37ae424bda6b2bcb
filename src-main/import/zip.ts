import { crc32, createGunzip, inflateRawSync } from 'node:zlib'
import { InputError } from '@shared/errors'
import { decode } from './encoding'

export interface ZipEntry {
  /** With forward slashes. */
  name: string
  /** Unpacked, as the zip declares it. Unpacking stops there, so a limit on it holds even if it is false. */
  size: number
  method: number
  crc: number
  isEncrypted: boolean
  packed: Buffer
}

const [stored, deflated] = [0, 8]
const inExtraField = 0xffffffff
const pieceBytes = 1 << 20

/** The numbers that the 64-bit form holds in an extra field. Some writers use it even for small files. */
function longNumbers(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2))
    if (extra.readUInt16LE(at) === 1)
      return Array.from({ length: extra.readUInt16LE(at + 2) >> 3 }, (_, k) =>
        Number(extra.readBigUInt64LE(at + 4 + 8 * k)),
      )
  return []
}

function directoryOf(zip: Buffer): { start: number; count: number } {
  const end = zip.lastIndexOf('PK\x05\x06', undefined, 'latin1')
  if (end < 0) throw new Error('The end of the directory is missing.')
  if (end < 20 || zip.toString('latin1', end - 20, end - 16) !== 'PK\x06\x07')
    return { start: zip.readUInt32LE(end + 16), count: zip.readUInt16LE(end + 10) }
  const longAt = (at: number): number => Number(zip.readBigUInt64LE(at))
  const longEnd = longAt(end - 12)
  return { start: longAt(longEnd + 48), count: longAt(longEnd + 32) }
}

/** The files of a zip, still packed. It throws if the directory is damaged. */
export function zipEntries(zip: Buffer): ZipEntry[] {
  const entries: ZipEntry[] = []
  const directory = directoryOf(zip)
  const isEntry = (at: number): boolean => zip.toString('latin1', at, at + 4) === 'PK\x01\x02'
  const nameAt = (at: number, length: number): string => decode(zip.subarray(at, at + length)).replaceAll('\\', '/')
  let at = directory.start
  while (isEntry(at)) {
    const extraStart = at + 46 + zip.readUInt16LE(at + 28)
    const extraEnd = extraStart + zip.readUInt16LE(at + 30)
    const long = longNumbers(zip.subarray(extraStart, extraEnd))
    const [size, packedSize, local] = [24, 20, 42]
      .map((offset) => zip.readUInt32LE(at + offset))
      .map((short) => (short === inExtraField ? (long.shift() ?? short) : short))
    const name = nameAt(at + 46, extraStart - at - 46)
    // No checksum covers a name, and without its styles a workbook's dates would be numbers.
    if (name !== nameAt(local + 30, zip.readUInt16LE(local + 26))) throw new Error('A name is damaged.')
    const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28)
    entries.push({
      name,
      size,
      method: zip.readUInt16LE(at + 10),
      crc: zip.readUInt32LE(at + 16),
      isEncrypted: (zip.readUInt16LE(at + 8) & 1) === 1,
      packed: zip.subarray(start, start + packedSize),
    })
    at = extraEnd + zip.readUInt16LE(at + 32)
  }
  if (entries.length !== directory.count) throw new Error('The count of files is damaged.')
  return entries
}

/** It throws if the size or the checksum is wrong: a damaged cell must not pass as a number. */
export function unpacked({ method, packed, size, crc, isEncrypted }: ZipEntry): Buffer {
  if (isEncrypted) throw new InputError('It is protected by a password. Unpack it, and open the file inside.')
  if (method !== stored && method !== deflated)
    throw new InputError('It is packed in a way that Riskset cannot undo. Unpack it, and open the file inside.')
  const bytes = method === stored ? packed : inflateRawSync(packed, { maxOutputLength: Math.max(1, size) })
  if (bytes.length !== size || crc32(bytes) !== crc) throw new Error('A checksum is wrong.')
  return bytes
}

/** The same in pieces, which another thread unpacks meanwhile. The checksum is verified after the last one. */
export async function* unpackedPieces(entry: ZipEntry): AsyncGenerator<Buffer> {
  if (entry.method !== deflated || entry.isEncrypted || entry.size <= pieceBytes) return yield unpacked(entry)
  // Framed as gzip, the stream is also checked on that thread.
  const ending = Buffer.alloc(8)
  ending.writeUInt32LE(entry.crc)
  ending.writeUInt32LE(entry.size % 2 ** 32, 4)
  const options = { chunkSize: pieceBytes, readableHighWaterMark: 4 * pieceBytes }
  const stream = createGunzip(options)
  stream.write(Uint8Array.of(0x1f, 0x8b, deflated, 0, 0, 0, 0, 0, 0, 0))
  stream.write(entry.packed)
  stream.end(ending)
  let size = 0
  for await (const piece of stream as AsyncIterable<Buffer>) {
    if ((size += piece.length) > entry.size) break
    yield piece
  }
  if (size !== entry.size) throw new Error('A size is wrong.')
}

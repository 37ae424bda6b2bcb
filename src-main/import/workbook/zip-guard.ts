import { crc32, inflateRawSync } from 'node:zlib'
import { InputError } from '@shared/errors'
import { limits } from '@main/import/limits'

const tooLarge = (): InputError =>
  new InputError(
    `The workbook unpacks to more than the limit of ${limits.unpackedBytes / 2 ** 20} MB. Save the sheet as CSV, which has higher limits.`,
  )

/**
 * The parts of a zipped workbook, by name. The sizes that it declares are not trusted, and every checksum is verified,
 * which the workbook library does not do: a damaged cell must not pass as a number.
 */
export function unzipChecked(zip: Buffer): Record<string, Uint8Array> {
  const end = zip.lastIndexOf('PK\x05\x06', undefined, 'latin1')
  const parts: Record<string, Uint8Array> = {}
  let room: number = limits.unpackedBytes
  let at = zip.readUInt32LE(end + 16)
  for (let left = zip.readUInt16LE(end + 10); left > 0; left--) {
    const [method, crc, packedSize, size] = [
      zip.readUInt16LE(at + 10),
      zip.readUInt32LE(at + 16),
      zip.readUInt32LE(at + 20),
      zip.readUInt32LE(at + 24),
    ]
    const [nameLength, extraLength] = [zip.readUInt16LE(at + 28), zip.readUInt16LE(at + 30)]
    // Some writers use the 64-bit form even for small files; the sizes are then in an extra field.
    const is64Bit = size === 0xffffffff
    if (!is64Bit && size > room) throw tooLarge()
    const local = zip.readUInt32LE(at + 42)
    const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28)
    const packed = zip.subarray(start, start + packedSize)
    let part: Uint8Array
    try {
      part = method === 0 ? packed : inflateRawSync(packed, { maxOutputLength: Math.max(1, is64Bit ? room : size) })
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE' && is64Bit ? tooLarge() : error
    }
    if (crc32(part) !== crc) throw new Error('A checksum is wrong.')
    room -= part.length
    // No checksum covers a name, and without its styles a workbook's dates would be numbers.
    const name = zip.toString('utf8', at + 46, at + 46 + nameLength)
    const localName = zip.toString('utf8', local + 30, local + 30 + zip.readUInt16LE(local + 26))
    if (name.replaceAll('\\', '/') !== localName.replaceAll('\\', '/')) throw new Error('A name is damaged.')
    parts[name] = part
    at += 46 + nameLength + extraLength + zip.readUInt16LE(at + 32)
  }
  if (zip.toString('latin1', at, at + 4) === 'PK\x01\x02') throw new Error('The count of parts is damaged.')
  return parts
}

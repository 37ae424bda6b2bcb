import { isUtf8 } from 'node:buffer'
import { InputError } from '@shared/errors'
import { quoted } from '@shared/text'
import { dosCodePages } from './dos-code-pages'
import { bufferOf } from './reader'

// Some releases of Node decode Windows-1252 as Latin-1, which lacks these.
const windows1252From0x80 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ'

const decoders = new Map<string, InstanceType<typeof TextDecoder>>()

function decoderOf(encoding: string): InstanceType<typeof TextDecoder> {
  try {
    const decoder = decoders.get(encoding) ?? new TextDecoder(encoding)
    decoders.set(encoding, decoder)
    return decoder
  } catch {
    throw new InputError(`The encoding ${quoted(encoding)} is not known (read.encoding). Try utf-8 or windows-1252.`)
  }
}

function detectUtf16(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be'
  const start = bytes.subarray(0, 2000)
  const [even, odd] = [0, 1].map((parity) => start.filter((byte, at) => byte === 0 && at % 2 === parity).length)
  if (Math.max(even, odd) > start.length / 5 && Math.min(even, odd) < start.length / 50)
    return odd > even ? 'utf-16le' : 'utf-16be'
  return undefined
}

const sample = (bytes: Uint8Array): string => bufferOf(bytes).toString('latin1', 0, 1 << 24)
const utf8Sequence = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g

/** As when rows that were typed on Windows have been added to a UTF-8 file. */
function isMostlyUtf8(bytes: Uint8Array): boolean {
  const high = sample(bytes).match(/[\x80-\xff]+/g) ?? []
  // A Western letter in UTF-8 is no likely pair of letters in Windows-1252, so one such is proof enough.
  if (!hasForeignWords(bytes) && high.some((run) => /^\xc3[\x80-\xbf]$|^\xef\xbb\xbf/.test(run))) return true
  return high.filter((run) => run.replace(utf8Sequence, '') === '').length > 0.8 * high.length
}

/** Western languages have accents here and there. Whole words of them are Cyrillic, Greek, Chinese or the like. */
export function hasForeignWords(bytes: Uint8Array): boolean {
  const words = sample(bytes).match(/[\x80-\xff][A-Za-z\x80-\xff]*/g) ?? []
  return (
    words.filter((word) => /^[\x80-\xff]{2}$|[\x80-\xff]{3}|^([\x81-\x9f].){2}/.test(word)).length > words.length / 2
  )
}

/** Keeps what is UTF-8, and reads each other byte as Windows-1252. */
function mended(bytes: Uint8Array): string {
  const pieces = new RegExp(`${utf8Sequence.source}|[\\x80-\\xff]`, 'g')
  return bufferOf(bytes)
    .toString('latin1')
    .replace(pieces, (piece) => decode(Buffer.from(piece, 'latin1')))
}

export function decode(bytes: Uint8Array, encoding: string = isUtf8(bytes) ? 'utf-8' : 'windows-1252'): string {
  if (encoding === 'utf-8') return bufferOf(bytes).toString('utf8')
  const dosCharacters = dosCodePages.get(encoding.toLowerCase())
  if (dosCharacters)
    return bufferOf(bytes)
      .toString('latin1')
      .replace(/[\x80-\xff]/g, (byte) => dosCharacters[byte.charCodeAt(0) - 0x80])
  const decoder = decoderOf(encoding)
  if (decoder.encoding !== 'windows-1252') return decoder.decode(bytes)
  return bufferOf(bytes)
    .toString('latin1')
    .replace(/[\u0080-\u009f]/g, (character) => windows1252From0x80[character.charCodeAt(0) - 0x80])
}

/** The text as UTF-8 with no byte-order mark, and the encoding that it was in. */
export function asUtf8(bytes: Uint8Array, chosen: string | undefined): { text: Buffer; encoding: string } {
  const isValid = isUtf8(bytes)
  const fitsUtf8 = isValid || isMostlyUtf8(bytes)
  const encoding = chosen ?? detectUtf16(bytes) ?? (fitsUtf8 ? 'utf-8' : 'windows-1252')
  const isTakenAsUtf8 = !dosCodePages.has(encoding.toLowerCase()) && decoderOf(encoding).encoding === 'utf-8'
  if (isTakenAsUtf8 && !fitsUtf8)
    throw new InputError('It is not UTF-8. Choose its encoding (read.encoding), such as windows-1252.')
  const isReady = isTakenAsUtf8 && isValid
  if (!isReady && bytes.length > 500_000_000) throw new InputError('A file of this size must be saved as UTF-8.')
  const text = isReady ? bufferOf(bytes) : Buffer.from(isTakenAsUtf8 ? mended(bytes) : decode(bytes, encoding))
  return { text: text[0] === 0xef && text[1] === 0xbb && text[2] === 0xbf ? text.subarray(3) : text, encoding }
}

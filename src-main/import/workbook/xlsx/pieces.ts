import { limits, unpacksTooLarge } from '@main/import/limits'
import { saveAsCsv } from '@main/import/workbook/book'
import { XmlCursor } from './xml-cursor'

/** Where the last closing tag with this name ends; 0 if there is none. */
function afterLastElement(piece: Buffer, name: string): number {
  const ending = `${name}>`
  const isClosing = new RegExp(`</([\\w.-]+:)?${ending}$`)
  for (let at = piece.lastIndexOf(ending); at > 0; at = piece.lastIndexOf(ending, at - 1))
    if (isClosing.test(piece.toString('latin1', Math.max(0, at - 40), at + ending.length))) return at + ending.length
  return 0
}

/** XML that comes in pieces, cut again so that no element with this name is divided. Each overwrites the last. */
export async function* wholeElements(pieces: AsyncIterable<Buffer>, name: string): AsyncGenerator<XmlCursor> {
  let held = Buffer.alloc(0)
  let length = 0
  for await (const piece of pieces) {
    if (length > limits.unpackedBytes) throw unpacksTooLarge(saveAsCsv)
    if (length + piece.length > held.length) held = Buffer.concat([held], 2 * length + piece.length)
    const cut = afterLastElement(piece, name)
    if (cut > 0) {
      yield new XmlCursor(held.subarray(0, length + piece.copy(held, length, 0, cut)))
      length = 0
    }
    length += piece.copy(held, length, cut)
  }
  yield new XmlCursor(held.subarray(0, length))
}

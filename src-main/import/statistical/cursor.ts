import { isUtf8 } from 'node:buffer'
import { InputError } from '@shared/errors'
import { decode } from '@main/import/encoding'

export const damaged = (): InputError =>
  new InputError('It is damaged or cut short. Save it again from the program that made it.')

/** Reads a binary file in order, and refuses to go past its end. */
export class Cursor {
  at = 0
  isLittleEndian = true
  /** The first texts that were read as Windows-1252 for want of an encoding. */
  guessedTexts: Uint8Array[] = []
  private readonly view: DataView

  constructor(
    readonly bytes: Uint8Array,
    public encoding?: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  }

  /** A cursor on other bytes of the same file. */
  over(bytes: Uint8Array): Cursor {
    const { isLittleEndian, guessedTexts } = this
    return Object.assign(new Cursor(bytes, this.encoding), { isLittleEndian, guessedTexts })
  }

  /** Moves on by `length` bytes, and returns where they start. */
  skip(length: number): number {
    if (!(length >= 0 && this.at >= 0 && this.at + length <= this.bytes.length)) throw damaged()
    this.at += length
    return this.at - length
  }

  take(length: number): Uint8Array {
    return this.bytes.subarray(this.skip(length), this.at)
  }

  /** Text in a field of fixed length, up to its first zero byte. */
  text(length: number): string {
    const field = this.take(length)
    const text = field.includes(0) ? field.subarray(0, field.indexOf(0)) : field
    const encoding = this.encoding ?? (isUtf8(text) ? 'utf-8' : 'windows-1252')
    if (!this.encoding && encoding !== 'utf-8' && this.guessedTexts.length < 5000) this.guessedTexts.push(text)
    return decode(text, encoding).trimEnd()
  }

  unsigned(length: number): number {
    const start = this.skip(length)
    let value = 0
    for (let k = 0; k < length; k++)
      value = value * 256 + this.bytes[start + (this.isLittleEndian ? length - 1 - k : k)]
    return value
  }

  signed(length: 1 | 2 | 4): number {
    return (this.unsigned(length) << (32 - 8 * length)) >> (32 - 8 * length)
  }

  float32(): number {
    return this.view.getFloat32(this.skip(4), this.isLittleEndian)
  }

  float64(): number {
    return this.view.getFloat64(this.skip(8), this.isLittleEndian)
  }

  /** `count` items of at least `size` bytes each. A count that the file cannot hold is refused before any is made. */
  list<Item>(count: number, size: number, read: (index: number) => Item): Item[] {
    if (!(count >= 0 && count * size <= this.bytes.length - this.at)) throw damaged()
    return Array.from({ length: count }, (_, index) => read(index))
  }
}

import type { CellColumn } from '@main/import/cells/cell-column'
import { cellText, quote, space } from './records'

const hashAt = 0
const startAt = 1
const lengthAt = 2
const codeAt = 3
const slotSize = 4

/** Finds a cell's text by a hash of its bytes, so that a text which repeats is decoded once. */
export class TextCache {
  /** An open-addressed table. A length of 0 marks a free slot. */
  private slots = new Int32Array(2 * slotSize)
  private count = 0

  constructor(
    private readonly bytes: Buffer,
    private readonly column: CellColumn,
  ) {}

  codeOf(cellStart: number, cellEnd: number): number {
    const { bytes, slots } = this
    // A word in quotes shares its slot with the bare word.
    const quotes = bytes[cellStart] === quote && bytes[cellEnd - 1] === quote ? 1 : 0
    let start = cellStart + quotes
    let end = cellEnd - quotes
    if (end <= start) return -1
    let hash = 0
    // Printable ASCII with single spaces inside is its own text, and needs no tidying.
    let isWord = true
    for (let at = start; at < end; at++) {
      const byte = bytes[at]
      hash = Math.imul(hash ^ byte, 0x9e3779b1)
      if (byte <= quote || byte > 126)
        isWord &&= byte === space && at > start && at < end - 1 && bytes[at - 1] !== space
    }
    if (!isWord) {
      start = cellStart
      end = cellEnd
    }
    hash ^= hash >>> 15
    const length = end - start
    let slot = Math.imul(hash, slotSize) & (slots.length - 1)
    for (; slots[slot + lengthAt] > 0; slot = (slot + slotSize) & (slots.length - 1)) {
      if (slots[slot + hashAt] !== hash || slots[slot + lengthAt] !== length) continue
      const known = slots[slot + startAt]
      let same = 0
      while (same < length && bytes[start + same] === bytes[known + same]) same++
      if (same === length) return slots[slot + codeAt]
    }
    const code = isWord
      ? this.column.internNewWord(bytes.toString('latin1', start, end))
      : this.column.intern(cellText(bytes, start, end))
    slots[slot + hashAt] = hash
    slots[slot + startAt] = start
    slots[slot + lengthAt] = length
    slots[slot + codeAt] = code
    if (++this.count * slotSize > 0.6 * slots.length) this.grow()
    return code
  }

  private grow(): void {
    const old = this.slots
    const slots = (this.slots = new Int32Array((old.length < 2 ** 22 ? 4 : 2) * old.length))
    for (let from = 0; from < old.length; from += slotSize) {
      if (old[from + lengthAt] === 0) continue
      let slot = Math.imul(old[from + hashAt], slotSize) & (slots.length - 1)
      while (slots[slot + lengthAt] > 0) slot = (slot + slotSize) & (slots.length - 1)
      for (let k = 0; k < slotSize; k++) slots[slot + k] = old[from + k]
    }
  }
}

import { InputError } from '@shared/errors'
import type { RawRow } from '@main/import/cells/header'
import { limits } from '@main/import/limits'

export const lineFeed = 10
export const carriageReturn = 13
export const space = 32
export const quote = 34

export const isLineEnd = (byte: number | undefined): boolean =>
  byte === lineFeed || byte === carriageReturn || byte === undefined

/** Over a few bytes, a loop is quicker than a call to `indexOf`. */
function nextQuote(bytes: Buffer, from: number): number {
  for (let at = from; at < bytes.length; at++) if (bytes[at] === quote) return at
  return -1
}

/** Where the cell that starts at `at` ends: on its separator or line end. -1 if it opens a quote that never closes. */
export function cellEnd(bytes: Buffer, at: number, separator: number): number {
  let end = at
  while (bytes[end] === space && separator !== space) end++
  if (bytes[end] === quote) {
    let closing = nextQuote(bytes, end + 1)
    while (closing >= 0 && bytes[closing + 1] === quote) closing = nextQuote(bytes, closing + 2)
    if (closing < 0) return -1
    let after = closing + 1
    while (bytes[after] === space && separator !== space) after++
    // A quote that is closed lines later, in the middle of a cell, would swallow the rows between.
    if (bytes[after] !== separator && !isLineEnd(bytes[after]) && bytes.subarray(end, closing).some(isLineEnd))
      return -1
    end = after
  }
  while (end < bytes.length && bytes[end] !== separator && bytes[end] !== lineFeed && bytes[end] !== carriageReturn)
    end++
  return end
}

/** Without its quotes. `="007"` is how some programs keep a spreadsheet from dropping zeros. */
export function cellText(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString('utf8', start, end).trim()
  const plain =
    text.length > 1 && text.startsWith('"') && text.endsWith('"') ? text.slice(1, -1).replaceAll('""', '"') : text
  return plain.startsWith('="') && plain.endsWith('"') ? plain.slice(2, -1) : plain
}

export function afterLineEnd(bytes: Buffer, at: number): number {
  if (bytes[at] === carriageReturn && bytes[at + 1] === carriageReturn && bytes[at + 2] === lineFeed) return at + 3
  return at + (bytes[at] === carriageReturn && bytes[at + 1] === lineFeed ? 2 : 1)
}

/** Columns lined up with spaces, as one space between cells and none at either end of a line. */
export function withoutAlignment(bytes: Buffer): Buffer {
  const squeezed = Buffer.alloc(bytes.length)
  let length = 0
  for (let at = 0, isQuoted = false; at < bytes.length; at++) {
    if (bytes[at] === quote) isQuoted = !isQuoted
    const isSpare =
      bytes[at] === space && (bytes[at + 1] === space || isLineEnd(bytes[at + 1]) || isLineEnd(squeezed[length - 1]))
    if (isQuoted || !isSpare) squeezed[length++] = bytes[at]
  }
  return squeezed.subarray(0, length)
}

export const unclosedQuote = (row: number): InputError =>
  new InputError(`A quotation mark in row ${row} is never closed. Close it, or remove it.`)

/** The first rows that are not blank, from row `from` on, each with the offset at which the next row starts. */
export function firstRows(
  bytes: Buffer,
  separator: number,
  count: number,
  from: number = 1,
): (RawRow & { next: number })[] {
  const rows: (RawRow & { next: number })[] = []
  for (let at = 0, number = 1; at < bytes.length && rows.length < count; number++) {
    const cells: string[] = []
    for (let end = -1; cells.length === 0 || bytes[end] === separator;) {
      end = cellEnd(bytes, at, separator)
      if (end < 0 || cells.length > 40 * limits.columns) return rows
      // Past the limit the cells are only counted, for the refusal.
      cells.push(cells.length > limits.columns ? '' : cellText(bytes, at, end))
      at = bytes[end] === separator ? end + 1 : afterLineEnd(bytes, end)
    }
    if (number >= from && cells.some(Boolean)) rows.push({ number, cells, next: at })
    if (cells.length > limits.columns) break
  }
  return rows
}

import fs from 'node:fs'
import path from 'node:path'
import { Worker } from 'node:worker_threads'
import type { ReadSettings } from '@shared/preparation'
import { CellColumn } from '@main/import/cells/cell-column'
import { checkSize } from '@main/import/limits'
import type { Imported } from '@main/import/reader'
import { type Body, type BodyLayout, readBody } from './body'
import { readHead } from './delimited'
import { bytesInPiece, done, failed, type NumericJob, type Piece, readPieces } from './numeric-pieces'
import { isLineEnd, lineFeed } from './records'

// A large file that holds only numbers is never held whole, and two threads read it. Whatever else turns up in it sends
// the file to the ordinary reader, which alone gives messages.

/** More than any detection looks at, so that the head settles what the whole file would. */
const leastLinesInHead = 300
const millisecondsForLastPiece = 10_000

function giveUp(): never {
  throw new Error('The file is not plain numbers.')
}

function countLines(bytes: Buffer): number {
  let lines = 0
  for (let at = bytes.indexOf(lineFeed); at >= 0; at = bytes.indexOf(lineFeed, at + 1)) lines++
  return lines
}

function piecesOf(descriptor: number, first: number): Piece[] {
  const buffer = Buffer.allocUnsafeSlow(bytesInPiece)
  const pieces: Piece[] = []
  for (let start = first, firstRow = 0; ;) {
    const size = fs.readSync(descriptor, buffer, 0, bytesInPiece, start)
    const isLast = size < bytesInPiece
    let length = isLast ? size : buffer.lastIndexOf(lineFeed) + 1
    while (isLast && length > 0 && isLineEnd(buffer[length - 1])) length--
    const rows = countLines(buffer.subarray(0, length)) + Number(isLast)
    if (length > 0) pieces.push({ start, length, firstRow, rows })
    if (isLast) return pieces
    if (length === 0) giveUp()
    start += length
    firstRow += rows
  }
}

function jobOf(file: string, pieces: Piece[], layout: BodyLayout): NumericJob {
  const rows = pieces.reduce((total, piece) => total + piece.rows, 0)
  checkSize(rows, layout.width)
  const buffers = (bytes: number): SharedArrayBuffer[] =>
    Array.from({ length: layout.width }, () => new SharedArrayBuffer(bytes))
  return {
    file,
    layout,
    // Footnotes are at the end, so the end is tried first.
    pieces: [...pieces].reverse(),
    numbers: buffers(8 * rows).map((buffer) => new Float64Array(buffer)),
    decimals: buffers(rows).map((buffer) => new Uint8Array(buffer)),
    hasTrailingZero: new Uint8Array(new SharedArrayBuffer(layout.width)),
    state: new Int32Array(new SharedArrayBuffer(12)),
  }
}

function finish(job: NumericJob): Body {
  const { pieces, layout } = job
  const rows = job.numbers[0].length
  readPieces(job)
  for (let count: number; (count = Atomics.load(job.state, done)) < pieces.length && !Atomics.load(job.state, failed);)
    if (Atomics.wait(job.state, done, count, millisecondsForLastPiece) === 'timed-out') giveUp()
  if (Atomics.load(job.state, failed)) giveUp()
  const columns = job.numbers.map((numbers, j) =>
    Object.assign(new CellColumn(numbers, job.decimals[j]), { hasTrailingZero: job.hasTrailingZero[j] === 1 }),
  )
  const rowNumbers = new Int32Array(rows)
  for (let row = 0; row < rows; row++) rowNumbers[row] = layout.firstRow + row
  return { columns, rowNumbers, shortRows: [] }
}

/**
 * Undefined if the file is anything but a header and lines of numbers. Its columns are on shared memory. `meanwhile` is
 * work that this thread has to do in any case, and does best while the other is reading.
 */
export async function readNumericFile(
  file: string,
  settings: ReadSettings,
  threads: number,
  meanwhile?: () => Promise<unknown>,
): Promise<Imported | undefined> {
  const worker = threads > 1 ? new Worker(path.join(__dirname, 'numeric-worker.js')).on('error', () => {}) : undefined
  worker?.unref()
  let descriptor: number | undefined
  try {
    descriptor = fs.openSync(file, 'r')
    const start = Buffer.allocUnsafeSlow(bytesInPiece)
    const head = start.subarray(0, start.subarray(0, fs.readSync(descriptor, start)).lastIndexOf(lineFeed) + 1)
    if (countLines(head) < leastLinesInHead + (settings.headerRow ?? 0)) return undefined
    const { text, layout, withBody } = readHead(head, settings)
    // Text that had to be decoded or realigned is a copy, whose offsets are not the file's.
    if (text.buffer !== head.buffer) giveUp()
    const sample = text.subarray(0, text.indexOf(lineFeed, layout.start + 2000) + 1)
    if (readBody(sample, layout).columns.some(({ texts }) => texts.length > 0)) giveUp()
    const job = jobOf(file, piecesOf(descriptor, text.byteOffset + layout.start), layout)
    worker?.postMessage(job)
    await meanwhile?.()
    return withBody(finish(job))
  } catch {
    return undefined
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor)
    void worker?.terminate()
  }
}

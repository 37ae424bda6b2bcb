import fs from 'node:fs'
import { CellColumn } from '@main/import/cells/cell-column'
import { BodyReader, type BodyLayout } from './body'
import { lineFeed } from './records'

/** Whole lines of a file. The last piece lacks its line end. */
export interface Piece {
  start: number
  length: number
  firstRow: number
  rows: number
}

/** A file of numbers that several threads read, each taking the next piece. Its arrays are on shared memory. */
export interface NumericJob {
  file: string
  layout: BodyLayout
  pieces: Piece[]
  numbers: Float64Array[]
  decimals: Uint8Array[]
  hasTrailingZero: Uint8Array
  /** The pieces taken, the pieces done, and 1 once a piece has held anything but numbers. */
  state: Int32Array
}

export const [taken, done, failed] = [0, 1, 2]
export const bytesInPiece = 1 << 19

function readPiece(job: NumericJob, piece: Piece, descriptor: number, buffer: Buffer): boolean {
  if (fs.readSync(descriptor, buffer, 0, piece.length, piece.start) !== piece.length) return false
  buffer[piece.length] = lineFeed
  const bytes = buffer.subarray(0, piece.length + Number(buffer[piece.length - 1] !== lineFeed))
  const [from, to] = [piece.firstRow, piece.firstRow + piece.rows]
  const columns = job.numbers.map(
    (all, j) => new CellColumn(all.subarray(from, to).fill(NaN), job.decimals[j].subarray(from, to)),
  )
  const { rowNumbers, shortRows } = new BodyReader(
    bytes,
    { ...job.layout, start: 0, firstRow: 1 },
    piece.rows,
    columns,
  ).readAll()
  columns.forEach(({ hasTrailingZero }, j) => hasTrailingZero && (job.hasTrailingZero[j] = 1))
  const isOneRowALine = rowNumbers.length === piece.rows && rowNumbers.at(-1) === piece.rows
  return isOneRowALine && shortRows.length === 0 && columns.every(({ texts }) => texts.length === 0)
}

export function readPieces(job: NumericJob): void {
  const { pieces, state } = job
  const buffer = Buffer.allocUnsafeSlow(bytesInPiece + 1)
  const descriptor = fs.openSync(job.file, 'r')
  for (let k: number; !Atomics.load(state, failed) && (k = Atomics.add(state, taken, 1)) < pieces.length;) {
    try {
      if (!readPiece(job, pieces[k], descriptor, buffer)) Atomics.store(state, failed, 1)
    } catch {
      Atomics.store(state, failed, 1)
    }
    Atomics.add(state, done, 1)
    Atomics.notify(state, done)
  }
  fs.closeSync(descriptor)
}

import type { ImportReport, RawPreview } from '@shared/import-report'
import type { ReadSettings } from '@shared/preparation'
import type { Table } from '@main/data/table'

export interface Imported {
  table: Table
  report: ImportReport
}

/** One file format. */
export interface Reader {
  read(bytes: Uint8Array, settings: ReadSettings): Imported | Promise<Imported>
  preview?(bytes: Uint8Array, settings: ReadSettings): RawPreview | Promise<RawPreview>
}

/** The same memory, with Node's methods on it. */
export const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)

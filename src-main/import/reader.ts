import type { ImportReport, RawPreview } from '@shared/import-report'
import type { ReadSettings } from '@shared/preparation'
import type { Table } from '@main/data/table'

export interface Source {
  name: string
  bytes: Uint8Array
}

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

/** The first bytes, by which a format is recognised, one character each. */
export const startOf = (bytes: Uint8Array): string => bufferOf(bytes).toString('latin1', 0, 600)

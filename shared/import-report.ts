import type { ReadSettings } from './preparation'

export const dataExtensions: readonly string[] = [
  'xlsx',
  'xlsm',
  'xls',
  'ods',
  'csv',
  'tsv',
  'txt',
  'dta',
  'sav',
  'zsav',
  'xpt',
  'parquet',
  'dbf',
  'gz',
  'zip',
]

export const mostFileBytes: number = 1000 * 2 ** 20

export interface ImportReport {
  /** The settings that were used, whether detected or given. */
  used: ReadSettings
  /** Remarks that change no row, level or number. What does is among the table's decisions. */
  notes: string[]
}

/** What can be shown of a file even if no table can be made of it. */
export interface RawPreview {
  /** The tables of a zip that holds several. */
  files?: string[]
  sheets: string[]
  applicable: (keyof ReadSettings)[]
  rows: { number: number; cells: string[] }[]
}

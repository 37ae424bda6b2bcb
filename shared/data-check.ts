import type { ColumnSettings, Step } from './preparation'
import type { Finding } from './steps/definition'

/** Something in the data that deserves a look. Nothing is changed until the user takes one of its fixes. */
export interface Mark {
  kind:
    | 'missing-code'
    | 'two-codes'
    | 'detection-limit'
    | 'stray-word'
    | 'near-duplicate-level'
    | 'duplicate-id'
    | 'duplicate-row'
    | 'impossible-date'
    | 'numbers-for-dates'
    | 'time-of-day'
    | 'only-yes'
  /** Absent for a mark on the whole table. */
  column?: string
  message: string
  /** The first few hundred rows that it is about, where they are few enough to look at. */
  rows?: Finding['rows']
  /** The likeliest first. */
  fixes: { label: string; step: Step }[]
}

/** What a codebook would set, for the user to accept. */
export interface CodebookPreview {
  format: 'redcap' | 'sheet'
  /** Only the columns that it has something to say of. `remarks` are what to look at before accepting. */
  columns: { column: string; settings: ColumnSettings; remarks: string[] }[]
  /** Names in the codebook that the table lacks. */
  unmatched: string[]
  /** Columns of the table that the codebook lacks. */
  undescribed: string[]
}

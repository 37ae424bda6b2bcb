import * as z from 'zod'
import { type ColumnSettings, type ColumnType, stepSchema } from './preparation'
import { fileRefSchema } from './project'

const count = z.int().min(0)
const table = z.object({ file: fileRefSchema, steps: z.array(stepSchema) })
export type TableRequest = z.infer<typeof table>

const order = z.object({ column: z.string(), descending: z.boolean() })
/** How the grid is sorted. It is a view: no analysis sees it. */
export type RowOrder = z.infer<typeof order>

const cellPlace = z.object({ row: z.int(), column: z.int() })
/** A cell's place in the grid as it is sorted, from 0. */
export type CellPlace = z.infer<typeof cellPlace>

/** What the page can ask about a table. The main process passes these on to the engine unchanged. */
export const tableRequestSchemas = {
  describeTable: table,
  summarizeColumn: table.extend({ column: z.string() }),
  pageOfRows: table.extend({
    order: order.optional(),
    firstRow: count,
    rowCount: count.max(1000),
    firstColumn: count,
    columnCount: count.max(200),
  }),
  findValue: table.extend({
    order: order.optional(),
    text: z.string(),
    after: cellPlace,
    backward: z.boolean().optional(),
  }),
}
export type TableCall = keyof typeof tableRequestSchemas

export interface TableReplies {
  /** If a step fails, the table as it stands before that step. */
  describeTable: TableInfo & { failedStep?: { index: number; message: string } }
  summarizeColumn: ColumnSummary
  pageOfRows: GridPage
  findValue: FoundValue
}

export interface TableInfo {
  rowCount: number
  columns: ColumnInfo[]
}

export interface ColumnInfo extends Pick<ColumnSettings, 'label' | 'reference' | 'event' | 'per' | 'spline'> {
  name: string
  type: ColumnType
  missing: number
  /** For a category. */
  levelCount?: number
  /** In characters, for a category or a date. */
  longestCell?: number
  /** Why a model would refuse it: a stray word, or a doubt about how to read it. */
  problem?: string
}

export interface ColumnSummary {
  name: string
  distinct: number
  /** For a category (its first few hundred), or a number with few values. */
  levels?: { level: string; count: number; value?: number }[]
  statistics?: { label: string; text: string }[]
  histogram?: { counts: number[]; low: string; high: string }
  /** Values that may be codes for missing. They are only ever suggested. */
  suspects: { value: string | number; count: number }[]
}

export interface PageWindow {
  firstRow: number
  rowCount: number
  firstColumn: number
  columnCount: number
}

export interface RowPage {
  rowNumbers: number[]
  /** By row; null is missing. */
  cells: (string | null)[][]
}

export interface GridPage extends RowPage {
  /** Each row's place in the unsorted table. */
  rows: number[]
  /** By place in this page. */
  corrections?: (CellPlace & { note: string })[]
}

export interface FoundValue {
  count: number
  /** `number` counts the matches from 1. */
  match?: CellPlace & { number: number }
}

import { areYears, decimalsOf, formatCell, intervalDecimals, isInterval, magnitudeOf, type ShownColumn } from './format'
import type { HouseStyle } from './house-style'
import type { Interval, ResultTable, TableColumn } from './result'

export interface Span {
  text: string
  span: number
}

/** The headings above neighbouring columns; empty if the table has none. */
export function groupSpans(columns: readonly Pick<TableColumn, 'group'>[]): Span[] {
  const spans: Span[] = []
  columns.forEach(({ group = '' }, k) => {
    if (k > 0 && group === (columns[k - 1].group ?? '')) spans[spans.length - 1].span++
    else spans.push({ text: group, span: 1 })
  })
  return spans.some(({ text }) => text) ? spans : []
}

const mostDigits = 7

const most = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), -Infinity)

function valuesOf(cell: number | Interval): number[] {
  const values = typeof cell === 'number' ? [cell] : [cell.estimate, cell.lower, cell.upper]
  return values.filter((value): value is number => Number.isFinite(value))
}

/** Enough for three significant digits, and for an interval those that tell its limits apart. */
function decimalsNeeded(cell: number | Interval, style: HouseStyle): number {
  const values = valuesOf(cell)
  if (values.every(Number.isInteger)) return 0
  const ofInterval = typeof cell === 'number' ? undefined : intervalDecimals(cell, 'number', style)
  return ofInterval ?? Math.max(0, 2 - magnitudeOf(most(values.map(Math.abs))))
}

/** A ratio that needs more further decimals than this is on another scale, and would bury the others in digits. */
const mostFurtherDecimals = 2

/** Where one narrow interval needs further decimals, all the ratios of the column get them. */
function ratioColumn(column: TableColumn, cells: readonly (number | Interval)[], style: HouseStyle): ShownColumn {
  const decimals = most(cells.flatMap((cell) => (isInterval(cell) && intervalDecimals(cell, 'ratio', style)) || []))
  const fits = (value: number): boolean => Number(decimalsOf(value, 'ratio', style)) <= decimals
  const canShare = decimals > style.digits && decimals <= style.digits + mostFurtherDecimals
  return canShare && cells.flatMap(valuesOf).every(fits) ? { ...column, decimals } : column
}

function shownColumn({ rows }: ResultTable, column: TableColumn, style: HouseStyle): ShownColumn {
  if (!['number', 'count', 'year', 'ratio'].includes(column.format) || column.format === 'text') return column
  const cells = rows.flatMap(({ cells: { [column.key]: cell }, format, style: kind }) =>
    !format && (typeof cell === 'number' || (isInterval(cell) && kind !== 'reference')) ? [cell] : [],
  )
  if (column.format === 'ratio') return ratioColumn(column, cells, style)
  const values = cells.flatMap(valuesOf)
  if (values.length === 0) return column
  const largest = most(values.map(Math.abs))
  const ownOfLargest = decimalsOf(largest, column.format, style)
  if (ownOfLargest === 'scientific') return column
  const fractional = values.every(Number.isInteger) ? 0 : 1
  if (column.format === 'count') return { ...column, decimals: fractional }
  const needs = cells.map((cell) => decimalsNeeded(cell, style)).sort((a, b) => a - b)
  if (column.format === 'year' || areYears(-most(values.map((value) => -value)), largest))
    return { ...column, format: 'year', decimals: most(needs) || fractional }
  const usual = Math.max(fractional, needs[needs.length >> 1], cells.some(isInterval) ? 0 : ownOfLargest)
  // Every row keeps two significant digits. If that takes many more decimals, the rows are on different scales.
  const decimals = Math.max(usual, most(needs) - 1)
  const isOneScale = decimals <= usual + 1 && decimals + Math.max(0, magnitudeOf(largest)) < mostDigits
  return isOneScale ? { ...column, decimals } : column
}

/** The columns as they are set: each has one number of decimals, and years have no thousands separator. */
export function shownColumns(table: ResultTable, style: HouseStyle): ShownColumn[] {
  return table.columns.map((column) => shownColumn(table, column, style))
}

/** Every cell as the text that is shown. */
export function tableTexts(table: ResultTable, style: HouseStyle): string[][] {
  const columns = shownColumns(table, style)
  return table.rows.map((row) => columns.map((column) => formatCell(row, column, style)))
}

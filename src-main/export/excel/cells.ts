import {
  decimalsOf,
  formatCell,
  formatNumber,
  intervalDecimals,
  isInterval,
  numberFormatOf,
  sharedDecimals,
  smallestP,
} from '@shared/format'
import type { HouseStyle } from '@shared/house-style'
import type { NumberFormat, ResultTable, TableColumn, TableRow } from '@shared/result'
import { shownColumns } from '@shared/table-grid'

/** A real number under a number format, or text. `shown` is about what a reader will see, for the column's width. */
export interface SheetCell {
  value: string | number | null
  numberFormat?: string
  shown: string
}

export interface SheetColumn extends Pick<TableColumn, 'label' | 'group'> {
  isText: boolean
  cellOf: (row: TableRow) => SheetCell
}

export const textCell = (text: string): SheetCell => ({ value: text === '' ? null : text, shown: text })

function numberCell(
  value: number | null | undefined,
  format: NumberFormat,
  style: HouseStyle,
  shared?: number,
): SheetCell {
  if (value === null || value === undefined) return textCell('')
  const shown = formatNumber(value, format, style, shared)
  if (!Number.isFinite(value) || format === 'date') return textCell(shown)
  const isP = format === 'p' || format === 'small-p'
  const decimals = shared ?? decimalsOf(value, format, style)
  const whole = isP && style.pValue === 'no-leading-zero' && value < 0.995 ? '#' : format === 'year' ? '0' : '#,##0'
  const pattern =
    decimals === 'scientific'
      ? '0.0E+00'
      : `${whole}${decimals > 0 ? '.' : ''}${'0'.repeat(decimals)}${format === 'percent' ? '%' : ''}`
  // A share near none or all keeps its value too, under a format that is only its text.
  if (!isP && /^[<>]/.test(shown)) return { value, shown, numberFormat: `"${shown}"` }
  // The cell keeps the exact p-value, and shows "<0.001".
  const isBelowLeast = isP && value < smallestP(format, style)
  return { value, shown, numberFormat: isBelowLeast ? `[<${smallestP(format, style)}]"${shown}";0.000` : pattern }
}

/** The table as on the screen and then, to its right, each interval's three numbers in cells of their own. */
export function sheetColumns(table: ResultTable, style: HouseStyle): SheetColumn[] {
  const [columns, { rows }] = [shownColumns(table, style), table]
  const shown = columns.map((column): SheetColumn => {
    const cellOf = (row: TableRow): SheetCell => {
      const cell = row.cells[column.key]
      return typeof cell === 'number'
        ? numberCell(cell, numberFormatOf(row, column), style, sharedDecimals(row, column))
        : textCell(formatCell(row, column, style))
    }
    return { label: column.label, group: column.group, isText: column.format === 'text', cellOf }
  })
  const numeric = columns.flatMap((column) => {
    if (!rows.some(({ cells }) => isInterval(cells[column.key]))) return []
    const labels = { estimate: column.label.replace(/ \(.*\)$/, ''), lower: 'Lower', upper: 'Upper' }
    return (['estimate', 'lower', 'upper'] as const).map((part): SheetColumn => {
      const cellOf = (row: TableRow): SheetCell => {
        const [cell, format] = [row.cells[column.key], numberFormatOf(row, column)]
        if (!isInterval(cell)) return textCell('')
        if (cell[part] === Infinity && cell.infinity) return textCell(cell.infinity)
        return numberCell(
          cell[part],
          format,
          style,
          sharedDecimals(row, column) ?? intervalDecimals(cell, format, style),
        )
      }
      return { label: labels[part], group: column.group && `${column.group}\u00a0`, isText: false, cellOf }
    })
  })
  return [...shown, ...numeric]
}

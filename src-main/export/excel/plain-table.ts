import { InputError } from '@shared/errors'
import { counted } from '@shared/text'
import { dateText } from '@main/data/labels'
import type { Column, Labels, Table } from '@main/data/table'
import { type DataColumn, dataSheet, longestOf, numberCell, textCells } from './data-sheet'
import { packBook } from './xlsx/book'
import { Styles } from './xlsx/styles'
import type { Cell } from './xlsx/worksheet'

const [mostRows, mostColumns] = [1_048_575, 16_384]
const serialOf1970 = 25_569
/** 1 March 1900. Spreadsheets differ on the days before it, and Excel has none before that year. */
const firstSafeSerial = 61

/** As `007`, or an id of more digits than a number holds. */
const needsItsSpelling = (text: string): boolean => /^'?(0\d|-?\d{16,}$)/.test(text)

function dataColumn(column: Column, styles: Styles): DataColumn {
  const { name } = column
  const textCellOf = textCells(styles)
  const asText = ({ codes, levels }: Labels): DataColumn => ({
    name,
    isText: true,
    longest: longestOf(levels),
    cellAt: (row) => textCellOf(levels[codes[row]]),
  })
  if (column.type === 'category') return asText(column)
  const { values, written } = column
  // A stray word stays, so that it is not taken for a missing value.
  const strayAt = (row: number): Cell | undefined => textCellOf(written?.levels[written.codes[row]])
  if (column.type === 'number')
    return written && (column.doubt || written.levels.some(needsItsSpelling))
      ? asText(written)
      : { name, isText: false, longest: 0, cellAt: (row) => numberCell(values[row], 0) ?? strayAt(row) }
  const hasTimes = values.some((days) => days % 1 !== 0 && !Number.isNaN(days))
  const numberFormat = hasTimes ? 'yyyy\\-mm\\-dd\\ hh:mm:ss' : 'yyyy\\-mm\\-dd'
  const style = styles.numberOf({ numberFormat })
  const cellAt = (row: number): Cell | undefined => {
    const serial = values[row] + serialOf1970
    return serial < firstSafeSerial ? textCellOf(dateText(values[row])) : (numberCell(serial, style) ?? strayAt(row))
  }
  return { name, isText: false, longest: hasTimes ? 19 : 10, cellAt }
}

type PlainTable = Pick<Table, 'columns' | 'rowCount'>

/** Each table as one sheet: numbers at full precision, dates as date cells, and text that is never a formula. */
export function tableAsWorkbook(table: PlainTable, furtherSheets: Record<string, PlainTable> = {}): Uint8Array {
  const { columns, rowCount } = table
  if (rowCount > mostRows || columns.length > mostColumns)
    throw new InputError(
      `The table has ${counted(rowCount, 'row')} and ${counted(columns.length, 'column')}, but a sheet holds only ` +
        `${counted(mostRows, 'row')} under its names, and ${counted(mostColumns, 'column')}. Save it as CSV.`,
    )
  const styles = new Styles()
  const sheets = Object.entries({ Data: table, ...furtherSheets }).map(([name, each]) => {
    const described = each.columns.map((column) => dataColumn(column, styles))
    return [name, dataSheet(described, each.rowCount, styles)] as const
  })
  return packBook({ title: 'Data', styles, sheets: new Map(sheets) })
}

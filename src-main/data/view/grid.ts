import type { CellPlace, FoundValue, RowOrder } from '@shared/data-view'
import { labelsOf } from '@main/data/labels'
import { type Column, columnOf, rowsWhere, type Table } from '@main/data/table'

/** The table's rows in the order shown. Missing values come last either way, and ties keep the table's order. */
export function sortedRows(table: Table, { column: name, descending }: RowOrder): Int32Array {
  const column = columnOf(table, name)
  const keys =
    column.type === 'category' ? Float64Array.from(column.codes, (code) => (code < 0 ? NaN : code)) : column.values
  const sign = descending ? -1 : 1
  const known = rowsWhere(table.rowCount, (row) => !Number.isNaN(keys[row]))
  const rows = new Int32Array(table.rowCount)
  rows.set(known.sort((a, b) => sign * (keys[a] - keys[b]) || a - b))
  rows.set(
    rowsWhere(table.rowCount, (row) => Number.isNaN(keys[row])),
    known.length,
  )
  return rows
}

type RowTest = (row: number) => boolean

function testOf(column: Column, wanted: string, isWhole: boolean): RowTest | undefined {
  if (column.type === 'number' && !column.written) {
    const number = Number(wanted.replace('−', '-'))
    // The grid shows ten digits.
    const margin = 5e-10 * Math.abs(number)
    return isWhole && Number.isFinite(number) ? (row) => Math.abs(column.values[row] - number) <= margin : undefined
  }
  if (column.type === 'date' && !column.written && !/^[\d :-]{4,}$/.test(wanted)) return undefined
  const { codes, levels } = labelsOf(column)
  const isMatch = levels.map((level) =>
    isWhole ? level.toLowerCase() === wanted : level.toLowerCase().includes(wanted),
  )
  return isMatch.includes(true) ? (row) => codes[row] >= 0 && isMatch[codes[row]] : undefined
}

/**
 * The next cell that holds the text, reading across and then down, and starting again at the end. Cells that hold just
 * that text are looked for first, so that 9 does not stop at every 19.
 */
export function findValue(
  table: Table,
  order: Int32Array | undefined,
  { text, after, backward }: { text: string; after: CellPlace; backward?: boolean },
): FoundValue {
  const wanted = text.trim().toLowerCase()
  const width = table.columns.length
  const start = after.row * width + after.column
  for (const isWhole of wanted === '' ? [] : [true, false]) {
    const found: number[] = []
    table.columns.forEach((column, k) => {
      const holds = testOf(column, wanted, isWhole)
      for (let row = 0; holds && row < table.rowCount; row++)
        if (holds(order?.[row] ?? row)) found.push(row * width + k)
    })
    if (found.length === 0) continue
    const cells = Float64Array.from(found).sort()
    const passed = cells.reduce((count, cell) => count + Number(backward ? cell < start : cell <= start), 0)
    const place = (passed + (backward ? cells.length - 1 : 0)) % cells.length
    return {
      count: cells.length,
      match: { number: place + 1, row: Math.floor(cells[place] / width), column: cells[place] % width },
    }
  }
  return { count: 0 }
}

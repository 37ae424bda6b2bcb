import { formatCell } from '@shared/format'
import type { Cell, Result, ResultTable, TableColumn, TableRow } from '@shared/result'
import { sectionsOf } from '@shared/result-layout'

/** A row's first cell; or `[heading, label]` for the first such row at or under a heading. */
export type RowName = string | readonly [heading: string, label: string]
/** A column's heading; or `[group, heading]` where headings repeat under those above them. */
export type Heading = string | readonly [group: string, heading: string]

/** The table with this id or title, "Who was analysed" included. */
export function shownTable(result: Result, name: string): ResultTable {
  const tables = Object.values(sectionsOf(result)).flatMap((section) => section.tables)
  const found = tables.find(({ id, title }) => id === name || title === name)
  if (!found) throw new Error(`No table "${name}" among ${tables.map(({ id }) => id).join(', ')}`)
  return found
}

/** Where a row stands among the first cells of a table. A name that fits two rows is refused. */
export function rowIndex(labels: readonly string[], name: RowName): number {
  const isPlain = typeof name === 'string'
  const start = isPlain ? 0 : rowIndex(labels, name[0])
  const index = labels.indexOf(isPlain ? name : name[1], start)
  if (index < 0) throw new Error(`No row ${JSON.stringify(name)} among ${JSON.stringify(labels)}`)
  if (isPlain && labels.lastIndexOf(name) !== index)
    throw new Error(`Several rows read "${name}": give [heading, label]`)
  return index
}

/** Where a column stands. A heading that fits two columns is refused. */
export function columnIndex(columns: readonly Pick<TableColumn, 'group' | 'label'>[], heading: Heading): number {
  const found = columns.flatMap(({ group, label }, k) =>
    (typeof heading === 'string' ? label === heading : group === heading[0] && label === heading[1]) ? [k] : [],
  )
  if (found.length === 1) return found[0]
  const known = columns.map(({ group, label }) => (group ? [group, label] : label))
  throw new Error(`${found.length} columns are headed ${JSON.stringify(heading)} among ${JSON.stringify(known)}`)
}

/** A row's first cell, from top to bottom. */
export function rowLabels(result: Result, table: string): string[] {
  const { rows, columns } = shownTable(result, table)
  return rows.map((row) => formatCell(row, columns[0]))
}

function placeOf(result: Result, table: string, row: RowName, heading: Heading): [TableRow, TableColumn] {
  const { rows, columns } = shownTable(result, table)
  return [rows[rowIndex(rowLabels(result, table), row)], columns[columnIndex(columns, heading)]]
}

/** A cell as it is shown, such as "2.48 (1.38 to 4.66)". */
export function cellText(result: Result, table: string, row: RowName, heading: Heading): string {
  return formatCell(...placeOf(result, table, row, heading))
}

/** The same cell at full precision. */
export function cellValue(result: Result, table: string, row: RowName, heading: Heading): Cell | undefined {
  const [{ cells }, { key }] = placeOf(result, table, row, heading)
  return cells[key]
}

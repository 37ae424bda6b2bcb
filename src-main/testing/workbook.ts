import { type CellObject, read, utils } from 'xlsx'
import { columnIndex, type Heading, rowIndex, type RowName } from './cells'

/** Each sheet's cells by row and column: `v` is the stored value, `w` what is shown, `z` the number format. */
export type Sheets = Record<string, (CellObject | undefined)[][]>

/** Every cell of a merged range holds the range's value, as a reader takes it. */
export function sheetsIn(bytes: Uint8Array): Sheets {
  const sheets = Object.entries(read(bytes, { dense: true, cellNF: true }).Sheets).map(([name, sheet]) => {
    const height = utils.decode_range(sheet['!ref'] ?? 'A1').e.r + 1
    const rows = Array.from({ length: height }, (_, row) => Array.from(sheet['!data']?.[row] ?? []))
    for (const { s: first, e: last } of sheet['!merges'] ?? [])
      for (let column = first.c + 1; column <= last.c; column++) rows[first.r][column] = rows[first.r][first.c]
    return [name, rows]
  })
  return Object.fromEntries(sheets)
}

const textOf = (cell: CellObject | undefined): string => String(cell?.v ?? '').trim()

/** The rows between a table's title and the next empty row, on the first sheet that has it. */
function rowsUnder(sheets: Sheets, title: string): Sheets[string] {
  for (const rows of Object.values(sheets)) {
    const start = rows.findIndex(
      ([first], k) => textOf(first).replace(/^Table \w+\. /, '') === title && rows[k + 1]?.some(textOf),
    )
    const end = rows.findIndex((cells, k) => k > start && !cells.some(textOf))
    if (start >= 0) return rows.slice(start + 1, end < 0 ? undefined : end)
  }
  throw new Error(`No table "${title}" on the sheets ${Object.keys(sheets).join(', ')}`)
}

/** The table with this title. Its footnotes follow its body. */
export function sheetTable(sheets: Sheets, title: string) {
  const rows = rowsUnder(sheets, title)
  // A line of groups above the headings has nothing over the first column.
  const [groups, headings, ...body] = textOf(rows[0][0]) === '' ? rows : [[], ...rows]
  const columns = Array.from(headings, (cell, k) => ({ label: textOf(cell), group: textOf(groups[k]) || undefined }))
  return { columns, body }
}

/** The cell of the table with this title, by its row and heading. Give `{ Name: sheets.Name }` to search one sheet. */
export function sheetCell(sheets: Sheets, title: string, row: RowName, heading: Heading): CellObject | undefined {
  const { columns, body } = sheetTable(sheets, title)
  const labels = body.map(([first]) => textOf(first))
  return body[rowIndex(labels, row)][columnIndex(columns, heading)]
}

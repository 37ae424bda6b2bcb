import { columnLetters, declaration, mainNamespace, type Numbering, relationshipNamespace } from './markup'
import type { Picture } from './drawing'

/** A text is never a formula. `style` is a number from `Styles`. */
export interface Cell {
  value: string | number | null
  style: number
}

export interface Row {
  /** In points. */
  height?: number
  cells: (Cell | undefined)[]
}

/** Rows and columns count from 0. In print, a sheet is one A4 page wide. */
export interface Worksheet {
  /** In Excel's unit, the width of a digit. */
  columns: { width: number; style?: number }[]
  /** They are drawn one at a time, so a long table need not be held as cells. */
  rows: Iterable<Row>
  rowCount: number
  isLandscape: boolean
  /** The first row holds names. It stays in view, and heads each printed page. Any other sheet has no grid lines. */
  isDataTable?: boolean
  merges?: { row: number; column: number; span: number }[]
  /** The rows that start a page. */
  pageStarts?: number[]
  pictures?: Picture[]
}

const mostCharactersInCell = 32_767
const pieceLength = 1 << 18

const frozenHeader =
  '<sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/><selection pane="bottomLeft"/></sheetView>'

function head({ columns, rowCount, isDataTable }: Worksheet): string {
  const widths = columns.map(
    ({ width, style = 0 }, k) =>
      `<col min="${k + 1}" max="${k + 1}" width="${width}" style="${style}" customWidth="1"/>`,
  )
  return (
    `${declaration}<worksheet xmlns="${mainNamespace}" xmlns:r="${relationshipNamespace}">` +
    `<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr><dimension ref="A1:${columnLetters(Math.max(0, columns.length - 1))}${Math.max(1, rowCount)}"/>` +
    `<sheetViews>${isDataTable ? frozenHeader : '<sheetView showGridLines="0" workbookViewId="0"/>'}</sheetViews>` +
    `<sheetFormatPr defaultRowHeight="15"/>${widths.length > 0 ? `<cols>${widths.join('')}</cols>` : ''}<sheetData>`
  )
}

function tail({ merges = [], pageStarts = [], pictures = [], isLandscape }: Worksheet): string {
  const merged = merges.map(
    ({ row, column, span }) =>
      `<mergeCell ref="${columnLetters(column)}${row + 1}:${columnLetters(column + span - 1)}${row + 1}"/>`,
  )
  const breaks = pageStarts.map((row) => `<brk id="${row}" max="16383" man="1"/>`)
  return [
    '</sheetData>',
    merged.length > 0 ? `<mergeCells count="${merged.length}">${merged.join('')}</mergeCells>` : '',
    '<pageMargins left="0.5" right="0.5" top="0.6" bottom="0.6" header="0.3" footer="0.3"/>',
    `<pageSetup paperSize="9" orientation="${isLandscape ? 'landscape' : 'portrait'}" fitToWidth="1" fitToHeight="0"/>`,
    breaks.length > 0
      ? `<rowBreaks count="${breaks.length}" manualBreakCount="${breaks.length}">${breaks.join('')}</rowBreaks>`
      : '',
    pictures.length > 0 ? '<drawing r:id="rId1"/>' : '',
    '</worksheet>',
  ].join('')
}

/** The sheet's XML, in pieces. Its texts are added to `strings`. */
export function* worksheetXml(sheet: Worksheet, strings: Numbering): Generator<string> {
  const letters = sheet.columns.map((_, k) => columnLetters(k))
  let xml = head(sheet)
  let count = 0
  for (const { height, cells } of sheet.rows) {
    const number = String(++count)
    xml += height === undefined ? `<row r="${number}">` : `<row r="${number}" ht="${height}" customHeight="1">`
    for (let k = 0; k < cells.length; k++) {
      const cell = cells[k]
      if (!cell) continue
      const { value, style } = cell
      xml += style > 0 ? `<c r="${letters[k]}${number}" s="${style}"` : `<c r="${letters[k]}${number}"`
      if (value === null) xml += '/>'
      else if (typeof value === 'number') xml += `><v>${value}</v></c>`
      else xml += ` t="s"><v>${strings.of(value.slice(0, mostCharactersInCell))}</v></c>`
    }
    xml += '</row>'
    if (xml.length < pieceLength) continue
    yield xml
    xml = ''
  }
  yield xml + tail(sheet)
}

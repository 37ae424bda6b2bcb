import type { Cell, Style, Workbook, Worksheet } from 'exceljs'
import { textWidth } from '@shared/charts/look'
import type { HouseStyle } from '@shared/house-style'
import type { ResultTable } from '@shared/result'
import { groupSpans } from '@shared/table-grid'
import { type Block, pictureWidthMm } from '@main/export/blocks'
import { xmlSafe } from '@main/export/xml-safe'
import { type SheetCell, sheetColumns, textCell } from './cells'

// Widths are in Excel's unit, the width of a digit, and heights in points.
const widestColumn = 58
const narrowestSheet = 92
const rowHeight = 15
const pointsPerUnit = 5.6
const navy = { argb: 'FF17324D' }
const rule = { style: 'thin', color: navy } as const
const unitsOf = (text: string): number => textWidth(text) / 6.9 + 2
const font = (changes: Partial<Style['font']> = {}): Style['font'] => ({ name: 'Calibri', size: 11, ...changes })
const fill = (argb: string): Style['fill'] => ({ type: 'pattern', pattern: 'solid', fgColor: { argb } })

export const headerStyle: Partial<Style> = {
  font: font({ bold: true, color: { argb: 'FFFFFFFF' } }),
  fill: fill(navy.argb),
}

/** Text is stored as a string under the text format, so that it is no formula even after the cell is edited. */
export function setCell(cell: Cell, { value, numberFormat }: SheetCell, style: Partial<Style>): void {
  cell.value = typeof value === 'string' ? xmlSafe(value).slice(0, 32_000) : value
  // Excel shows ##### for a long text under that format.
  cell.style = {
    font: font(),
    ...style,
    numFmt: numberFormat ?? (typeof value === 'string' && value.length < 255 ? '@' : 'General'),
  }
}

function columnWidths(blocks: readonly Block[], style: HouseStyle): number[] {
  const widths: number[] = []
  for (const block of blocks)
    if (block.kind === 'table')
      sheetColumns(block.table, style).forEach(({ label, cellOf, isText }, k) => {
        const heading = Math.max(
          ...label.split(' ').map((word) => 1.1 * unitsOf(word)),
          Math.min(20, 1.1 * unitsOf(label)),
        )
        const widest = block.table.rows.reduce(
          (most, row) => Math.max(most, 1.05 * unitsOf(cellOf(row).shown) + (k === 0 && row.indented ? 2 : 0)),
          heading,
        )
        widths[k] = Math.max(
          widths[k] ?? 9,
          Math.min(isText && k > 0 && block.table.columns.length > 2 ? 30 : widestColumn, widest),
        )
      })
  while (widths.reduce((sum, width) => sum + width, 0) < narrowestSheet) widths.push(10)
  return widths.map(Math.ceil)
}

/** Writes blocks down a sheet. Heights are set by hand, since Excel does not fit a row to a merged cell. */
export class SheetWriter {
  private row = 1
  private readonly widths: number[]
  private readonly pageHeight: number
  private usedOnPage = 0

  constructor(
    private readonly workbook: Workbook,
    private readonly sheet: Worksheet,
    private readonly blocks: readonly Block[],
    private readonly style: HouseStyle,
  ) {
    this.widths = columnWidths(blocks, style)
    this.widths.forEach((width, k) => (sheet.getColumn(k + 1).width = width))
    const points = pointsPerUnit * this.spanWidth(0, this.widths.length)
    const isWide = points > 820
    this.pageHeight = (isWide ? 470 : 720) * Math.max(1, points / (isWide ? 780 : 530))
    sheet.views = [{ showGridLines: false }]
    const margins = { left: 0.5, right: 0.5, top: 0.6, bottom: 0.6, header: 0.3, footer: 0.3 }
    sheet.pageSetup = {
      paperSize: 9,
      orientation: isWide ? 'landscape' : 'portrait',
      fitToPage: true,
      fitToWidth: 1,
      fitToHeight: 0,
      margins,
    }
  }

  private spanWidth(first: number, span: number): number {
    return this.widths.slice(first, first + span).reduce((sum, width) => sum + width, 0)
  }

  private linesIn(text: string, first: number, span: number, scale: number = 1): number {
    return text
      .split('\n')
      .reduce(
        (lines, line) => lines + Math.max(1, Math.ceil((scale * unitsOf(line)) / this.spanWidth(first, span) - 0.001)),
        0,
      )
  }

  private endRow(height: number): void {
    this.sheet.getRow(this.row++).height = Math.min(409, height)
    this.usedOnPage += height
  }

  private line(text: string, style: Partial<Style> = {}): void {
    const size = style.font?.size ?? 11
    this.sheet.mergeCells(this.row, 1, this.row, this.widths.length)
    setCell(this.sheet.getCell(this.row, 1), textCell(text), {
      alignment: { wrapText: true, vertical: 'top' },
      ...style,
    })
    this.endRow(this.linesIn(text, 0, this.widths.length, size / 10.5) * size * 1.33 + 3)
  }

  private table(table: ResultTable): void {
    const { sheet } = this
    const columns = sheetColumns(table, this.style)
    this.line(table.title, { font: font({ bold: true, size: 12, color: navy }) })
    for (const spans of [groupSpans(columns), columns.map(({ label }) => ({ text: label, span: 1 }))]) {
      let [first, lines] = [0, 0]
      for (const { text, span } of spans) {
        if (span > 1) sheet.mergeCells(this.row, first + 1, this.row, first + span)
        const horizontal = span > 1 ? 'center' : columns[first].isText ? 'left' : 'right'
        setCell(sheet.getCell(this.row, first + 1), textCell(text), {
          ...headerStyle,
          alignment: { horizontal, vertical: 'bottom', wrapText: true },
        })
        lines = Math.max(lines, this.linesIn(text, first, span, 1.08))
        first += span
      }
      if (lines > 0) this.endRow(lines * rowHeight + 2)
    }
    table.rows.forEach((row, r) => {
      const lines = columns.map(({ cellOf, isText }, k) => {
        const cell = cellOf(row)
        setCell(sheet.getCell(this.row, k + 1), cell, {
          font: font({ bold: row.style === 'heading' || row.style === 'total' }),
          alignment: {
            horizontal: isText ? 'left' : 'right',
            vertical: 'middle',
            wrapText: typeof cell.value === 'string',
            indent: k === 0 && row.indented ? 1 : 0,
          },
          border: r === table.rows.length - 1 ? { bottom: rule } : {},
        })
        return this.linesIn(cell.shown, k, 1)
      })
      this.endRow(Math.max(...lines) * rowHeight + 1)
    })
    for (const note of table.footnotes ?? []) this.line(note, { font: font({ size: 9 }) })
  }

  private figure({ title, caption, png, aspect }: Block & { kind: 'figure' }): void {
    this.line(title, { font: font({ bold: true, size: 12, color: navy }) })
    const width = (pictureWidthMm * 96) / 25.4
    const image = this.workbook.addImage({ base64: Buffer.from(png).toString('base64'), extension: 'png' })
    this.sheet.addImage(image, { tl: { col: 0, row: this.row - 1 }, ext: { width, height: width * aspect } })
    for (let covered = 0; covered < 0.75 * width * aspect + 4; covered += rowHeight) this.endRow(rowHeight)
    if (caption) this.line(caption, { font: font({ size: 9 }) })
  }

  write(title: string, subtitle?: string): void {
    this.line(title, { font: font({ bold: true, size: 15, color: navy }) })
    if (subtitle) this.line(subtitle, { font: font({ color: { argb: 'FF55606C' } }) })
    for (const block of this.blocks) {
      if (block.kind === 'paragraph' || block.kind === 'warning') {
        this.line(block.text, block.kind === 'warning' ? { fill: fill('FFFFF4DC') } : {})
        continue
      }
      this.endRow(rowHeight)
      const [before, usedBefore] = [this.row - 1, this.usedOnPage]
      if (block.kind === 'table') this.table(block.table)
      else if (block.kind === 'figure') this.figure(block)
      else this.line(block.text, { font: font({ bold: true, size: 12, color: navy }) })
      // In print, a table or a figure that would be cut starts a page instead.
      if (this.usedOnPage <= this.pageHeight) continue
      if (usedBefore > this.pageHeight / 5) this.sheet.getRow(before).addPageBreak()
      this.usedOnPage = (this.usedOnPage - (usedBefore > this.pageHeight / 5 ? usedBefore : 0)) % this.pageHeight
    }
  }
}

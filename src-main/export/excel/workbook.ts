import ExcelJS from 'exceljs'
import { formatNumber } from '@shared/format'
import type { ReportDocument } from '@shared/report-document'
import type { Dataset, ResultTable } from '@shared/result'
import { counted } from '@shared/text'
import { type Block, chaptersOf } from '@main/export/blocks'
import { xmlSafe } from '@main/export/xml-safe'
import { textCell } from './cells'
import { headerStyle, setCell, SheetWriter } from './sheet'

/** A larger dataset would make the workbook slow to write and to open. */
const mostDatasetCells = 300_000

const rowsOf = ({ columns }: Dataset): number => columns[0]?.values.length ?? 0
const fits = (dataset: Dataset): boolean => rowsOf(dataset) * dataset.columns.length <= mostDatasetCells

function addSheet(workbook: ExcelJS.Workbook, wanted: string): ExcelJS.Worksheet {
  const plain = xmlSafe(wanted)
    .replace(/[\\/?*:[\]'\s]+/g, ' ')
    .trim()
  const isTaken = (name: string): boolean =>
    name.toLowerCase() === 'history' ||
    workbook.worksheets.some((sheet) => sheet.name.toLowerCase() === name.toLowerCase())
  let name = xmlSafe(plain.slice(0, 31)).trim() || 'Sheet'
  for (let copy = 2; isTaken(name); copy++) name = `${xmlSafe(plain.slice(0, 26)).trim()} (${copy})`
  return workbook.addWorksheet(name)
}

function writeDataset(sheet: ExcelJS.Worksheet, { columns }: Dataset): void {
  sheet.views = [{ state: 'frozen', ySplit: 1 }]
  sheet.pageSetup = {
    paperSize: 9,
    orientation: 'landscape',
    fitToPage: true,
    fitToWidth: 1,
    fitToHeight: 0,
    printTitlesRow: '1:1',
  }
  sheet.getRow(1).height = 47
  columns.forEach(({ name, values }, k) => {
    const isText = Array.isArray(values)
    const isPlain =
      isText ||
      values.every((value) => !Number.isFinite(value) || Number.isInteger(value)) ||
      values.some((value) => value !== 0 && Math.abs(value) < 1e-12)
    const longest = isText ? values.reduce((most, text) => Math.max(most, text.length), 0) : 0
    Object.assign(sheet.getColumn(k + 1), {
      width: Math.min(50, Math.max(14, name.length / 2.2, longest + 2)),
      numFmt: isText ? '@' : 'General',
    })
    setCell(sheet.getCell(1, k + 1), textCell(name), {
      ...headerStyle,
      alignment: { wrapText: true, vertical: 'bottom', horizontal: isText ? 'left' : 'right' },
    })
    values.forEach((value: string | number, row: number) => {
      if (Number.isNaN(value)) return
      const cell = sheet.getCell(row + 2, k + 1)
      cell.value = typeof value === 'string' ? xmlSafe(value) : Number.isFinite(value) ? value : formatNumber(value)
      if (!isPlain && typeof value === 'number')
        cell.numFmt = value !== 0 && Math.abs(value) < 0.001 ? '0.00E+00' : '0.0000'
    })
  })
}

export async function writeDocument(document: ReportDocument): Promise<Uint8Array> {
  const { title, style } = document
  const workbook = new ExcelJS.Workbook()
  Object.assign(workbook, { creator: 'Riskset', lastModifiedBy: 'Riskset', title: xmlSafe(title) })
  const chapters = await chaptersOf(document)
  const contentsSheet = chapters.length > 1 ? addSheet(workbook, 'Contents') : undefined
  const contents: ResultTable['rows'] = []
  chapters.forEach(({ entry, main, diagnostics, methods }, k) => {
    const sheetFor = (name: string, holds: string, isFirst: boolean = false): ExcelJS.Worksheet => {
      const sheet = addSheet(workbook, contentsSheet ? `${k + 1} ${name}` : name)
      contents.push({ cells: { holds, sheet: sheet.name }, style: isFirst ? 'total' : undefined, indented: !isFirst })
      return sheet
    }
    const { datasets, methodName } = entry.result
    const tooLong = datasets
      .filter((dataset) => !fits(dataset))
      .map((dataset): Block => ({
        kind: 'paragraph',
        text: `“${dataset.title}” has ${counted(rowsOf(dataset), 'row')}, too many for this workbook. Save it as CSV.`,
      }))
    const subtitle = [title, methodName].filter((text) => text !== entry.title).join(' · ')
    new SheetWriter(
      workbook,
      sheetFor(contentsSheet ? entry.title : 'Results', entry.title, true),
      [...tooLong, ...main],
      style,
    ).write(entry.title, subtitle)
    if (diagnostics.length > 0)
      new SheetWriter(workbook, sheetFor('Diagnostics', 'Diagnostics'), diagnostics, style).write(
        entry.title,
        'Diagnostics',
      )
    new SheetWriter(workbook, sheetFor('Settings', 'Methods, settings and references'), methods, style).write(
      entry.title,
    )
    for (const dataset of datasets.filter(fits)) writeDataset(sheetFor(dataset.title, dataset.title), dataset)
  })
  const columns: ResultTable['columns'] = [
    { key: 'holds', label: 'Analysis', format: 'text' },
    { key: 'sheet', label: 'Sheet', format: 'text' },
  ]
  if (contentsSheet)
    new SheetWriter(
      workbook,
      contentsSheet,
      [{ kind: 'table', table: { id: 'contents', title: 'Contents', columns, rows: contents } }],
      style,
    ).write(title)
  return new Uint8Array(await workbook.xlsx.writeBuffer())
}

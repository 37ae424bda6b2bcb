import { InputError } from '@shared/errors'
import type { ImportReport, RawPreview } from '@shared/import-report'
import type { ReadSettings } from '@shared/preparation'
import { listed, quoted } from '@shared/text'
import { headerOf, type RawRow, rowsSampled } from '@main/import/cells/header'
import { type DecimalMark, markEvidence } from '@main/import/cells/numbers'
import { typedTable } from '@main/import/cells/typing'
import { hasForeignWords } from '@main/import/encoding'
import { checkSize } from '@main/import/limits'
import type { Imported } from '@main/import/reader'
import { readBody } from './body'
import { type OpenedText, openText, sampleRows } from './dialect'
import { firstRows, isLineEnd, quote } from './records'

type Row = RawRow & { next: number }

export function preview(bytes: Uint8Array, settings: ReadSettings): RawPreview {
  const applicable: RawPreview['applicable'] = ['headerRow', 'separator', 'decimal', 'dateOrder', 'encoding']
  try {
    const { text, separator } = openText(bytes, settings)
    const rows = firstRows(text, separator.charCodeAt(0), 30).map(({ number, cells }) => ({
      number,
      cells: cells.slice(0, 50),
    }))
    return { sheets: [], applicable, rows }
  } catch {
    return { sheets: [], applicable, rows: [] }
  }
}

/** R's write.table leaves its quoted row names out of the header. Any other extra cell would shift the columns. */
function hasRowNames(text: Buffer, header: Row, below: readonly Row[]): boolean {
  return (
    below.length > 1 &&
    below.every(
      ({ cells }, k) => cells.length === header.cells.length + 1 && text[(below[k - 1] ?? header).next] === quote,
    ) &&
    below.some(({ cells }) => cells.at(-1) !== '') &&
    new Set(below.map(({ cells }) => cells[0])).size === below.length &&
    text[0] === quote
  )
}

/** Some programs leave off a row's empty cells at the end. A row that is short for any other reason is refused. */
function checkShortRows(shortRows: number[], { text, isAligned }: OpenedText, { table, report }: Imported): void {
  const lastRow = table.rowNumbers[table.rowCount - 1]
  const short = shortRows.filter((number) => number >= table.rowNumbers[0] && number <= lastRow)
  if (short.length === 0) return
  if (isAligned)
    throw new InputError(
      `Row ${short[0]} has fewer cells than the header. Write NA in each empty cell, or save it as CSV.`,
    )
  if (shortRows.length === 1 && short[0] === lastRow && !isLineEnd(text.at(-1)))
    throw new InputError(
      `It ends in the middle of row ${lastRow}, so it may be cut short. Copy the file again, or complete or remove that row.`,
    )
  report.notes.push(`Row ${listed(short)} has fewer cells than the header; the last ones were taken as missing.`)
}

/** Read as Windows-1252, another script's words are garbled, and two of them may even become one. */
function doubtForeignText({ table, report }: Imported): void {
  const advice =
    'is in a code page that cannot be detected. Choose the encoding (read.encoding), such as windows-1251, gbk or shift_jis.'
  report.questions.push({ setting: 'encoding', message: `The text ${advice}` })
  for (const column of table.columns)
    if (column.type === 'category' && column.levels.some((level) => /[^ -~]/.test(level)))
      column.doubt = `The text in column ${quoted(column.name)} ${advice}`
}

export function read(bytes: Uint8Array, settings: ReadSettings, bodyOf: typeof readBody = readBody): Imported {
  const opened = openText(bytes, settings)
  const { text, encoding, separator } = opened
  const rows = sampleRows(text, separator, rowsSampled, settings.headerRow).filter(
    ({ cells }) => !/^sep=/.test(cells[0]),
  )
  checkSize(0, Math.max(0, ...rows.map(({ cells }) => cells.length)))
  const notes: string[] = []
  const header = headerOf(rows, settings.headerRow, notes) as Row
  const below = rows.filter(({ number }) => number > header.number)
  const names = hasRowNames(text, header, below) ? ['Row', ...header.cells] : header.cells
  const sample = markEvidence(below.flatMap(({ cells }) => cells.slice(0, 200)))
  const likelyMark =
    settings.decimal ?? (sample[','] > sample['.'] || (separator === ';' && sample['.'] === 0) ? ',' : '.')

  const attempt = (assumedMark?: DecimalMark): Imported | null => {
    const report: ImportReport = {
      used: { ...settings, encoding, separator, headerRow: header.number },
      questions: [],
      notes: [...notes],
    }
    const { shortRows, ...body } = bodyOf(text, {
      start: header.next,
      firstRow: header.number + 1,
      width: names.length,
      separator: separator.charCodeAt(0),
      mark: assumedMark,
    })
    const imported = typedTable({ header: names, ...body }, { settings, report, assumedMark, separator })
    if (imported && names.at(-1) !== '') checkShortRows(shortRows, opened, imported)
    return imported
  }
  // With no mark assumed, none can prove wrong.
  const imported = attempt(likelyMark) ?? (attempt() as Imported)
  if (settings.encoding || encoding !== 'windows-1252') return imported
  if (hasForeignWords(bytes)) doubtForeignText(imported)
  else
    imported.report.notes.push(
      'The text was read as Windows-1252. If letters look wrong, choose the encoding (read.encoding).',
    )
  return imported
}

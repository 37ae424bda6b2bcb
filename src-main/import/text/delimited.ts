import type { Decision } from '@shared/decision'
import { InputError } from '@shared/errors'
import type { ImportReport, RawPreview } from '@shared/import-report'
import type { ReadSettings } from '@shared/preparation'
import { counted, listed } from '@shared/text'
import type { Table } from '@main/data/table'
import { type RawRow, rowsSampled } from '@main/import/cells/header'
import { headerOf } from '@main/import/cells/header-rows'
import { markEvidence } from '@main/import/cells/numbers'
import { typedTable } from '@main/import/cells/typing'
import { hasForeignWords } from '@main/import/encoding'
import { checkSize } from '@main/import/limits'
import type { Imported } from '@main/import/reader'
import { type Body, type BodyLayout, readBody } from './body'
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
function shortRowDecisions(shortRows: number[], { text, isAligned }: OpenedText, { rowNumbers }: Table): Decision[] {
  const isShort = new Set(shortRows)
  const short = isShort.size > 0 ? [...rowNumbers.filter((number) => isShort.has(number))] : []
  if (short.length === 0) return []
  if (isAligned)
    throw new InputError(
      `Row ${short[0]} has fewer cells than the header. Write NA in each empty cell, or save it as CSV.`,
    )
  if (shortRows.length === 1 && short[0] === rowNumbers.at(-1) && !isLineEnd(text.at(-1)))
    throw new InputError(
      `It ends in the middle of row ${short[0]}, so it may be cut short. Copy the file again, or complete or remove that row.`,
    )
  return [
    {
      kind: 'short-rows',
      status: 'guessed',
      summary: `The last cells of ${counted(short.length, 'short row')} were taken as missing.`,
      evidence: `${short.length > 1 ? 'Rows' : 'Row'} ${listed(short)} ${short.length > 1 ? 'have' : 'has'} fewer cells than the header.`,
    },
  ]
}

/** A file whose dialect and header are known, and whose body is still to be read. */
export interface Head {
  text: Buffer
  layout: BodyLayout
  withBody(body: Body): Imported
}

export function read(bytes: Uint8Array, settings: ReadSettings): Imported {
  const head = readHead(bytes, settings)
  return head.withBody(readBody(head.text, head.layout))
}

export function readHead(bytes: Uint8Array, settings: ReadSettings): Head {
  const opened = openText(bytes, settings)
  const { text, encoding, separator } = opened
  const rows = sampleRows(text, separator, rowsSampled, settings.headerRow).filter(
    ({ cells }) => !/^sep=/.test(cells[0]),
  )
  checkSize(0, Math.max(0, ...rows.map(({ cells }) => cells.length)))
  const { decisions, otherNames, ...found } = headerOf(rows, settings)
  const [last, ...below] = rows.filter(({ number }) => number >= found.number)
  const header = { ...found, next: last.next }
  const names = hasRowNames(text, header, below) ? ['Row', ...header.cells] : header.cells
  const sample = markEvidence(below.flatMap(({ cells }) => cells.slice(0, 200)))
  const assumedMark =
    settings.decimal ?? (sample[','] > sample['.'] || (separator === ';' && sample['.'] === 0) ? ',' : '.')
  const layout: BodyLayout = {
    start: header.next,
    firstRow: header.number + 1,
    width: names.length,
    separator: separator.charCodeAt(0),
    mark: assumedMark,
    chosenRows: [settings.firstRow ?? 0, settings.lastRow ?? Infinity],
  }
  const report: ImportReport = { used: { headerRow: header.number, ...settings, encoding, separator }, notes: [] }
  const isGuessed = !settings.encoding && encoding === 'windows-1252'
  const codePage = isGuessed ? { isForeign: hasForeignWords(bytes), refuses: true } : undefined
  const context = { settings, report, assumedMark, separator, decisions, otherNames, codePage }
  const withBody = ({ shortRows, ...body }: Body): Imported => {
    const { table } = typedTable({ header: names, ...body }, context)
    if (names.at(-1) !== '') table.notes?.decisions?.push(...shortRowDecisions(shortRows, opened, table))
    return { table, report }
  }
  return { text, layout, withBody }
}

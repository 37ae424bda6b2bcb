import type { Decision, DecisionKind } from '@shared/decision'
import { InputError } from '@shared/errors'
import type { ReadSettings } from '@shared/preparation'
import type { Exclusion } from '@shared/result'
import { counted, listed, quoted } from '@shared/text'
import { pickIntegers, rowsWhere } from '@main/data/table'
import { tidy } from '@main/import/names'
import type { CellColumn, CellGrid } from './cell-column'
import { Figures } from './figures'
import { labelRowCount } from './label-rows'
import { firstNoteRow } from './note-rows'
import type { DecimalMark } from './numbers'
import { subtotalsOf } from './subtotal-rows'
import { firstSummaryRow, formulaSummaries } from './summary-rows'

/** A kind of row that is no data. */
interface RowRule {
  kind: DecisionKind
  key: 'skipNotes' | 'skipTotals' | 'skipUnprovenTotals' | 'skipLabelRows' | 'skipRepeatedNames'
  /** Completes "A row of …". */
  what: string
  /** Completes "Row 7 …" and "Rows 7 and 9 …". */
  why: [string, string]
}

const rules = {
  notes: {
    kind: 'notes',
    key: 'skipNotes',
    what: 'notes below the table',
    why: ['is text that fits no column', 'are text that fits no column'],
  },
  totals: {
    kind: 'totals',
    key: 'skipTotals',
    what: 'totals or other summaries',
    why: ['sums up other rows', 'sum up other rows'],
  },
  unproven: {
    kind: 'unproven-totals',
    key: 'skipUnprovenTotals',
    what: 'possible totals',
    why: ['looks like a total, but that is not proven', 'look like totals, but that is not proven'],
  },
  labels: {
    kind: 'label-rows',
    key: 'skipLabelRows',
    what: 'units or labels',
    why: [
      'has words where the rows below have values or levels',
      'have words where the rows below have values or levels',
    ],
  },
  names: {
    kind: 'repeated-names',
    key: 'skipRepeatedNames',
    what: 'repeated column names',
    why: ['is the same as the header', 'are the same as the header'],
  },
} satisfies Record<string, RowRule>

const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, k) => from + k)

/** Takes rows out of a grid, and accounts for each. */
class Trimmer {
  readonly exclusions: Exclusion[] = []
  readonly decisions: Decision[] = []
  readonly columns: CellColumn[]
  rowNumbers: Int32Array

  constructor(
    grid: CellGrid,
    private readonly settings: ReadSettings,
  ) {
    this.columns = grid.columns
    this.rowNumbers = grid.rowNumbers
  }

  get count(): number {
    return this.rowNumbers.length
  }

  /** `rows` are in ascending order. */
  exclude(rows: readonly number[], reason: string): void {
    if (rows.length === 0) return
    if (rows.length === this.count) throw new InputError('It has column names, but no rows of data.')
    this.exclusions.push({ reason, rows: rows.length, examples: rows.slice(0, 8).map((row) => this.rowNumbers[row]) })
    const goes = new Set(rows)
    const kept = rows[0] === this.count - rows.length ? rows[0] : rowsWhere(this.count, (row) => !goes.has(row))
    for (const column of this.columns) column.keep(kept)
    this.rowNumbers = typeof kept === 'number' ? this.rowNumbers.subarray(0, kept) : pickIntegers(this.rowNumbers, kept)
  }

  decide({ kind, key, what, why }: RowRule, rows: readonly number[], isProven: boolean = true): void {
    if (rows.length === 0) return
    const skips = this.settings[key] ?? isProven
    const isOne = rows.length === 1
    const cells = this.columns.flatMap((column) => column.writtenAt(rows[0]) ?? []).slice(0, 6)
    const start = cells.join(', ').replace(/^(.{60}).+/, '$1…')
    this.decisions.push({
      kind,
      status: this.settings[key] !== undefined ? 'chosen' : isProven ? 'guessed' : 'doubtful',
      summary: `${counted(rows.length, 'row')} of ${what} ${isOne ? 'was' : 'were'} ${skips ? 'skipped' : 'kept as data'}.`,
      evidence:
        `${isOne ? 'Row' : 'Rows'} ${listed(rows.map((row) => this.rowNumbers[row]))} ${why[Number(!isOne)]}. ` +
        `${isOne ? 'It' : 'The first'} begins ${quoted(start)}.`,
      setting: { path: [key], label: `Skip ${what}`, value: skips },
    })
    if (skips) this.exclude(rows, `A row of ${what}`)
  }
}

function repeatsOfHeader(names: readonly string[], { columns, count }: Trimmer): number[] {
  const canRepeat = columns.length > 1 && columns.every((column, j) => !names[j] || column.texts.includes(names[j]))
  const isRepeat = (row: number): boolean =>
    columns.every((column, j) => (column.writtenAt(row) ?? '') === (names[j] ?? ''))
  return [...rowsWhere(canRepeat ? count : 0, isRepeat)]
}

export const aboveChosenRows = 'Above the first row chosen'
export const belowChosenRows = 'Below the last row chosen'

export const noChosenRows = (first: number, last: number): InputError =>
  new InputError(
    `No data lie between the first and the last row that were chosen (read.firstRow, read.lastRow). Its rows run from ${first} to ${last}.`,
  )

function keepChosenRows(trimmer: Trimmer, { firstRow = 0, lastRow = Infinity }: ReadSettings): void {
  const { rowNumbers, count } = trimmer
  if (firstRow <= rowNumbers[0] && lastRow >= rowNumbers[count - 1]) return
  if (!rowNumbers.some((number) => number >= firstRow && number <= lastRow))
    throw noChosenRows(rowNumbers[0], rowNumbers[count - 1])
  trimmer.exclude([...rowsWhere(count, (row) => rowNumbers[row] < firstRow)], aboveChosenRows)
  trimmer.exclude([...rowsWhere(trimmer.count, (row) => trimmer.rowNumbers[row] > lastRow)], belowChosenRows)
}

function decideTotals(trimmer: Trimmer, figures: Figures[], grid: CellGrid, { firstRow, lastRow }: ReadSettings): void {
  const { rowNumbers, count, columns } = trimmer
  const hasFormula = new Set(grid.summaryRows)
  const flagged = [...rowsWhere(hasFormula.size > 0 ? count : 0, (row) => hasFormula.has(rowNumbers[row]))]
  const known = [...formulaSummaries(columns, flagged, count), ...range(firstSummaryRow(figures, count), count)]
  const isLeftOut = new Uint8Array(count)
  for (const row of known) isLeftOut[row] = 1
  const { proven, unproven } = subtotalsOf(figures, isLeftOut)
  const isOpenToGuess = (row: number): boolean => rowNumbers[row] !== firstRow && rowNumbers[row] !== lastRow
  const totals = [...new Set([...known, ...proven])].filter(isOpenToGuess).sort((a, b) => a - b)
  trimmer.decide(rules.totals, totals)
  const doubted = new Set(unproven.filter(isOpenToGuess).map((row) => rowNumbers[row]))
  const rows = rowsWhere(doubted.size > 0 ? trimmer.count : 0, (row) => doubted.has(trimmer.rowNumbers[row]))
  trimmer.decide(rules.unproven, [...rows], false)
}

export interface Trimmed extends Pick<Trimmer, 'rowNumbers' | 'exclusions' | 'decisions'> {
  /** The places of the columns that have a name or a value. */
  used: number[]
}

/** Takes out of the grid's columns the rows whose content proves that they are no data. Each is among the exclusions. */
export function trimmed(grid: CellGrid, settings: ReadSettings, assumedMark: DecimalMark | undefined): Trimmed {
  const { columns } = grid
  if (grid.rowNumbers.length === 0) throw new InputError('It has column names, but no rows of data.')
  const names = grid.header.map(tidy)
  const trimmer = new Trimmer(grid, settings)
  keepChosenRows(trimmer, settings)
  trimmer.decide(rules.names, repeatsOfHeader(names, trimmer))
  // A row that the user names as the first or the last is data.
  if (trimmer.rowNumbers[0] !== settings.firstRow)
    trimmer.decide(rules.labels, range(0, labelRowCount(columns, names, trimmer.count)))
  if (trimmer.rowNumbers.at(-1) !== settings.lastRow) {
    const first = firstNoteRow(columns, trimmer.rowNumbers, names.filter(Boolean).length)
    trimmer.decide(rules.notes, range(first, trimmer.count))
  }
  const figures = columns.map((cells, j) => {
    const chosen = settings.columns?.[names[j]]?.decimal ?? settings.decimal
    return new Figures(cells, assumedMark, chosen === 'both' ? undefined : chosen)
  })
  decideTotals(trimmer, figures, grid, settings)
  const used = [...columns.keys()].filter(
    (j) => names[j] || columns[j].hasNumbers() || columns[j].codes?.some((code) => code >= 0),
  )
  const { rowNumbers, exclusions, decisions } = trimmer
  return { used, rowNumbers, exclusions, decisions }
}

import { type CellObject, type Range, SSF, utils } from 'xlsx'
import { InputError } from '@shared/errors'
import type { ReadSettings } from '@shared/preparation'
import { listed, quoted } from '@shared/text'
import { dateText } from '@main/data/labels'
import { filledCells, findHeader, isValue, type RawRow, rowsSampled } from '@main/import/cells/header'
import type { Workbook } from './parse'

export type SheetRow = (CellObject | undefined)[]
type SheetRows = (SheetRow | undefined)[]

const summaryFormula =
  /^(?:ROUND\()?(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|COUNT|STDEV|MIN|MAX)[.A-Z]*\((?:\d+[,;])?(?:([A-Z]+)(\d+):\1(\d+)\)|[\w.]*\[)/

/** A merged cell shows its value in every row that it spans, as when a set's label is typed once. */
function withMergesFilled(given: SheetRows, merges: readonly Range[]): SheetRows {
  const rows = given.slice()
  for (const { s: start, e: end } of merges) {
    const cell = given[start.r]?.[start.c]
    for (let r = start.r + 1; cell && start.c === end.c && r <= Math.min(end.r, rows.length - 1); r++)
      if (given[r]?.some((each) => each?.v !== undefined))
        rows[r] = Object.assign(rows[r]?.slice() ?? [], { [start.c]: cell })
  }
  return rows
}

export class Sheet {
  readonly rows: SheetRows
  private readonly uses1904: boolean
  private readonly dateFormats = new Map<CellObject['z'], boolean>()

  constructor(
    private readonly workbook: Workbook,
    readonly name: string,
  ) {
    const sheet = workbook.Sheets[name]
    this.rows = withMergesFilled(sheet?.['!data'] ?? [], sheet?.['!merges'] ?? [])
    this.uses1904 = Boolean(workbook.Workbook?.WBProps?.date1904)
  }

  /** Days since 1970 if the cell is a date. It is worked out from the serial number, so no time zone comes into it. */
  daysIn({ t, v, z }: CellObject): number | undefined {
    if (v instanceof Date) return v.getTime() / 86_400_000
    if (t !== 'n' || typeof v !== 'number' || typeof z !== 'string') return undefined
    // A format with only hours and minutes is a duration.
    if (!this.dateFormats.has(z))
      this.dateFormats.set(z, SSF.is_date(z) && /[dy]|mmm/i.test(z.replace(/"[^"]*"|\[[^\]]*\]/g, '')))
    // A formula that points at an empty cell gives 0, which is no date.
    if (!this.dateFormats.get(z) || (v === 0 && !this.uses1904)) return undefined
    if (this.uses1904) return v - 24_107
    // Excel counts a 29 February 1900 that never was.
    return v - (v < 60 && !this.workbook.savedByCalc ? 25_568 : 25_569)
  }

  textIn(cell: CellObject | undefined): string {
    if (cell?.t === 'e') return '#N/A'
    if (cell?.v === undefined || cell.t === 'z') return ''
    const days = this.daysIn(cell)
    return days !== undefined ? dateText(days) : cell.t === 'b' ? String(Boolean(cell.v)).toUpperCase() : String(cell.v)
  }

  /** In an OpenDocument file, a formula without a result is one that gives "". */
  isUncalculated({ f, t, v }: CellObject): boolean {
    return f !== undefined && !this.workbook.isOpenDocument && (t === 'z' || v === undefined)
  }

  /** Formulas that show nothing are often copied far below the data. */
  isFilled(cell: CellObject | undefined): boolean {
    return cell !== undefined && (cell.t === 'n' || this.isUncalculated(cell) || this.textIn(cell).trim() !== '')
  }

  /** All its numbers are formulas, and one is a total, a mean or the like of the rows above. */
  isSummary(index: number): boolean {
    const cells = this.rows[index] ?? []
    const summarizes = (cell: CellObject | undefined, j: number): boolean => {
      const match = summaryFormula.exec(cell?.f?.replaceAll('$', '') ?? '')
      if (!match) return false
      const [whole, column, , last] = match
      // A table's row of totals names its column, as in SUBTOTAL(109,Table1[age]).
      return column ? column === utils.encode_col(j) && Number(last) <= index : whole.startsWith('SUBTOTAL')
    }
    return cells.every((cell) => cell?.t !== 'n' || cell.f !== undefined) && cells.some(summarizes)
  }

  firstRows(count: number, from: number = 1): RawRow[] {
    const found: RawRow[] = []
    for (let index = from - 1; index < this.rows.length && found.length < count; index++) {
      const cells = Array.from(this.rows[index] ?? [], (cell) => this.textIn(cell))
      if (cells.some((cell) => cell.trim())) found.push({ number: index + 1, cells })
    }
    return found
  }

  /** 2 for a header over rows with values, 1 for a table of words alone (which may be notes), and otherwise 0. */
  likeness(): number {
    const rows = this.firstRows(rowsSampled)
    const header = findHeader(rows)
    const below = rows
      .filter(({ number }) => header && number > header.number)
      .map(filledCells)
      .filter((cells) => cells.length > 1)
    if (!header || filledCells(header).length < 2 || below.length === 0) return 0
    return below.length > 1 && below.filter((cells) => cells.some(isValue)).length > 0.75 * below.length ? 2 : 1
  }
}

export function sheetOf(workbook: Workbook, wanted: ReadSettings['sheet']): Sheet {
  const names = workbook.SheetNames
  if (wanted === undefined) {
    const shown = names.filter((_, k) => !workbook.Workbook?.Sheets?.[k]?.Hidden)
    const sheets = (shown.length > 0 ? shown : names).map((name) => new Sheet(workbook, name))
    const likeness = sheets.map((sheet) => sheet.likeness())
    const best = Math.max(0, ...likeness)
    return (
      sheets.find((sheet, k) => likeness[k] === best && sheet.firstRows(1).length > 0) ?? new Sheet(workbook, names[0])
    )
  }
  const name =
    names.find((each) => each.trim().toLowerCase() === String(wanted).trim().toLowerCase()) ??
    (typeof wanted === 'number' ? names[wanted - 1] : undefined)
  if (name === undefined)
    throw new InputError(
      `It has no sheet ${quoted(wanted)} (read.sheet). Its sheets are ${listed(names.map(quoted), 20)}.`,
    )
  return new Sheet(workbook, name)
}

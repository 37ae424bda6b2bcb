import { dateText } from '@main/data/labels'
import type { RawRow } from '@main/import/cells/header'
import { checkSize } from '@main/import/limits'

/** The low bits of a cell's mark. The higher ones describe its formula. */
export const kinds = { empty: 0, number: 1, date: 2, text: 3, uncalculated: 4 } as const
export const kindBits = 7

export interface SheetColumn {
  /** A number, days since 1970, or a place in the sheet's texts. */
  values: Float64Array
  marks: Uint8Array
}

/** Cells that are merged down one column. */
export interface Merge {
  column: number
  firstRow: number
  lastRow: number
}

/** The texts of a workbook's cells. */
export class Texts {
  private readonly places = new Map<string, number>()

  constructor(readonly all: string[] = []) {}

  placeOf(text: string): number {
    const known = this.places.get(text)
    if (known !== undefined) return known
    // The look-up only saves memory, and a column of ids would make it outgrow what a Map holds.
    if (this.places.size < 2 ** 20) this.places.set(text, this.all.length)
    return this.all.push(text) - 1
  }
}

function resized<Values extends Float64Array | Int32Array | Uint8Array>(old: Values, larger: Values): Values {
  larger.set(old)
  return larger
}

/** A sheet's cells in typed columns, as both readers fill it. It keeps only the rows and columns that have a value. */
export class Sheet {
  readonly columns: (SheetColumn | undefined)[] = []
  rowCount = 0
  /** The sheet's own number of each row that is kept. */
  rowNumbers = new Int32Array(16)
  private columnCount = 0

  constructor(
    readonly name: string,
    readonly texts: Texts,
  ) {}

  /** Rows must come in order. */
  put(rowNumber: number, column: number, mark: number, value: number): void {
    if (this.rowCount === 0 || this.rowNumbers[this.rowCount - 1] !== rowNumber) this.addRow(rowNumber)
    const { values, marks } = this.columns[column] ?? this.addColumn(column)
    values[this.rowCount - 1] = value
    marks[this.rowCount - 1] = mark
  }

  putText(rowNumber: number, column: number, formulaBits: number, text: string): void {
    this.put(rowNumber, column, kinds.text | formulaBits, this.texts.placeOf(text))
  }

  private addRow(rowNumber: number): void {
    if (this.rowCount === this.rowNumbers.length) {
      checkSize(this.rowCount + 1, this.columnCount)
      const capacity = 2 * this.rowCount
      this.rowNumbers = resized(this.rowNumbers, new Int32Array(capacity))
      this.columns.forEach((column) => {
        if (!column) return
        column.values = resized(column.values, new Float64Array(capacity))
        column.marks = resized(column.marks, new Uint8Array(capacity))
      })
    }
    this.rowNumbers[this.rowCount++] = rowNumber
  }

  private addColumn(column: number): SheetColumn {
    checkSize(this.rowCount, ++this.columnCount)
    checkSize(0, column + 1)
    while (this.columns.length < column) this.columns.push(undefined)
    const capacity = this.rowNumbers.length
    return (this.columns[column] = { values: new Float64Array(capacity), marks: new Uint8Array(capacity) })
  }

  /** The first kept row with this number or a higher one. */
  rowFrom(rowNumber: number): number {
    let [low, high] = [0, this.rowCount]
    while (low < high) {
      const middle = (low + high) >> 1
      if (this.rowNumbers[middle] < rowNumber) low = middle + 1
      else high = middle
    }
    return low
  }

  /** A merged cell shows its value in every row that it spans, as when a set's label is typed once. */
  fillDown({ column, firstRow, lastRow }: Merge): void {
    const [cells, first, end] = [this.columns[column], this.rowFrom(firstRow), this.rowFrom(lastRow + 1)]
    if (!cells?.marks[first] || this.rowNumbers[first] !== firstRow) return
    cells.values.fill(cells.values[first], first, end)
    cells.marks.fill(cells.marks[first], first, end)
  }

  textAt(row: number, column: number): string {
    const cells = this.columns[column]
    const kind = (cells?.marks[row] ?? kinds.empty) & kindBits
    if (!cells || kind === kinds.empty || kind === kinds.uncalculated) return ''
    const value = cells.values[row]
    return kind === kinds.text ? this.texts.all[value] : kind === kinds.date ? dateText(value) : String(value)
  }

  /** The first rows that show anything, from the one with the number `from`. */
  firstRows(count: number, from: number = 1): RawRow[] {
    const found: RawRow[] = []
    for (let row = this.rowFrom(from); row < this.rowCount && found.length < count; row++) {
      const cells = this.columns.map((_, column) => this.textAt(row, column))
      while (cells.at(-1) === '') cells.pop()
      if (cells.some((cell) => cell.trim())) found.push({ number: this.rowNumbers[row], cells })
    }
    return found
  }
}

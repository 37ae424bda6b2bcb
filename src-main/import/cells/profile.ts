import { type CellColumn, dateCell } from './cell-column'
import { splitDate } from './dates'
import { isValue } from './header'

const mostRowsSampled = 200

export const hasValue = (column: CellColumn, row: number): boolean =>
  !Number.isNaN(column.numbers[row]) || isValue(column.textAt(row) ?? '')

const isDate = (column: CellColumn, row: number): boolean =>
  column.decimals[row] === dateCell || splitDate(column.textAt(row) ?? '') !== undefined

/** P7 and P123 have one shape. A text without digits has none. */
const shapeOf = (text: string): string | undefined =>
  /\d/.test(text) && !text.includes(' ') ? text.replace(/\d+/g, '0').replace(/\p{L}+/gu, 'a') : undefined

/** What a column's ordinary cells are like. */
export interface Habits {
  /** Numbers or dates. */
  holdsValues: boolean
  /** Whether each is a date. */
  kinds: Set<boolean>
  isAlwaysFilled: boolean
  /** No text repeats, as with ids and names. */
  isDistinct: boolean
  /** Few texts, each in several rows. */
  holdsLevels: boolean
  texts: Set<string>
  shapes: Set<string | undefined>
}

/** The body of a table, against which a row at its edge is judged: a row whose cells fit their columns is data. */
export class Profile {
  private readonly rows: number[]
  private readonly known = new Map<CellColumn, Habits>()

  /** The body lies from row `from` up to `to`. */
  constructor(
    readonly columns: readonly CellColumn[],
    from: number,
    to: number,
    isOrdinary: (row: number) => boolean = () => true,
  ) {
    const count = Math.max(0, Math.min(to - from, mostRowsSampled))
    this.rows = Array.from({ length: count }, (_, k) => from + Math.floor((k * (to - from)) / count)).filter(isOrdinary)
  }

  habitsOf(column: CellColumn): Habits {
    const known = this.known.get(column)
    if (known) return known
    const filled = this.rows.filter((row) => column.isFilled(row))
    const words = filled.flatMap((row) => (hasValue(column, row) ? [] : (column.textAt(row) ?? [])))
    const texts = new Set(words)
    const holdsValues = filled.length > 0 && words.length <= filled.length / 4
    const habits = {
      holdsValues,
      kinds: new Set(filled.filter((row) => hasValue(column, row)).map((row) => isDate(column, row))),
      isAlwaysFilled: filled.length > 0 && filled.length === this.rows.length,
      isDistinct: !holdsValues && words.length > 0 && texts.size === words.length,
      holdsLevels: !holdsValues && words.length > 0 && texts.size <= words.length / 2,
      texts,
      shapes: new Set(words.map(shapeOf).filter(Boolean)),
    }
    this.known.set(column, habits)
    return habits
  }

  /** The cell speaks for its row being data: a value among values, a level that others have, or an id like theirs. */
  fits(column: CellColumn, row: number): boolean {
    if (!column.isFilled(row)) return false
    const { holdsValues, kinds, texts, shapes } = this.habitsOf(column)
    const text = column.textAt(row) ?? ''
    if (hasValue(column, row)) return holdsValues ? kinds.has(isDate(column, row)) : texts.size > 0
    return /[\p{L}\d]/u.test(text) && (texts.has(text) || shapes.has(shapeOf(text)))
  }

  /** How many of the columns that the body always fills are empty in the row. */
  gapsIn(row: number): number {
    return this.columns.filter((column) => !column.isFilled(row) && this.habitsOf(column).isAlwaysFilled).length
  }
}

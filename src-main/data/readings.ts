import { type ColumnReading, columnReadingShape } from '@shared/column-reading'
import type { Decision } from '@shared/decision'
import type { Step } from '@shared/preparation'
import { noteOfDecision } from './decisions'
import type { Column, Table } from './table'

/** What an analysis implies about a column without saying so. */
export interface ColumnUse {
  /** The levels that its settings and steps name, as they spell them. */
  named: string[]
  /** The codes that it lists as missing. */
  missing: string[]
  /** It names sets, strata, clusters or people. */
  isLabel: boolean
}

/** Makes a column from its cells, and says what that took. */
export type ColumnReader = (reading: ColumnReading, use: ColumnUse) => { column: Column; decisions: Decision[] }

const noUse: ColumnUse = { named: [], missing: [], isLabel: false }

/** By a column's array, so that a table stays plain data, and a column that a step has changed has no reader. */
const readers = new WeakMap<Float64Array | Int32Array, (reading: ColumnReading, use: ColumnUse) => Column>()

const arrayOf = (column: Column): Float64Array | Int32Array =>
  column.type === 'category' ? column.codes : column.values

/** Reads a column, and remembers how, so that an analysis can settle a guess without opening the file again. */
export function readColumn(reader: ColumnReader, given: ColumnReading = {}): Column {
  const read = (reading: ColumnReading, use: ColumnUse): Column => {
    const { column, decisions } = reader({ ...given, ...reading }, use)
    return decisions.length > 0 ? { ...column, notes: decisions.map(noteOfDecision) } : column
  }
  const column = read({}, noUse)
  readers.set(arrayOf(column), read)
  return column
}

interface Wish {
  reading: ColumnReading
  use: ColumnUse
}

function wishesOf(steps: readonly Step[], labelColumns: readonly string[]): Map<string, Wish> {
  const wishes = new Map<string, Wish>()
  const wishOf = (name: string): Wish => {
    const wish = wishes.get(name) ?? { reading: {}, use: { named: [], missing: [], isLabel: false } }
    wishes.set(name, wish)
    return wish
  }
  const textsOf = (values: readonly unknown[]): string[] => values.flat().map((value) => String(value).trim())
  for (const name of labelColumns) wishOf(name).use.isLabel = true
  for (const step of steps) {
    if (step.step === 'merge') wishOf(step.column).use.named.push(...step.levels)
    if (step.step === 'combine' && labelColumns.includes(step.name))
      for (const name of step.columns) wishOf(name).use.isLabel = true
    if (step.step !== 'column') continue
    const { reading, use } = wishOf(step.column)
    const { order = [], reference = [], event = [], labels = {}, missing = [] } = step.settings
    const said = Object.entries(step.settings).filter(
      ([key, value]) => key in columnReadingShape && value !== undefined,
    )
    Object.assign(reading, Object.fromEntries(said))
    use.named.push(...textsOf([order, reference, event, Object.keys(labels)]))
    use.missing.push(...textsOf(missing))
  }
  return wishes
}

function reread(column: Column, { reading, use }: Wish): Column {
  const { type, ...others } = reading
  const isTold = Object.keys(others).length > 0 || type === 'date'
  const read = (isTold || column.notes) && readers.get(arrayOf(column))?.(reading, use)
  if (!read) return column
  // Text that could not be read as numbers or dates is in no doubt as text.
  const isText = type === 'category' && read.type !== 'category'
  const notes = read.notes?.filter(({ decision }) => !isText || decision?.status !== 'open')
  const isSame = !isTold && JSON.stringify(notes) === JSON.stringify(column.notes)
  return isSame ? column : { ...read, name: column.name, notes }
}

/** The latest few outcomes for each table, so that the cache of steps is given the same object for the same wishes. */
const settled = new WeakMap<Table, Map<string, Table>>()
const mostSettled = 4

/** A table as read, with the guesses about its columns settled by the steps' settings. It comes before any step. */
export function withReadings(table: Table, steps: readonly Step[], labelColumns: readonly string[] = []): Table {
  const wishes = wishesOf(steps, labelColumns)
  const relevant = table.columns.flatMap(({ name, notes }) => {
    const wish = wishes.get(name)
    return wish && (notes || Object.keys(wish.reading).length > 0) ? [[name, wish] as const] : []
  })
  if (relevant.length === 0) return table
  const key = JSON.stringify(relevant)
  const recent = settled.get(table) ?? new Map<string, Table>()
  const known = recent.get(key)
  if (known) return known
  const columns = table.columns.map((column) => {
    const wish = wishes.get(column.name)
    return wish ? reread(column, wish) : column
  })
  const outcome = columns.every((column, j) => column === table.columns[j]) ? table : { ...table, columns }
  settled.set(table, new Map([...recent, [key, outcome] as const].slice(-mostSettled)))
  return outcome
}

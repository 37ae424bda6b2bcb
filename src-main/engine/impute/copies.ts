import { InputError } from '@shared/errors'
import { quoted } from '@shared/text'
import { type Coding, labelOf } from '@main/data/coding'
import { reshaped } from '@main/data/flow'
import { evaluateCondition } from '@main/data/formula/evaluate'
import { Frame } from '@main/data/frame'
import { cellsOf, derivationOf, derivedCells, withCells } from '@main/data/lineage/derivation'
import { replacing } from '@main/data/steps/outcome'
import { columnOf, pickRows, rowKeysOf, rowName, type Table } from '@main/data/table'
import type { Vector } from '@main/numerics/matrix'

/** The imputed cells of one column. */
export interface Filled {
  column: string
  gaps: Int32Array
  /** By copy and gap. */
  cells: Vector[]
  /** For two values: the other cell and the event's, and by copy the log odds of the event less its random number. */
  pair?: { cells: [number, number]; margins: Vector[] }
}

export interface Shift {
  column: string
  by: number
  where?: string
}

/** The completed copies of a table, of which only the differences are kept. Plain data. */
export type Copies = {
  count: number
  /** Frozen, so that a term means the same in every copy. */
  codings: ReadonlyMap<string, Coding>
  /** The rows analysed, with their gaps. A stacked file may not have them. */
  observed?: Table
} & (
  | { kind: 'made'; observed: Table; filled: Filled[]; shift?: Shift }
  /** A row that lacks one of the `required` columns is left out. */
  | { kind: 'stacked'; table: Table; rows: Int32Array[]; required: string[] }
)

function withFilled(observed: Table, filled: readonly Filled[], cellsFor: (each: Filled) => Vector): Table {
  let table = observed
  for (const each of filled) {
    const column = columnOf(observed, each.column)
    const cells = cellsOf(column).slice()
    cellsFor(each).forEach((cell, k) => (cells[each.gaps[k]] = cell))
    table = replacing(table, withCells(column, cells))
  }
  const changed = new Set(filled.map(({ column }) => column))
  for (const name of observed.lineage?.keys() ?? []) {
    const how = derivationOf(observed, name)
    if (changed.has(name) || !how?.inputs.some((input) => changed.has(input))) continue
    const inputs = how.inputs.map((input) => cellsOf(columnOf(table, input)))
    table = replacing(table, withCells(columnOf(observed, name), derivedCells(observed, name, how, inputs)))
    changed.add(name)
  }
  return table
}

function shiftedCells({ gaps, cells, pair }: Filled, copy: number, by: number, holds?: Vector): Vector {
  return cells[copy].map((cell, k) => {
    if (holds && !holds[gaps[k]]) return cell
    return pair ? pair.cells[Number(pair.margins[copy][k] + by > 0)] : cell + by
  })
}

/** Copy k, from 0, with every derived column worked out from its completed sources. */
export function copyOf(copies: Copies, copy: number): Table {
  if (copies.kind === 'stacked') {
    const own = pickRows(copies.table, copies.rows[copy])
    const table = { ...reshaped(copies.table, own, 'The rows of one imputation'), rowKeys: rowKeysOf(own) }
    return new Frame(table).complete(copies.required).table
  }
  const { observed, filled, shift, codings } = copies
  const table = withFilled(observed, filled, ({ cells }) => cells[copy])
  if (!shift) return table
  const holds = shift.where?.trim() ? evaluateCondition(table, shift.where) : undefined
  const shifted = withFilled(observed, filled, (each) =>
    each.column === shift.column ? shiftedCells(each, copy, shift.by, holds) : each.cells[copy],
  )
  for (const column of shifted.columns.filter(({ name }) => codings.has(name))) {
    const row = cellsOf(column).findIndex(Number.isNaN)
    if (row >= 0)
      throw new InputError(
        `The shift leaves ${quoted(labelOf(column))} with no value in row ${rowName(shifted, row)}, as with the log of a number below 0. Use a smaller one.`,
      )
  }
  return shifted
}

import { InputError } from '@shared/errors'
import { evaluateLeniently } from '@main/data/formula/evaluate'
import { type Column, columnOf, type Table } from '@main/data/table'

/** How a column follows from others, with all that its step learnt from the data frozen. Plain data. */
export type Derivation = { inputs: string[] } & (
  | { kind: 'formula'; formula: string; /** What the formula calls each input. */ names: string[] }
  | { kind: 'bands'; points: number[] }
  /** The input held within two ends or, for a jump, whether it is above the first. */
  | { kind: 'stretch'; from: number; to: number; isJump: boolean }
  | { kind: 'lookup'; cells: Map<string, number> }
)

/** By column, each after those that it is made from. */
export type Lineage = ReadonlyMap<string, Derivation>

/** A column's numbers or level codes, with NaN in a gap. The array may be the column's own. */
export function cellsOf(column: Column): Float64Array {
  if (column.type !== 'category') return column.values
  const cells = new Float64Array(column.codes.length)
  for (let row = 0; row < cells.length; row++) cells[row] = column.codes[row] < 0 ? NaN : column.codes[row]
  return cells
}

export function withCells(column: Column, cells: Float64Array): Column {
  if (column.type !== 'category') return { ...column, values: cells, written: undefined }
  const codes = new Int32Array(cells.length)
  for (let row = 0; row < codes.length; row++) codes[row] = Number.isNaN(cells[row]) ? -1 : cells[row]
  return { ...column, codes }
}

export const lookupKey = (inputs: readonly Float64Array[], row: number): string =>
  inputs.map((cells) => cells[row]).join(' ')

/** A column of `table`, worked out from other cells of its inputs. NaN where it then has no value. */
export function derivedCells(table: Table, name: string, how: Derivation, inputs: Float64Array[]): Float64Array {
  const [first] = inputs
  if (how.kind === 'lookup') return first.map((_, row) => how.cells.get(lookupKey(inputs, row)) ?? NaN)
  if (how.kind === 'stretch')
    return first.map((value) =>
      how.isJump ? Number(value > how.from) + 0 * value : Math.min(Math.max(value, how.from), how.to),
    )
  if (how.kind === 'bands')
    return first.map((value) => how.points.reduce((band, point) => band + Number(value >= point), 0 * value))
  try {
    return formulaCells(table, name, how, inputs)
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    if (first.length < 2) return first.map(() => NaN)
    // Halving finds the rows that the formula refuses.
    const cells = new Float64Array(first.length)
    const half = first.length >> 1
    for (const [from, to] of [
      [0, half],
      [half, first.length],
    ])
      cells.set(
        derivedCells(
          table,
          name,
          how,
          inputs.map((each) => each.subarray(from, to)),
        ),
        from,
      )
    return cells
  }
}

function formulaCells(
  table: Table,
  name: string,
  how: Derivation & { kind: 'formula' },
  inputs: Float64Array[],
): Float64Array {
  const columns = how.inputs.map((input, k) => ({
    ...withCells(columnOf(table, input), inputs[k]),
    name: how.names[k],
  }))
  const made = evaluateLeniently({ rowCount: inputs[0].length, columns, rowNumbers: new Int32Array(0) }, how.formula)
  const own = columnOf(table, name)
  if (made.type !== 'category' || own.type !== 'category') return cellsOf(made)
  const codes = made.levels.map((level) => own.levels.indexOf(level))
  return cellsOf({ ...own, codes: made.codes.map((code) => codes[code] ?? -1) })
}

/** How a column is made, unless it has no gap or is made from no other: then it is a source. */
export function derivationOf(table: Table, name: string): Derivation | undefined {
  const derivation = table.lineage?.get(name)
  return derivation && cellsOf(columnOf(table, name)).includes(NaN) ? derivation : undefined
}

export function sourcesOf(table: Table, name: string): string[] {
  return [...new Set(derivationOf(table, name)?.inputs.flatMap((input) => sourcesOf(table, input)) ?? [name])]
}

// A column that a later step changed or removed is kept as it then stood, under a name that no file can have.
const mark = '\u0000'
export const earlierName = (name: string, step: number): string => `${name}${mark}${step}`
export const plainName = (name: string): string => name.split(mark)[0]

import { InputError } from '@shared/errors'
import { binaryOf } from '@main/data/binary'
import { categoryOf } from '@main/data/coding'
import { cellsOf } from '@main/data/lineage/derivation'
import { columnOf, pickNumbers, rowsWhere, type Table } from '@main/data/table'
import type { Vector } from '@main/numerics/matrix'
import { chainsOf } from '@main/models/imputation/chain'
import { termsOfSources } from '@main/models/imputation/design-terms'
import type { Chain, Draws } from '@main/models/imputation/problem'
import { defineTask, type Runner } from '@main/models/task'
import type { Copies, Filled } from './copies'
import type { Plan } from './plan'

const chainTask = defineTask<{ plan: Plan; first: number }, Chain>('engine/impute', ({ plan, first }) => {
  const chain = chainsOf(plan.problem, termsOfSources(plan.table, plan.design, plan.columns))
  return (index, progress) => chain(first + index, progress)
})

/** The chains so far, and further ones up to `count`. */
export async function chainsUpTo(count: number, plan: Plan, runner: Runner, earlier: Chain[] = []): Promise<Chain[]> {
  const first = earlier.length
  const label = `Filling in missing values (imputations ${first + 1} to ${count})`
  return [...earlier, ...(await runner.map(chainTask, { plan, first }, count - first, { label }))]
}

/** Whether, of a column's two values, that in one row is the event or else the level that is not the reference. */
function isEventIn(table: Table, name: string, row: number, otherRow: number): boolean {
  const column = columnOf(table, name)
  try {
    if (column.event !== undefined) return binaryOf(table, column).values[row] === 1
  } catch (error) {
    if (!(error instanceof InputError)) throw error
  }
  const order = column.type === 'category' ? categoryOf(column).codes : column.values
  return order[row] > order[otherRow]
}

/** `levels` are the sampler's values of the column. */
function filledOf(
  table: Table,
  name: string,
  levels: Vector,
  draws: Draws[],
  cellsIn: (draws: Draws) => Vector,
  isOutcome: boolean,
): Filled {
  const cells = cellsOf(columnOf(table, name))
  const filled = {
    column: name,
    gaps: rowsWhere(cells.length, (row) => Number.isNaN(cells[row])),
    cells: draws.map(cellsIn),
  }
  const margins = draws.flatMap((each) => each.margins ?? [])
  if (margins.length === 0) return filled
  const [first, second] = [levels.indexOf(0), levels.indexOf(1)]
  if (isOutcome || isEventIn(table, name, second, first))
    return { ...filled, pair: { cells: [cells[first], cells[second]], margins } }
  return {
    ...filled,
    pair: { cells: [cells[second], cells[first]], margins: margins.map((each) => each.map((margin) => -margin)) },
  }
}

export function copiesOf(plan: Plan, chains: readonly Chain[]): Copies & { kind: 'made' } {
  const { table, columns, outcome, problem } = plan
  const filled = columns.flatMap((name, variable) => {
    const draws = chains.map((chain) => chain.variables[variable])
    const cells = cellsOf(columnOf(table, name))
    const cellsIn = ({ values }: Draws): Vector => pickNumbers(cells, values)
    return cells.includes(NaN) ? [filledOf(table, name, problem.variables[variable].values, draws, cellsIn, false)] : []
  })
  if (outcome !== undefined && 'y' in problem.outcome) {
    const { y, kind } = problem.outcome
    const cells = cellsOf(columnOf(table, outcome))
    const cellOfLevel = new Map(Array.from(y, (level, row) => [level, cells[row]]))
    const cellsIn = ({ values }: Draws): Vector =>
      kind === 'linear' ? values : values.map((level) => cellOfLevel.get(level) ?? NaN)
    const draws = chains.flatMap((chain) => chain.outcome ?? [])
    filled.push(filledOf(table, outcome, y, draws, cellsIn, true))
  }
  return { kind: 'made', count: chains.length, codings: plan.design.codings, observed: table, filled }
}

import { columnsInFormula, type Formula, parseFormula } from '@shared/formula'
import { changesRows, columnsAltered, columnsMade, type Step } from '@shared/steps/catalog'
import { labelOf } from '@main/data/coding'
import { labelsOf } from '@main/data/labels'
import { applyStep } from '@main/data/steps/apply'
import { cuttingOf } from '@main/data/steps/cut'
import { type Column, columnOf, hasColumn, pickColumnRows, rowKeysOf, type Table } from '@main/data/table'
import { cellsOf, type Derivation, earlierName, lookupKey, plainName } from './derivation'

interface Applied {
  before: Table
  step: Step
  after: Table
}

/** These keep some of the rows as they are. After any other step that changes rows, the earlier ones cannot be replayed. */
const onlyDropRows: readonly Step['step'][] = ['filter', 'distinct', 'join']

/** Remembers the steps that make each table. Preparing tries some twice, and others on further tables. */
export class History {
  private readonly origins: WeakMap<Table, Applied> = new WeakMap()

  constructor(private readonly inner: typeof applyStep = applyStep) {}

  readonly apply: typeof applyStep = (before, step, other) => {
    const stepped = this.inner(before, step, other)
    const after = stepped.table
    if (after !== before && !this.origins.has(after)) this.origins.set(after, { before, step, after })
    return stepped
  }

  /** The steps, in order, since the table's rows last came to stand for something else. */
  stepsOf(table: Table): Applied[] {
    const last = this.origins.get(table)
    if (!last || (changesRows(last.step) && !onlyDropRows.includes(last.step.step))) return []
    return [...this.stepsOf(last.before), last]
  }
}

/** The most levels of a category that can be imputed. A column made from one with more is imputed itself. */
export const mostImputedLevels = 20

/** Functions that answer a gap with a value, make one, or depend on the other rows. */
const unreplayable = ['missing', 'first', 'ranknormal', 'datetime']

function canReplay(formula: Formula): boolean {
  if (formula.kind === 'column') return formula.text !== 'NA'
  return formula.kind !== 'call' || (!unreplayable.includes(formula.name) && formula.operands.every(canReplay))
}

function hasSameCells(a: Column, b: Column): boolean {
  const levelsOf = (column: Column): string =>
    column.type === 'category' ? JSON.stringify(column.levels) : column.type
  const [first, second] = [a, b].map(cellsOf)
  return levelsOf(a) === levelsOf(b) && first.every((cell, row) => Object.is(cell, second[row]))
}

function changes({ before, step, after }: Applied, name: string): boolean {
  if (!hasColumn(after, name)) return false
  if (!hasColumn(before, name) || columnsMade(step).includes(name)) return true
  return columnsAltered(step).includes(name) && !hasSameCells(columnOf(before, name), columnOf(after, name))
}

/** What each combination of the inputs became. Undefined if that is not one value, or if a gap was made or filled. */
function lookupOf({ before, after }: Applied, name: string, inputs: string[]): Derivation | undefined {
  const given = inputs.map((input) => cellsOf(columnOf(before, input)))
  const cells = new Map<string, number>()
  const isConsistent = cellsOf(columnOf(after, name)).every((cell, row) => {
    if (given.some((each) => Number.isNaN(each[row]))) return Number.isNaN(cell)
    const key = lookupKey(given, row)
    if (!cells.has(key)) cells.set(key, cell)
    return cells.get(key) === cell
  })
  return isConsistent ? { kind: 'lookup', inputs, cells } : undefined
}

/** With its inputs under the names that they had at the step. */
function derivationBy(applied: Applied, name: string): Derivation | undefined {
  const { before, step, after } = applied
  if (step.step === 'cut') return { kind: 'bands', inputs: [step.column], points: cuttingOf(before, step).points }
  if (step.step === 'combine') return lookupOf(applied, name, step.columns)
  if (step.step === 'derive') {
    const names = [...new Set(columnsInFormula(step.formula))].filter((each) => hasColumn(before, each))
    const isReplayed = names.length > 0 && canReplay(parseFormula(step.formula))
    return isReplayed ? { kind: 'formula', formula: step.formula, inputs: names, names } : undefined
  }
  if (step.step !== 'column' && step.step !== 'merge' && step.step !== 'indicator') return undefined
  const isRecoded = [columnOf(before, step.column), columnOf(after, name)].some(({ type }) => type === 'category')
  return isRecoded ? lookupOf(applied, name, [step.column]) : undefined
}

class Tracer {
  readonly columns: Map<string, Column> = new Map()
  readonly lineage: Map<string, Derivation> = new Map()

  constructor(
    private readonly table: Table,
    private readonly steps: Applied[],
    private readonly barred: readonly string[],
  ) {}

  private lastChange(name: string, end: number): number {
    let at = end - 1
    while (at >= 0 && !changes(this.steps[at], name)) at--
    return at
  }

  /** A column as it stood before a step, in the rows of the last table. */
  private columnBefore(name: string, end: number): Column {
    const at = this.lastChange(name, end)
    if (hasColumn(this.table, name) && at === this.lastChange(name, this.steps.length))
      return columnOf(this.table, name)
    const { before } = this.steps[end]
    const places = new Map(Array.from(rowKeysOf(before), (key, row) => [key, row]))
    const rows = rowKeysOf(this.table).map((key) => places.get(key) ?? -1)
    const column = columnOf(before, name)
    return { ...pickColumnRows(column, rows), name: earlierName(name, at), label: labelOf(column), notes: undefined }
  }

  /** Returns the name under which the column is kept. */
  trace(name: string, end: number = this.steps.length): string {
    const column = this.columnBefore(name, end)
    if (this.columns.has(column.name)) return column.name
    this.columns.set(column.name, column)
    const [at, cells] = [this.lastChange(name, end), cellsOf(column)]
    const how = at >= 0 && cells.includes(NaN) ? derivationBy(this.steps[at], name) : undefined
    if (!how || how.inputs.some((input) => this.barred.includes(input))) return column.name
    const inputs = how.inputs.map((input) => this.columnBefore(input, at))
    const given = inputs.map(cellsOf)
    const hasOwnGaps = cells.some((cell, row) => Number.isNaN(cell) && !given.some((each) => Number.isNaN(each[row])))
    const isTooFine = inputs.some(
      (input, k) =>
        input.type === 'category' && given[k].includes(NaN) && labelsOf(input).levels.length > mostImputedLevels,
    )
    if (!hasOwnGaps && !isTooFine)
      this.lineage.set(column.name, { ...how, inputs: how.inputs.map((input) => this.trace(input, at)) })
    return column.name
  }

  /** A column that was merged or recoded is imputed in its new form, unless another was made from the old one. */
  dropNeedlessVersions(): void {
    for (const [name, { inputs }] of this.lineage) {
      const [input] = inputs
      const uses = [...this.lineage.values()].filter((each) => each.inputs.includes(input)).length
      if (plainName(input) !== plainName(name) || this.lineage.has(input) || uses > 1) continue
      this.lineage.delete(name)
      this.columns.delete(input)
    }
  }
}

/**
 * Traces the incomplete ones among some columns back to those that they were made from, but never to a `barred` one.
 * Gives the table with its lineage and with every column that this names, and those names.
 */
export function withLineage(
  table: Table,
  history: History,
  names: readonly string[],
  barred: readonly string[],
): { table: Table; traced: string[] } {
  const tracer = new Tracer(table, history.stepsOf(table), barred)
  for (const name of names) tracer.trace(name)
  tracer.dropNeedlessVersions()
  const earlier = [...tracer.columns.values()].filter(({ name }) => !hasColumn(table, name))
  return {
    table: { ...table, columns: [...table.columns, ...earlier], lineage: tracer.lineage },
    traced: [...tracer.columns.keys()],
  }
}

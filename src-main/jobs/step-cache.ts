import { InputError } from '@shared/errors'
import type { Step } from '@shared/preparation'
import type { StepSummary } from '@shared/steps/definition'
import { isCopiedOnDemand } from '@main/data/repeat-rows'
import { applyStep, type Stepped } from '@main/data/steps/apply'
import type { Table } from '@main/data/table'

/** What a level's text and its place in the list take, roughly. */
const bytesOfLevel = 48

/** The arrays that a table holds, with their sizes. Tables share the columns that a step left alone. */
function arraysOf({ columns, rowNumbers, rowKeys, origins }: Table): Map<object, number> {
  const arrays = new Map<object, number>([[columns, 8 * columns.length]])
  const add = (array?: ArrayBufferView): unknown => array && arrays.set(array.buffer, array.buffer.byteLength)
  for (const array of [rowNumbers, rowKeys, origins?.codes]) add(array)
  for (const column of columns) {
    if (isCopiedOnDemand(column)) {
      arrays.set(column, (column.type === 'category' ? 4 : 8) * rowNumbers.length)
      continue
    }
    const labels = column.type === 'category' ? column : column.written
    if (column.type !== 'category') add(column.values)
    add(labels?.codes)
    if (labels) arrays.set(labels.levels, bytesOfLevel * labels.levels.length)
    for (const { cells } of column.notes ?? []) add(cells)
  }
  return arrays
}

/** A table, known by how it came about. It keeps its id and its summary when the table itself is let go. */
interface Stage {
  id: number
  summary?: StepSummary
  table?: Table
}

export interface Replayed {
  /** After the steps or, if one fails, as it stands before that one. */
  table: Table
  /** One for each step that was applied. */
  summaries: StepSummary[]
  failedStep?: { index: number; message: string }
}

const mostStages = 5000
/** A step's preview needs the tables before and after it, however large they are. */
const leastTablesKept = 2

/** Remembers what steps gave, so that editing a late one does not replay those before it. */
export class StepCache {
  private readonly stageOfTable = new WeakMap<Table, Stage>()
  /** Both in the order of their last use. */
  private readonly stages = new Map<string, Stage>()
  private readonly kept = new Map<Stage, Map<object, number>>()
  private readonly users = new Map<object, number>()
  private lastId = 0
  private bytes = 0

  constructor(
    private readonly mostBytes: number = 600 * 2 ** 20,
    private readonly work: typeof applyStep = applyStep,
  ) {}

  get bytesKept(): number {
    return this.bytes
  }

  private stageOf(table: Table): Stage {
    const stage = this.stageOfTable.get(table) ?? { id: ++this.lastId }
    this.stageOfTable.set(table, stage)
    return stage
  }

  private stageAfter(before: Stage, step: Step, other: Table | undefined): Stage {
    const key = JSON.stringify([before.id, other && this.stageOf(other).id, step])
    const stage = this.stages.get(key) ?? { id: ++this.lastId }
    this.stages.delete(key)
    this.stages.set(key, stage)
    if (this.stages.size > mostStages) this.stages.delete(this.stages.keys().next().value ?? key)
    return stage
  }

  private count(arrays: Map<object, number>, change: 1 | -1): void {
    for (const [array, size] of arrays) {
      const users = (this.users.get(array) ?? 0) + change
      if (users === 0) this.users.delete(array)
      else this.users.set(array, users)
      if (users === (change > 0 ? 1 : 0)) this.bytes += change * size
    }
  }

  private keep(stage: Stage, table: Table): void {
    const arrays = this.kept.get(stage) ?? arraysOf(table)
    if (!this.kept.delete(stage)) this.count(arrays, 1)
    this.kept.set(Object.assign(stage, { table }), arrays)
    this.stageOfTable.set(table, stage)
    for (const [oldest, held] of this.kept) {
      if (this.bytes <= this.mostBytes || this.kept.size <= leastTablesKept) return
      this.kept.delete(oldest)
      this.count(held, -1)
      oldest.table = undefined
    }
  }

  readonly apply = (before: Table, step: Step, other?: Table): Stepped => {
    const stage = this.stageAfter(this.stageOf(before), step, other)
    const { table, summary } =
      stage.table && stage.summary ? { table: stage.table, summary: stage.summary } : this.work(before, step, other)
    stage.summary = summary
    this.keep(stage, table)
    return { table, summary }
  }

  /** Goes on from the latest of the steps whose table is still kept. */
  replay(source: Table, steps: readonly Step[], otherOf: (step: Step) => Table | undefined): Replayed {
    let [table, done] = [source, 0]
    const summaries: StepSummary[] = []
    const failed = (index: number, error: unknown): Replayed => {
      if (!(error instanceof InputError)) throw error
      return { ...this.replay(source, steps.slice(0, index), otherOf), failedStep: { index, message: error.message } }
    }
    let stage = this.stageOf(source)
    for (const [index, step] of steps.entries()) {
      try {
        stage = this.stageAfter(stage, step, otherOf(step))
      } catch (error) {
        return failed(index, error)
      }
      if (!stage.summary) break
      summaries.push(stage.summary)
      if (stage.table) [table, done] = [stage.table, index + 1]
    }
    if (done > 0) this.keep(this.stageOf(table), table)
    for (let index = done; index < steps.length; index++) {
      try {
        ;({ table, summary: summaries[index] } = this.apply(table, steps[index], otherOf(steps[index])))
      } catch (error) {
        return failed(index, error)
      }
    }
    return { table, summaries }
  }
}

import type { Plot } from '@shared/plot'
import type { Result } from '@shared/result'

/** Tells how far one item has come, from 0 to 1. A snapshot (a trace so far) is passed on to `preview`. */
export type ItemProgress<Snapshot> = (fraction: number, snapshot?: Snapshot) => void

/** Independent items of work (chains, resamples, refits) that any thread may take. */
export interface Task<Input, Output, Snapshot = never> {
  name: string
  /** Called once on each thread. Input and output are copied between threads, so they must be plain data. */
  prepare: (input: Input) => (index: number, progress: ItemProgress<Snapshot>) => Output | Promise<Output>
}

export interface MapOptions<Snapshot> {
  /** What the progress bar says, such as "Resampling". */
  label: string
  /** Each item is long (a chain), so further threads start at once and not only when the first items prove slow. */
  long?: boolean
  /** Makes live plots from the latest snapshot of each item. */
  preview?: (snapshots: (Snapshot | undefined)[]) => Plot[]
}

export interface Runner {
  /** The outputs of items 0 to count - 1, in order. An item's output must depend on the input and its index alone. */
  map<Input, Output, Snapshot>(
    task: Task<Input, Output, Snapshot>,
    input: Input,
    count: number,
    options: MapOptions<Snapshot>,
  ): Promise<Output[]>
  /** For a long stretch of work outside `map`. It is cheap enough to call at every iteration. */
  progress(label: string, fraction: number): void
  /** Present where somebody is watching. See `Context.showEarly`. */
  showEarly?: (result: Result) => void
}

const tasks = new Map<string, Task<never, unknown, unknown>>()

/**
 * Call it at the top level of a module that the method imports, so that a thread finds the task by loading the method.
 * A task of the engine has a name that begins with `engine/`, and its module is listed in `engine/tasks.ts`.
 */
export function defineTask<Input, Output, Snapshot = never>(
  name: string,
  prepare: Task<Input, Output, Snapshot>['prepare'],
): Task<Input, Output, Snapshot> {
  tasks.set(name, { name, prepare })
  return { name, prepare }
}

export function taskNamed(name: string): Task<never, unknown, unknown> {
  const task = tasks.get(name)
  if (!task) throw new Error(`No task is named "${name}".`)
  return task
}

/** Runs everything on the calling thread, and reports nothing. */
export const inlineRunner: Runner = {
  map: async (task, input, count) => {
    const run = task.prepare(input)
    const outputs = []
    for (let index = 0; index < count; index++) outputs.push(await run(index, () => {}))
    return outputs
  },
  progress: () => {},
}

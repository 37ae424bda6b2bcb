import { InputError } from '@shared/errors'
import type { TableRequest } from '@shared/data-view'
import type { FileRef } from '@shared/project'
import { applyStep } from '@main/data/prepare'
import type { Table } from '@main/data/table'
import { readTable, type Source } from '@main/import/read-table'
import type { Imported } from '@main/import/reader'

/** Keeps the most recently used values. */
class Recent<Value> {
  private readonly values = new Map<string, Value>()

  constructor(private readonly most: number) {}

  get(key: string, make: () => Value): Value {
    const value = this.values.get(key) ?? make()
    this.values.delete(key)
    this.values.set(key, value)
    for (const oldest of [...this.values.keys()].slice(0, -this.most)) this.values.delete(oldest)
    return value
  }
}

/** The files that the window has opened, as read and as prepared. Columns stay here; the page asks for pages of rows. */
export class TableCache {
  readonly sources = new Map<string, Source>()
  private readonly imports = new Recent<Promise<Imported>>(3)
  private readonly prepared = new Recent<Table>(6)

  source({ id, name }: FileRef): Source {
    const source = this.sources.get(id)
    if (!source) throw new InputError(`This project was saved without its data. Locate "${name}" to go on.`)
    return source
  }

  read(file: FileRef): Promise<Imported> {
    const source = this.source(file)
    return this.imports.get(JSON.stringify([file.id, file.read]), () => readTable(source, file.read))
  }

  /** The table after its steps or, if one fails, as it stands before that one. */
  async replay({
    file,
    steps,
  }: TableRequest): Promise<{ table: Table; failedStep?: { index: number; message: string } }> {
    const { table: asRead } = await this.read(file)
    let reached = 0
    const after = (count: number): Table =>
      count === 0
        ? asRead
        : this.prepared.get(JSON.stringify([file.id, file.read, steps.slice(0, count)]), () => {
            const before = after(count - 1)
            reached = count - 1
            return applyStep(before, steps[count - 1])
          })
    try {
      return { table: after(steps.length) }
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      const failedStep = { index: reached, message: error.message }
      return { table: after(failedStep.index), failedStep }
    }
  }
}

import fs from 'node:fs/promises'
import path from 'node:path'
import { writeFileAtomically } from '@main/atomic-write'
import { contentsOf, manifestName, partsOf, type ProjectContents } from './contents'

/**
 * Unsaved work, kept as loose parts so that a change to a form does not write the data again. The manifest is written
 * last, so the folder is whole at every moment.
 */
export class Recovery {
  private queue: Promise<unknown> = Promise.resolve()

  constructor(private readonly folder: string) {}

  private inTurn<Value>(act: () => Promise<Value>): Promise<Value> {
    const done = this.queue.then(act)
    this.queue = done.catch(() => {})
    return done
  }

  keep(contents: ProjectContents): Promise<void> {
    const { [manifestName]: manifest, ...blobs } = partsOf(contents)
    return this.inTurn(async () => {
      await fs.mkdir(this.folder, { recursive: true, mode: 0o700 })
      const present = await fs.readdir(this.folder)
      for (const [name, bytes] of Object.entries(blobs))
        if (!present.includes(name)) await writeFileAtomically(path.join(this.folder, name), bytes)
      await writeFileAtomically(path.join(this.folder, manifestName), manifest)
      for (const name of present)
        if (name !== manifestName && !(name in blobs)) await fs.rm(path.join(this.folder, name))
    })
  }

  clear(): Promise<void> {
    return this.inTurn(() => fs.rm(this.folder, { recursive: true, force: true }))
  }

  /** Hands any kept work to another folder, in place of what that holds. */
  async moveTo(other: Recovery): Promise<void> {
    if ((await this.keptAt()) === undefined) return
    await other.clear()
    await this.inTurn(() => fs.rename(this.folder, other.folder))
  }

  /** When work was last kept; undefined if there is none. */
  keptAt(): Promise<number | undefined> {
    return this.inTurn(
      async () => (await fs.stat(path.join(this.folder, manifestName)).catch(() => undefined))?.mtimeMs,
    )
  }

  read(): Promise<ProjectContents> {
    return this.inTurn(async () => {
      const names = await fs.readdir(this.folder)
      const parts = await Promise.all(
        names.map(async (name) => [name, await fs.readFile(path.join(this.folder, name))] as const),
      )
      return contentsOf('The recovered work', Object.fromEntries(parts))
    })
  }
}

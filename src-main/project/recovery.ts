import fs from 'node:fs/promises'
import path from 'node:path'
import * as z from 'zod'
import type { RecoveryOffer } from '@shared/ipc'
import { writeFileAtomically } from '@main/atomic-write'
import { contentsOf, manifestName, partsOf, type ProjectContents } from './contents'

const headingSchema = z.object({
  content: z.object({ project: z.object({ title: z.string() }), home: z.object({ path: z.string() }).optional() }),
})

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
        if (name !== manifestName && !(name in blobs)) await fs.rm(path.join(this.folder, name), { force: true })
    })
  }

  clear(): Promise<void> {
    return this.inTurn(() => fs.rm(this.folder, { recursive: true, force: true }))
  }

  /** Hands any kept work to another folder, which must hold none. */
  async moveTo(other: Recovery): Promise<void> {
    if ((await this.keptAt()) !== undefined) await this.inTurn(() => fs.rename(this.folder, other.folder))
  }

  /** What to tell her of the kept work; undefined if there is none. */
  async offer(): Promise<RecoveryOffer | undefined> {
    const savedAt = await this.keptAt()
    if (savedAt === undefined) return undefined
    const manifest = await fs
      .readFile(path.join(this.folder, manifestName), 'utf8')
      .then(JSON.parse)
      .catch(() => ({}))
    const { project, home } = headingSchema.safeParse(manifest).data?.content ?? {}
    return { id: path.basename(this.folder), savedAt, title: project?.title, projectPath: home?.path }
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

export interface Recoveries {
  /** Where this run keeps its unsaved work. */
  own: Recovery
  /** What earlier runs left, by id, newest first. Each stays until she recovers or discards it. */
  orphans: Map<string, Recovery>
}

/** Sets aside what the last run left unsaved, beside any work that is still waiting from runs before it. */
export async function openRecoveries(folder: string): Promise<Recoveries> {
  const named = (name: string): Recovery => new Recovery(path.join(folder, name))
  const asideName = `recovered-${Date.now()}`
  // If the work cannot be moved, it stays, and this run takes the other folder.
  const ownName = await named('recovery')
    .moveTo(named(asideName))
    .then(
      () => 'recovery',
      () => asideName,
    )
  const orphans = new Map<string, Recovery>()
  for (const name of (await fs.readdir(folder).catch(() => [])).sort().reverse()) {
    if (!/^recover(y|ed(-\d+)?)$/.test(name)) continue
    const recovery = named(name)
    if ((await recovery.keptAt()) !== undefined) orphans.set(name, recovery)
    // Without a manifest it is only a copy of the data, cut short by a crash.
    else await recovery.clear().catch(() => {})
  }
  return { own: named(ownName), orphans }
}

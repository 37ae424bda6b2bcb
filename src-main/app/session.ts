import path from 'node:path'
import type { BrowserWindow } from 'electron'
import type { Notice, OpenedProject, Request } from '@shared/ipc'
import type { FileRef, KeyedResult, Project } from '@shared/project'
import { sourcesOf } from '@shared/project-files'
import { hashOf, type Home, type ProjectContents, type StoredFile } from '@main/project/contents'
import type { Recoveries } from '@main/project/recovery'
import { identify } from '@main/project/sources'
import { Engine } from './engine'
import { changePreferences, preferences } from './preferences'

const mostRecents = 8
const millisecondsBetweenRecoveryWrites = 500
/** A page that hangs must not keep the window from closing. */
const millisecondsToHandOver = 15_000

/** The open project as the main process holds it: the files that the user chose, the results, and where it is saved. */
export class Session {
  readonly engine: Engine
  readonly files = new Map<string, StoredFile>()
  readonly results = new Map<string, KeyedResult>()
  /** Every file that data have been read from since the application started. None is ever written. */
  readonly sourcePaths = new Set<string>()
  /** The ids of the files that she has let a method write since the project was opened. It writes no other. */
  readonly outputs = new Set<string>()
  project?: Project
  isDirty = false
  home?: Home
  /** The copy without the data that she was last shown. */
  shownCopy?: ProjectContents
  onRecentsChanged: () => void = () => {}
  private recoveryTimer?: NodeJS.Timeout
  private lastWrite: Promise<unknown> = Promise.resolve()
  private nextTaskId = 0
  private readonly waitingForText: ((reply: Request<'handOver'>) => void)[] = []

  constructor(
    readonly window: BrowserWindow,
    readonly notify: (notice: Notice) => void,
    readonly recoveries: Recoveries,
  ) {
    this.engine = new Engine(notify)
  }

  private addSource(id: string, file: StoredFile): FileRef {
    const earlier = this.files.get(id)
    // The earlier array is kept, since it may be compressed already.
    this.files.set(id, { ...file, bytes: earlier?.bytes ?? file.bytes, path: file.path ?? earlier?.path })
    if (file.path) this.sourcePaths.add(file.path)
    return { id, name: file.name }
  }

  addTable(name: string, bytes: Uint8Array, filePath?: string): FileRef {
    return this.addSource(hashOf(bytes), { name, bytes, path: filePath })
  }

  /** A source that is too large to hold. */
  async addPath(filePath: string): Promise<FileRef> {
    const name = path.basename(filePath)
    const { id, stamp } = await this.whileBusy(`Reading ${name}`, () => identify(filePath))
    return this.addSource(id, { name, path: filePath, stamp })
  }

  /** A file for a method to write. Choosing the same one again changes no result. */
  addOutput(filePath: string, id?: string): FileRef {
    const known = [...this.files].find(([, file]) => file.path === filePath)?.[0]
    const file = { id: id ?? known ?? `output-${hashOf(filePath)}`, name: path.basename(filePath) }
    this.files.set(file.id, { name: file.name, path: filePath })
    this.outputs.add(file.id)
    return file
  }

  /** The engine, holding the files that are open. */
  engineWithFiles(): Engine {
    return this.engine.share(this.files)
  }

  /** Shows the page that something is under way and, if `act` says, how far it has come. */
  async whileBusy<Value>(
    label: string,
    act: (onProgress: (fraction: number) => void) => Promise<Value>,
  ): Promise<Value> {
    const id = this.nextTaskId++
    this.notify({ kind: 'busy', id, task: { label } })
    try {
      return await act((fraction) => this.notify({ kind: 'busy', id, task: { label, fraction } }))
    } finally {
      this.notify({ kind: 'busy', id })
    }
  }

  /** Saves and exports take turns, so that one save is never mistaken for a colleague's by the next. */
  inTurn<Value>(act: () => Promise<Value>): Promise<Value> {
    const done = this.lastWrite.then(act)
    this.lastWrite = done.catch(() => {})
    return done
  }

  /** Has the page hand over the text that is still being typed. */
  takeTypedText(): Promise<Request<'handOver'>> {
    return new Promise((resolve) => {
      this.waitingForText.push(resolve)
      setTimeout(() => resolve({ hasDraft: false }), millisecondsToHandOver).unref()
      this.notify({ kind: 'hand-over' })
    })
  }

  receiveTypedText(reply: Request<'handOver'>): void {
    for (const resolve of this.waitingForText.splice(0)) resolve(reply)
  }

  keep(project: Project, isDirty: boolean): void {
    this.project = project
    this.isDirty = isDirty
    this.window.setTitle(`${isDirty ? '• ' : ''}${this.home ? path.basename(this.home.path) : project.title} – Riskset`)
    this.window.setDocumentEdited(isDirty)
    // Recovery is a safety net; a full disk shows itself when the user saves.
    this.recoveryTimer ??= setTimeout(
      () => void this.writeRecovery().catch(() => {}),
      millisecondsBetweenRecoveryWrites,
    )
  }

  async writeRecovery(): Promise<void> {
    clearTimeout(this.recoveryTimer)
    this.recoveryTimer = undefined
    const { project, isDirty, files, results, home } = this
    const { own } = this.recoveries
    await (project && isDirty ? own.keep({ project, files, results, home }) : own.clear())
  }

  /** Forgets the project and its files, but for one that is about to be opened. */
  async close(keptFile?: string): Promise<void> {
    for (const { id } of this.project?.entries ?? []) this.engine.call('cancel', id).catch(() => {})
    for (const id of [...this.files.keys()]) if (id !== keptFile) this.files.delete(id)
    this.results.clear()
    this.outputs.clear()
    this.project = this.home = this.shownCopy = undefined
    this.window.setTitle('Riskset')
    await this.writeRecovery().catch(() => {})
  }

  async adopt(
    { project, files, results, home }: ProjectContents,
    isDirty: boolean = false,
  ): Promise<OpenedProject | null> {
    await this.close()
    for (const [id, file] of files) this.files.set(id, file)
    for (const [id, result] of results) this.results.set(id, result)
    for (const source of sourcesOf(project).flatMap(({ id }) => files.get(id)?.path ?? [])) this.sourcePaths.add(source)
    if (home) await this.settleAt(home)
    this.keep(project, isDirty)
    return this.opened()
  }

  /** The open project, as the page needs it. */
  opened(): OpenedProject | null {
    const { project, files, results, isDirty } = this
    if (!project) return null
    const absentFiles = sourcesOf(project).flatMap(({ id }) => (files.has(id) ? [] : [id]))
    return { kind: 'project', project, results: Object.fromEntries(results), absentFiles, isDirty }
  }

  /** Makes a file the one that Save writes. */
  async settleAt(home: Home): Promise<void> {
    this.home = home
    await changePreferences({ recents: [...new Set([home.path, ...preferences().recents])].slice(0, mostRecents) })
    this.onRecentsChanged()
  }
}

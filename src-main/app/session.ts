import { randomUUID } from 'node:crypto'
import fs from 'node:fs/promises'
import path from 'node:path'
import { type BrowserWindow, dialog } from 'electron'
import { InputError } from '@shared/errors'
import type { Notice, OpenedProject, Request } from '@shared/ipc'
import { type FileRef, filesOf, type KeyedResult, type Project } from '@shared/project'
import { quoted } from '@shared/text'
import { writeFileAtomically } from '@main/atomic-write'
import { hashOf, partsOf, type ProjectContents, type StoredFile, withoutData } from '@main/project/contents'
import { projectExtension } from '@main/project/project-file'
import type { Recovery } from '@main/project/recovery'
import { Engine } from './engine'
import { changePreferences, preferences } from './preferences'

const mostRecents = 8
const millisecondsBetweenRecoveryWrites = 500

/** The open project as the main process holds it: the files that the user chose, the results, and where it is saved. */
export class Session {
  readonly engine: Engine
  readonly files = new Map<string, StoredFile>()
  readonly results = new Map<string, KeyedResult>()
  /** The ids of files that were chosen in a save dialog in this run. No other file is ever written by a method. */
  readonly outputs = new Set<string>()
  onRecentsChanged: () => void = () => {}
  private project?: Project
  private isDirty = false
  private projectPath?: string
  private recoveryTimer?: NodeJS.Timeout

  constructor(
    readonly window: BrowserWindow,
    readonly notify: (notice: Notice) => void,
    readonly recovery: Recovery,
    /** Work that an earlier run left unsaved. */
    readonly orphan: Recovery,
  ) {
    this.engine = new Engine(notify)
  }

  addTable(name: string, bytes: Uint8Array, filePath?: string): FileRef {
    const id = hashOf(bytes)
    this.files.set(id, { name, bytes, path: filePath ?? this.files.get(id)?.path })
    return { id, name }
  }

  addPath(filePath: string): FileRef {
    const file = { id: randomUUID(), name: path.basename(filePath) }
    this.files.set(file.id, { name: file.name, path: filePath })
    return file
  }

  /** The engine, holding the files that are open. */
  engineWithFiles(): Engine {
    return this.engine.share(this.files)
  }

  keep(project: Project, isDirty: boolean): void {
    this.project = project
    this.isDirty = isDirty
    this.window.setTitle(
      `${isDirty ? '• ' : ''}${this.projectPath ? path.basename(this.projectPath) : project.title} – Riskset`,
    )
    this.window.setDocumentEdited(isDirty)
    this.recoveryTimer ??= setTimeout(() => void this.writeRecovery(), millisecondsBetweenRecoveryWrites)
  }

  private writeRecovery(): Promise<void> {
    clearTimeout(this.recoveryTimer)
    this.recoveryTimer = undefined
    const { project, isDirty, files, results } = this
    // Recovery is a safety net; a full disk shows itself when the user saves.
    return (project && isDirty ? this.recovery.keep({ project, files, results }) : this.recovery.clear()).catch(
      () => {},
    )
  }

  /** Lets the user save unsaved work before it is replaced. False if she chooses to stay. */
  async mayLeave(): Promise<boolean> {
    if (!this.project || !this.isDirty) return true
    const { response } = await dialog.showMessageBox(this.window, {
      type: 'question',
      message: `Save the changes to ${quoted(this.project.title)}?`,
      detail: "If you don't, they will be lost.",
      buttons: ['Save', "Don't save", 'Cancel'],
      defaultId: 0,
      cancelId: 2,
    })
    return response === 0 ? (await this.save({ project: this.project, mode: 'save' })) !== null : response === 1
  }

  /** Forgets the project and its files, but for one that is about to be opened. */
  async close(keptFile?: string): Promise<void> {
    for (const { id } of this.project?.entries ?? []) this.engine.call('cancel', id).catch(() => {})
    for (const id of [...this.files.keys()]) if (id !== keptFile) this.files.delete(id)
    this.results.clear()
    this.project = this.projectPath = undefined
    this.window.setTitle('Riskset')
    await this.writeRecovery()
  }

  async adopt({ project, files, results }: ProjectContents, projectPath?: string): Promise<OpenedProject | null> {
    await this.close()
    for (const [id, file] of files) this.files.set(id, file)
    for (const [id, result] of results) this.results.set(id, result)
    this.projectPath = projectPath
    if (projectPath) await this.remember(projectPath)
    this.keep(project, false)
    return this.opened()
  }

  /** The open project, as the page needs it. */
  opened(): OpenedProject | null {
    const { project, files, results, isDirty } = this
    if (!project) return null
    const absentFiles = filesOf(project).flatMap(({ id }) => (files.has(id) ? [] : [id]))
    return { kind: 'project', project, results: Object.fromEntries(results), absentFiles, isDirty }
  }

  private async remember(projectPath: string): Promise<void> {
    await changePreferences({ recents: [...new Set([projectPath, ...preferences().recents])].slice(0, mostRecents) })
    this.onRecentsChanged()
  }

  /** Asks where to write a file. A data file that is open is never offered up. */
  async askWhereToSave(name: string, kind: string, extension: string): Promise<string | undefined> {
    const beside = this.projectPath ?? this.files.get(this.project?.data?.id ?? '')?.path
    const fileName = `${
      name
        .replace(/[\\/:*?"<>|]+/g, ' ')
        .trim()
        .slice(0, 120) || 'Riskset'
    }.${extension}`
    const { filePath } = await dialog.showSaveDialog(this.window, {
      defaultPath: beside ? path.join(path.dirname(beside), fileName) : fileName,
      filters: [{ name: kind, extensions: [extension] }],
      properties: ['showOverwriteConfirmation', 'createDirectory'],
    })
    if (!filePath) return undefined
    const target = path.extname(filePath) === '' ? `${filePath}.${extension}` : filePath
    const realPathOf = (file: string): Promise<string> => fs.realpath(file).catch(() => file)
    for (const [id, source] of this.files)
      if (source.path && !this.outputs.has(id) && (await realPathOf(source.path)) === (await realPathOf(target)))
        throw new InputError(
          `${quoted(source.name)} is your data, and Riskset never writes to it. Choose another name.`,
        )
    return target
  }

  async save({ project, mode }: Request<'save'>): Promise<string | null> {
    const name = mode === 'without-data' ? `${project.title} (no data)` : project.title
    const target =
      (mode === 'save' && this.projectPath) ||
      (await this.askWhereToSave(name, 'Riskset project', projectExtension.slice(1)))
    if (!target) return null
    if (mode === 'without-data' && target === this.projectPath)
      throw new InputError('That would replace the project that holds your data. Choose another name.')
    const contents = { project, files: this.files, results: this.results }
    await writeFileAtomically(
      target,
      await this.engine.call('packProject', partsOf(mode === 'without-data' ? withoutData(contents) : contents)),
    )
    if (mode !== 'without-data') {
      this.projectPath = target
      await this.remember(target)
      this.keep(project, false)
    }
    return path.basename(target)
  }
}

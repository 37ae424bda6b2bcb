import type { MenuCommand, Opened, ReportFormat } from '@shared/ipc'
import { comparisonId, emptyProject, type FileRef, type Project } from '@shared/project'
import { roleOfFile, withFileReplaced } from '@shared/project-files'
import { call, valueOf } from './api'
import { handOverTypedText } from './typed-text'
import { useInterface } from './stores/interface'
import { useProject } from './stores/project'
import { useRuns } from './stores/runs'
import { useSources } from './stores/sources'

function warnOfNewSets(before: Project, after: Project): void {
  const sourcesOf = ({ data, tables }: Project): string => JSON.stringify([data, tables])
  if (sourcesOf(before) === sourcesOf(after) || !after.steps.some(({ step }) => step === 'draw-controls')) return
  // As an error, it stays until it is dismissed.
  useInterface().tell(
    'The data have changed, so the controls were drawn afresh and the sets may be different ones. If the earlier sets are in use, ' +
      'as when samples have been assayed, undo this and export them from the Prepare menu.',
    true,
  )
}

/** Takes on a project whose sources have been read anew, and runs the analyses that this puts out of date. */
async function adoptSources(project: Project, { id }: FileRef): Promise<void> {
  const store = useProject()
  store.absentFiles = store.absentFiles.filter((absent) => absent !== id)
  useInterface().dataEpoch++
  warnOfNewSets(store.project, project)
  store.change(project)
  // The project may be the same, but the source's bytes or place are new.
  store.noteUnsaved()
  await useSources().look()
  void useRuns().runAll()
}

const extensionOf = ({ name }: FileRef): string | undefined => name.toLowerCase().split('.').at(-1)

/** No settings and empty settings read a file alike, but would give its results different keys. */
const inPlaceOf = (earlier: FileRef | undefined, file: FileRef): FileRef =>
  JSON.stringify(file.read ?? {}) === JSON.stringify(earlier?.read ?? {}) ? { ...file, read: earlier?.read } : file

/** Makes a file the project's data, keeping the steps and analyses. The other sheets of a workbook follow it. */
export function adoptData(file: FileRef): Promise<void> {
  const { project } = useProject()
  const { data } = project
  const rest = data && extensionOf(data) === extensionOf(file) ? withFileReplaced(project, data.id, file) : project
  return adoptSources({ ...rest, data: inPlaceOf(data, file) }, file)
}

/** The same for a further table. */
export function adoptTable(name: string, file: FileRef): Promise<void> {
  const { project } = useProject()
  const { tables = {} } = project
  const table = { ...tables[name], data: inPlaceOf(tables[name].data, file) }
  return adoptSources({ ...project, tables: { ...tables, [name]: table } }, file)
}

export async function reloadSource(file: FileRef): Promise<void> {
  const now = await call('reloadSource', { project: useProject().project, file })
  await adoptSources(withFileReplaced(useProject().project, file.id, now), now)
}

export async function locateSource(file: FileRef): Promise<void> {
  const [ui, store] = [useInterface(), useProject()]
  const now = await call('locateSource', { project: store.project, file })
  if (!now) return
  const adopt = (): Promise<void> => adoptSources(withFileReplaced(store.project, file.id, now), now)
  if (now.id !== file.id) ui.tell(`${now.name} does not hold the same as the file that the results were made from.`)
  if (roleOfFile(store.project, file.id).kind !== 'table' || file.id !== store.project.data?.id) return adopt()
  ui.dialog = {
    kind: 'import',
    file: { ...file, ...now },
    action: 'Use this data',
    isMainData: true,
    accept: adoptData,
  }
}

/** Whether she agreed to leave the project that was open. */
async function startAfresh(file: FileRef): Promise<boolean> {
  if (!(await call('closeProject', { keptFile: file.id }))) return false
  useRuns().load({})
  useSources().forget()
  useProject().load({ ...emptyProject(file.name.replace(/\.\w+$/, '')), data: file })
  useInterface().view = { kind: 'data' }
  return true
}

async function startProject(file: FileRef): Promise<void> {
  const store = useProject()
  await (store.isOpen && (!store.project.data || store.isDataAbsent) ? adoptData(file) : startAfresh(file))
}

export function show(opened: Opened | null): void {
  const [ui, store] = [useInterface(), useProject()]
  if (!opened) return
  if (opened.kind === 'file') {
    const read = store.isDataAbsent ? store.project.data?.read : undefined
    ui.dialog = {
      kind: 'import',
      file: { ...opened.file, read },
      action: 'Open',
      isMainData: true,
      accept: startProject,
    }
    return
  }
  const { project, results, absentFiles, isDirty } = opened
  useRuns().load(results)
  useSources().forget()
  store.load(project, isDirty, absentFiles)
  ui.dataEpoch++
  ui.dialog = undefined
  ui.view = project.entries.length > 0 ? { kind: 'entry', id: project.entries[0].id } : { kind: 'data' }
}

export async function openExample(id: string): Promise<void> {
  const opened = await call('openExample', { id })
  show(opened)
  if (opened) await useRuns().runAll()
}

export async function openStudy(id: string): Promise<void> {
  const opened = await call('openStudy', { id })
  if (!opened) return
  show(opened)
  useInterface().view = { kind: 'manuscript' }
  await useRuns().runAll()
}

/** Always a new project, since example data must never become those of her own. `page` is its walk-through in Help. */
export async function openExampleWorkbook(name: string, page: string): Promise<void> {
  const ui = useInterface()
  const accept = async (file: FileRef): Promise<void> => {
    if (await startAfresh(file)) ui.walkThrough = { page, fileId: file.id }
  }
  const file = await call('openExampleWorkbook', { name })
  ui.dialog = { kind: 'import', file, action: 'Open', isMainData: true, accept }
}

export async function openDropped(file: File): Promise<void> {
  show(valueOf(await window.riskset.openDropped(file)))
}

/** A file that has only moved is read as it was. Another workbook opens at the sheet of the same name, if it has one. */
async function settingsFor(file: FileRef, earlier: FileRef | undefined): Promise<FileRef['read']> {
  if (!earlier || earlier.id === file.id || useProject().absentFiles.includes(earlier.id)) return earlier?.read
  const { sheet } = earlier.read ?? {}
  const hasSheet = typeof sheet === 'string' && (await call('previewFile', file)).raw?.sheets.includes(sheet)
  return hasSheet ? { sheet } : undefined
}

/** Asks for a file to take the place of the main data, or of the further table with this name. */
export async function replaceData(tableName?: string): Promise<void> {
  const opened = await call('chooseFile', {})
  if (opened?.kind !== 'file') return
  const { data, tables } = useProject().project
  const isMainData = tableName === undefined
  useInterface().dialog = {
    kind: 'import',
    file: { ...opened.file, read: await settingsFor(opened.file, isMainData ? data : tables?.[tableName].data) },
    action: 'Use this data',
    isMainData,
    accept: isMainData ? adoptData : (file) => adoptTable(tableName, file),
  }
}

/** Whether a file was written. */
export async function exportEntries(entryIds: string[], format: ReportFormat): Promise<boolean> {
  const name = await call('exportReport', { project: useProject().project, entryIds, format })
  useInterface().tellSaved(name)
  return name !== null
}

export async function saveRScript(entryId: string): Promise<void> {
  useInterface().tellSaved(await call('saveRScript', { project: useProject().project, entryId }))
}

/** In a text field, undo is the field's own. */
function undoOrRedo(action: 'undo' | 'redo'): unknown {
  const field = document.activeElement
  const isTyping = field instanceof HTMLTextAreaElement || (field instanceof HTMLInputElement && field.type === 'text')
  return isTyping ? call('editText', action) : useInterface().dialog || useProject()[action]()
}

/** The page of the manual about what is on the screen. */
function helpPage(): string | undefined {
  const [{ view }, { isOpen, entry }] = [useInterface(), useProject()]
  if (entry) return entry.method === comparisonId ? 'reports' : `methods/${entry.method}`
  return isOpen
    ? { data: 'preparing', manuscript: 'manuscript', gallery: undefined, entry: undefined }[view.kind]
    : undefined
}

export function perform(command: MenuCommand): unknown {
  const [ui, store, runs] = [useInterface(), useProject(), useRuns()]
  const { entry } = store
  if (command !== 'undo' && command !== 'redo') handOverTypedText()
  const actions: Record<MenuCommand, () => unknown> = {
    open: async () => show(await call('chooseFile', { allowsProject: true })),
    'paste-table': async () => show(await call('pasteTable', undefined)),
    close: async () => (await call('closeProject', {})) && store.load(undefined),
    save: () => store.save('save'),
    'save-as': () => store.save('save-as'),
    'without-data': () => store.isOpen && (ui.dialog = { kind: 'share' }),
    export: () => (entry ? exportEntries([entry.id], 'xlsx') : actions.report()),
    report: () => store.isOpen && (ui.dialog = { kind: 'report' }),
    undo: () => undoOrRedo('undo'),
    redo: () => undoOrRedo('redo'),
    'show-data': () => (ui.view = { kind: 'data' }),
    'show-manuscript': () => store.isOpen && (ui.view = { kind: 'manuscript' }),
    'new-analysis': () => {
      if (!store.isOpen) store.load(emptyProject())
      ui.view = { kind: 'gallery' }
    },
    run: () => store.entry && runs.run(store.entry),
    cancel: () => entry && runs.cancel(entry.id),
    'house-style': () => store.isOpen && (ui.dialog = { kind: 'house-style' }),
    help: () => (ui.dialog = { kind: 'help', page: helpPage() }),
  }
  return actions[command]()
}

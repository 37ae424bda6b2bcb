import fs from 'node:fs/promises'
import path from 'node:path'
import { clipboard, dialog } from 'electron'
import { type Analysis, analysisSchema } from '@shared/analysis'
import { InputError } from '@shared/errors'
import { dataExtensions } from '@shared/import-report'
import type { Opened, Replies, Request } from '@shared/ipc'
import { methodOf, methods } from '@shared/methods/catalog'
import type { ReadSettings, Step } from '@shared/preparation'
import { emptyProject, type FileRef } from '@shared/project'
import { assetPath } from '@main/assets'
import { hashOf } from '@main/project/contents'
import { mostProjectBytes, projectExtension } from '@main/project/project-file'
import { readUserFile } from '@main/user-file'
import { preferences } from './preferences'
import type { Session } from './session'

const isProject = (name: string): boolean => name.toLowerCase().endsWith(projectExtension)

export async function openBytes(
  session: Session,
  name: string,
  bytes: Uint8Array,
  filePath?: string,
): Promise<Opened | null> {
  if (!isProject(name)) return { kind: 'file', file: session.addTable(name, bytes, filePath) }
  const contents = await session.engine.call('unpackProject', name, bytes)
  return (await session.mayLeave()) ? session.adopt(contents, filePath) : null
}

export async function openPath(session: Session, filePath: string): Promise<Opened | null> {
  // Saving first may change the very file that is about to be opened.
  if (isProject(filePath) && !(await session.mayLeave())) return null
  const name = path.basename(filePath)
  if (!isProject(name)) return openBytes(session, name, await readUserFile(filePath), filePath)
  return session.adopt(
    await session.engine.call('unpackProject', name, await readUserFile(filePath, mostProjectBytes)),
    filePath,
  )
}

export async function chooseFile(
  session: Session,
  { allowsProject, method, file = '' }: Request<'chooseFile'>,
): Promise<Opened | null> {
  const role = method === undefined ? undefined : methodOf(method).files?.[file]
  if (role?.kind === 'output') {
    const target = await session.askWhereToSave(role.label, role.label, role.extensions?.[0]?.replace('.', '') ?? 'csv')
    const chosen = target && session.addPath(target)
    if (chosen) session.outputs.add(chosen.id)
    return chosen ? { kind: 'file', file: chosen } : null
  }
  const extensions = [...(role?.extensions ?? dataExtensions), ...(allowsProject ? [projectExtension] : [])]
  const { filePaths } = await dialog.showOpenDialog(session.window, {
    properties: ['openFile'],
    filters: [
      {
        name: role?.label ?? (allowsProject ? 'Data and projects' : 'Data'),
        extensions: extensions.map((each) => each.replace(/^\./, '')),
      },
      { name: 'All files', extensions: ['*'] },
    ],
  })
  const [chosen] = filePaths
  if (!chosen) return null
  if (role?.kind === 'path') return { kind: 'file', file: session.addPath(chosen) }
  if (isProject(chosen) && !allowsProject) throw new InputError('That is a project. Choose a data file here.')
  return openPath(session, chosen)
}

export async function pasteTable(session: Session): Promise<Opened | null> {
  const text = await clipboard.readText()
  if (text.trim() === '')
    throw new InputError('The clipboard holds no table. Copy the cells, with their header row, and try again.')
  return openBytes(session, 'Pasted table.tsv', new TextEncoder().encode(text))
}

async function exampleOf(method: string): Promise<Analysis> {
  return analysisSchema.parse(
    JSON.parse(await fs.readFile(assetPath('examples', `${methodOf(method).id}.json`), 'utf8')),
  )
}

export async function openExample(session: Session, method: string): Promise<Opened | null> {
  const {
    title = method,
    data,
    read,
    steps = [],
    derive = [],
    columns = {},
    filter,
    files = {},
    readFiles,
    ...rest
  } = await exampleOf(method)
  if (!(await session.mayLeave())) return null
  await session.close()
  const fileOf = async (name: string, isTable: boolean, settings?: ReadSettings): Promise<FileRef> => {
    const file = assetPath('examples', name)
    return isTable
      ? { ...session.addTable(path.basename(file), await readUserFile(file)), read: settings }
      : session.addPath(file)
  }
  const entryFiles: Record<string, FileRef> = {}
  for (const [role, name] of Object.entries(files))
    entryFiles[role] = await fileOf(name, methodOf(method).files?.[role].kind === 'table', readFiles?.[role])
  const dataFile = data === undefined ? undefined : await fileOf(data, true, read)

  // What is said of a column becomes a step, so that the data view and further analyses have it too.
  const mainColumns = dataFile
    ? (await session.engineWithFiles().call('describeTable', { file: dataFile, steps })).columns
    : []
  const stepOf = (column: string): Step[] =>
    columns[column] ? [{ step: 'column', column, settings: columns[column] }] : []
  const allSteps = [
    ...steps,
    ...mainColumns.flatMap(({ name }) => stepOf(name)),
    ...derive.flatMap((derived): Step[] => [{ step: 'derive', ...derived }, ...stepOf(derived.name)]),
  ]
  const otherColumns = Object.entries(columns).filter(
    ([name]) => !allSteps.some((step) => step.step === 'column' && step.column === name),
  )
  const entry = {
    ...rest,
    id: 'example',
    title: methodOf(method).name,
    filter,
    files: entryFiles,
    columns: Object.fromEntries(otherColumns),
  }
  const project = { ...emptyProject(title), data: dataFile, steps: allSteps, entries: [entry] }
  return session.adopt({ project, files: new Map(session.files), results: new Map() })
}

export async function recover(session: Session, discard: boolean): Promise<Opened | null> {
  if (!discard) {
    if (!(await session.mayLeave())) return null
    const contents = await session.orphan.read()
    await session.adopt(contents)
    session.keep(contents.project, true)
    await session.recovery.keep(contents)
  }
  await session.orphan.clear()
  return discard ? null : session.opened()
}

export async function startInfo(session: Session): Promise<Replies['startInfo']> {
  const savedAt = await session.orphan.keptAt()
  return {
    recents: preferences().recents.map((file) => ({
      name: path.basename(file, projectExtension),
      folder: path.dirname(file),
    })),
    examples: await Promise.all(
      methods.map(async ({ id }) => ({ method: id, title: (await exampleOf(id)).title ?? id })),
    ),
    recovery: savedAt === undefined ? undefined : { savedAt },
  }
}

/** By path: the size and time at which the file was last hashed, and that hash. */
const lastSeen = new Map<string, { stamp: string; hash: string }>()

export async function hasSourceChanged(session: Session, { id }: FileRef): Promise<boolean> {
  const source = session.files.get(id)?.path
  const stats = source && (await fs.stat(source).catch(() => undefined))
  if (!source || !stats) return false
  const stamp = `${stats.size}/${stats.mtimeMs}`
  if (lastSeen.get(source)?.stamp !== stamp) lastSeen.set(source, { stamp, hash: hashOf(await readUserFile(source)) })
  return lastSeen.get(source)?.hash !== id
}

export async function reloadSource(session: Session, file: FileRef): Promise<FileRef> {
  const source = session.files.get(file.id)?.path
  if (!source)
    throw new InputError('This table did not come from a file that Riskset can find. Use "Replace data" instead.')
  return { ...file, ...session.addTable(file.name, await readUserFile(source), source) }
}

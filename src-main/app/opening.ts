import fs from 'node:fs/promises'
import path from 'node:path'
import { clipboard } from 'electron'
import { type Analysis, analysisSchema } from '@shared/analysis'
import { InputError } from '@shared/errors'
import { dataExtensions } from '@shared/import-report'
import type { Opened, Replies, Request } from '@shared/ipc'
import { methodOf, methods } from '@shared/methods/catalog'
import type { ReadSettings, Step } from '@shared/preparation'
import { emptyProject, type FileRef, type FurtherTables } from '@shared/project'
import { columnsMade, columnsRead } from '@shared/steps/catalog'
import { withEarlySettings } from '@shared/steps/settings'
import { assetPath } from '@main/assets'
import { removeUnfinished } from '@main/atomic-write'
import { projectExtension, readProjectFile, unpackProject } from '@main/project/project-file'
import { withContentIds } from '@main/project/sources'
import { readStudy, studyCards, studyIds } from '@main/project/studies'
import { readUserFile } from '@main/user-file'
import { askWhereToSave, askWhichFile } from './dialogs'
import { preferences } from './preferences'
import { mayLeave } from './saving'
import type { Session } from './session'

const isProject = (name: string): boolean => name.toLowerCase().endsWith(projectExtension)

/** For what has no place on the disk, such as an attachment dragged from a mail. */
export async function openBytes(session: Session, name: string, bytes: Uint8Array): Promise<Opened | null> {
  if (!isProject(name)) return { kind: 'file', file: session.addTable(name, bytes) }
  const contents = await withContentIds(unpackProject(name, bytes))
  return (await mayLeave(session)) ? session.adopt(contents) : null
}

export async function openPath(session: Session, filePath: string): Promise<Opened | null> {
  const name = path.basename(filePath)
  if (!isProject(name)) return { kind: 'file', file: session.addTable(name, await readUserFile(filePath), filePath) }
  // Saving first may change the very file that is about to be opened.
  if (!(await mayLeave(session))) return null
  void removeUnfinished(path.dirname(filePath))
  return session.adopt(await session.whileBusy(`Opening ${name}`, () => readProjectFile(filePath)))
}

export async function chooseFile(
  session: Session,
  { allowsProject, method, file = '' }: Request<'chooseFile'>,
): Promise<Opened | null> {
  const role = method === undefined ? undefined : methodOf(method).files?.[file]
  if (role?.kind === 'output') {
    const target = await askWhereToSave(
      session,
      role.label,
      role.label,
      role.extensions?.[0]?.replace('.', '') ?? 'csv',
    )
    return target ? { kind: 'file', file: session.addOutput(target) } : null
  }
  const extensions = [...(role?.extensions ?? dataExtensions), ...(allowsProject ? [projectExtension] : [])]
  const chosen = await askWhichFile(session, role?.label ?? (allowsProject ? 'Data and projects' : 'Data'), extensions)
  if (!chosen) return null
  if (role?.kind === 'path') return { kind: 'file', file: await session.addPath(chosen) }
  if (isProject(chosen) && !allowsProject) throw new InputError('That is a project. Choose a data file here.')
  return openPath(session, chosen)
}

export async function pasteTable(session: Session): Promise<Opened | null> {
  const text = await clipboard.readText()
  if (text.trim() === '')
    throw new InputError('The clipboard holds no table. Copy the cells, with their header row, and try again.')
  return openBytes(session, 'Pasted table.tsv', new TextEncoder().encode(text))
}

/** Each method's own example, and then those that show something else, such as a step. */
async function exampleIds(): Promise<string[]> {
  const files = await fs.readdir(assetPath('examples'))
  const ids = files.sort().flatMap((file) => (file.endsWith('.json') ? path.basename(file, '.json') : []))
  return [...new Set([...methods.map(({ id }) => id), ...ids])]
}

async function exampleOf(id: string): Promise<Analysis> {
  return analysisSchema.parse(JSON.parse(await fs.readFile(assetPath('examples', `${id}.json`), 'utf8')))
}

export async function openExample(session: Session, id: string): Promise<Opened | null> {
  if (!(await exampleIds()).includes(id)) throw new InputError('There is no such example study.')
  const {
    title = id,
    data,
    read,
    steps = [],
    derive = [],
    columns = {},
    filter,
    files = {},
    readFiles,
    tables: exampleTables,
    survey,
    ...rest
  } = await exampleOf(id)
  const { method } = rest
  if (!(await mayLeave(session))) return null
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
  const further: FurtherTables = {}
  for (const [name, table] of Object.entries(exampleTables ?? {}))
    further[name] = { data: await fileOf(table.data, true, table.read), steps: table.steps ?? [] }
  const tables = exampleTables && further

  // What is said of a column becomes a step, so that the data view and further analyses have it too.
  const madeSteps = [...steps, ...derive.map((derived): Step => ({ step: 'derive', ...derived }))]
  const described =
    dataFile && (await session.engineWithFiles().call('describeTable', { file: dataFile, steps, tables }))
  const names = new Set([
    ...(described?.columns.map(({ name }) => name) ?? []),
    ...madeSteps.flatMap((step) => [...columnsRead(step), ...columnsMade(step)]),
  ])
  const allSteps = [...names].reduce(
    (all, name) => (Object.hasOwn(columns, name) ? withEarlySettings(all, name, columns[name]) : all),
    madeSteps,
  )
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
  const project = { ...emptyProject(title), data: dataFile, steps: allSteps, tables, survey, entries: [entry] }
  return session.adopt({ project, files: new Map(session.files), results: new Map() })
}

export async function openStudy(session: Session, id: string): Promise<Opened | null> {
  if (!(await studyIds()).includes(id)) throw new InputError('There is no such example study.')
  return (await mayLeave(session)) ? session.adopt(await readStudy(id)) : null
}

/** Its place is not kept: the project must not depend on where, or whether, this release stays installed. */
export async function openExampleWorkbook(session: Session, name: string): Promise<FileRef> {
  if (!(await fs.readdir(assetPath('examples', 'data'))).includes(name))
    throw new InputError('There is no such example workbook.')
  return session.addTable(name, await readUserFile(assetPath('examples', 'data', name)))
}

export async function startInfo(): Promise<Replies['startInfo']> {
  return {
    recents: preferences().recents.map((file) => ({
      name: path.basename(file, projectExtension),
      folder: path.dirname(file),
    })),
    studies: await studyCards(),
    examples: await Promise.all(
      (await exampleIds()).map(async (id) => {
        const { method, title = id } = await exampleOf(id)
        return { id, method, title }
      }),
    ),
  }
}

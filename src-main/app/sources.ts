import path from 'node:path'
import { InputError } from '@shared/errors'
import { dataExtensions } from '@shared/import-report'
import type { Request } from '@shared/ipc'
import type { Entry, FileRef, Project } from '@shared/project'
import { fileIdsOf, roleOfFile } from '@shared/project-files'
import { quoted } from '@shared/text'
import { stateOf } from '@main/project/sources'
import { readUserFile } from '@main/user-file'
import { ask, askWhereToSave, askWhichFile, refuseSource } from './dialogs'
import type { Session } from './session'

async function readSource(
  session: Session,
  { project, file }: Request<'reloadSource'>,
  from: string,
): Promise<FileRef> {
  if (roleOfFile(project, file.id).kind === 'path') return session.addPath(from)
  return session.addTable(path.basename(from), await readUserFile(from), from)
}

export function reloadSource(session: Session, request: Request<'reloadSource'>): Promise<FileRef> {
  const source = session.files.get(request.file.id)?.path
  if (source) return readSource(session, request, source)
  throw new InputError('This table did not come from a file that Riskset can find. Use "Replace data" instead.')
}

export async function locateSource(session: Session, request: Request<'locateSource'>): Promise<FileRef | null> {
  const { extensions = dataExtensions } = roleOfFile(request.project, request.file.id)
  const chosen = await askWhichFile(session, request.file.name, extensions)
  return chosen ? readSource(session, request, chosen) : null
}

/** A source that the project does not hold is read from the disk, so it must still be the one that its id names. */
export async function checkSources(
  session: Session,
  project: Project,
  entry: Entry,
  need: 'run' | 'export',
): Promise<void> {
  for (const id of new Set(fileIdsOf(project, entry))) {
    const file = session.files.get(id)
    if (!file || roleOfFile(project, id).kind !== 'path') continue
    const state = await session.whileBusy(`Checking ${file.name}`, () => stateOf(id, file))
    if (state === 'changed')
      throw new InputError(
        `${quoted(file.name)} has changed since it was chosen. Reload it, and run the analysis again.`,
      )
    if (state === 'missing' && need === 'run')
      throw new InputError(`${quoted(file.name)} is no longer at ${file.path}. Locate it to run the analysis.`)
  }
}

/** A project from elsewhere must not be able to name a file to write, so she agrees to each once. */
export async function allowOutput(session: Session, { id, name }: FileRef): Promise<void> {
  if (session.outputs.has(id)) return
  let target = session.files.get(id)?.path
  const buttons = ['Write it there', 'Choose another file…', 'Cancel']
  const detail = `${target}\nResults that an earlier run left there are replaced.`
  const answer = target ? await ask(session, { message: `This analysis writes ${quoted(name)}.`, detail, buttons }) : 1
  if (answer === 1) target = await askWhereToSave(session, path.parse(name).name, 'CSV', 'csv')
  if (answer === 2 || !target)
    throw new InputError(`The analysis was not run, since it has nowhere to write ${quoted(name)}.`)
  await refuseSource(session, target)
  session.addOutput(target, id)
}

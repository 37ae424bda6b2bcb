import { InputError, RemoteError } from '@shared/errors'
import type { Request } from '@shared/ipc'
import { analysisOf, comparisonId, type Entry, type KeyedResult, keyOf, modelsOf, type Project } from '@shared/project'
import { fileIdsOf, roleOfFile } from '@shared/project-files'
import type { Result } from '@shared/result'
import { changesBetween } from '@shared/result-changes'
import { quoted } from '@shared/text'
import { isEarlier } from '@shared/version'
import type { Session } from './session'
import { allowOutput, checkSources } from './sources'

export function entryOf({ project, entryId }: Request<'run'>): Entry {
  const entry = project.entries.find(({ id }) => id === entryId)
  if (!entry) throw new InputError('That analysis is no longer in the project.')
  return entry
}

/** Everything that leaves the application comes through here, so a stale result is never exported. */
export async function currentResult(session: Session, project: Project, entry: Entry): Promise<Result> {
  await checkSources(session, project, entry, 'export')
  const keyed = session.results.get(entry.id)
  if (keyed?.key === keyOf(project, entry)) return keyed.result
  throw new InputError(`${quoted(entry.title)} has no result that matches its form and data. Run it first.`)
}

async function compare(session: Session, project: Project, entry: Entry): Promise<Result> {
  const models = await Promise.all(
    modelsOf(project, entry).map(async (model) => ({
      title: model.title,
      analysis: analysisOf(project, model, ({ name }) => name),
      result: { ...(await currentResult(session, project, model)), plots: [], datasets: [] },
    })),
  )
  const result = await session.engine.call('compare', models)
  // Its numbers are its models', so it is as old as the oldest of them.
  for (const { version } of models.map((model) => model.result))
    if (isEarlier(version, result.version)) result.version = version
  return result
}

/** By entry: the latest request, so that one which was cancelled while its sources were checked does not start. */
const wanted = new Map<string, Entry>()

export function cancel({ engine }: Session, { entryId }: Request<'cancel'>): Promise<void> {
  wanted.delete(entryId)
  return engine.call('cancel', entryId)
}

async function compute(session: Session, project: Project, entry: Entry): Promise<Result> {
  if (entry.method === comparisonId) return compare(session, project, entry)
  wanted.set(entry.id, entry)
  await checkSources(session, project, entry, 'run')
  const used = fileIdsOf(project, entry)
  const files = Object.values(entry.files ?? {}).filter(({ id }) => used.includes(id))
  for (const file of files) if (roleOfFile(project, file.id).kind === 'output') await allowOutput(session, file)
  if (wanted.get(entry.id) !== entry) throw new RemoteError({ kind: 'canceled', message: 'The run was cancelled.' })
  const paths = Object.fromEntries(files.map(({ id }) => [id, session.files.get(id)?.path]))
  const result = await session.engineWithFiles().call('run', project, entry, paths)
  // A genotype file may have been replaced during the hours that it was read.
  await checkSources(session, project, entry, 'export')
  return result
}

export async function run(session: Session, request: Request<'run'>): Promise<KeyedResult> {
  const { project } = request
  const entry = entryOf(request)
  const keyed: KeyedResult = { key: keyOf(project, entry), result: await compute(session, project, entry) }
  const earlier = session.results.get(entry.id)
  if (earlier?.key === keyed.key)
    keyed.changes =
      earlier.result.version === keyed.result.version
        ? earlier.changes
        : changesBetween(earlier.result, keyed.result, project.style)
  session.results.set(entry.id, keyed)
  return keyed
}

export function dismissChanges({ results }: Session, { entryId }: Request<'dismissChanges'>): void {
  const keyed = results.get(entryId)
  if (keyed) results.set(entryId, { ...keyed, changes: undefined })
}

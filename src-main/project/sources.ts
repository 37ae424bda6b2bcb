import { createHash } from 'node:crypto'
import { createReadStream } from 'node:fs'
import fs from 'node:fs/promises'
import { keyOf } from '@shared/project'
import { type SourceNews, sourcesOf, withFileReplaced } from '@shared/project-files'
import { fileError, withCompanions } from '@main/user-file'
import type { ProjectContents, StoredFile } from './contents'

/** While it stays the same, a source need not be read again. Undefined if the source is not there. */
async function stampOf(place: string): Promise<string | undefined> {
  const all = await Promise.all(withCompanions(place).map((file) => fs.stat(file).catch(() => undefined)))
  if (!all[0]?.isFile()) return undefined
  return all.map((stats) => (stats ? `${stats.size}/${stats.mtimeMs}/${stats.ctimeMs}` : 'none')).join(' ')
}

async function hashOfSource(place: string): Promise<string> {
  const hash = createHash('sha256')
  for (const file of withCompanions(place))
    try {
      for await (const piece of createReadStream(file, { highWaterMark: 2 ** 22 })) hash.update(piece as Buffer)
    } catch (error) {
      // The method that needs a companion says that it is missing.
      if (file === place) throw fileError(file, 'read', error)
    }
  return hash.digest('hex')
}

const lastSeen = new Map<string, { stamp?: string; id: Promise<string> }>()

/** A source's id, which is the SHA-256 of all that it holds, and its stamp at that time. */
export async function identify(place: string): Promise<{ id: string; stamp?: string }> {
  const stamp = await stampOf(place)
  const earlier = lastSeen.get(place)
  const seen = earlier && earlier.stamp === stamp ? earlier : { stamp, id: hashOfSource(place) }
  lastSeen.set(place, seen)
  try {
    return { id: await seen.id, stamp }
  } catch (error) {
    lastSeen.delete(place)
    throw error
  }
}

/** What is wrong with a source, if anything. A table that the project holds can do without its source. */
export async function stateOf(id: string, file: StoredFile | undefined): Promise<SourceNews['state'] | undefined> {
  if (!file) return 'absent'
  const stamp = file.path && (await stampOf(file.path))
  if (stamp && stamp === file.stamp) return undefined
  const now = file.path && stamp ? await identify(file.path).catch(() => undefined) : undefined
  if (!now) return file.bytes ? undefined : 'missing'
  if (now.id !== id) return 'changed'
  file.stamp = now.stamp
  return undefined
}

export async function newsOfSources({
  project,
  files,
}: Pick<ProjectContents, 'project' | 'files'>): Promise<SourceNews[]> {
  const news: SourceNews[] = []
  for (const file of sourcesOf(project)) {
    const stored = files.get(file.id)
    const state = await stateOf(file.id, stored)
    if (state) news.push({ file, state, isHeld: stored?.bytes !== undefined })
  }
  return news
}

/** Format 1 gave a random id to a file that it did not hold. Each that can be found gets its true one; results stay current. */
export async function withContentIds(contents: ProjectContents): Promise<ProjectContents> {
  let { project } = contents
  const files = new Map(contents.files)
  for (const { id, name } of sourcesOf(project)) {
    const { path } = files.get(id) ?? {}
    const now = path && !/^[0-9a-f]{64}$/.test(id) && (await identify(path).catch(() => undefined))
    if (!now) continue
    files.delete(id)
    files.set(now.id, { ...files.get(now.id), name, path, stamp: now.stamp })
    project = withFileReplaced(project, id, { id: now.id, name })
  }
  const results = new Map(contents.results)
  contents.project.entries.forEach((entry, k) => {
    const keyed = results.get(entry.id)
    if (keyed?.key === keyOf(contents.project, entry))
      results.set(entry.id, { ...keyed, key: keyOf(project, project.entries[k]) })
  })
  return { ...contents, project, files, results }
}

import { methodOf } from './methods/catalog'
import type { FileRole } from './methods/declaration'
import { analysisOf, comparisonId, type Entry, type FileRef, filesOf, modelsOf, type Project } from './project'

/** How a project uses one of its files. */
export function roleOfFile({ entries }: Project, id: string): Pick<FileRole, 'kind' | 'extensions'> {
  const roles = entries.flatMap(({ method, files = {} }) =>
    Object.keys(files).flatMap((name) => (files[name].id === id ? (methodOf(method).files?.[name] ?? []) : [])),
  )
  return roles.at(0) ?? { kind: 'table' }
}

/** The files that a project reads, each once. */
export function sourcesOf(project: Project): FileRef[] {
  return filesOf(project).filter(
    ({ id }, k, files) => files.findIndex((each) => each.id === id) === k && roleOfFile(project, id).kind !== 'output',
  )
}

/** The ids of the files that an entry's result depends on. */
export function fileIdsOf(project: Project, entry: Entry): string[] {
  if (entry.method === comparisonId) return modelsOf(project, entry).flatMap((model) => fileIdsOf(project, model))
  const ids: string[] = []
  analysisOf(project, entry, ({ id }) => (ids.push(id), id))
  return ids
}

/** A copy of the project with each mention of a file changed, wherever `filesOf` finds it. */
export function mapFiles(project: Project, change: (file: FileRef) => FileRef): Project {
  const files = new Set<unknown>(filesOf(project))
  return JSON.parse(
    JSON.stringify(project, (_, value: unknown) => (files.has(value) ? change(value as FileRef) : value)),
  ) as Project
}

/** Puts another file in the place of one. Each mention keeps its own way of reading it, such as its sheet. */
export function withFileReplaced(project: Project, earlierId: string, { id, name }: FileRef): Project {
  return mapFiles(project, (file) => (file.id === earlierId ? { ...file, id, name } : file))
}

/** A source that is not as the project knows it. */
export interface SourceNews {
  file: FileRef
  /** `absent`: the project was saved without it. `missing`: it is no longer at its place. */
  state: 'absent' | 'missing' | 'changed'
  /** The project has its own copy, from which the results were made. */
  isHeld: boolean
}

import fs from 'node:fs'
import { isDeepStrictEqual } from 'node:util'
import * as z from 'zod'
import { methodOf } from '@shared/methods/catalog'
import { type Entries, withoutHidden } from '@shared/methods/form'
import { comparisonId } from '@shared/project'
import type { Result } from '@shared/result'
import { decode } from './result-codec'

// Format 1 kept full paths only, and beside each result its key: the analysis that made it, as JSON. The project is read
// here as format 1 wrote it, so that nothing depends on today's schema or on today's recipe for a key.

const fileSchema = z.looseObject({ id: z.string(), read: z.looseObject({}).optional() })
const entrySchema = z.looseObject({
  id: z.string(),
  method: z.string(),
  files: z.record(z.string(), fileSchema).optional(),
  models: z.array(z.string()).optional(),
})
const contentSchema = z.object({
  project: z.looseObject({ data: fileSchema.optional(), entries: z.array(entrySchema) }),
  files: z.record(z.string(), z.object({ name: z.string(), path: z.string().optional(), isHeld: z.boolean() })),
  results: z.record(z.string(), z.string()),
})
type Project = z.infer<typeof contentSchema>['project']
type Entry = z.infer<typeof entrySchema>

/** Whether a key describes the entry as it was saved. */
function isCurrent(project: Project, entry: Entry, key: string): boolean {
  if (entry.method === comparisonId) {
    const models = project.entries.filter(({ id, method }) => entry.models?.includes(id) && method !== comparisonId)
    const compared = JSON.parse(key) as [title: string, key: string][]
    return (
      compared.length === models.length &&
      models.every((model, k) => model.title === compared[k][0] && isCurrent(project, model, compared[k][1]))
    )
  }
  const ran = JSON.parse(key) as Entries & Record<string, unknown> & { readFiles?: Record<string, unknown> }
  const files = Object.entries(entry.files ?? {})
  const form = {
    variables: entry.variables,
    options: entry.options,
    files: Object.fromEntries(files.map(([name, { id }]) => [name, id])),
  } as Entries
  // A key lacks the fields that the form hid.
  const shown = withoutHidden(methodOf(entry.method), form).entries
  const hasSameForm = (['variables', 'options', 'files'] as const).every((part) =>
    Object.keys({ ...ran[part], ...shown[part] }).every((name) =>
      isDeepStrictEqual(ran[part]?.[name], form[part]?.[name]),
    ),
  )
  const { filter, columns, crude, subgroup } = entry
  const rows = {
    data: project.data?.id,
    read: project.data?.read,
    steps: project.steps,
    filter,
    columns,
    crude,
    subgroup,
  }
  return (
    ran.method === entry.method &&
    hasSameForm &&
    files.every(([name, { read }]) => !ran.files?.[name] || isDeepStrictEqual(ran.readFiles?.[name], read)) &&
    (ran.data === undefined || Object.entries(rows).every(([name, value]) => isDeepStrictEqual(ran[name], value)))
  )
}

/** Release 0.1.0 took the names from one row of the data, and the project's steps and forms call its columns by those. */
function withItsColumnNames(project: Project): Project {
  const { data } = project
  return data ? { ...project, data: { ...data, read: { ...data.read, joinHeaderRows: false } } } : project
}

/** The content of format 1 as that of format 2. `put` stores a result and returns its blob's name. */
export function fromFormat1(
  content: unknown,
  blob: (hash: string) => Uint8Array,
  put: (result: Result) => string,
): unknown {
  const { project, files, results } = contentSchema.parse(content)
  const savedResults = project.entries.flatMap((entry) => {
    if (!Object.hasOwn(results, entry.id)) return []
    const { key, result, isPartial } = decode<{ key: string; result: Result; isPartial?: boolean }>(
      blob(results[entry.id]),
    )
    return [[entry.id, { blob: put(result), isCurrent: isCurrent(project, entry, key), isPartial }]]
  })
  const savedFiles = Object.entries(files).map(([id, { path: fullPath, ...file }]) => {
    // A source that was moved with its project is most likely beside it.
    const path = fullPath && !fs.existsSync(fullPath) ? fullPath.split(/[\\/]/).at(-1) : undefined
    return [id, { ...file, path, fullPath }]
  })
  return {
    project: withItsColumnNames(project),
    files: Object.fromEntries(savedFiles),
    results: Object.fromEntries(savedResults),
  }
}

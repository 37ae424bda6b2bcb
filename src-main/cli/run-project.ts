import path from 'node:path'
import { InputError } from '@shared/errors'
import { analysisOf, comparisonId, type Entry, keyOf, modelsOf, type Project } from '@shared/project'
import type { ReportDocument } from '@shared/report-document'
import type { Result } from '@shared/result'
import { listed, quoted } from '@shared/text'
import { methodOf } from '@shared/methods/catalog'
import type { Table } from '@main/data/table'
import { compareModels } from '@main/engine/comparison'
import { entryInputs, type ProjectFiles } from '@main/engine/project-inputs'
import { readTable, readTableFile } from '@main/import/read-table'
import type { ProjectContents } from '@main/project/contents'
import { mostProjectBytes, unpackProject } from '@main/project/project-file'
import { readUserFile } from '@main/user-file'
import type { Fit, RunFlags } from './run'

function chosenEntries({ entries }: Project, wanted: readonly string[] | undefined): Entry[] {
  const chosen = wanted?.map((name) => {
    const entry = entries.find(({ title }) => title === name) ?? entries[Number(name) - 1]
    if (entry) return entry
    throw new InputError(
      `The project has no analysis ${quoted(name)}. It has ${listed(
        entries.map(({ title }, k) => `${k + 1} ${quoted(title)}`),
        50,
      )}.`,
    )
  })
  const all = chosen ?? entries.filter(({ leftOutOfReport }) => !leftOutOfReport)
  if (all.length === 0) throw new InputError('The project has no analyses to run.')
  return all
}

function filesOf({ project, files }: ProjectContents, data: string | undefined): ProjectFiles {
  const tables = new Map<string, Table>()
  const outputs = project.entries.flatMap(({ method, files: own = {} }) =>
    Object.entries(own).flatMap(([name, { id }]) => (methodOf(method).files?.[name]?.kind === 'output' ? [id] : [])),
  )
  return {
    // A project from elsewhere must not be able to name a file to write.
    path: ({ id }) => (outputs.includes(id) ? undefined : files.get(id)?.path),
    table: async (file) => {
      const { bytes } = files.get(file.id) ?? {}
      const read = async (): Promise<Table> => {
        if (file === project.data && data !== undefined) return (await readTableFile(data, file.read)).table
        if (!bytes)
          throw new InputError(
            `The project was saved without ${quoted(file.name)}. Give the data with --data, or use --saved.`,
          )
        return (await readTable({ name: file.name, bytes }, file.read)).table
      }
      const key = JSON.stringify(file)
      return tables.get(key) ?? (tables.set(key, await read()).get(key) as Table)
    },
  }
}

export async function runProject(file: string, flags: RunFlags, fit: Fit): Promise<ReportDocument> {
  const contents = unpackProject(path.basename(file), await readUserFile(file, mostProjectBytes))
  const { project, results } = contents
  if (flags.data !== undefined && project.data) project.data.name = path.basename(flags.data)
  const files = filesOf(contents, flags.data)
  const computed = new Map<Entry, Result>()

  const compute = async (entry: Entry): Promise<Result> => {
    const saved = results.get(entry.id)
    if (flags.saved && flags.data === undefined && saved?.key === keyOf(project, entry)) return saved.result
    if (entry.method !== comparisonId) {
      const { analysis, inputs } = await entryInputs(project, entry, files)
      return fit(analysis, inputs)
    }
    const models = []
    for (const model of modelsOf(project, entry))
      models.push({
        title: model.title,
        analysis: analysisOf(project, model, ({ name }) => name),
        result: await resultOf(model),
      })
    return compareModels(models)
  }
  const resultOf = async (entry: Entry): Promise<Result> => {
    const named = (error: Error): never => {
      throw Object.assign(error, { message: `${entry.title}: ${error.message}` })
    }
    const result: Result = computed.get(entry) ?? (await compute(entry).catch(named))
    computed.set(entry, result)
    return result
  }
  const entries = []
  for (const entry of chosenEntries(project, flags.analysis)) entries.push({ ...entry, result: await resultOf(entry) })
  return { title: project.title, entries, style: project.style }
}

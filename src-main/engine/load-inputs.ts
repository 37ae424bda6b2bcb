import path from 'node:path'
import type { Analysis } from '@shared/analysis'
import type { ReadSettings } from '@shared/preparation'
import type { Table } from '@main/data/table'
import { readTableFile } from '@main/import/read-table'
import { checkAnalysis } from './check'
import type { Inputs } from './inputs'

export type TableReader = (file: string, settings?: ReadSettings) => Promise<Table>

/** Reads the files that an analysis names. Relative names start from `folder`. */
export async function loadInputs(
  given: Analysis,
  folder: string,
  read: TableReader = async (file, settings) => (await readTableFile(path.resolve(folder, file), settings)).table,
): Promise<Inputs> {
  const { method, analysis, needsData } = checkAnalysis(given)
  const table = needsData && analysis.data !== undefined ? await read(analysis.data, analysis.read) : undefined
  const tables: Record<string, Table> = {}
  const paths: Record<string, string> = {}
  for (const [name, file] of Object.entries(analysis.files ?? {})) {
    if (method.files?.[name].kind === 'table') tables[name] = await read(file, analysis.readFiles?.[name])
    else paths[name] = path.resolve(folder, file)
  }
  return { table, sources: table && (await loadSources(analysis, read)), tables, paths }
}

/** Reads the further tables, for the steps to join or append. */
export async function loadSources(
  { tables = {} }: Pick<Analysis, 'tables'>,
  read: TableReader,
): Promise<Record<string, Table>> {
  const sources: [string, Table][] = []
  for (const [name, table] of Object.entries(tables)) sources.push([name, await read(table.data, table.read)])
  return Object.fromEntries(sources)
}

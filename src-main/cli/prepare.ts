import path from 'node:path'
import { InputError } from '@shared/errors'
import { sourcesOf } from '@shared/project-files'
import { counted, quoted } from '@shared/text'
import { writeFileAtomically } from '@main/atomic-write'
import { problemOf, type Table } from '@main/data/table'
import { filesNamedBy, readPreparationFile, withData } from '@main/engine/analysis-file'
import { preparedTable } from '@main/engine/inputs'
import { loadSources, type TableReader } from '@main/engine/load-inputs'
import { projectTable } from '@main/engine/project-inputs'
import { preparedDataFile, type Recipe } from '@main/export/prepared-data'
import { printable } from '@main/export/text'
import { readTableFile } from '@main/import/read-table'
import { readProjectFile } from '@main/project/project-file'
import { checkTarget } from './outputs'
import { chosenEntries, filesOf } from './run-project'

export interface PrepareFlags {
  out: string
  data?: string
  analysis?: string
}

const tell = (text: string): void => void process.stderr.write(printable(`${text}\n`))

async function fromAnalysisFile(file: string, flags: PrepareFlags): Promise<[Table, Recipe]> {
  if (flags.analysis !== undefined) throw new InputError('--analysis applies only to a project (.riskset).')
  const given = await readPreparationFile(file)
  const analysis = withData(given, flags.data)
  const { data } = analysis
  if (data === undefined) throw new InputError('The analysis names no data file. Give "data", or use --data.')
  const located = (name: string): string => path.resolve(path.dirname(file), name)
  await checkTarget(flags.out, [file, located(data), ...filesNamedBy(given, path.dirname(file))])
  const read: TableReader = async (name, settings) => {
    const { table, report } = await readTableFile(located(name), settings)
    for (const note of report.notes) tell(`Note on ${path.basename(name)}: ${note}`)
    return table
  }
  return [preparedTable(await read(data, analysis.read), analysis, await loadSources(analysis, read)), analysis]
}

async function fromProject(file: string, flags: PrepareFlags): Promise<[Table, Recipe]> {
  const contents = await readProjectFile(file)
  const { project } = contents
  if (!project.data) throw new InputError('The project has no data.')
  const paths = sourcesOf(project).flatMap(({ id }) => contents.files.get(id)?.path ?? [])
  await checkTarget(flags.out, [file, flags.data ?? [], paths].flat())
  const { filter, columns } = flags.analysis === undefined ? {} : chosenEntries(project, [flags.analysis])[0]
  const { steps, tables = {} } = project
  const recipe = { steps, tables, filter, columns }
  return [await projectTable(project.data, recipe, filesOf(contents, { data: flags.data })), recipe]
}

export async function prepare(file: string, flags: PrepareFlags): Promise<void> {
  const format = path.extname(flags.out).slice(1).toLowerCase()
  if (format !== 'csv' && format !== 'xlsx')
    throw new InputError(`Name a .csv or an .xlsx file after --out, not ${quoted(flags.out)}.`)
  const [table, recipe] = await (/\.riskset$/i.test(file) ? fromProject : fromAnalysisFile)(file, flags)
  const notes = table.columns.flatMap(({ notes = [] }) => notes.flatMap(({ warning, text }) => (warning ? [text] : [])))
  const problems = table.columns.flatMap((column) => problemOf(table, column) ?? [])
  for (const message of new Set([...(table.notes?.warnings ?? []).map((each) => each.message), ...notes, ...problems]))
    tell(`Warning: ${message}`)
  await writeFileAtomically(flags.out, preparedDataFile(table, recipe, format))
  process.stdout.write(
    printable(`${flags.out}: ${counted(table.rowCount, 'row')}, ${counted(table.columns.length, 'column')}\n`),
  )
}

import { type Analysis, asList } from '@shared/analysis'
import { InputError } from '@shared/errors'
import { formOf, holds } from '@shared/methods/form'
import type { Step } from '@shared/preparation'
import { columnsMade } from '@shared/steps/catalog'
import type { Warning } from '@shared/result'
import { quoted } from '@shared/text'
import { decisionsOf, withFileNamed } from '@main/data/decisions'
import { withPeopleChecked } from '@main/data/flow'
import { type PrepareOptions, prepareTable } from '@main/data/prepare'
import { noting } from '@main/data/steps/outcome'
import type { ColumnUses } from '@main/data/spelling'
import { columnOf, hasColumn, type Table } from '@main/data/table'
import { warningsOfBands } from './band-warnings'
import { checkAnalysis, checkColumns, columnsByRole } from './check'
import { codeWarnings } from './code-warnings'
import { warningsOfLateEvents } from './late-events'
import { columnsOfScores } from './contrasts/scores'
import { preparedForImputation, warningsOfStacking } from './impute/inputs'
import { checkPreparedRows, personEntryOf, warningsOfColumns } from './prepared-rows'
import { checkPropensity } from './propensity/inputs'
import { preparedForSurvey, warningsOfSurvey } from './survey/inputs'

/** An analysis's data. Plain, so that it can be sent to a thread. */
export interface Inputs {
  table?: Table
  /** The entries of the analysis's `tables`, as read. Preparing uses them up. */
  sources?: Record<string, Table>
  /** The entries of `files` that are tables. */
  tables?: Record<string, Table>
  /** The other entries of `files`, as absolute paths. */
  paths?: Record<string, string>
  /** What `prepareInputs` found in the columns. It looks once, so that a fit of some rows does not judge them anew. */
  warnings?: Warning[]
}

/** The main table with all its columns, as it is analysed. */
export function preparedTable(
  source: Table,
  analysis: ColumnUses & { tables?: Record<string, { steps?: Step[] }> },
  sources: Record<string, Table> = {},
  apply?: PrepareOptions['apply'],
): Table {
  const tables = Object.entries(sources).map(([name, table]) => [
    name,
    { table, steps: analysis.tables?.[name]?.steps },
  ])
  return prepareTable(source, analysis, { tables: Object.fromEntries(tables), apply })
}

/** A second table shares what is said about columns of the same name, but no formula or filter. */
function prepareSecondTable(table: Table, { steps = [], columns = {} }: Analysis): Table {
  return prepareTable(table, {
    steps: steps.filter((step) => (step.step === 'column' || step.step === 'merge') && hasColumn(table, step.column)),
    columns: Object.fromEntries(Object.entries(columns).filter(([name]) => hasColumn(table, name))),
  })
}

/** Applies the steps, formulas and column settings, checks the roles' columns, and keeps only those of the main table. */
export function prepareInputs(given: Analysis, inputs: Inputs, apply?: PrepareOptions['apply']): Inputs {
  const checked = checkAnalysis(given)
  const { method, analysis } = checked
  const tables: Record<string, Table> = {}
  for (const [file, table] of Object.entries(inputs.tables ?? {})) {
    try {
      tables[file] = prepareSecondTable(table, analysis)
      checkColumns(checked, columnsByRole(checked, tables[file], file), tables[file])
    } catch (error) {
      if (error instanceof InputError)
        error.message = `In the file for ${quoted(method.files?.[file].label ?? file)}: ${error.message}`
      throw error
    }
  }
  if (!checked.needsData) return { tables, paths: inputs.paths }
  const source = inputs.table
  if (!source) throw new InputError('The analysis names no data file. Give "data", or use --data.')

  const isOnlyElsewhere = (name: string): boolean =>
    !hasColumn(source, name) &&
    !analysis.derive?.some((derived) => derived.name === name) &&
    !analysis.steps?.some((step) => columnsMade(step).includes(name)) &&
    !Object.values(inputs.sources ?? {}).some((table) => hasColumn(table, name)) &&
    Object.values(tables).some((table) => hasColumn(table, name))
  const columns = Object.fromEntries(Object.entries(analysis.columns ?? {}).filter(([name]) => !isOnlyElsewhere(name)))
  const prepare = (step?: PrepareOptions['apply']): Table =>
    preparedTable(source, { ...analysis, columns }, inputs.sources, step)
  const { table: whole, needed } = preparedForImputation(checked, prepare, apply)
  const byRole = columnsByRole(checked, whole)
  checkColumns(checked, byRole, whole)
  checkPreparedRows(checked, whole)
  const [, person = whole.person] = personEntryOf(checked, whole) ?? []
  const table = preparedForSurvey(withPeopleChecked(whole, { ...whole, person }))
  const subgroup = asList(analysis.subgroup).map((name) => columnOf(table, name).name)
  const weighting = [...asList(analysis.survey?.weights), ...checkPropensity(checked, table)]
  const used = new Set([...byRole.values(), subgroup, columnsOfScores(analysis, table), needed, weighting].flat())
  const form = formOf(method, analysis)
  const keepsAll = holds(method.keepsAllColumns, form)
  const frequencies = [...byRole].flatMap(([role, names]) =>
    holds(method.roles[role].countsPeople, form) ? names : [],
  )
  // A second table serves its own roles, and those of the main table by the same names.
  const decisions = Object.entries(tables).flatMap(([file, second]) => {
    const names = new Set([...used, ...[...columnsByRole(checked, second, file).values()].flat()])
    const columns = second.columns.filter(({ name }) => names.has(name))
    return decisionsOf(withFileNamed({ ...second, columns }, method.files?.[file].label ?? file))
  })
  return {
    table: {
      ...noting(table, { decisions }),
      frequencies,
      columns: table.columns.filter(({ name }) => keepsAll || used.has(name) || name === table.person),
    },
    tables,
    paths: inputs.paths,
    warnings: [
      ...codeWarnings(checked, table),
      ...warningsOfBands(checked, table),
      ...warningsOfColumns(checked, table),
      ...warningsOfLateEvents(checked, table),
      ...warningsOfSurvey(checked, table),
      ...warningsOfStacking(checked, source, table),
      ...Object.entries(tables).flatMap(([file, own]) => codeWarnings(checked, own, file)),
    ],
  }
}

import { asList, partsOfTerm } from '@shared/analysis'
import {
  abbreviationsOf,
  effectCells,
  effectColumns,
  type NamedEffects,
  shownInterval,
  withoutEmptyColumns,
} from '@shared/effects'
import { InputError } from '@shared/errors'
import type { ForestRow } from '@shared/plot'
import type { Effects, Result, TableRow } from '@shared/result'
import { counted, quoted } from '@shared/text'
import { labelOf } from '@main/data/coding'
import { Frame } from '@main/data/frame'
import { labelsOf } from '@main/data/labels'
import { type Column, rowsWhere, type Table } from '@main/data/table'
import type { CheckedAnalysis } from './check'
import { plainCovariates, type Refit, refitWarnings } from './refit'

const mostSubgroups = 20

interface Subgroup extends NamedEffects {
  rows?: number
}

/** One model in which every covariate interacts with the modifier. */
function fitInteractions(
  { analysis }: CheckedAnalysis,
  table: Table,
  modifier: Column,
  refit: Refit,
): ReturnType<Refit> {
  const { name, label } = modifier
  const products = plainCovariates(analysis, table).map((covariate) => `${covariate}:${name}`)
  const covariates = [...asList(analysis.variables?.covariates), name, ...products]
  const asCategory: Column =
    modifier.type === 'category' ? modifier : { type: 'category', name, label, ...labelsOf(modifier) }
  const columns = table.columns.map((column) => (column.name === name ? asCategory : column))
  return refit({ ...analysis, variables: { ...analysis.variables, covariates } }, { ...table, columns })
}

function addTableAndForest(result: Result, overall: Effects, modifier: Column, subgroups: Subgroup[]): void {
  const { measure, intervalLabel } = overall
  const rows: TableRow[] = []
  const forestRows: ForestRow[] = []
  const keys = new Set(
    subgroups.flatMap(({ effects }) => effects.lines.filter(({ value }) => value).map(({ key }) => key)),
  )
  for (const line of overall.lines.filter(({ key }) => keys.has(key))) {
    const interactionP = result.statistics[`interactionP/${line.covariate}:${modifier.name}`]
    rows.push({ cells: { label: line.fullLabel, interactionP }, style: 'heading' })
    forestRows.push({ label: line.fullLabel, style: 'heading' })
    for (const { name, effects, rows: count } of [
      ...subgroups,
      { name: 'All', effects: overall, rows: result.sample?.rowsUsed },
    ]) {
      // The full label names the reference level, which a subgroup may lack.
      const value = effects.lines.find(({ key, fullLabel }) => key === line.key && fullLabel === line.fullLabel)?.value
      rows.push({ cells: { label: name, count, ...effectCells({ value }, measure) }, indented: true })
      const style = effects === overall ? 'summary' : undefined
      if (value) forestRows.push({ label: name, indented: true, style, ...shownInterval(value, measure) })
    }
  }
  const title = `${measure.name}s by ${labelOf(modifier)}`
  const hasTest = rows.some(({ cells }) => cells.interactionP !== undefined)
  const test =
    ' The Wald test of interaction is for all levels of a variable together, in one model where every covariate interacts with the subgroup.'
  result.tables.splice(
    1,
    0,
    withoutEmptyColumns({
      id: 'subgroups',
      isSummary: true,
      title,
      columns: [
        { key: 'label', label: 'Subgroup', format: 'text' },
        { key: 'count', label: 'Rows', format: 'count' },
        ...effectColumns(overall),
        { key: 'interactionP', label: 'p for interaction', format: 'p' },
      ],
      rows,
      footnotes: [`${abbreviationsOf(overall)} The analysis was repeated within each subgroup.${hasTest ? test : ''}`],
    }),
  )
  const axis = { label: `${measure.name} (${intervalLabel})`, log: measure.scale === 'ratio' }
  result.plots.unshift({ kind: 'forest', id: 'subgroups', isSummary: true, title, axis, rows: forestRows })
}

/** Repeats the analysis within each level of a column and, for an ordinary regression, tests for interaction. */
export async function addSubgroups(
  result: Result,
  checked: CheckedAnalysis,
  table: Table,
  name: string,
  refit: Refit,
): Promise<void> {
  const withWholeSd = (column: Column): Column =>
    column.type === 'category' ? column : { ...column, wholeSd: result.statistics[`unitSd/${column.name}`] }
  const frame = new Frame({ ...table, columns: table.columns.map(withWholeSd) })
  const modifier = frame.column(name)
  const { codes, levels } = labelsOf(modifier)
  if (levels.length < 2 || levels.length > mostSubgroups)
    throw new InputError(
      `Subgroups need from 2 to ${mostSubgroups} levels, but column ${quoted(name)} has ${counted(levels.length, 'level')}. ` +
        `Cut it into groups, or choose another column.`,
    )
  // Within one level the modifier is constant, so its own terms go.
  const isColumn = (part: string): boolean => table.columns.some((column) => column.name === part)
  const { variables = {} } = checked.analysis
  const covariates = asList(variables.covariates).filter((term) => !partsOfTerm(term, isColumn).includes(name))
  const analysis = { ...checked.analysis, variables: variables.covariates ? { ...variables, covariates } : variables }

  const subgroups: Subgroup[] = []
  for (const [code, level] of levels.entries()) {
    const label = `${labelOf(modifier)}: ${level}`
    const outcome = await refit(analysis, frame.pick(rowsWhere(frame.n, (row) => codes[row] === code)).table)
    result.warnings.push(...refitWarnings(`Subgroup ${quoted(label)}`, outcome, result))
    if (typeof outcome === 'string') continue
    const prefix = `${name}=${level}`
    result.coefficients.push(...outcome.coefficients.map((each) => ({ ...each, term: `${prefix}/${each.term}` })))
    for (const [statistic, value] of Object.entries(outcome.statistics))
      result.statistics[`${prefix}/${statistic}`] ??= value
    if (outcome.effects) subgroups.push({ name: label, effects: outcome.effects, rows: outcome.sample?.rowsUsed })
    const [own] = outcome.tables
    // Where effects cannot be lined up with the overall ones, as for a spline, the subgroup's own table is shown.
    const isLinedUp = outcome.effects?.lines.every(
      ({ key, value }) => !value || result.effects?.lines.some((line) => line.key === key),
    )
    if (own && !isLinedUp) result.tables.push({ ...own, id: `${prefix}/${own.id}`, title: `${own.title} (${label})` })
  }
  const unassigned = codes.filter((code) => code < 0).length
  if (unassigned > 0)
    result.warnings.push({
      code: 'rows-dropped',
      severity: 'note',
      message: `${counted(unassigned, 'row is', 'rows are')} in no subgroup, for lack of ${labelOf(modifier)}.`,
    })

  const { subgroupCaution } = checked.method
  if (subgroupCaution)
    result.warnings.push({ code: 'subgroup-settings', message: subgroupCaution, severity: 'caution' })
  if (checked.method.regression) {
    const outcome = await fitInteractions({ ...checked, analysis }, table, modifier, refit)
    if (typeof outcome === 'string') result.warnings.push(...refitWarnings('The test of interaction', outcome, result))
    else {
      const tests = Object.entries(outcome.statistics).filter(
        ([key]) => key.startsWith('interaction') && key.endsWith(`:${name}`),
      )
      Object.assign(result.statistics, Object.fromEntries(tests))
    }
  }
  if (result.effects && subgroups.length > 0) addTableAndForest(result, result.effects, modifier, subgroups)
  result.paragraph += ` The analysis was repeated within each level of ${labelOf(modifier)}${checked.method.regression ? ', and interaction was assessed by Wald tests' : ''}.`
  result.settings.push({ label: 'Subgroups', value: name })
}

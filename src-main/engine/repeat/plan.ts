import { type Analysis, asList } from '@shared/analysis'
import type { MethodDeclaration } from '@shared/methods/declaration'
import { methodOf } from '@shared/methods/catalog'
import { withoutHidden } from '@shared/methods/form'
import { type AdjustmentSet, outcomesOf, type Repeat, type RepeatedOutcome, setsOf } from '@shared/repeat'
import { termsRequired, variablesOfCell } from '@shared/repeat-cell'
import { columnsUsedBy } from '@shared/steps/needed'
import { Frame } from '@main/data/frame'
import { cellsOf, withCells } from '@main/data/lineage/derivation'
import { columnOf, isMissing, type Table } from '@main/data/table'
import { columnsOfScores } from '@main/engine/contrasts/scores'
import { partsIn } from '@main/engine/refit'

/** All that the models of a table are made from. Plain data, so that it can be sent to a thread. */
export interface Plan {
  analysis: Analysis & { repeat: Repeat }
  table: Table
  outcomes: RepeatedOutcome[]
  sets: AdjustmentSet[]
  /** 1 in the rows that lack a value which the rule for rows requires. */
  isBarred?: Uint8Array
  /** The exposures that nothing else needs, so that each can be left out of the others' tables. */
  onlyExposures: Set<string>
}

/** The options that ask for more than estimates. */
export const optionsOfExtras = [
  ...['compare', 'refits', 'influence', 'checks', 'plots', 'times', 'curvesAt'],
  ...['path', 'crossValidate', 'plan'],
]

export const columnsIn = (table: Table, terms: readonly string[]): string[] => [
  ...new Set(terms.flatMap((term) => partsIn(table, term))),
]

function barredRows(method: MethodDeclaration, analysis: Analysis, table: Table): Uint8Array | undefined {
  const incomplete = new Frame(table).incomplete(columnsIn(table, termsRequired(method, analysis)))
  if (incomplete.length === 0) return undefined
  const isBarred = new Uint8Array(table.rowCount)
  for (const column of incomplete.map((name) => columnOf(table, name)))
    for (let row = 0; row < isBarred.length; row++) if (isMissing(column, row)) isBarred[row] = 1
  return isBarred
}

export function planOf(method: MethodDeclaration, analysis: Plan['analysis'], table: Table): Plan {
  const { repeat, variables, subgroup, survey, impute } = analysis
  const [outcomes, sets] = [outcomesOf(method, analysis), setsOf(analysis)]
  const shared = new Set([
    ...(columnsUsedBy({ method: method.id, variables, subgroup, survey, repeat: { ...repeat, exposures: [] } }) ?? []),
    ...columnsOfScores(analysis, table),
    ...asList(table.person),
  ])
  // An exposure may be the source from which an incomplete column is imputed.
  const onlyExposures = new Set(impute ? [] : repeat.exposures.filter((name) => !shared.has(name)))
  return { analysis, table, outcomes, sets, isBarred: barredRows(method, analysis, table), onlyExposures }
}

/**
 * The table for the models of one exposure. A barred row loses its exposure and is not taken out, so that the method
 * still sees the whole cohort or design that its rows came from.
 */
export function tableOfExposure({ analysis, table, isBarred, onlyExposures }: Plan, exposure: string): Table {
  if (analysis.impute) return isBarred ? new Frame(table).keep((row) => !isBarred[row], 'Missing outcome').table : table
  const columns = table.columns
    .filter(({ name }) => name === exposure || !onlyExposures.has(name))
    .map((column) => {
      if (column.name !== exposure || !isBarred) return column
      const cells = cellsOf(column).slice()
      for (let row = 0; row < cells.length; row++) if (isBarred[row]) cells[row] = NaN
      return withCells(column, cells)
    })
  return { ...table, columns }
}

/** The single analysis of one cell, with nothing ticked on top of it but its imputation and its design. */
export function analysisOfCell(plan: Plan, outcome: RepeatedOutcome, set: AdjustmentSet, exposure: string): Analysis {
  const { repeat, crude, subgroup, contrasts, options = {}, ...rest } = plan.analysis
  const method = methodOf(rest.method)
  const entries = {
    variables: variablesOfCell(method, outcome, set, exposure),
    options: Object.fromEntries(Object.entries(options).filter(([name]) => !optionsOfExtras.includes(name))),
  }
  return {
    ...rest,
    ...entries,
    options: withoutHidden(method, entries).entries.options,
    exposure: method.takesExposure ? [exposure] : undefined,
  }
}

/** One set that holds the covariates of all. */
export const unionOf = (sets: readonly AdjustmentSet[]): AdjustmentSet => ({
  prefix: '',
  covariates: [...new Set(sets.flatMap(({ covariates }) => covariates))],
})

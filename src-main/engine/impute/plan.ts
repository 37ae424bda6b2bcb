import { asList } from '@shared/analysis'
import { InputError } from '@shared/errors'
import { imputationDefaults, imputeLabels, type ImputeSettings } from '@shared/impute'
import { listed, quoted } from '@shared/text'
import { codingIn, type Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { rowsByLevel } from '@main/data/labels'
import { cellsOf, sourcesOf } from '@main/data/lineage/derivation'
import type { Table } from '@main/data/table'
import { pickColumns, type Vector } from '@main/numerics/matrix'
import { observed } from '@main/numerics/summaries'
import type { OutcomeModel, Problem, Variable } from '@main/models/imputation/problem'
import type { Context } from '@main/study/context'
import type { Imputable } from '@main/study/imputable'
import { type CheckedAnalysis, columnsByRole } from '@main/engine/check'
import { modelColumnsOf } from './inputs'
import { checkAuxiliary, checkClusters, checkImputable, warnOfProductsInFile } from './mistakes'

/** What is to be imputed, and how. Plain data. */
export interface Plan {
  /** The rows analysed. */
  table: Table
  design: Pick<Design, 'terms' | 'codings'>
  /** The columns behind the sampler's first variables: the sources of the covariates, and then the auxiliaries. */
  columns: string[]
  auxiliaries: string[]
  /** If it has gaps to fill. */
  outcome?: string
  problem: Problem
}

/** A complete category with more levels predicts nothing but noise; strata with more act as matched sets do. */
const mostPredictingLevels = 50

function variableOf(cells: Vector, isCategory: boolean): Variable {
  const distinct = [...new Set(observed(cells))].sort((a, b) => a - b)
  if (!isCategory && distinct.length > 2) return { values: cells }
  if (distinct.length > mostPredictingLevels) return { values: cells.map(() => 0), levels: 1 }
  return { values: cells.map((cell) => (Number.isNaN(cell) ? NaN : distinct.indexOf(cell))), levels: distinct.length }
}

/** What predicts the gaps besides the columns: the study's design, and the complete splines and products. */
function furtherPredictors(design: Design, outcome: OutcomeModel): Pick<Problem, 'variables' | 'groups'> {
  const terms = design.terms.flatMap(({ parts }, j): Variable[] => {
    if (parts.length === 1 && codingIn(design, parts[0].column).kind !== 'spline') return []
    const values = pickColumns(design.x, design.p, [j])
    return values.includes(NaN) ? [] : [{ ...variableOf(values, false), isTerm: true }]
  })
  const { entry, strata } = outcome.kind === 'hazard' ? outcome.sets : { entry: undefined, strata: undefined }
  const variables = [
    ...terms,
    ...[entry, outcome.offset].flatMap((values) => (values ? variableOf(values, false) : [])),
  ]
  if (!strata)
    return {
      variables,
      groups: outcome.kind === 'matched' ? { rows: outcome.sets.rows, starts: outcome.sets.starts } : undefined,
    }
  const levels = new Array<string>(strata.reduce((a, b) => Math.max(a, b)) + 1)
  return levels.length > mostPredictingLevels
    ? { variables, groups: rowsByLevel({ codes: strata, levels }) }
    : { variables: [...variables, variableOf(Float64Array.from(strata), true)] }
}

function refuseRoles({ method, analysis }: CheckedAnalysis, { roles }: Imputable): void {
  for (const [role, columns] of Object.entries(analysis.variables ?? {}))
    if (asList(columns).length > 0 && !roles.includes(role))
      throw new InputError(
        `Missing values cannot be filled in with ${quoted(method.roles[role].label)} (${role}): each row must be one person, and ` +
          `all must count alike. Take it out, or impute in another program and choose “${imputeLabels.column}” (impute.column).`,
      )
}

/** The auxiliaries that add something to the columns of the model. */
function auxiliariesOf(
  checked: CheckedAnalysis,
  { report }: Context,
  frame: Frame,
  asked: string[],
  sources: string[],
): string[] {
  const byRole = [...columnsByRole(checked, frame.table)]
  const inModel = [
    ...sources,
    ...byRole.flatMap(([role, names]) => (['cluster', 'set', 'id'].includes(role) ? [] : names)),
  ]
  const ignored = asked.filter(
    (name) => inModel.includes(name) || sourcesOf(frame.table, name).every((source) => sources.includes(source)),
  )
  if (ignored.length > 0)
    report.warn(
      'setting-ignored',
      `The model has ${listed(ignored.map((name) => frame.label(name)))} already, so “${imputeLabels.auxiliary}” need not.`,
      { severity: 'note', isSummary: true },
    )
  const kept = [...new Set(asked)].filter((name) => !ignored.includes(name))
  for (const name of kept) checkAuxiliary(frame, name, asList(checked.analysis.variables?.set))
  return kept
}

/** Chooses the rows and the columns, and refuses what cannot be imputed. Undefined if there is nothing to fill in. */
export function planOf(
  checked: CheckedAnalysis,
  context: Context,
  imputable: Imputable,
  settings: ImputeSettings,
): Plan | undefined {
  const { method, analysis } = checked
  const all = context.allRows()
  const { covariates } = modelColumnsOf(checked, all.table)
  const termRoles = Object.keys(method.roles).filter((role) => method.roles[role].accepts === 'terms')
  const [outcomeName] = asList(analysis.variables?.outcome)
  const { auxiliary = [], delta, iterations = imputationDefaults.iterations, seed = imputationDefaults.seed } = settings
  const inModel = covariates.flatMap((name) => [name, ...sourcesOf(all.table, name)])
  const isInformed = auxiliary.some((name) => !sourcesOf(all.table, name).every((each) => inModel.includes(each)))
  const keepsOutcome = (isInformed || delta?.column === outcomeName) && Boolean(imputable.drawsOutcome?.(context))
  const rows = context.frame({ keepMissing: keepsOutcome ? [...termRoles, 'outcome'] : termRoles })
  const gapsIn = (frame: Frame): string[] => frame.incomplete([...covariates, ...(keepsOutcome ? [outcomeName] : [])])
  if (gapsIn(rows).length === 0) return undefined
  refuseRoles(checked, imputable)
  const { frame, outcome } = imputable.outcomeModel(context, rows)
  if (gapsIn(frame).length === 0) return undefined

  const dropped = context.report.warnings.find(({ code }) => code === 'rows-dropped')
  if (dropped && !keepsOutcome)
    dropped.message = [dropped.message, ...whyOutcomesGo(checked, context, imputable)].join(' ')
  const table = { ...frame.table, filtered: [...frame.exclusions] }
  const sources = [...new Set(covariates.flatMap((name) => sourcesOf(table, name)))]
  const auxiliaries = auxiliariesOf(checked, context, frame, auxiliary, sources)
  const columns = [...sources, ...auxiliaries]
  const imputedOutcome = gapsIn(frame).includes(outcomeName) ? [outcomeName] : []
  for (const name of [...frame.incomplete(sources), ...auxiliaries, ...imputedOutcome]) checkImputable(frame, name)
  checkClusters(checked, context.report, frame, frame.incomplete([...columns, ...imputedOutcome]), auxiliaries)
  warnOfProductsInFile(context.report, frame, sources)

  const design = frame.design(termRoles.flatMap((role) => asList(analysis.variables?.[role])))
  const own = columns.map((name): Variable => {
    const column = frame.column(name)
    return { ...variableOf(cellsOf(column), column.type === 'category'), isAuxiliary: auxiliaries.includes(name) }
  })
  const { variables, groups } = furtherPredictors(design, outcome)
  return {
    table,
    design: { terms: design.terms, codings: design.codings },
    columns,
    auxiliaries,
    outcome: imputedOutcome.at(0),
    problem: { n: frame.n, variables: [...own, ...variables], outcome, groups, cycles: iterations, seed },
  }
}

/** Why rows that lack the outcome are still left out, if any are. */
export function whyOutcomesGo({ analysis }: CheckedAnalysis, context: Context, imputable: Imputable): string[] {
  if (context.allRows().incomplete(asList(analysis.variables?.outcome)).length === 0) return []
  const advice = imputable.drawsOutcome?.(context)
    ? `, unless it can be predicted from “${imputeLabels.auxiliary}”`
    : ''
  return [`A row that lacks the outcome says nothing about the effects${advice}.`]
}

export const nothingToImpute =
  'No covariate has a missing value in the rows analysed, so nothing was filled in and this is the ordinary result.'

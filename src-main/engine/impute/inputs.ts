import { asList } from '@shared/analysis'
import { InputError } from '@shared/errors'
import { columnsInFormula } from '@shared/formula'
import { imputeLabels, imputeSettingsOf } from '@shared/impute'
import type { MethodDeclaration } from '@shared/methods/declaration'
import type { Warning } from '@shared/result'
import { columnsMade, columnsRead } from '@shared/steps/catalog'
import { counted, quoted } from '@shared/text'
import { labelsOf, levelValuesOf, rowsByLevel } from '@main/data/labels'
import { History, withLineage } from '@main/data/lineage/trace'
import { applyStep } from '@main/data/steps/apply'
import { type Column, columnOf, hasColumn, type Table } from '@main/data/table'
import { type CheckedAnalysis, columnsByRole } from '@main/engine/check'

export const isCovariateRole = ({ roles }: MethodDeclaration, role: string): boolean =>
  roles[role].accepts === 'terms' || role === 'exposure'

/** The columns that the model's terms are made of, and those that say what happened to each person. */
export function modelColumnsOf(checked: CheckedAnalysis, table: Table): { covariates: string[]; responses: string[] } {
  const byRole = [...columnsByRole(checked, table)]
  const inRoles = (test: (role: string) => boolean): string[] => [
    ...new Set(byRole.flatMap(([role, names]) => (test(role) ? names : []))),
  ]
  return {
    covariates: inRoles((role) => isCovariateRole(checked.method, role)),
    responses: inRoles((role) => ['outcome', 'time', 'event'].includes(role)),
  }
}

/** The level of a column of imputation numbers that stands for the data as observed, or -1. */
export function observedLevel(column: Column, levels: string[]): number {
  return (levelValuesOf(column, levels) ?? levels.map(Number)).indexOf(0)
}

/** In a stacked file, equal groups are cut at the quantiles of the data as observed. */
function cuttingObserved(name: string, apply: typeof applyStep): typeof applyStep {
  return (table, step, other) => {
    if (step.step !== 'cut' || typeof step.at !== 'number' || !hasColumn(table, name)) return apply(table, step, other)
    const column = columnOf(table, name)
    const { levels } = labelsOf(column)
    const level = levels[observedLevel(column, levels)]
    if (level === undefined) return apply(table, step, other)
    const isObserved = `[${name}] == ${column.type === 'category' ? `"${level}"` : 0}`
    return apply(
      table,
      { ...step, among: step.among?.trim() ? `(${step.among}) and ${isObserved}` : isObserved },
      other,
    )
  }
}

function checkSettings({ method, analysis }: CheckedAnalysis): void {
  if (!method.imputes)
    throw new InputError(
      `${quoted(method.name)} cannot fill in missing values: remove "impute". It serves logistic, linear, Poisson, risk ` +
        `ratio, ordinal, conditional logistic and Cox regression, the last also with a given threshold.`,
    )
  const { column, ...others } = imputeSettingsOf(analysis) ?? {}
  const [other] = Object.entries(others).filter(([, value]) => value !== undefined)
  if (column !== undefined && other)
    throw new InputError(
      `The file already holds the imputations (impute.column), so ${quoted(other[0])} has nothing to act on. Remove one of them.`,
    )
}

export interface Prepared {
  table: Table
  /** The columns to keep beside those of the roles. */
  needed: string[]
}

/** Prepares the table with what imputation needs: how each incomplete covariate was made, and from what. */
export function preparedForImputation(
  checked: CheckedAnalysis,
  prepare: (apply?: typeof applyStep) => Table,
  apply?: typeof applyStep,
): Prepared {
  const settings = imputeSettingsOf(checked.analysis)
  if (!settings) return { table: prepare(apply), needed: [] }
  checkSettings(checked)
  const { column, auxiliary = [], delta } = settings
  if (column !== undefined) {
    const table = prepare(cuttingObserved(column, apply ?? applyStep))
    return { table, needed: [columnOf(table, column).name] }
  }
  const history = new History(apply)
  const whole = prepare(history.apply)
  const { covariates, responses } = modelColumnsOf(checked, whole)
  const named = [...auxiliary, ...asList(delta?.column)].map((name) => columnOf(whole, name).name)
  const { table, traced } = withLineage(whole, history, [...covariates, ...auxiliary], responses)
  const steps = history.stepsOf(whole).map(({ step }) => step)
  const fromOutcome = steps.reduce(
    (made, step) => (columnsRead(step).some((name) => made.includes(name)) ? [...made, ...columnsMade(step)] : made),
    responses,
  )
  const leak = auxiliary.find((name) => fromOutcome.includes(name))
  if (leak !== undefined)
    throw new InputError(
      `${quoted(leak)} is ${responses.includes(leak) ? '' : 'made from '}the outcome, time or event, which the imputation ` +
        `uses already. Take it out of “${imputeLabels.auxiliary}” (impute.auxiliary).`,
    )
  return { table, needed: [...traced, ...named, ...columnsInFormula(delta?.where ?? '')] }
}

/** What mice, Stata, SPSS and Riskset call the number of an imputation. */
const stackingNames = ['.imp', '_mi_m', 'imputation_', 'imputation']

/** A file of stacked imputations that is analysed as if every row were another person. */
export function warningsOfStacking({ method, analysis }: CheckedAnalysis, read: Table, prepared: Table): Warning[] {
  const column = read.columns.find(({ name }) => stackingNames.includes(name.toLowerCase()))
  if (!column || !hasColumn(prepared, column.name) || imputeSettingsOf(analysis)?.column !== undefined) return []
  const labels = labelsOf(column)
  const { starts } = rowsByLevel(labels)
  const original = observedLevel(column, labels.levels)
  const sizes = labels.levels.flatMap((_, k) => (k === original ? [] : starts[k + 1] - starts[k]))
  const isStacked = sizes.length > 1 && sizes[0] > 1 && sizes.every((size) => size === sizes[0])
  const analysed = labelsOf(columnOf(prepared, column.name)).levels.length
  if (!isStacked || analysed < 2) return []
  const message =
    `Column ${quoted(column.name)} seems to number ${counted(analysed, 'copy', 'copies')} of the same people, from multiple ` +
    `imputation. Everyone is counted up to ${analysed} times, so limits are far too narrow. ` +
    (method.imputes
      ? `Choose it under “${imputeLabels.column}”.`
      : 'Filter to one copy, or use a regression that can combine them.')
  const fix = method.imputes ? { label: 'Combine the imputations', impute: { column: column.name } } : undefined
  return [{ code: 'stacked-imputations', message, severity: 'serious', isSummary: true, fix }]
}

import { type Analysis, asList, partsOfTerm } from '@shared/analysis'
import { FitError, InputError } from '@shared/errors'
import { imputeSettingsOf } from '@shared/impute'
import type { ResultTable, Setting, Warning } from '@shared/result'
import type { Table } from '@main/data/table'
import type { FittedModel } from '@main/models/fitted/fitted-model'
import type { Report } from '@main/results/report'
import type { CheckedAnalysis } from './check'

/** What something ticked on top of an analysis adds to its result. Its plots come first, and all else in its report last. */
export interface Addition {
  report: Report
  /** Tables that stand before the method's main table, and straight after it. */
  beforeMain?: ResultTable[]
  afterMain?: ResultTable[]
  settings: Setting[]
}

/** The outcome of a further fit or, if it cannot be fitted, the reason. */
export async function orReason<Value>(work: () => Promise<Value>): Promise<Value | string> {
  try {
    return await work()
  } catch (error) {
    if (error instanceof FitError || error instanceof InputError) return error.message
    throw error
  }
}

/** The analysis with other roles, and with what its main fit settled from the data, so that nothing is guessed twice. */
export function variantOf(analysis: Analysis, variables: Analysis['variables'], main?: FittedModel): Analysis {
  const settings = imputeSettingsOf(analysis)
  const imputations = settings?.column === undefined ? main?.pooling?.imputations : undefined
  const impute = imputations === undefined ? analysis.impute : { ...settings, imputations }
  return { ...analysis, variables, impute, options: { ...analysis.options, ...main?.settled } }
}

export function partsIn(table: Table, term: string): string[] {
  return partsOfTerm(term, (part) => table.columns.some(({ name }) => name === part))
}

/** The covariates that are no interactions. */
export function plainCovariates(analysis: Analysis, table: Table): string[] {
  return asList(analysis.variables?.covariates).filter((term) => partsIn(table, term).length === 1)
}

/** Whether the parts of any term, in any role, pass the test. */
export function hasTerm(
  { method, analysis }: CheckedAnalysis,
  table: Table,
  test: (parts: string[]) => boolean,
): boolean {
  return Object.entries(analysis.variables ?? {}).some(
    ([role, terms]) =>
      method.roles[role].accepts === 'terms' && asList(terms).some((term) => test(partsIn(table, term))),
  )
}

/** The roles, with each list of terms changed. A role keeps one of the terms that have the same parts. */
export function withTerms(
  { method, analysis }: CheckedAnalysis,
  table: Table,
  change: (parts: string[], role: string) => string[],
): Analysis['variables'] {
  const seen = new Set<string>()
  const roles = Object.entries(analysis.variables ?? {}).map(([role, terms]) => {
    if (method.roles[role].accepts !== 'terms' || !method.roles[role].many) return [role, terms]
    const changed = asList(terms).flatMap((term) => {
      const parts = change(partsIn(table, term), role)
      const key = JSON.stringify([role, [...parts].sort()])
      if (parts.length === 0 || seen.has(key)) return []
      seen.add(key)
      return [parts.join(':')]
    })
    return [role, changed]
  })
  return Object.fromEntries(roles)
}

export const failureOf = (name: string, reason: string): Warning => ({
  code: 'refit-failed',
  message: `${name} is not shown. ${reason}`,
  severity: 'caution',
})

/** What the reader must know of a further fit, and has not been told of the main one. */
export function refitWarnings(name: string, warnings: readonly Warning[], main: Report): Warning[] {
  return warnings
    .filter(
      ({ code, severity, message }) =>
        code !== 'rows-dropped' && severity !== 'note' && !main.warnings.some((each) => each.message === message),
    )
    .map(({ code, message, isSummary }) => ({ code, message: `${name}: ${message}`, isSummary, severity: 'caution' }))
}

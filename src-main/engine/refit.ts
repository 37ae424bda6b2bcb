import { type Analysis, asList } from '@shared/analysis'
import type { Result, Warning } from '@shared/result'
import type { Table } from '@main/data/table'

/** Runs a variant of an analysis on other rows. If it cannot be fitted, the reason. */
export type Refit = (analysis: Analysis, table: Table) => Promise<Result | string>

/** The covariates that are no interactions. */
export function plainCovariates(analysis: Analysis, table: Table): string[] {
  return asList(analysis.variables?.covariates).filter((term) => table.columns.some(({ name }) => name === term))
}

/** What the reader must know of a refit, and has not been told of the main fit. */
export function refitWarnings(name: string, outcome: Result | string, main: Result): Warning[] {
  if (typeof outcome === 'string')
    return [{ code: 'refit-failed', message: `${name} is not shown. ${outcome}`, severity: 'caution' }]
  return outcome.warnings
    .filter(
      ({ code, severity, message }) =>
        code !== 'rows-dropped' && severity !== 'note' && !main.warnings.some((each) => each.message === message),
    )
    .map(({ code, message, isSummary }) => ({ code, message: `${name}: ${message}`, isSummary, severity: 'caution' }))
}

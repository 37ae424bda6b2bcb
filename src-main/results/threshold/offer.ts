import type { Action } from '@shared/result'
import type { Design } from '@main/data/design'

/**
 * For a regression of a yes/no outcome: a way from each spline to the search for a threshold in its column. `typed` is
 * the role `covariates`. The outcome and any matched set are carried over.
 */
export function offersOfThreshold({ codings, covariates }: Design, typed: readonly string[]): Action[] {
  return [...codings.values()].flatMap(({ kind, column, label }): Action[] => {
    const isInProduct = covariates.some(({ columns }) => columns.length > 1 && columns.includes(column))
    if (kind !== 'spline' || isInProduct) return []
    const variables = { exposure: column, covariates: typed.filter((term) => term !== column) }
    return [{ label: `Look for a threshold in ${label}`, method: 'threshold', variables }]
  })
}

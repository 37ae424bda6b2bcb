import { FitError } from '@shared/errors'
import { invertSymmetric } from '@main/numerics/cholesky'
import { matrixOf } from '@main/numerics/columns'
import { times, type Vector } from '@main/numerics/matrix'
import { fitLogistic } from '@main/models/glm/plain'
import type { Basis } from '@main/numerics/dense/basis'

export function nullCoefficients(y: Vector, basis: Basis): Vector {
  const fit = fitLogistic({ x: matrixOf(basis), p: basis.length, y })
  if ('separatedAlong' in fit)
    throw new FitError(
      'The covariates or principal components alone separate the two groups, as when a level of a category occurs in only ' +
        'one of them. Merge or filter out such a level, or use fewer covariates or components.',
    )
  if (!fit.converged)
    throw new FitError(
      'The logistic model without variants did not converge. Use fewer covariates or principal components.',
    )
  return fit.estimate
}

export function nullPredictor(y: Vector, basis: Basis): Vector {
  return times(matrixOf(basis), nullCoefficients(y, basis))
}

/** The coefficient of a column added to a model that was not separated. An infinite one has no `se`; null is no convergence. */
export function lastCoefficient(
  y: Vector,
  columns: readonly Vector[],
  start: Vector,
): { estimate: number; se: number | null } | null {
  const fit = fitLogistic({ x: matrixOf(columns), p: columns.length, y }, Float64Array.of(...start, 0))
  if ('separatedAlong' in fit) return { estimate: fit.separatedAlong[start.length] * Infinity, se: null }
  const variance = fit.converged ? invertSymmetric(fit.information)?.at(-1) : undefined
  return variance === undefined ? null : { estimate: fit.estimate[start.length], se: Math.sqrt(variance) }
}

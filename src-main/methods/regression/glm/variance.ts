import { FitError, InputError } from '@shared/errors'
import { counted } from '@shared/text'
import type { Labels } from '@main/data/table'
import { crossProducts } from '@main/numerics/cross-products'
import { type Matrix, scaled } from '@main/numerics/matrix'
import { sandwich, sumByCluster, transformCovariance } from '@main/numerics/sandwich'
import { sum } from '@main/numerics/summaries'
import type { GlmFit, ModelName } from './fits'
import type { GlmRows } from './log-link'

export type VarianceName = 'model' | 'sandwich' | 'scaled'

export const residualDfOf = ({ weights, p }: GlmRows): number => sum(weights) - p

/** HC0, or with G clusters their sandwich times G/(G - 1). */
function robust({ p, weights }: GlmRows, { x, residuals, inverseInformation }: GlmFit, clusters?: Labels): Matrix {
  if (!clusters) {
    const squares = residuals.map((residual, row) => weights[row] * residual * residual)
    return transformCovariance(inverseInformation, crossProducts(x, p, squares))
  }
  const count = clusters.levels.length
  if (count < 2)
    throw new InputError('All rows are in one cluster. Robust errors need at least two: choose another column.')
  const weighted = residuals.map((residual, row) => weights[row] * residual)
  const scores = x.map((value, at) => value * weighted[Math.floor(at / p)])
  return scaled(sandwich(inverseInformation, sumByCluster(scores, p, clusters.codes, count)), count / (count - 1))
}

/** In working coordinates. */
export function covarianceOf(
  rows: GlmRows,
  fitted: GlmFit,
  model: ModelName,
  variance: VarianceName,
  clusters?: Labels,
): Matrix {
  if (variance === 'model' && model !== 'linear') return fitted.inverseInformation
  if (residualDfOf(rows) <= 0)
    throw new FitError(
      `The model has ${counted(rows.p, 'term')} and no more observations, so nothing is left from which to estimate the variance. Remove a covariate.`,
    )
  if (variance === 'sandwich') return robust(rows, fitted, clusters)
  return scaled(fitted.inverseInformation, (fitted.pearson ?? NaN) / residualDfOf(rows))
}

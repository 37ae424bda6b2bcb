import { invertSymmetric, inverseQuadraticForm } from '@main/numerics/cholesky'
import { plus, quadraticForm, submatrix, subvector, times } from '@main/numerics/matrix'
import { type FittedModel, positionsOf } from './fitted-model'

/**
 * The Wald test that a covariate has the same effect in models of independent rows: Σ (b - b̄)'V⁻¹(b - b̄), with b̄
 * weighted by V⁻¹. Undefined unless every model has the same finite terms of it, and they mean the same.
 */
export function heterogeneityOf(
  models: readonly FittedModel[],
  covariate: string,
): { chiSquare: number; df: number } | undefined {
  const meaningIn = (model: FittedModel): string =>
    JSON.stringify([model.design.codings.get(covariate), positionsOf(model, covariate).map((j) => model.terms[j].name)])
  if (models.length < 2 || models.some((model) => meaningIn(model) !== meaningIn(models[0]))) return undefined
  const parts = models.flatMap((model) => {
    const positions = positionsOf(model, covariate)
    const precision = model.covariance && invertSymmetric(submatrix(model.covariance, positions))
    return precision?.length ? [{ precision, estimate: subvector(model.estimate, positions) }] : []
  })
  if (parts.length < models.length) return undefined
  const precision = parts.map((part) => part.precision).reduce((a, b) => plus(a, b))
  const weighted = parts.map((part) => times(part.precision, part.estimate)).reduce((a, b) => plus(a, b))
  const squares = parts.reduce((total, part) => total + quadraticForm(part.precision, part.estimate), 0)
  return { chiSquare: squares - inverseQuadraticForm(precision, weighted), df: (models.length - 1) * weighted.length }
}

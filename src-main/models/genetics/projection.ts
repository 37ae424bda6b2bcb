import { FitError } from '@shared/errors'
import { matrixOf } from '@main/numerics/columns'
import { dot, type Matrix, mirrorLower, plus, scaled, transpose, type Vector } from '@main/numerics/matrix'
import type { Basis } from '@main/numerics/dense/basis'
import type { Spectrum } from '@main/numerics/dense/eigen'
import { addRowProducts, sharedMatrix, timesEach } from '@main/numerics/dense/products'

/**
 * Columns B with BB' = Σ⁻¹X(X'Σ⁻¹X)⁻¹X'Σ⁻¹, from X and Σ⁻¹X. So P, the variance of a null model's residuals, is
 * Σ⁻¹ - BB'.
 */
export function covariateCorrections(basis: Basis, weighted: readonly Vector[]): Vector[] {
  const [columns, corrections]: Vector[][] = [[], []]
  basis.forEach((original, j) => {
    let [column, correction] = [original, weighted[j]]
    columns.forEach((earlier, k) => {
      const slope = dot(corrections[k], column)
      column = plus(column, earlier, -slope)
      correction = plus(correction, corrections[k], -slope)
    })
    const size = Math.sqrt(dot(column, correction))
    if (!(size > 0))
      throw new FitError('The model without variants is singular. Use fewer covariates or principal components.')
    columns.push(scaled(column, 1 / size))
    corrections.push(scaled(correction, 1 / size))
  })
  return corrections
}

/** Turns Σ⁻¹ into P, in place. */
export function projectOut(precision: Matrix, basis: Basis): Matrix {
  const corrections = matrixOf(covariateCorrections(basis, timesEach(precision, basis)))
  return addRowProducts(precision, scaled(corrections, -1), corrections, basis.length)
}

/** U diag(precisions) U'. */
export function precisionMatrix({ vectors }: Spectrum, precisions: Vector): Matrix {
  const n = precisions.length
  const byPerson = transpose(vectors)
  const roots = precisions.map(Math.sqrt)
  for (let i = 0; i < n; i++) for (let k = 0; k < n; k++) byPerson[i * n + k] *= roots[k]
  return mirrorLower(addRowProducts(sharedMatrix(n * n), byPerson, byPerson, n, true))
}

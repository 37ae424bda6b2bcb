import { independentColumns, invertSymmetric } from '@main/numerics/cholesky'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { dot, type Matrix, range, sizeOf, submatrix, times, type Vector } from '@main/numerics/matrix'
import type { ValidatedStudy } from './study'

/** The inverse of the cross-products of some columns, with zeros for all others and for any that earlier ones determine. */
export function partialInverse(products: Matrix, columns: readonly number[] = range(sizeOf(products))): Matrix {
  const size = sizeOf(products)
  const kept = independentColumns(submatrix(products, columns), 1e-11).map((k) => columns[k])
  const inverse = new Float64Array(products.length)
  invertSymmetric(submatrix(products, kept))?.forEach((value, at) => {
    inverse[kept[Math.floor(at / kept.length)] * size + kept[at % kept.length]] = value
  })
  return inverse
}

/** The least-squares regression of each exposure on its predictors, in the validated rows. */
export interface WorkingModel {
  /** A row for each exposure and a column for each predictor. */
  alpha: Matrix
  /** Each row's influence on `alpha`. */
  influence: () => Matrix
}

export function workingModelOf(study: ValidatedStudy): WorkingModel {
  const { sets, x, p, isValidated, predictors, predictorCount: width } = study
  const products = crossProducts(predictors, width, isValidated)
  const inverses = study.predictorsOf.map((columns) => partialInverse(products, columns))
  const alphas = inverses.map((inverse, e) =>
    times(
      inverse,
      crossVector(
        predictors,
        width,
        isValidated.map((is, i) => is * x[i * p + e]),
      ),
    ),
  )
  const influence = (): Matrix => {
    const byRow = new Float64Array(sets.n * alphas.length * width)
    for (let i = 0; i < sets.n; i++) {
      if (!isValidated[i]) continue
      const row = predictors.subarray(i * width, (i + 1) * width)
      alphas.forEach((alpha, e) => {
        const residual = x[i * p + e] - dot(alpha, row)
        byRow.set(
          times(inverses[e], row).map((value) => value * residual),
          (i * alphas.length + e) * width,
        )
      })
    }
    return byRow
  }
  return { alpha: Float64Array.from(alphas.flatMap((alpha) => [...alpha])), influence }
}

/** X̂: the fitted exposures and the covariates, for every row. */
export function fittedRows(
  { sets, x, p, exposureCount, predictors, predictorCount: width }: ValidatedStudy,
  alpha: Vector,
): Matrix {
  const fitted = x.slice()
  for (let i = 0; i < sets.n; i++)
    for (let e = 0; e < exposureCount; e++) {
      let value = 0
      for (let j = 0; j < width; j++) value += alpha[e * width + j] * predictors[i * width + j]
      fitted[i * p + e] = value
    }
  return fitted
}

/** The true values where they are known, and `standIn` elsewhere. */
export function filledIn({ sets, x, p, isValidated }: ValidatedStudy, standIn: Matrix): Matrix {
  const filled = standIn.slice()
  for (let i = 0; i < sets.n; i++) if (isValidated[i]) for (let at = i * p; at < (i + 1) * p; at++) filled[at] = x[at]
  return filled
}

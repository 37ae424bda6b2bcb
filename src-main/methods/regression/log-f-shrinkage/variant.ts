import { pickNumbers, rowsWhere } from '@main/data/table'
import { independentColumns } from '@main/numerics/cholesky'
import { crossProducts } from '@main/numerics/cross-products'
import { type Matrix, pickColumns, pickMatrixRows, range, type Vector } from '@main/numerics/matrix'
import { extent, mean } from '@main/numerics/summaries'
import { orthonormal, standardized } from '@main/models/inference/coordinates'
import { fitMaximumLikelihood } from '@main/models/inference/maximum-likelihood'
import { patternsOf, totalByPattern } from '@main/models/glm/patterns'
import { binomialModel, type BinomialRows } from '@main/models/glm/binomial'

/** Plain data, for threads. */
export interface Panel {
  isCase: Vector
  /** The intercept and the covariates. */
  z: Matrix
  width: number
  /** NaN where missing. */
  variants: Vector[]
}

/** One variant's rows, pooled. The variant is the last column. */
export function variantRows({ isCase, z, width, variants }: Panel, index: number, center: boolean): BinomialRows {
  const present = rowsWhere(isCase.length, (row) => !Number.isNaN(variants[index][row]))
  const values = pickNumbers(variants[index], present)
  const [n, origin] = [present.length, center ? mean(values) : 0]
  const covariates = pickMatrixRows(z, width, present)
  const ones = new Float64Array(n).fill(1)
  // A rare level of a covariate may be lost with the rows that lack this variant.
  const kept =
    n === isCase.length
      ? range(width)
      : independentColumns(crossProducts(standardized(covariates, width, ones, true).x, width))
  const p = kept.length + 1
  const x = new Float64Array(n * p)
  for (let row = 0; row < n; row++) {
    for (let k = 0; k < kept.length; k++) x[row * p + k] = covariates[row * width + kept[k]]
    x[row * p + p - 1] = values[row] - origin
  }
  const patterns = patternsOf(x, p, n)
  const [events, trials] = [pickNumbers(isCase, present), ones].map((byRow) => totalByPattern(patterns, byRow))
  return { x: patterns.x, p, hasIntercept: true, events, trials, link: 'logit' }
}

/** The fit without the variant, in the working coordinates of `VariantData`; null unless it is finite. */
export function fitWithoutVariant(rows: BinomialRows): Vector | null {
  const width = rows.p - 1
  const { fit } = fitMaximumLikelihood(
    binomialModel({ ...rows, x: pickColumns(rows.x, rows.p, range(width)), p: width }),
  )
  return fit && !fit.separation ? fit.theta : null
}

export interface VariantData {
  x: Vector
  /** In working coordinates: the maximum over their coefficients is the same in any. */
  z: Matrix
  width: number
  events: Vector
  trials: Vector
}

export function variantData({ x, p, events, trials }: BinomialRows): VariantData {
  const width = p - 1
  const z = orthonormal(pickColumns(x, p, range(width)), width, trials, true).x
  return { x: pickColumns(x, p, [width]), z, width, events, trials }
}

export function isConstant(values: Vector): boolean {
  const [least, most] = extent(values)
  return !(least < most)
}

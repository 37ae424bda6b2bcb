import { FitError } from '@shared/errors'
import { cholesky, invertFactored, logDeterminant, solveFactored } from '@main/numerics/cholesky'
import { matrixOf } from '@main/numerics/columns'
import { crossProducts } from '@main/numerics/cross-products'
import { dot, type Matrix, range, submatrix, times, type Vector } from '@main/numerics/matrix'
import { findPeak, findRoot } from '@main/numerics/roots'
import { type Basis, isSpanned, residualOf } from '@main/numerics/dense/basis'

/** y = Dβ + error, rotated so that the errors are independent with variances σe²(λd + 1). */
export interface RotatedModel {
  /** The columns of D and then y, row by row. */
  rows: Matrix
  /** The columns of D. */
  q: number
  /** Absent with no kinship, where λ is 0. */
  d?: Vector
  /** Where D's last column is only an expectation: the variance of each of its entries. */
  spread?: Vector
}

export type Criterion = 'ml' | 'reml'

export interface LinearFit extends Record<Criterion, number> {
  /** λ, the genetic variance over the residual one. */
  ratio: number
  beta: Vector
  /** The weighted residual sum of squares, Q. */
  squares: number
  /** 1 / (λd + 1). */
  weights: Vector
  /** The Cholesky factor of D'HD. */
  factor: Matrix
}

const largestRatio = 1e5
const gridStep = 10 ** 0.25
const grid = [0, ...range(41).map((k) => 10 ** (k / 4 - 5))]

export function rotatedModel(columns: readonly Vector[], y: Vector, d?: Vector, spread?: Vector): RotatedModel {
  return { rows: matrixOf([...columns, y]), q: columns.length, d, spread }
}

/** The trait less its regression on the covariates: that changes no test, and keeps large means out of the sums. */
export function adjustedTrait(y: Vector, basis: Basis): Vector {
  const residual = residualOf(y, basis)
  if (isSpanned(y, basis, residual))
    throw new FitError('The trait is constant, or the covariates determine it exactly.')
  return residual
}

/** [D y]'W[D y], in expectation. */
function weightedProducts({ rows, q, spread }: RotatedModel, weights: Vector): Matrix {
  const products = crossProducts(rows, q + 1, weights)
  if (spread) products[(q - 1) * (q + 2)] += dot(weights, spread)
  return products
}

/** Generalised least squares at one λ, with both log likelihoods there. */
export function fitAtRatio(model: RotatedModel, ratio: number): LinearFit {
  const { q, d } = model
  const n = model.rows.length / (q + 1)
  const weights = new Float64Array(n).fill(1)
  let logWeights = 0
  // A logarithm costs far more than a product, so one is taken only when the product nears underflow.
  let product = 1
  for (let k = 0; d && k < n; k++) {
    product *= weights[k] = 1 / (ratio * d[k] + 1)
    if (product > 1e-200 && k < n - 1) continue
    logWeights += Math.log(product)
    product = 1
  }
  const products = weightedProducts(model, weights)
  const factor = cholesky(submatrix(products, range(q)), 0)
  if (!factor) throw new FitError('The terms of a linear mixed model determine each other.')
  const withTrait = products.slice(q * (q + 1), -1)
  const beta = solveFactored(factor, withTrait)
  const squares = products[products.length - 1] - dot(beta, withTrait)
  const profiled = (df: number): number => -(df / 2) * (Math.log((2 * Math.PI * squares) / df) + 1) + logWeights / 2
  return { ratio, beta, squares, weights, factor, ml: profiled(n), reml: profiled(n - q) - logDeterminant(factor) / 2 }
}

/** The derivative of a log likelihood in λ. */
export function slopeAtRatio(model: RotatedModel, ratio: number, criterion: Criterion): number {
  const { q, d } = model
  if (!d) return 0
  const { beta, squares, weights, factor } = fitAtRatio(model, ratio)
  const changes = new Float64Array(d.length)
  for (let k = 0; k < d.length; k++) changes[k] = d[k] * weights[k] * weights[k]
  const products = weightedProducts(model, changes)
  const contrast = Float64Array.of(...beta, -1)
  const fall = dot(contrast, times(products, contrast)) / squares
  if (criterion === 'ml') return (d.length * fall - dot(d, weights)) / 2
  return ((d.length - q) * fall - dot(d, weights) + dot(invertFactored(factor), submatrix(products, range(q)))) / 2
}

/** The fit at each point of the search's grid, which serves both criteria. */
export function fitsOnGrid(model: RotatedModel): LinearFit[] {
  return (model.d ? grid : [0]).map((ratio) => fitAtRatio(model, ratio))
}

export function fitLinearMixed(
  model: RotatedModel,
  criterion: Criterion,
  fits: LinearFit[] = fitsOnGrid(model),
): LinearFit {
  const top = fits.reduce((best, fit, k) => (fit[criterion] > fits[best][criterion] ? k : best), 0)
  const slope = (ratio: number): number => slopeAtRatio(model, ratio, criterion)
  const neighbor = fits[top + (slope(fits[top].ratio) > 0 ? 1 : -1)]
  if (!neighbor) return fits[top]
  const [low, high] = [fits[top].ratio, neighbor.ratio].sort((a, b) => a - b)
  const ratio = findRoot(slope, low, high, 1e-10) ?? findPeak((each) => fitAtRatio(model, each)[criterion], low, high).x
  return fitAtRatio(model, ratio)
}

/**
 * Maximum likelihood, short of any final rise in λ. Centred markers give kinship a zero eigenvalue along the intercept,
 * so that rise says nothing of the trait, yet with a few hundred people it can outgrow the true peak.
 */
export function fitAtInnerPeak(model: RotatedModel): LinearFit {
  const fits = fitsOnGrid(model)
  let end = fits.length
  while (end > 1 && fits[end - 1].ml > fits[end - 2].ml) end--
  return fitLinearMixed(model, 'ml', end > 1 ? fits.slice(0, end) : fits)
}

/** Maximum likelihood for a model that has changed little since its λ was `last`. Undefined if λ has moved far. */
export function refitLinearMixed(model: RotatedModel, last: number): LinearFit | undefined {
  if (!model.d) return fitAtRatio(model, 0)
  const slope = (ratio: number): number => slopeAtRatio(model, ratio, 'ml')
  const isRising = slope(last) > 0
  if (isRising ? last === largestRatio : last === 0) return fitAtRatio(model, last)
  const root =
    last > 0 && findRoot(slope, last, isRising ? Math.min(largestRatio, last * gridStep) : last / gridStep, 1e-11)
  return root ? fitAtRatio(model, root) : undefined
}

/** The last diagonal entry of (D'HD)⁻¹. */
export function lastVarianceFactor({ factor }: LinearFit): number {
  return 1 / factor[factor.length - 1] ** 2
}

export function boundOf(ratio: number): 'variance-at-zero' | 'variance-at-bound' | undefined {
  if (ratio === 0) return 'variance-at-zero'
  return ratio >= largestRatio * (1 - 1e-9) ? 'variance-at-bound' : undefined
}

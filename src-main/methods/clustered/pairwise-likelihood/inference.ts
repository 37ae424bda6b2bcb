import { inverseQuadraticForm } from '@main/numerics/cholesky'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { invert } from '@main/numerics/decompositions'
import { type Matrix, quadraticForm, scaled, submatrix, subvector, times, type Vector } from '@main/numerics/matrix'
import { transformCovariance } from '@main/numerics/sandwich'
import type { ClusteredData } from './data'
import { fullLikelihood } from './full-likelihood'
import { huberModel } from './huber-model'
import type { Fit, Fitter, Model } from './model'
import { normalModel } from './normal-model'
import { probitModel } from './probit-model'

export function modelOf(data: ClusteredData): Model {
  return (data.kind === 'probit' ? probitModel : data.kind === 'huber' ? huberModel : normalModel)(data)
}

export function fitterOf(data: ClusteredData): Fitter {
  return data.kind === 'ml' ? fullLikelihood(data) : modelOf(data)
}

/** A fit with what its tests need. Maximum likelihood has no `model`, and `covariance` is its inverse information. */
export interface Inference {
  data: ClusteredData
  fitter: Fitter
  model?: Model
  fit: Fit
  /** H⁻¹. */
  bread: Matrix
  /** Godambe's V. */
  covariance: Matrix
}

/** J of a series of M scores, from all sums of ⌈√M⌉ consecutive ones. */
function windowVariability(scores: Matrix, size: number): Matrix {
  const total = scores.length / size
  const length = Math.ceil(Math.sqrt(total))
  const windows = total - length + 1
  const sums = new Float64Array(windows * size)
  for (let at = 0; at < length * size; at++) sums[at % size] += scores[at]
  for (let at = size; at < sums.length; at++)
    sums[at] = sums[at - size] - scores[at - size] + scores[at + (length - 1) * size]
  return scaled(crossProducts(sums, size), total / (length * windows))
}

/** The total score at θ, and J, its variance. */
export function scoreMoments(
  { isSeries }: ClusteredData,
  model: Model,
  theta: Vector,
): { total: Vector; variability: Matrix } | null {
  const size = theta.length
  const scores = (isSeries && model.pairs ? model.pairs : model.clusters).scores(theta)
  if (!scores) return null
  return {
    total: crossVector(scores, size, new Float64Array(scores.length / size).fill(1)),
    variability: isSeries ? windowVariability(scores, size) : crossProducts(scores, size),
  }
}

/** The fit with some parameters held at given values. */
export function fitHolding(
  { fitter, fit }: Inference,
  fixed: readonly number[],
  values: ArrayLike<number>,
  from: Vector = fit.theta,
): Fit | null {
  return fitter.fit({ start: from.map((value, j) => values[fixed.indexOf(j)] ?? value), fixed })
}

export function likelihoodRatio({ logLikelihood }: Fit, held: Fit): number {
  return Math.max(0, 2 * (logLikelihood - held.logLikelihood))
}

/** A ratio of two statistics that vanish together is taken as 0 there. */
export const ratio = (numerator: number, denominator: number): number => (numerator === 0 ? 0 : numerator / denominator)

/** The robust score statistic at θ₀, and the likelihood ratio rescaled by it (Pace, Salvan and Sartori 2011). */
export function scoreStatistics(
  { data, model, fit }: Inference,
  held: Fit,
  fixed: readonly number[],
): { score: number; invariant: number } {
  const moments = model && scoreMoments(data, model, held.theta)
  const inverse = moments && invert(model.outerSensitivity(held.theta))
  if (!inverse) return { score: NaN, invariant: NaN }
  const [g, block] = [subvector(moments.total, fixed), submatrix(inverse, fixed)]
  const score = inverseQuadraticForm(
    submatrix(transformCovariance(inverse, moments.variability), fixed),
    times(block, g),
  )
  return { score, invariant: ratio(likelihoodRatio(fit, held) * score, quadraticForm(block, g)) }
}

import { chiSquareP } from '@main/numerics/chi-square'
import { cholesky, inverseQuadraticForm } from '@main/numerics/cholesky'
import { invert, symmetricEigen } from '@main/numerics/decompositions'
import { dot, plus, range, submatrix, subvector, type Vector } from '@main/numerics/matrix'
import { normalCdf } from '@main/numerics/normal'
import { transformCovariance } from '@main/numerics/sandwich'
import { mean, sum } from '@main/numerics/summaries'
import { logMixtureTail } from '@main/numerics/mixture-tail'
import { residualsOf } from './data'
import { clamped, clampedVariance } from './huber-model'
import { fitHolding, type Inference, likelihoodRatio, ratio, scoreStatistics } from './inference'
import type { Fit } from './model'

export const testLabels = {
  invariant: 'Invariant likelihood ratio',
  likelihoodRatio: 'Likelihood ratio',
  meanAdjusted: 'Likelihood ratio, mean adjusted',
  satterthwaite: 'Likelihood ratio, Satterthwaite',
  chandlerBate: 'Likelihood ratio, Chandler and Bate',
  score: 'Score',
  wald: 'Wald',
  hanfeltLiang: 'Quasi-likelihood ratio, Hanfelt and Liang',
  adimariVentura: 'Quasi-likelihood ratio, Adimari and Ventura',
  empirical: 'Empirical likelihood, by cluster',
  empiricalPairs: 'Empirical likelihood, by pair',
  saddlepoint: 'Saddlepoint',
} as const

/** Referred to χ² on as many degrees of freedom as parameters are fixed, unless it says otherwise. */
export interface Statistic {
  chiSquare: number
  df?: number
  p?: number
}
export type Statistics = Partial<Record<keyof typeof testLabels, Statistic>>

/** The weights of the χ²₁ variables that the likelihood ratio is a sum of: the eigenvalues of [H⁻¹]⁻¹[V], descending. */
export function mixtureWeights({ bread, covariance }: Inference, fixed: readonly number[]): Vector {
  const factor = cholesky(submatrix(bread, fixed))
  const whitening = factor && invert(factor)
  if (!whitening) return Float64Array.of(NaN)
  return symmetricEigen(transformCovariance(whitening, submatrix(covariance, fixed))).values.reverse()
}

/** The one test that needs no fit under the hypothesis. */
export function waldStatistic(
  { fit, covariance }: Inference,
  fixed: readonly number[],
  values: ArrayLike<number>,
): Statistic {
  return {
    chiSquare: inverseQuadraticForm(submatrix(covariance, fixed), plus(subvector(fit.theta, fixed), values, -1)),
  }
}

/** The tests that need only the two fits (Lunardon 2012, chapter 3). */
export function classicalStatistics(inference: Inference, held: Fit, fixed: readonly number[]): Statistics {
  const { data, fit, bread } = inference
  const gap = subvector(plus(fit.theta, held.theta, -1), fixed)
  const wald = waldStatistic(inference, fixed, subvector(held.theta, fixed))
  const w = likelihoodRatio(fit, held)
  if (data.kind === 'ml') return { wald, likelihoodRatio: { chiSquare: w } }
  const { score, invariant } = scoreStatistics(inference, held, fixed)
  if (data.kind === 'huber') return { wald, score: { chiSquare: score } }
  const e = mixtureWeights(inference, fixed)
  const df = sum(e) ** 2 / dot(e, e)
  const satterthwaite = (w * sum(e)) / dot(e, e)
  return {
    wald,
    score: { chiSquare: score },
    invariant: { chiSquare: invariant },
    likelihoodRatio:
      e[0] > 0 ? { chiSquare: w, df: NaN, p: Math.exp(logMixtureTail(w, e, 1e-12)) } : { chiSquare: NaN },
    meanAdjusted: { chiSquare: w / mean(e) },
    satterthwaite: { chiSquare: satterthwaite, df, p: chiSquareP(satterthwaite, df) },
    chandlerBate: { chiSquare: ratio(w * wald.chiSquare, inverseQuadraticForm(submatrix(bread, fixed), gap)) },
  }
}

const simpsonIntervals = 64

/** For one coefficient of Huber's equations: its profile estimating function, integrated from τ₀ to the estimate (chapter 2). */
export function quasiLikelihoodRatios(inference: Inference, index: number, tested: number): Statistics {
  const { data, fit } = inference
  const { x, p } = data
  const tuning = data.huber?.tuning ?? Infinity
  const width = (fit.theta[index] - tested) / simpsonIntervals
  let [plain, studentized, from] = [0, 0, fit.theta]
  for (const k of range(simpsonIntervals + 1)) {
    const held = fitHolding(inference, [index], [fit.theta[index] - k * width], from)
    if (!held) return { hanfeltLiang: { chiSquare: NaN }, adimariVentura: { chiSquare: NaN } }
    from = held.theta
    const sd = Math.sqrt(from[p])
    const psi = residualsOf(data, from).reduce(
      (total, e, row) => total + x[row * p + index] * clamped(e / sd, tuning),
      0,
    )
    const weight = (width / 3) * (k % simpsonIntervals === 0 ? 1 : 2 + 2 * (k % 2))
    plain += weight * psi
    studentized += (weight * psi) / sd
  }
  const factor = (2 * (2 * normalCdf(tuning) - 1)) / clampedVariance(tuning)
  return {
    hanfeltLiang: { chiSquare: (factor * plain) / Math.sqrt(fit.theta[p]) },
    adimariVentura: { chiSquare: factor * studentized },
  }
}

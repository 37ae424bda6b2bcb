import { invertSymmetric } from '@main/numerics/cholesky'
import { expit } from '@main/numerics/logistic'
import { type Matrix, scaled, times, type Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { fitLinear, fitLogistic, type RegressionData } from '@main/models/glm/plain'
import type { Joint } from './standardize'

/** An ordinary regression with its usual covariance, and what a sandwich variance needs in its place. */
export interface WorkingFit extends Joint {
  residuals: Vector
  bread: Matrix
  /** Of a linear fit. */
  residualDf?: number
  residualSd?: number
}

/** Null if the columns are not independent, or leave no residual. The outcome should be of order 1. */
export function linearFit(data: RegressionData): WorkingFit | null {
  const fit = fitLinear(data)
  const residualDf = data.y.length - data.p
  if (!fit || residualDf < 1) return null
  const { estimate, residuals, unscaledCovariance: bread } = fit
  const variance = sum(residuals.map((residual, i) => (data.weights?.[i] ?? 1) * residual ** 2)) / residualDf
  if (!(variance > 1e-24)) return null
  return {
    estimate,
    covariance: scaled(bread, variance),
    residuals,
    bread,
    residualDf,
    residualSd: Math.sqrt(variance),
  }
}

/** Null if there is no finite maximum. */
export function logisticFit(data: RegressionData): WorkingFit | null {
  const fit = fitLogistic(data)
  const bread = 'converged' in fit && fit.converged && invertSymmetric(fit.information)
  if (!bread) return null
  const residuals = times(data.x, fit.estimate).map((eta, i) => data.y[i] - expit(eta))
  return { estimate: fit.estimate, covariance: bread, residuals, bread }
}

/** w x e, row by row. */
export function weightedScores({ x, p, weights }: RegressionData, { residuals }: WorkingFit): Matrix {
  return x.map((value, at) => {
    const row = Math.floor(at / p)
    return value * residuals[row] * (weights?.[row] ?? 1)
  })
}

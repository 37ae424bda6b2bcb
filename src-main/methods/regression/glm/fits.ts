import gammaln from '@stdlib/math-base-special-gammaln'
import type { glmModels } from '@shared/methods/regression/glm'
import { crossProducts } from '@main/numerics/cross-products'
import { dot, type Matrix, pickMatrixRows, plus, type Vector } from '@main/numerics/matrix'
import { pickNumbers } from '@main/data/table'
import { sum } from '@main/numerics/summaries'
import { orthonormal } from '@main/models/inference/coordinates'
import { workingCovariance } from '@main/models/inference/solution'
import { fitMaximumLikelihood } from '@main/models/inference/maximum-likelihood'
import { type Fit, type Model, notConverged } from '@main/models/inference/model'
import { topWithout } from '@main/models/inference/without-terms'
import { fitLinear } from '@main/models/glm/plain'
import { fitLogBinomial, type GlmRows, logLinkModel } from './log-link'

export type ModelName = keyof typeof glmModels

export type VarianceName = 'model' | 'sandwich' | 'scaled'

export const residualDfOf = ({ weights, p }: GlmRows): number => sum(weights) - p

/** A fit row by row, in working coordinates. */
export interface GlmFit {
  fit: Fit
  toReported: Matrix
  x: Matrix
  inverseInformation: Matrix
  means: Vector
  /** The e of the estimating equations Σ w e x = 0. */
  residuals: Vector
  /** The residual sum of squares, or Pearson's chi-square for counts. */
  pearson?: number
  logLikelihood?: number
  /** Its top with some terms at 0. */
  logLikelihoodWithout?: (terms: readonly number[]) => number
  deviance?: number
}

function linear({ x: given, p, hasIntercept, y, weights, offset }: GlmRows): GlmFit {
  const { x, toReported } = orthonormal(given, p, weights, hasIntercept)
  const solved = fitLinear({ x, p, y, weights, offset })
  if (!solved) throw notConverged('Least squares')
  const { estimate: theta, residuals, unscaledCovariance: inverseInformation } = solved
  const [[squares], people] = [crossProducts(residuals, 1, weights), sum(weights)]
  return {
    fit: { theta, iterations: 1 },
    toReported,
    x,
    inverseInformation,
    means: plus(y, residuals, -1),
    residuals,
    pearson: squares,
    logLikelihood: (-people / 2) * (Math.log((2 * Math.PI * squares) / people) + 1),
    deviance: squares,
  }
}

function onLogScale(rows: GlmRows, family: 'poisson' | 'binomial'): GlmFit & { eta: Vector; model: Model } {
  const model = logLinkModel(rows, family)
  const fit = family === 'poisson' ? fitMaximumLikelihood(model).fit : fitLogBinomial(model)
  if (!fit?.information) throw notConverged(family === 'poisson' ? 'The Poisson model' : 'The log-binomial model')
  const eta = pickNumbers(model.predictors(fit.theta, fit.separation?.direction), model.patterns.of)
  const means = eta.map(Math.exp)
  return {
    fit,
    toReported: model.toReported,
    x: pickMatrixRows(model.x, model.p, model.patterns.of),
    inverseInformation: workingCovariance(fit, fit.information),
    eta,
    model,
    means,
    residuals: plus(rows.y, means, -1),
  }
}

function poisson(rows: GlmRows): GlmFit {
  const fitted = onLogScale(rows, 'poisson')
  const { eta, means, residuals, model, fit } = fitted
  const total = (ofRow: (y: number, row: number) => number): number => dot(rows.weights, rows.y.map(ofRow))
  const logLikelihood = total((y, row) => (y === 0 ? 0 : y * eta[row] - gammaln(y + 1)) - means[row])
  const { maximized } = fit
  return {
    ...fitted,
    pearson: total((y, row) => (y === 0 ? means[row] : residuals[row] ** 2 / means[row])),
    logLikelihood,
    logLikelihoodWithout:
      maximized &&
      ((terms) => logLikelihood - maximized.maximum.value + topWithout(model, { ...fit, maximized }, terms)),
    deviance: Math.max(0, 2 * total((y, row) => (y === 0 ? 0 : y * (Math.log(y) - eta[row])) - residuals[row])),
  }
}

function logBinomial(rows: GlmRows): GlmFit {
  const fitted = onLogScale(rows, 'binomial')
  const byRow = fitted.eta.map((eta, row) => (rows.y[row] === 1 ? eta : Math.log(-Math.expm1(eta))))
  const logLikelihood = dot(rows.weights, byRow)
  const residuals = fitted.eta.map((eta, row) => (rows.y[row] === 1 ? 1 : -1 / Math.expm1(-eta)))
  return { ...fitted, residuals, logLikelihood, deviance: -2 * logLikelihood }
}

export const glmFits: Record<ModelName, (rows: GlmRows) => GlmFit> = {
  linear,
  poisson,
  'log-binomial': logBinomial,
  'modified-poisson': (rows) => onLogScale(rows, 'poisson'),
}

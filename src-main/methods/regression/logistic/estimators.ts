import type { logisticEstimators } from '@shared/methods/regression/logistic'
import type { Vector } from '@main/numerics/matrix'
import { orthonormal, standardized } from '@main/models/inference/coordinates'
import { fitMaximumLikelihood } from '@main/models/inference/maximum-likelihood'
import { type Fit, fitAdjusted, fitObjective, scoringControl } from '@main/models/inference/model'
import { biasReducingStep, fitJeffreys } from '@main/models/glm/bias-reduction'
import { gaussianJeffreysLikelihood } from './gaussian-jeffreys'
import { binomialModel, type BinomialModel, type BinomialRows } from '@main/models/glm/binomial'
import { fitLasso, fitRidge, logFLikelihood, penaltyScales } from '@main/models/glm/penalties'

export type EstimatorName = keyof typeof logisticEstimators

export interface Tuning {
  penaltyPower: number
  m: number
  lambda: number
  standardize: boolean
}

interface Estimator {
  /** Its penalty is written for standardised columns. */
  needsStandardized?: true
  /** Null if it does not converge. `start` is a hint. */
  fit(model: BinomialModel, tuning: Tuning, start?: Vector): Fit | null
}

export const estimators: Record<EstimatorName, Estimator> = {
  ml: { fit: (model) => fitMaximumLikelihood(model).fit },
  firth: {
    fit: (model) =>
      model.rows.link === 'logit' ? fitJeffreys(model, 0.5) : fitAdjusted(model, biasReducingStep(model, 'mean')),
  },
  jeffreys: { fit: (model, { penaltyPower }) => fitJeffreys(model, penaltyPower) },
  median: { fit: (model) => fitAdjusted(model, biasReducingStep(model, 'median')) },
  'log-f': {
    fit: (model, { m }) =>
      fitObjective(
        logFLikelihood(model, m, (j) => j > 0 || !model.rows.hasIntercept),
        model.start,
        model.control,
      ),
  },
  'gaussian-jeffreys': {
    needsStandardized: true,
    fit: (model, { standardize }) =>
      fitObjective(gaussianJeffreysLikelihood(model, standardize), model.start, scoringControl(model)),
  },
  ridge: {
    needsStandardized: true,
    fit: (model, { lambda, standardize }, start = model.start) =>
      fitRidge(model, lambda, penaltyScales(model, standardize), start),
  },
  lasso: {
    needsStandardized: true,
    fit: (model, { lambda, standardize }, start = model.start) =>
      fitLasso(model, lambda, penaltyScales(model, standardize), start),
  },
}

export function modelFor(name: EstimatorName, rows: BinomialRows): BinomialModel {
  return binomialModel(rows, estimators[name].needsStandardized ? standardized : orthonormal)
}

export const takesLambda = (name: EstimatorName): boolean => name === 'ridge' || name === 'lasso'

/** These leave the intercept free, so it is infinite if every outcome is the same. */
export function lacksFiniteIntercept(name: EstimatorName, { hasIntercept, events, trials }: BinomialRows): boolean {
  const isUniform = events.every((count) => count === 0) || events.every((count, row) => count === trials[row])
  return hasIntercept && isUniform && (name === 'log-f' || takesLambda(name))
}

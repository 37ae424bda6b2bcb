import type { conditionalEstimators } from '@shared/methods/matched/conditional-logistic'
import { invertSymmetric } from '@main/numerics/cholesky'
import { invert } from '@main/numerics/decompositions'
import { numericJacobian } from '@main/numerics/derivatives'
import { type Matrix, plus, times, type Vector } from '@main/numerics/matrix'
import { sandwich } from '@main/numerics/sandwich'
import {
  existingInverse,
  type LikelihoodEstimation,
  type LikelihoodStudy,
  withInfinite,
  withLimits,
} from '@main/models/inference/estimation'
import { scoreAdjustment } from '@main/models/conditional/firth'
import { type ConditionalFit, fitFirth, type MaximumLikelihood } from '@main/models/conditional/model'
import { conditionalLikelihood, setScores } from '@main/models/conditional/likelihood'
import { jackknife } from './jackknife'

export type EstimatorName = keyof typeof conditionalEstimators

export interface Study extends LikelihoodStudy<ConditionalFit> {
  ml: MaximumLikelihood
  setLabels: readonly string[]
}

export interface Estimation extends LikelihoodEstimation<ConditionalFit> {
  /** In the scaled columns; absent under separation. */
  beta?: Vector
}

/** Why an estimator does not exist for these data. */
export interface Unavailable {
  reason: string
}

function estimationOf(
  study: Study,
  fit: ConditionalFit,
  beta: Vector,
  covariance: Matrix,
  interval: Estimation['interval'],
): Estimation {
  return { ...withLimits(study, fit, covariance, interval, beta), beta }
}

function maximumLikelihood(study: Study): Estimation {
  const { ml, variance, interval = 'wald' } = study
  const { estimate, information } = ml.maximum
  const inverse = existingInverse(invertSymmetric(information))
  const covariance = variance === 'model' ? inverse : sandwich(inverse, setScores(ml.data, estimate))
  const estimation = estimationOf(study, ml, estimate, covariance, interval)
  return ml.isSeparated ? { ...withInfinite(study, estimation), beta: undefined } : estimation
}

/** Sun (2010), equation 3.3: each set carries an equal share of the adjustment. */
function firthSandwich({ data, objective, maximum }: ConditionalFit, inverse: Matrix): Matrix {
  const adjustment = scoreAdjustment(data, maximum.estimate, inverse)
  const scores = setScores(data, maximum.estimate).map(
    (score, at) => score + adjustment[at % data.p] / data.leading.length,
  )
  return sandwich(
    existingInverse(invert(numericJacobian((beta) => objective(beta).gradient, maximum.estimate))),
    scores,
  )
}

function firth(study: Study): Estimation {
  const fit = fitFirth(study.data)
  const inverse = existingInverse(invertSymmetric(fit.maximum.information))
  const covariance = study.variance === 'model' ? inverse : firthSandwich(fit, inverse)
  return estimationOf(study, fit, fit.maximum.estimate, covariance, study.interval ?? 'profile')
}

const needsFiniteEstimate: Unavailable = {
  reason: 'it corrects the maximum likelihood estimate, which is infinite here',
}

function greenland(study: Study): Estimation | Unavailable {
  const { data, ml } = study
  if (ml.isSeparated) return needsFiniteEstimate
  const inverse = existingInverse(invertSymmetric(ml.maximum.information))
  const beta = plus(ml.maximum.estimate, times(inverse, scoreAdjustment(data, ml.maximum.estimate, inverse)))
  const covariance = invertSymmetric(conditionalLikelihood(data)(beta).information)
  return covariance
    ? estimationOf(study, ml, beta, covariance, 'wald')
    : { reason: 'the information is singular at the corrected estimate' }
}

async function jackknifed(study: Study): Promise<Estimation | Unavailable> {
  const { data, ml, runner, setLabels } = study
  if (ml.isSeparated) return needsFiniteEstimate
  const outcome = await jackknife(data, ml.maximum.estimate, runner)
  if ('failedSet' in outcome)
    return { reason: `without set ${setLabels[outcome.failedSet]} the model has no finite estimate` }
  return estimationOf(study, ml, outcome.estimate, outcome.covariance, 'wald')
}

export const estimators: Record<
  EstimatorName,
  (study: Study) => Estimation | Unavailable | Promise<Estimation | Unavailable>
> = {
  ml: maximumLikelihood,
  firth,
  jackknife: jackknifed,
  greenland,
}

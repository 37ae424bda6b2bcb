import { cholesky, invertFactored, logDeterminant, solveFactored } from '@main/numerics/cholesky'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { diagonal, type Matrix, multiply, plus, times, transpose, type Vector } from '@main/numerics/matrix'
import type { Objective } from '@main/numerics/maximize'
import { transformCovariance } from '@main/numerics/sandwich'
import { inverseFactor } from '@main/models/inference/coordinates'
import {
  type Fit,
  fitObjective,
  logJacobian,
  scoringControl,
  type ScoringStep,
  toWorking,
} from '@main/models/inference/model'
import type { BinomialModel, PatternTerms } from './binomial'

/** wᵢ xᵢ'I⁻¹xᵢ, from the Cholesky factor of I. Half of a Firth fit is spent here, so two rows are taken at once. */
function leverages({ x, p }: BinomialModel, factor: Matrix, weights: Vector, out: Vector): Vector {
  const inverse = transpose(inverseFactor(factor, p))
  for (let row = 0; row < out.length; row += 2) {
    const next = Math.min(row + 1, out.length - 1)
    let first = 0
    let second = 0
    for (let i = 0, a = row * p, b = next * p; i < p; i++) {
      let partA = 0
      let partB = 0
      for (let j = 0, at = i * p; j <= i; j++) {
        partA += inverse[at + j] * x[a + j]
        partB += inverse[at + j] * x[b + j]
      }
      first += partA * partA
      second += partB * partB
    }
    out[row] = weights[row] * first
    out[next] = weights[next] * second
  }
  return out
}

/** ℓ + power · log det I (Kosmidis and Firth 2021), with I that of the columns in their own units. */
export function jeffreysLikelihood(model: BinomialModel, power: number): Objective {
  const { x, p, trials } = model
  const constant = 2 * logJacobian(model)
  const hat = new Float64Array(trials.length)
  return (theta) => {
    const { value, scores, weights, bends, skews } = model.termsAt(theta)
    const information = crossProducts(x, p, weights)
    const factor = cholesky(information)
    if (!factor) return { value: -Infinity, gradient: theta.map(() => NaN), information }
    leverages(model, factor, weights, hat)
    let mostAdded = 0
    for (let i = 0; i < hat.length; i++) {
      scores[i] += power * hat[i] * (2 * bends[i] - skews[i])
      // The penalty acts like 2·power·h further trials. Counting them in the curvature keeps steps from overshooting.
      const added = (2 * power * hat[i]) / trials[i]
      weights[i] *= 1 + added
      mostAdded = Math.max(mostAdded, added)
    }
    return {
      value: value + power * (logDeterminant(factor) + constant),
      gradient: crossVector(x, p, scores),
      information: mostAdded > 0.05 ? crossProducts(x, p, weights) : information,
    }
  }
}

export function fitJeffreys(model: BinomialModel, power: number, start: Vector = model.start): Fit | null {
  const fit = fitObjective(jeffreysLikelihood(model, power), start, scoringControl(model))
  return fit && { ...fit, information: model.expectedInformation(fit.theta) }
}

/** From the mean-unbiased to the median-unbiased step, for each reported term (Kenne Pagui et al. 2017). */
function medianShift({ x, p, toReported }: BinomialModel, covariance: Matrix, terms: PatternTerms): Vector {
  const { weights, bends, skews } = terms
  const toInfluence = multiply(toReported, covariance)
  const [shift, influence] = [new Float64Array(p), new Float64Array(p)]
  for (let i = 0; i < weights.length; i++) {
    times(toInfluence, x.subarray(i * p, (i + 1) * p), influence)
    const weight = weights[i] * (skews[i] / 6 - bends[i] / 2)
    for (let j = 0; j < p; j++) shift[j] += weight * influence[j] * influence[j] * influence[j]
  }
  return diagonal(transformCovariance(toReported, covariance)).map((variance, j) => shift[j] / variance)
}

/** Firth's (1993) adjusted score, which removes the first-order bias of the mean, or the one for the median. */
export function biasReducingStep(model: BinomialModel, target: 'mean' | 'median'): ScoringStep {
  const { x, p } = model
  const hat = new Float64Array(model.trials.length)
  const asWorking = target === 'median' && toWorking(model)
  return (theta) => {
    const terms = model.termsAt(theta)
    const factor = cholesky(crossProducts(x, p, terms.weights))
    if (!factor) return null
    leverages(model, factor, terms.weights, hat)
    const adjusted = terms.scores.map((score, i) => score + (hat[i] * terms.bends[i]) / 2)
    const step = solveFactored(factor, crossVector(x, p, adjusted))
    return asWorking ? plus(step, asWorking(medianShift(model, invertFactored(factor), terms))) : step
  }
}

import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { expit, log1pExp } from '@main/numerics/logistic'
import { diagonal, dot, maxAbs, plus, times, type Vector } from '@main/numerics/matrix'
import type { Evaluation, Objective } from '@main/numerics/maximize'
import { type Fit, fitObjective } from '@main/models/inference/model'
import type { BinomialModel } from './binomial'

/** The log likelihood plus the log of an independent log-F(m, m) prior on each of some reported terms, less its constant. */
export function logFLikelihood(model: BinomialModel, m: number, isPenalized: (j: number) => boolean): Objective {
  const { p, toReported } = model
  const likelihood = model.likelihood()
  return (theta) => {
    const { value, gradient, information } = likelihood(theta)
    const [slopes, curvatures] = [new Float64Array(p), new Float64Array(p)]
    let penalty = 0
    times(toReported, theta).forEach((beta, j) => {
      if (!isPenalized(j)) return
      penalty += (m / 2) * beta - m * log1pExp(beta)
      slopes[j] = m * (0.5 - expit(beta))
      curvatures[j] = m * expit(beta) * expit(-beta)
    })
    return {
      value: value + penalty,
      gradient: plus(gradient, crossVector(toReported, p, slopes)),
      information: plus(information, crossProducts(toReported, p, curvatures)),
    }
  }
}

/** For a model on standardised columns: what each working coefficient is multiplied by before it is penalised. */
export function penaltyScales({ toReported }: BinomialModel, standardize: boolean): Vector {
  return diagonal(toReported).map((scale, j) => (j === 0 ? 0 : standardize ? 1 : scale))
}

export function ridgeLikelihood(model: BinomialModel, lambda: number, scales: Vector): Objective {
  const likelihood = model.likelihood()
  return (theta) => {
    const evaluation = likelihood(theta)
    scales.forEach((scale, j) => {
      const weight = lambda * scale * scale
      evaluation.value -= weight * theta[j] ** 2
      evaluation.gradient[j] -= 2 * weight * theta[j]
      evaluation.information[j * (model.p + 1)] += 2 * weight
    })
    return evaluation
  }
}

export function fitRidge(model: BinomialModel, lambda: number, scales: Vector, start: Vector): Fit | null {
  return fitObjective(ridgeLikelihood(model, lambda, scales), start, model.control)
}

/** The top of the quadratic approximation at θ less Σ cost·|θ|, by coordinate descent (Friedman et al. 2010). */
function lassoTarget({ gradient, information }: Evaluation, theta: Vector, costs: Vector): Vector | null {
  const [p, target, slope] = [theta.length, theta.slice(), gradient.slice()]
  for (let sweep = 0; sweep < 1e6; sweep++) {
    let largestMove = 0
    for (let j = 0; j < p; j++) {
      const curvature = information[j * p + j]
      if (curvature === 0) continue
      const pull = slope[j] + curvature * target[j]
      const next = Math.abs(pull) > costs[j] ? (pull - Math.sign(pull) * costs[j]) / curvature : 0
      const move = next - target[j]
      if (move === 0) continue
      target[j] = next
      for (let k = 0; k < p; k++) slope[k] -= information[j * p + k] * move
      largestMove = Math.max(largestMove, Math.abs(move))
    }
    if (largestMove < 1e-13 * Math.max(1, maxAbs(target))) return target
  }
  return null
}

export const lassoPenalty = (theta: Vector, lambda: number, scales: Vector): number =>
  lambda * dot(scales, theta.map(Math.abs))

export function fitLasso(model: BinomialModel, lambda: number, scales: Vector, start: Vector): Fit | null {
  const likelihood = model.likelihood()
  const costs = scales.map((scale) => lambda * scale)
  let [theta, current] = [start, likelihood(start)]
  for (let iterations = 0; iterations < 500; iterations++) {
    const target = lassoTarget(current, theta, costs)
    if (!target) return null
    const step = plus(target, theta, -1)
    if (maxAbs(step) < 1e-9) return { theta: target, iterations }
    const lowestAccepted = current.value - lassoPenalty(theta, lambda, scales) - 1e-12 * (1 + Math.abs(current.value))
    for (let share = model.control.shorten?.(step, theta) ?? 1; ; share /= 2) {
      if (share < 1e-12) return null
      const point = plus(theta, step, share)
      const trial = likelihood(point)
      if (!(trial.value - lassoPenalty(point, lambda, scales) >= lowestAccepted)) continue
      ;[theta, current] = [point, trial]
      break
    }
  }
  return null
}

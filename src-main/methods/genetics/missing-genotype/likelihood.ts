import { dot, type Matrix, maxAbs, plus, type Vector } from '@main/numerics/matrix'
import type { Basis } from '@main/numerics/dense/basis'
import type { Spectrum } from '@main/numerics/dense/eigen'
import { precisionTerms, rotatedMoments } from '@main/models/genetics/rotation'
import type { FrequencyModel } from './frequencies'

/** The trait's model without any variant. Plain data, so that it can be sent to a thread. */
export interface TraitModel {
  y: Vector
  basis: Basis
  /** Absent with no kinship. The rotated values are then the plain ones. */
  spectrum?: Spectrum
  rotatedY: Vector
  rotatedBasis: Vector[]
}

/** One variant's problem. */
export interface Problem extends TraitModel {
  /** 0, 1, 2, or NaN for the untyped. */
  copies: Vector
  untyped: Int32Array
  frequencies: FrequencyModel
}

export interface Parameters {
  /** The covariates' coefficients, and last the variant's. */
  beta: Vector
  /** λ = σb² / σe². */
  ratio: number
  residualVariance: number
  frequency: Vector
}

/** What parameters imply, worked out once for all the uses of a round. */
export interface Point extends Parameters {
  effect: number
  /** The eigenvalues of Ω. */
  precisions: Vector
  /** U'(y - Xβ). */
  offsets: Vector
  logProbabilities: Matrix
}

/** Each person's weights over 0, 1 and 2 copies, with their moments before and after rotation. */
export interface Beliefs {
  weights: Matrix
  means: Vector
  variances: Vector
  rotatedMeans: Vector
  rotatedVariances: Vector
}

export function lessCovariates(y: Vector, columns: readonly Vector[], beta: Vector): Vector {
  return columns.reduce((rest, column, j) => plus(rest, column, -beta[j]), y)
}

export function pointOf({ rotatedY, rotatedBasis, spectrum, frequencies }: Problem, parameters: Parameters): Point {
  const { beta, ratio, residualVariance, frequency } = parameters
  return {
    ...parameters,
    effect: beta[beta.length - 1],
    precisions: rotatedY.map((_, k) => 1 / (residualVariance * (ratio * (spectrum?.values[k] ?? 0) + 1))),
    offsets: lessCovariates(rotatedY, rotatedBasis, beta),
    logProbabilities: frequencies.logProbabilities(frequency),
  }
}

export function beliefsOf({ spectrum, y }: Problem, weights: Matrix): Beliefs {
  const means = y.map((_, i) => weights[3 * i + 1] + 2 * weights[3 * i + 2])
  const variances = means.map(
    (m, i) => weights[3 * i] * m * m + weights[3 * i + 1] * (1 - m) ** 2 + weights[3 * i + 2] * (2 - m) ** 2,
  )
  const [rotatedMeans, rotatedVariances] = rotatedMoments(spectrum, means, variances)
  return { weights, means, variances, rotatedMeans, rotatedVariances }
}

/** U'r. */
export function rotatedResiduals({ offsets, effect }: Point, { rotatedMeans }: Beliefs): Vector {
  return plus(offsets, rotatedMeans, -effect)
}

/** The log of the normal density's constant, -(n/2) log 2π - ½ log|V|. */
export function logNormalizer({ precisions }: Point): number {
  let total = 0
  for (let k = 0; k < precisions.length; k++) total += Math.log(precisions[k] / (2 * Math.PI)) / 2
  return total
}

/** Σ w log(π / w). */
export function genotypeTerm(logProbabilities: Matrix, weights: Matrix): number {
  let total = 0
  for (let at = 0; at < weights.length; at++) {
    const weight = weights[at]
    if (weight > 0) total += weight * (logProbabilities[at] - (weight === 1 ? 0 : Math.log(weight)))
  }
  return total
}

/** E[(U'(y - Xβ - gβg))²], entry by entry. */
function expectedSquares(point: Point, beliefs: Beliefs): Vector {
  return rotatedResiduals(point, beliefs).map((r, k) => r * r + point.effect ** 2 * beliefs.rotatedVariances[k])
}

function partWithWeights(point: Point, beliefs: Beliefs): number {
  return (
    genotypeTerm(point.logProbabilities, beliefs.weights) - dot(point.precisions, expectedSquares(point, beliefs)) / 2
  )
}

/** F(θ, w), whose maximum over the weights is a lower bound on the log likelihood. */
export function lowerBound(point: Point, beliefs: Beliefs): number {
  return logNormalizer(point) + partWithWeights(point, beliefs)
}

/** The gradient of F in β, log σe², log λ and the frequency model's parameters, in that order. */
export function boundGradient(problem: Problem, point: Point, beliefs: Beliefs): Vector {
  const { precisions, effect, residualVariance } = point
  const weighted = rotatedResiduals(point, beliefs).map((r, k) => r * precisions[k])
  const excess = expectedSquares(point, beliefs).map((square, k) => (square * precisions[k] - 1) / 2)
  return Float64Array.of(
    ...problem.rotatedBasis.map((column) => dot(column, weighted)),
    dot(beliefs.rotatedMeans, weighted) - effect * dot(precisions, beliefs.rotatedVariances),
    excess.reduce((total, each) => total + each, 0),
    excess.reduce((total, each, k) => total + each * (1 - residualVariance * precisions[k]), 0),
    ...problem.frequencies.gradient(point.frequency, beliefs.weights),
  )
}

/** For the untyped, weights in proportion to π exp(j · linear - j² · quadratic / 2). The typed keep theirs. */
export function tiltedWeights(
  { untyped }: Problem,
  logProbabilities: Matrix,
  weights: Matrix,
  linear: Vector,
  quadratic: Vector,
): Matrix {
  const tilted = weights.slice()
  for (const i of untyped) {
    const none = logProbabilities[3 * i]
    const one = logProbabilities[3 * i + 1] + linear[i] - quadratic[i] / 2
    const two = logProbabilities[3 * i + 2] + 2 * linear[i] - 2 * quadratic[i]
    const largest = Math.max(none, one, two)
    const total =
      (tilted[3 * i] = Math.exp(none - largest)) +
      (tilted[3 * i + 1] = Math.exp(one - largest)) +
      (tilted[3 * i + 2] = Math.exp(two - largest))
    for (let j = 0; j < 3; j++) tilted[3 * i + j] /= total
  }
  return tilted
}

/** The joint E step. Everybody is updated at once, which can overshoot among close relatives, so a step that lowers F is halved. */
export function jointUpdater(problem: Problem): (point: Point, beliefs: Beliefs) => Beliefs {
  let share = 1
  return (point, beliefs) => {
    if (problem.untyped.length === 0) return beliefs
    const { effect } = point
    const [weighted, diagonal] = precisionTerms(problem.spectrum, point.precisions, rotatedResiduals(point, beliefs))
    const quadratic = diagonal.map((each) => effect * effect * each)
    const linear = weighted.map((each, i) => effect * each + quadratic[i] * beliefs.means[i])
    const target = tiltedWeights(problem, point.logProbabilities, beliefs.weights, linear, quadratic)
    if (!problem.spectrum) return beliefsOf(problem, target)
    const before = partWithWeights(point, beliefs)
    for (; ; share /= 2) {
      const next = beliefsOf(
        problem,
        share === 1 ? target : plus(beliefs.weights, plus(target, beliefs.weights, -1), share),
      )
      if (share < 1 / 100 || partWithWeights(point, next) >= before - 1e-12 * Math.abs(before)) return next
    }
  }
}

/** The weights that maximise F at a point; null if they do not settle. */
export function settledBeliefs(problem: Problem, point: Point, start: Beliefs): Beliefs | null {
  const update = jointUpdater(problem)
  for (let round = 0, beliefs = start; round < 2000; round++) {
    const next = update(point, beliefs)
    if (!problem.spectrum || maxAbs(plus(next.weights, beliefs.weights, -1)) < 1e-11) return next
    beliefs = next
  }
  return null
}

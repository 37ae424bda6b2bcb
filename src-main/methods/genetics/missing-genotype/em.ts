import type { Matrix, Vector } from '@main/numerics/matrix'
import {
  boundOf,
  fitAtInnerPeak,
  fitLinearMixed,
  type LinearFit,
  refitLinearMixed,
  type RotatedModel,
  rotatedModel,
} from '@main/models/genetics/linear-mixed'
import {
  type Beliefs,
  beliefsOf,
  genotypeTerm,
  jointUpdater,
  lessCovariates,
  type Parameters,
  type Point,
  pointOf,
  type Problem,
  tiltedWeights,
} from './likelihood'

export type NullFit = Pick<LinearFit, 'beta' | 'ratio' | 'squares' | 'ml'>

export interface EmFit {
  point: Point
  beliefs: Beliefs
  iterations: number
  /** With no effect, and the frequencies fitted to the typed. */
  nullLogLikelihood: number
}

const tolerance = 1e-9
const mostRounds = 2000

/** Rows of zeros for the untyped. */
export function typedWeights(copies: Vector): Matrix {
  const weights = new Float64Array(3 * copies.length)
  copies.forEach((count, i) => {
    if (!Number.isNaN(count)) weights[3 * i + count] = 1
  })
  return weights
}

/** The thesis's E step (equation 3.3.28), which looks at each person's own trait alone. */
function marginalUpdater(problem: Problem, kinshipDiagonal?: Vector): (point: Point, beliefs: Beliefs) => Beliefs {
  return ({ beta, effect, ratio, residualVariance, logProbabilities }, { weights }) => {
    const precisions = problem.y.map((_, i) => 1 / (residualVariance * (ratio * (kinshipDiagonal?.[i] ?? 0) + 1)))
    const linear = lessCovariates(problem.y, problem.basis, beta).map(
      (residual, i) => effect * residual * precisions[i],
    )
    return beliefsOf(
      problem,
      tiltedWeights(
        problem,
        logProbabilities,
        weights,
        linear,
        precisions.map((each) => effect * effect * each),
      ),
    )
  }
}

function hasSettled(before: Parameters, after: Parameters): boolean {
  const listOf = ({ beta, ratio, residualVariance, frequency }: Parameters): number[] => [
    ...beta,
    ratio * residualVariance,
    residualVariance,
    ...frequency,
  ]
  const earlier = listOf(before)
  return listOf(after).every((value, j) => Math.abs(value - earlier[j]) <= tolerance * Math.max(1, Math.abs(value)))
}

export interface EmStart {
  nullFit: NullFit
  /** The frequency model's parameters, fitted to the typed. */
  frequency: Vector
  kinshipDiagonal?: Vector
}

/** The trait should have a variance near 1, as the tolerance is absolute. */
export function fitByEm(
  problem: Problem,
  estimator: 'joint' | 'marginal',
  { nullFit: highest, frequency, kinshipDiagonal }: EmStart,
): EmFit | 'not-converged' | 'no-residual-variance' {
  const { rotatedBasis, rotatedY, spectrum, frequencies } = problem
  const n = rotatedY.length
  // With no residual variance, any doubt about a genotype costs so much that the effect and its error both go to 0.
  const hasUntyped = problem.untyped.length > 0
  const collapses = (ratio: number): boolean => hasUntyped && boundOf(ratio) === 'variance-at-bound'
  const search = (model: RotatedModel): LinearFit => (hasUntyped ? fitAtInnerPeak(model) : fitLinearMixed(model, 'ml'))
  const nullFit = collapses(highest.ratio) ? search(rotatedModel(rotatedBasis, rotatedY, spectrum?.values)) : highest
  if (collapses(nullFit.ratio)) return 'no-residual-variance'
  const update = estimator === 'joint' ? jointUpdater(problem) : marginalUpdater(problem, kinshipDiagonal)
  let point = pointOf(problem, {
    beta: Float64Array.of(...nullFit.beta, 0),
    ratio: nullFit.ratio,
    residualVariance: nullFit.squares / n,
    frequency,
  })
  const [typed, none] = [typedWeights(problem.copies), new Float64Array(n)]
  const nullLogLikelihood = nullFit.ml + genotypeTerm(point.logProbabilities, typed)
  let beliefs = beliefsOf(problem, tiltedWeights(problem, point.logProbabilities, typed, none, none))
  for (let iterations = 1; iterations <= mostRounds; iterations++) {
    const model = rotatedModel(
      [...rotatedBasis, beliefs.rotatedMeans],
      rotatedY,
      spectrum?.values,
      beliefs.rotatedVariances,
    )
    const { beta, ratio, squares } = (iterations > 1 && refitLinearMixed(model, point.ratio)) || search(model)
    if (collapses(ratio)) return 'no-residual-variance'
    const fitted = frequencies.fit(beliefs.weights, point.frequency)
    if (!fitted || !(squares > 1e-12 * n)) return 'not-converged'
    const before = point
    point = pointOf(problem, { beta, ratio, residualVariance: squares / n, frequency: fitted })
    beliefs = update(point, beliefs)
    if (hasSettled(before, point)) return { point, beliefs, iterations, nullLogLikelihood }
  }
  return 'not-converged'
}

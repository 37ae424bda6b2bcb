import { FitError } from '@shared/errors'
import { invertSymmetric } from '@main/numerics/cholesky'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { expit, log1pExp, logit } from '@main/numerics/logistic'
import {
  dot,
  identity,
  type Matrix,
  maxAbs,
  multiply,
  plus,
  quadraticForm,
  times,
  transpose,
  type Vector,
} from '@main/numerics/matrix'
import { type Evaluation, limitPredictorStep, maximize, type Objective } from '@main/numerics/maximize'
import { curvesByStratum } from '@main/models/kaplan-meier'
import type { RiskSets } from '@main/models/cox/risk-sets'
import { separationOf } from '@main/models/inference/separation'
import { oddsConstraints } from './constraints'

// θⱼ is the baseline log odds of an event by the jth event time. A censored row involves the θ of its last event time,
// and an event also the one before, so the information in θ is tridiagonal (Murphy, Rossini and van der Vaart 1997).

interface BaselinePoint {
  value: number
  score: Vector
  diagonal: Vector
  /** Between θⱼ and θⱼ₋₁. */
  beside: Vector
  /** For each row, the fitted probability of an event by the θ at its own time, and by the θ before. */
  upper: Vector
  lower: Vector
}

/** `theta` lacks the last event time if no one is censored at or after it, since its θ is then infinite. */
function baselinePoint({ n, to, event }: RiskSets, theta: Vector, predictor: Vector): BaselinePoint {
  const count = theta.length
  const [score, diagonal, beside, upper, lower] = [count, count, count, n, n].map((length) => new Float64Array(length))
  let value = 0
  for (let i = 0; i < n; i++) {
    const j = to[i] - 1
    if (j < 0) continue
    upper[i] = 1
    if (j < count) {
      const logOdds = theta[j] + predictor[i]
      upper[i] = expit(logOdds)
      value -= log1pExp(event[i] ? -logOdds : logOdds)
      score[j] += event[i] - upper[i]
      diagonal[j] += upper[i] * (1 - upper[i])
    }
    if (!event[i] || j === 0) continue
    // expit(a) - expit(b) is expit(a) (1 - expit(b)) (1 - exp(b - a)).
    lower[i] = expit(theta[j - 1] + predictor[i])
    value -= log1pExp(theta[j - 1] + predictor[i])
    score[j - 1] -= lower[i]
    diagonal[j - 1] += lower[i] * (1 - lower[i])
    if (j === count) continue
    const inverse = 1 / Math.expm1(theta[j] - theta[j - 1])
    const curvature = inverse * (1 + inverse)
    value -= inverse >= 0 ? Math.log1p(inverse) : Infinity
    score[j] += inverse
    score[j - 1] -= inverse
    diagonal[j] += curvature
    diagonal[j - 1] += curvature
    beside[j] -= curvature
  }
  return { value, score, diagonal, beside, upper, lower }
}

/** Thomas's algorithm, for a right side of p columns. */
function solveTridiagonal({ diagonal, beside }: BaselinePoint, right: Matrix, p: number = 1): Matrix {
  const [pivots, solution] = [diagonal.slice(), right.slice()]
  for (let j = 1; j < pivots.length; j++) {
    const factor = beside[j] / pivots[j - 1]
    pivots[j] -= factor * beside[j]
    for (let at = j * p; at < (j + 1) * p; at++) solution[at] -= factor * solution[at - p]
  }
  for (let j = pivots.length - 1; j >= 0; j--)
    for (let at = j * p; at < (j + 1) * p; at++)
      solution[at] = (solution[at] - (j + 1 < pivots.length ? beside[j + 1] * solution[at + p] : 0)) / pivots[j]
  return solution
}

/** The best θ for given linear predictors, with the step still to come. The shared maximiser would form a dense matrix. */
function bestBaseline(
  sets: RiskSets,
  start: Vector,
  predictor: Vector,
): { theta: Vector; point: BaselinePoint; step: Vector } | null {
  let theta = start
  let point = baselinePoint(sets, theta, predictor)
  for (let iteration = 0; iteration < 200 && Number.isFinite(point.value); iteration++) {
    const step = solveTridiagonal(point, point.score)
    if (dot(step, point.score) < 1e-13) return { theta: plus(theta, step), point, step }
    for (let share = Math.min(1, 5 / maxAbs(step)); ; share /= 2) {
      if (!(share > 1e-14)) return null
      const moved = plus(theta, step, share)
      const trial = baselinePoint(sets, moved, predictor)
      if (!(trial.value >= point.value - 1e-12 * (1 + Math.abs(point.value)))) continue
      ;[theta, point] = [moved, trial]
      break
    }
  }
  return null
}

export interface ProfilePoint extends Evaluation {
  theta: Vector
  /** -∂θ/∂β along the profile. */
  drag: Matrix
  /** The variance of one θ if β were known. */
  ownVariance: (j: number) => number
}

function startingBaseline(sets: RiskSets): Vector {
  return curvesByStratum(sets)[0]
    .survival.filter((survival) => survival > 0)
    .map((survival) => -logit(survival))
}

/** The log likelihood of β with θ at its best. Its information is that of β in the full model. */
export function profileLikelihood(
  sets: RiskSets,
  x: Matrix,
  p: number,
  start: Vector = startingBaseline(sets),
): Objective<ProfilePoint> {
  let latest = start
  return (beta) => {
    const found = bestBaseline(sets, latest, times(x, beta, new Float64Array(sets.n)))
    if (!found)
      return {
        value: -Infinity,
        gradient: beta,
        information: new Float64Array(p * p),
        theta: latest,
        drag: latest,
        ownVariance: () => NaN,
      }
    const { theta, point, step } = found
    const { upper, lower } = point
    latest = theta
    const cross = new Float64Array(theta.length * p)
    for (let i = 0; i < sets.n; i++) {
      const j = sets.to[i] - 1
      for (let a = 0; a < p; a++) {
        if (j >= 0 && j < theta.length) cross[j * p + a] += upper[i] * (1 - upper[i]) * x[i * p + a]
        if (j > 0) cross[(j - 1) * p + a] += lower[i] * (1 - lower[i]) * x[i * p + a]
      }
    }
    const drag = solveTridiagonal(point, cross, p)
    const gradient = plus(
      crossVector(
        x,
        p,
        upper.map((value, i) => sets.event[i] - value - lower[i]),
      ),
      crossVector(cross, p, step),
      -1,
    )
    const own = crossProducts(
      x,
      p,
      upper.map((value, i) => value * (1 - value) + lower[i] * (1 - lower[i])),
    )
    const information = theta.length > 0 ? plus(own, multiply(transpose(cross, p), drag, theta.length), -1) : own
    const ownVariance = (j: number): number =>
      solveTridiagonal(
        point,
        theta.map((_, k) => Number(k === j)),
      )[j]
    return { value: point.value, gradient, information, theta, drag, ownVariance }
  }
}

/** A fit of any of the estimators, in the columns that it was given. */
export interface OddsFit {
  estimate: Vector
  covariance: Matrix
  /** The log odds of an event by each of `times`, where all columns are 0. */
  times: Vector
  logOdds: Vector
  /** Of the log odds at each of the times that were asked for. */
  logOddsVariances: number[]
  logLikelihood?: number
  /** Under separation: the coefficients that are not finite, each with its sign (0: either). */
  infinite?: Map<number, number>
}

/** `steps` are the event times at which the log odds are wanted. `start` is a fit to nearly the same columns. */
export function maximumLikelihood(
  sets: RiskSets,
  x: Matrix,
  p: number,
  steps: readonly number[],
  start?: OddsFit,
): OddsFit {
  const objective = profileLikelihood(sets, x, p, start?.logOdds.filter(Number.isFinite))
  const control = { shorten: limitPredictorStep(x, p), maxIterations: 100 }
  // Under separation the information is soon lost in rounding, so a first fit stops early. Only one that still takes
  // long steps can be separated.
  const rough = maximize(objective, start?.estimate ?? new Float64Array(p), { ...control, tolerance: 1e-9 })
  const infinite =
    maxAbs(rough.nextStep) > 0.01 ? separationOf(oddsConstraints(sets, x, p), identity(p))?.infinite : undefined
  const maximum =
    infinite || !rough.converged ? rough : maximize(objective, plus(rough.estimate, rough.nextStep), control)
  const covariance = maximum.converged && invertSymmetric(maximum.information)
  if (!covariance)
    throw new FitError(
      'The proportional odds model did not converge. Look for a covariate that orders the events perfectly, and for covariates that almost determine each other.',
    )
  const { estimate, theta, drag, value } = maximum
  return {
    estimate,
    covariance,
    times: sets.times,
    logOdds: sets.times.map((_, j) => theta[j] ?? Infinity),
    logOddsVariances: steps.map((j) =>
      j < theta.length ? maximum.ownVariance(j) + quadraticForm(covariance, drag.subarray(j * p, (j + 1) * p)) : NaN,
    ),
    logLikelihood: value,
    infinite,
  }
}

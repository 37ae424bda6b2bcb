import { FitError } from '@shared/errors'
import { cholesky } from '@main/numerics/cholesky'
import { dot, type Matrix, maxAbs, plus, range, submatrix, times, type Vector } from '@main/numerics/matrix'
import { maximize, type Maximum, type Objective } from '@main/numerics/maximize'
import { longStep } from '@main/models/threshold/trial'
import { mpplePoint } from './mpple'
import { type Problem, thresholdLikelihood } from './relative-risk'

/** The maximum at one threshold. */
export interface ThresholdFit {
  threshold: number
  estimate: Vector
  value: number
  /** False where the likelihood has stopped rising while the steps stay long. */
  isSettled: boolean
  /** The likelihood has stopped rising, so the value serves in a profile, but the estimate means nothing. */
  isFlat?: boolean
}

export const freeOf = ({ covariateCount, fixed }: Problem): number[] =>
  range(covariateCount + 2).filter((j) => !fixed.includes(j))

export const likelihoodOf = (problem: Problem, threshold: number): Objective =>
  problem.form === 'mpple' ? (theta) => mpplePoint(problem, theta, threshold) : thresholdLikelihood(problem, threshold)

/** J is only near the curvature of the pseudo likelihood, and each pass is costly, so BFGS updates learn the difference. */
function withSecantUpdates(objective: Objective, fixed: number[]): Objective {
  let last: { theta: Vector; gradient: Vector; correction: Matrix } | undefined
  return (theta) => {
    const point = objective(theta)
    if (!Number.isFinite(point.value)) return point
    const p = theta.length
    let information = point.information
    if (last) {
      const [step, change] = [plus(theta, last.theta, -1), plus(last.gradient, point.gradient, -1)]
      const carried = plus(information, last.correction)
      const expected = times(carried, step)
      const [promised, found] = [dot(step, expected), dot(step, change)]
      const updated = carried.map(
        (value, at) =>
          value +
          (change[Math.floor(at / p)] * change[at % p]) / found -
          (expected[Math.floor(at / p)] * expected[at % p]) / promised,
      )
      const isLocal = maxAbs(step) < 0.25 && found > promised / 2 && found < 2 * promised
      if (
        isLocal &&
        cholesky(
          submatrix(
            updated,
            range(p).filter((j) => !fixed.includes(j)),
          ),
        )
      )
        information = updated
    }
    last = { theta, gradient: point.gradient, correction: plus(information, point.information, -1) }
    return { ...point, information }
  }
}

/** Null if there is neither a maximum nor a limit. A loose `tolerance` still gives a good value, since the last step is added. */
export function tryFit(
  problem: Problem,
  threshold: number,
  start: Vector,
  tolerance: number = 1e-14,
): ThresholdFit | null {
  const { fixed } = problem
  const plain = likelihoodOf(problem, threshold)
  const objective = problem.form === 'mpple' ? withSecantUpdates(plain, fixed) : plain
  let remembered: Maximum | undefined
  // A fit that will not settle is stopped at 1e-10, before its information is lost in rounding.
  for (const stage of new Set([Math.max(tolerance, 1e-10), 1e-10, Math.min(tolerance, 1e-10)])) {
    const control = { fixed, tolerance: stage, maxIterations: 100 }
    const maximum: Maximum = (remembered = maximize(objective, remembered?.estimate ?? start, control, remembered))
    const { estimate, value, gradient, nextStep } = maximum
    const isDrifting = maxAbs(nextStep) > longStep
    if (!maximum.converged) {
      // With no event on one side, β and ω run off together until rounding hides the curvature between them.
      const isLevel = Number.isFinite(value) && maxAbs(gradient.filter((_, j) => !fixed.includes(j))) < 1e-4
      return isLevel ? { threshold, estimate, value, isSettled: false, isFlat: true } : null
    }
    if (isDrifting && stage <= 1e-10) return { threshold, estimate, value, isSettled: false }
    if (!isDrifting && stage <= tolerance)
      return {
        threshold,
        estimate: plus(estimate, nextStep),
        value: value + dot(gradient, nextStep) / 2,
        isSettled: true,
      }
  }
  return null
}

/** Each form starts from the estimate of the next simpler one. */
function fitFromScratch(problem: Problem, threshold: number, tolerance?: number): ThresholdFit | null {
  const simpler = problem.form === 'mpple' ? 'mean-risk' : problem.form === 'mean-risk' ? 'mean-hinge' : undefined
  const first = simpler && fitFromScratch({ ...problem, form: simpler }, threshold, 1e-4)
  return tryFit(
    problem,
    threshold,
    first?.isSettled ? first.estimate : new Float64Array(problem.covariateCount + 2),
    tolerance,
  )
}

export function noMaximum({ form }: Problem): FitError {
  const finding =
    'The threshold model has no maximum that could be found, as when there are too few events on one side of the threshold. '
  const remedy = 'Move the threshold, or narrow its range, towards the middle of the exposure.'
  const alsoForMpple =
    ' MPPLE also fails where the risk changes very steeply within the range of the measurement error: check the description of the error, or choose another estimator.'
  return new FitError(finding + remedy + (form === 'mpple' ? alsoForMpple : ''))
}

export function fitAt(problem: Problem, threshold: number, start?: Vector, tolerance?: number): ThresholdFit {
  const near = start && tryFit(problem, threshold, start, tolerance)
  const fit = near && !near.isFlat ? near : (fitFromScratch(problem, threshold, tolerance) ?? near)
  if (fit) return fit
  throw noMaximum(problem)
}

import { cholesky, solveFactored } from './cholesky'
import { numericInformation } from './derivatives'
import { diagonal, dot, type Matrix, maxAbs, plus, range, submatrix, subvector, type Vector } from './matrix'
import { rowsInBlock } from './summaries'

export interface Evaluation {
  /** -Infinity or NaN marks a point outside the parameter space; the maximiser steps back from it. */
  value: number
  gradient: Vector
  /** Minus the Hessian, or a positive definite stand-in for it. */
  information: Matrix
}

/** A function to maximise, apart from any optimiser. Each call returns arrays of its own. */
export type Objective<E extends Evaluation = Evaluation> = (parameters: Vector) => E

export interface Control {
  /** Converged when U'I⁻¹U, twice the gain that a further step promises, is below this. */
  tolerance?: number
  maxIterations?: number
  /** Parameters that keep their starting values. */
  fixed?: readonly number[]
  /** The share, at most 1, of a proposed step that may be taken. It keeps a linear predictor from jumping. */
  shorten?: (step: Vector, from: Vector) => number
  /** The information is a stand-in (as for a penalised likelihood), so a slow fit turns to the true curvature. */
  approximate?: boolean
  /** How many steps make a fit slow. The true curvature costs two evaluations a parameter. */
  patience?: number
  onIteration?: (iteration: number, value: number) => void
  /** Ends the search, unconverged, at a point that shows that there is no maximum. */
  givesUpAt?: (point: Vector) => boolean
}

export type Maximum<E extends Evaluation = Evaluation> = E & {
  estimate: Vector
  iterations: number
  /** False also where the information is singular. Never report an estimate without looking at this. */
  converged: boolean
  /** The step that would come next. It stays large where an estimate is heading for infinity. */
  nextStep: Vector
}

const iterationsBeforeTrueCurvature = 8
const mostHalvings = 40

/** Where the matrix is not positive definite, its diagonal is raised until it is (Levenberg and Marquardt). */
function ascent(information: Matrix, gradient: Vector): { step: Vector; isNewton: boolean } | null {
  const factor = cholesky(information)
  if (factor) return { step: solveFactored(factor, gradient), isNewton: true }
  const sizes = diagonal(information).map(Math.abs)
  const floor = 1e-12 * maxAbs(sizes) || 1
  for (let ridge = 1e-8; ridge < 1e20; ridge *= 10) {
    const raised = information.slice()
    sizes.forEach((size, i) => (raised[i * (sizes.length + 1)] += ridge * Math.max(size, floor)))
    const raisedFactor = cholesky(raised)
    if (raisedFactor) return { step: solveFactored(raisedFactor, gradient), isNewton: false }
  }
  return null
}

/** Newton's method with step halving: the one maximiser of every likelihood. A search that resumes can give `atStart`. */
export function maximize<E extends Evaluation>(
  objective: Objective<E>,
  start: Vector,
  control: Control = {},
  atStart: E = objective(start),
): Maximum<E> {
  const { tolerance = 1e-16, maxIterations = 500, fixed = [] } = control
  const free = range(start.length).filter((index) => !fixed.includes(index))
  let estimate = start
  let current = atStart

  const curvature = (iteration: number): Matrix => {
    if (control.approximate && iteration >= (control.patience ?? iterationsBeforeTrueCurvature)) {
      const exact = submatrix(
        numericInformation((point) => objective(point).gradient, estimate),
        free,
      )
      if (cholesky(exact)) return exact
    }
    return fixed.length === 0 ? current.information : submatrix(current.information, free)
  }

  for (let iterations = 0; ; iterations++) {
    const nextStep = new Float64Array(start.length)
    const finish = (converged: boolean): Maximum<E> => ({ ...current, estimate, iterations, converged, nextStep })
    if (control.givesUpAt?.(estimate)) return finish(false)
    const direction = Number.isFinite(current.value) && ascent(curvature(iterations), subvector(current.gradient, free))
    if (!direction) return finish(false)
    free.forEach((index, k) => (nextStep[index] = direction.step[k]))
    control.onIteration?.(iterations, current.value)
    const promise = dot(direction.step, subvector(current.gradient, free))
    if (promise < tolerance) return finish(direction.isNewton)
    if (iterations >= maxIterations || !Number.isFinite(promise)) return finish(false)

    // Close to the top, the gain is smaller than the rounding error of a long sum.
    const lowestAccepted = current.value - 1e-12 * (1 + Math.abs(current.value))
    let share = control.shorten?.(nextStep, estimate) ?? 1
    for (let halvings = 0; ; halvings++, share /= 2) {
      if (halvings === mostHalvings) return finish(false)
      const point = plus(estimate, nextStep, share)
      const trial = objective(point)
      if (!(trial.value >= lowestAccepted && trial.value < Infinity)) continue
      estimate = point
      current = trial
      break
    }
  }
}

/** A `shorten` that lets no row of Xβ move by more than `reach` in one step. */
export function limitPredictorStep(x: Matrix, p: number, reach: number = 5): (step: Vector) => number {
  const cells = p * rowsInBlock
  let longest = 0
  for (let first = 0; first < x.length; first += cells)
    longest = Math.max(longest, longestRow(x.subarray(first, first + cells), p))
  return (step) => {
    // By Cauchy's inequality no row then moves too far, which spares a pass over them.
    if (longest * Math.sqrt(dot(step, step)) <= reach) return 1
    let furthest = reach
    for (let first = 0; first < x.length; first += cells)
      furthest = Math.max(furthest, largestMove(x.subarray(first, first + cells), step))
    return reach / furthest
  }
}

function longestRow(x: Matrix, p: number): number {
  let most = 0
  for (let first = 0; first < x.length; first += p) {
    let squares = 0
    for (let at = first; at < first + p; at++) squares += x[at] * x[at]
    if (squares > most) most = squares
  }
  return Math.sqrt(most)
}

function largestMove(x: Matrix, step: Vector): number {
  let furthest = 0
  for (let at = 0; at < x.length;) {
    let move = 0
    for (let j = 0; j < step.length; j++) move += x[at++] * step[j]
    if (Math.abs(move) > furthest) furthest = Math.abs(move)
  }
  return furthest
}

/** The value at 0 is both a fit's start and the null model of its tests, so it is worked out once. Do not change its arrays. */
export function rememberingZero<E extends Evaluation>(objective: Objective<E>, known?: E): Objective<E> {
  let atZero = known
  return (point) => (point.some((value) => value !== 0) ? objective(point) : (atZero ??= objective(point)))
}

/** In so many rows, a hundred-thousandth of a standard error is beyond the last digit shown, and a pass over them is dear. */
export function toleranceFor(rows: number, usual: number = 1e-16): number {
  return rows >= 200_000 ? 1e-10 : usual
}

import { FitError } from '@shared/errors'
import { invertSymmetric } from '@main/numerics/cholesky'
import { invert } from '@main/numerics/decompositions'
import { diagonal, dot, type Matrix, maxAbs, plus, times, type Vector } from '@main/numerics/matrix'
import { type Control, type Evaluation, maximize, type Maximum, type Objective } from '@main/numerics/maximize'
import { solveEquations } from '@main/numerics/solve-equations'
import { sum } from '@main/numerics/summaries'
import type { Constraints } from './constraints'
import type { Separation } from './separation'

/** What fitting, the separation test and the confidence limits need of a regression, in its working coordinates. */
export interface Model<E extends Evaluation = Evaluation> {
  p: number
  toReported: Matrix
  start: Vector
  control: Control
  /** With a direction, the limit of the likelihood far along it. */
  likelihood(direction?: Vector): Objective<E>
  /** A leaner form for one run of the maximiser, in which each evaluation may overwrite the one before. */
  likelihoodForOneRun?(): Objective<E>
  /** Where it is not the likelihood's own. */
  expectedInformation?(theta: Vector, direction?: Vector): Matrix
  constraints(): Constraints
}

/** A converged fit. */
export interface Fit {
  theta: Vector
  iterations: number
  /** Its inverse is the covariance. The lasso has none. */
  information?: Matrix
  /** Absent where the estimate solves an equation that is no gradient. */
  maximized?: Maximized
  /** Present if the fit is that of the limit of the likelihood. */
  separation?: Separation
}

interface Maximized<E extends Evaluation = Evaluation> {
  objective: Objective<E>
  control: Control
  maximum: Maximum<E>
}

export interface MaximizedFit<E extends Evaluation = Evaluation> extends Fit {
  maximized: Maximized<E>
}

export function existingInverse(inverse: Matrix | null): Matrix {
  if (inverse) return inverse
  throw new FitError(
    'The information matrix is singular at the estimate. Remove covariates that almost determine each other.',
  )
}

export const inverseInformation = (information: Matrix): Matrix => existingInverse(invertSymmetric(information))

export function notConverged(what: string): FitError {
  return new FitError(
    `${what} did not converge. Look for extreme values, and for covariates that almost determine each other.`,
  )
}

/** Data that just escape separation have a finite maximum, but one that is too flat to be located in double precision. */
export function tooFlat(): FitError {
  return new FitError(
    'Maximum likelihood did not converge. The usual cause is an outcome that is almost perfectly predicted, so that ' +
      "very different coefficients fit equally well. Use Firth's correction, or remove a covariate.",
  )
}

/** A numerical Hessian costs 2p evaluations, so it pays only after about as many scoring steps. */
const patienceOf = (p: number): number => Math.max(15, 2 * p)

/** For an objective whose information only stands in for its curvature. */
export function scoringControl({ control, p }: Pick<Model, 'control' | 'p'>): Control {
  return { ...control, approximate: true, patience: patienceOf(p) }
}

/** Short steps first. If an extreme covariate value keeps them too short to arrive, the rest are left free. */
export function climb<E extends Evaluation>(objective: Objective<E>, start: Vector, control: Control): Maximum<E> {
  const cautious = maximize(objective, start, { ...control, maxIterations: 100 + 2 * start.length })
  if (cautious.converged) return cautious
  const free = maximize(objective, cautious.estimate, { ...control, shorten: undefined })
  return { ...free, iterations: cautious.iterations + free.iterations }
}

/** Null if it does not converge. The information is the objective's own. */
export function fitObjective<E extends Evaluation>(
  objective: Objective<E>,
  start: Vector,
  control: Control,
): MaximizedFit<E> | null {
  const maximum = climb(objective, start, control)
  if (!maximum.converged) return null
  const { estimate: theta, iterations, information } = maximum
  return { theta, iterations, information, maximized: { objective, control, maximum } }
}

/** What turns ½ log det I in working coordinates into that of the columns in their own units. */
export const logJacobian = ({ toReported }: Pick<Model, 'toReported'>): number =>
  -sum(diagonal(toReported).map(Math.log))

/** `penalized` is l + ½ log det I in working coordinates, with the information of l. */
export function fitFirthOf<E extends Evaluation>(model: Model<E>, penalized: Objective<E>): MaximizedFit<E> {
  const constant = logJacobian(model)
  const objective: Objective<E> = (theta) => {
    const point = penalized(theta)
    return { ...point, value: point.value + constant }
  }
  const fit = fitObjective(objective, model.start, { ...model.control, approximate: true })
  if (fit) return fit
  throw notConverged("Firth's estimate")
}

/** The scoring step of an adjusted score equation; null outside the parameter space. */
export type ScoringStep = (theta: Vector) => Vector | null

/** A shift of the reported coefficients, as one of the working coefficients. */
export function toWorking({ toReported }: Pick<Model, 'toReported'>): (shift: Vector) => Vector {
  const inverse = invert(toReported)
  if (!inverse) throw notConverged('The model')
  return (shift) => times(inverse, shift)
}

/** Scoring for bias-reduced estimates. It converges only linearly, so Newton's method is tried whenever it is slow. */
export function fitAdjusted(
  model: Model & Required<Pick<Model, 'expectedInformation'>>,
  stepAt: ScoringStep,
  start: Vector = model.start,
): Fit | null {
  const fitAt = (theta: Vector, iterations: number): Fit => ({
    theta,
    iterations,
    information: model.expectedInformation(theta),
  })
  const equations = (point: Vector): Vector => stepAt(point) ?? point.map(() => NaN)
  const patience = patienceOf(model.p)
  let [theta, step] = [start, stepAt(start)]
  for (let iterations = 0; step && iterations < 500 + patience; iterations++) {
    if (maxAbs(step) < 1e-10) return fitAt(theta, iterations)
    if (iterations % patience === patience - 1) {
      const root = solveEquations(equations, theta, { maxIterations: 12, longestStep: 2 })
      if (root.converged) return fitAt(root.estimate, iterations + root.iterations)
    }
    const current: Vector = step
    step = null
    for (let share = model.control.shorten?.(current, theta) ?? 1; !step && share > 1e-10; share /= 2) {
      const point = plus(theta, current, share)
      const following = stepAt(point)
      // A step that the next would mostly undo has overshot.
      if (following && dot(following, current) > -0.5 * dot(current, current)) [theta, step] = [point, following]
    }
  }
  return null
}

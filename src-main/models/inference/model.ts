import { FitError } from '@shared/errors'
import { invert } from '@main/numerics/decompositions'
import { dot, type Matrix, maxAbs, plus, times, type Vector } from '@main/numerics/matrix'
import { type Control, maximize, type Maximum, type Objective } from '@main/numerics/maximize'
import { solveEquations } from '@main/numerics/solve-equations'

/** What fitting, the separation test and the confidence limits need of a regression, in its working coordinates. */
export interface Model {
  p: number
  toReported: Matrix
  start: Vector
  control: Control
  /** With a direction, the limit of the likelihood far along it. */
  likelihood(direction?: Vector): Objective
  expectedInformation(theta: Vector, direction?: Vector): Matrix
  /** Rows z. The likelihood never falls along a direction γ exactly when every z'γ ≥ 0. */
  constraints(): Matrix
}

export interface Separation {
  /** Strict for every constraint that can be. */
  direction: Vector
  /** The parameters that the limit of the likelihood does not need. */
  redundant: number[]
  /** The reported terms that have no finite estimate, each with its sign (0: either). */
  infinite: Map<number, number>
}

/** A converged fit. */
export interface Fit {
  theta: Vector
  iterations: number
  /** Its inverse is the covariance. The lasso has none. */
  information?: Matrix
  /** Absent where the estimate solves an equation that is no gradient. */
  maximized?: { objective: Objective; control: Control; maximum: Maximum }
  /** Present if the fit is that of the limit of the likelihood. */
  separation?: Separation
}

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
export function climb(objective: Objective, start: Vector, control: Control): Maximum {
  const cautious = maximize(objective, start, { ...control, maxIterations: 100 + 2 * start.length })
  if (cautious.converged) return cautious
  const free = maximize(objective, cautious.estimate, { ...control, shorten: undefined })
  return { ...free, iterations: cautious.iterations + free.iterations }
}

/** Null if it does not converge. The information is the objective's own. */
export function fitObjective(objective: Objective, start: Vector, control: Control): Fit | null {
  const maximum = climb(objective, start, control)
  if (!maximum.converged) return null
  const { estimate: theta, iterations, information } = maximum
  return { theta, iterations, information, maximized: { objective, control, maximum } }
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
export function fitAdjusted(model: Model, stepAt: ScoringStep, start: Vector = model.start): Fit | null {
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
    for (let share = model.control.shorten?.(current) ?? 1; !step && share > 1e-10; share /= 2) {
      const point = plus(theta, current, share)
      const following = stepAt(point)
      // A step that the next would mostly undo has overshot.
      if (following && dot(following, current) > -0.5 * dot(current, current)) [theta, step] = [point, following]
    }
  }
  return null
}

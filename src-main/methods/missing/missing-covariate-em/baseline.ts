import { dot, type Matrix, plus, range, transpose, type Vector } from '@main/numerics/matrix'
import { sumAtRisk, sumOverFollowUp } from '@main/models/cox/sums'
import type { EStep } from './e-step'
import type { JointModel } from './model'
import { hazardSteps } from './pseudo-row'

/** An information matrix with the baseline hazard, if there is one, profiled out. */
export interface Information {
  /** Of the model's parameters. NaN where the likelihood is not concave in the baseline. */
  matrix: Matrix
  /** The gradient that goes with it. */
  reduce: (gradient: Vector) => Vector
  /** Newton's step for the whole point, from that of the parameters. */
  extend: (step: Vector, gradient: Vector) => Vector
}

const relativeResidual = 1e-12
const mostIterations = 1000

/** Conjugate gradients, preconditioned by a diagonal. NaN if the matrix proves not to be positive definite. */
function solveByProducts(product: (v: Vector) => Vector, diagonal: Vector, b: Vector): Vector {
  const solution = new Float64Array(b.length)
  const residual = b.slice()
  const direction = b.map((value, k) => value / diagonal[k])
  let size = dot(residual, direction)
  const goal = relativeResidual ** 2 * size
  for (let iteration = 0; !(size <= goal); iteration++) {
    const image = product(direction)
    const length = size / dot(direction, image)
    if (!(length > 0) || iteration === mostIterations) return solution.fill(NaN)
    const before = size
    size = 0
    for (let k = 0; k < b.length; k++) {
      solution[k] += length * direction[k]
      residual[k] -= length * image[k]
      size += (residual[k] * residual[k]) / diagonal[k]
    }
    for (let k = 0; k < b.length; k++) direction[k] = residual[k] / diagonal[k] + (size / before) * direction[k]
  }
  return solution
}

/**
 * The steps of a Cox model's baseline hazard are parameters too. Their block of the information is never stored: it is
 * diagonal, less Σ Var(e^η) a a' over the rows' times at risk a, so a product with it is two running sums. Without
 * `loss`, this is for the complete-data information. `matrix` is overwritten.
 */
export function eliminateBaseline(
  model: JointModel,
  { point, expectedEvents }: EStep,
  matrix: Matrix,
  riskTerms: Matrix,
  loss?: { withRisk: Matrix; riskVariances: Vector },
): Information {
  const { sets, n } = model
  if (!sets) return { matrix, reduce: (gradient) => gradient, extend: (step) => step }
  const { p } = model.design
  const size = model.parameters.length
  const steps = hazardSteps(model, point)
  const timesSteps = (byTime: Vector): Vector => {
    const product = new Float64Array(steps.length)
    for (let k = 0; k < steps.length; k++) product[k] = byTime[k] * steps[k]
    return product
  }
  const solve = (b: Vector): Vector => {
    if (!loss) return b.map((value, k) => value / expectedEvents[k])
    const product = (v: Vector): Vector => {
      const lost = sumAtRisk(sets, sumOverFollowUp(sets, timesSteps(v)), 1, loss.riskVariances)
      for (let k = 0; k < v.length; k++) lost[k] = expectedEvents[k] * v[k] - steps[k] * lost[k]
      return lost
    }
    return solveByProducts(product, expectedEvents, b)
  }

  const [byRow, width] = loss ? [loss.withRisk, size] : [riskTerms, p]
  if (loss)
    for (let row = 0; row < n; row++) for (let j = 0; j < p; j++) byRow[row * size + j] += riskTerms[row * p + j]
  const byParameter = transpose(sumAtRisk(sets, byRow, width), width)
  const couplings = range(width).map((j) => timesSteps(byParameter.subarray(j * steps.length, (j + 1) * steps.length)))
  const solved = couplings.map(solve)
  for (let i = 0; i < width; i++)
    for (let j = 0; j <= i; j++) matrix[j * size + i] = matrix[i * size + j] -= dot(couplings[i], solved[j])
  return {
    matrix,
    reduce: (gradient) =>
      gradient.slice(0, size).map((value, j) => (j < width ? value - dot(solved[j], gradient.subarray(size)) : value)),
    extend: (step, gradient) => {
      const whole = new Float64Array(gradient.length)
      whole.set(step)
      whole.set(
        solved.reduce((total, column, j) => plus(total, column, -step[j]), solve(gradient.slice(size))),
        size,
      )
      return whole
    },
  }
}

import { FitError } from '@shared/errors'
import { embedded } from '@main/numerics/columns'
import { invert } from '@main/numerics/decompositions'
import {
  type Matrix,
  maxAbs,
  multiply,
  plus,
  range,
  scaled,
  submatrix,
  subvector,
  transpose,
  type Vector,
} from '@main/numerics/matrix'
import { maximize } from '@main/numerics/maximize'
import { solveEquations } from '@main/numerics/solve-equations'
import { fallsThroughRoot, furthestRoot, rememberingLast } from '@main/results/roots'
import { validationLikelihood } from './likelihood'
import { type Block, type Model, parts, type Rows } from './model'
import { momentEquations } from './moments'
import { type Equations, stack, type Stack } from './stack'

/** A model with its tables. Plain data, so that it can be sent to a thread. */
export interface Problem {
  model: Model
  rows: Rows
  validation?: Rows
  /** Parameters of the outcome that separation leaves undetermined. They stay at 0. */
  held: number[]
}

export interface Solution {
  parameters: Vector
  iterations: number
  /** False at a root through which the equations rise, as they do at a spurious one. */
  isStable: boolean
}

export const blocksFrom = ({ blocks }: Model, ...sources: Block['source'][]): Block[] =>
  blocks.filter(({ source }) => sources.includes(source))

export const estimatedBlocks = (model: Model): Block[] => blocksFrom(model, 'validation', 'moments', 'outcome')

const freeIn = ({ held }: Problem, blocks: readonly Block[]): number[] =>
  blocks.flatMap(({ start, width }) => range(width).map((j) => start + j)).filter((index) => !held.includes(index))

function withValues(parameters: Vector, free: number[], values: Vector): Vector {
  const changed = parameters.slice()
  free.forEach((index, k) => (changed[index] = values[k]))
  return changed
}

/** Refuses what a solver left, unless it converged and the exposures' effects and any residual variance are in reach. */
function accepted({ model }: Problem, parameters: Vector, converged: boolean, what: string): Vector {
  const slopes = blocksFrom(model, 'outcome').filter(({ slot }) => slot !== parts.outcome)
  const isNear = slopes.every(({ start }) => Math.abs(parameters[start]) <= furthestRoot)
  if (converged && isNear) return parameters
  throw new FitError(
    `${what}${converged ? ' but a distant one, at which an effect is as good as infinite' : ' within reach of the uncorrected estimate'}. ` +
      'The error is too large for these data to undo. Check its size, or try another estimator.',
  )
}

/** The root in the outcome's parameters, with stage 1 held. */
export function solveOutcome(problem: Problem, equations: Equations, start: Vector, onStep?: () => void): Solution {
  const blocks = blocksFrom(problem.model, 'outcome')
  const free = freeIn(problem, blocks)
  const at = (values: Vector, by: Block[]): Stack =>
    stack(problem.model, withValues(start, free, values), equations, { of: blocks, by })
  // Analytic derivatives come with the value, but numerical ones are not worth taking at a trial step.
  const isAnalytic = equations.isAnalytic(parts.outcome)
  const trial = rememberingLast((values) => at(values, isAnalytic ? blocks : []))
  const root = solveEquations((values) => subvector(trial(values).total, free), subvector(start, free), {
    jacobian: (values) => {
      onStep?.()
      return submatrix((isAnalytic ? trial(values) : at(values, blocks)).jacobian, free)
    },
    tolerance: 1e-9,
    maxIterations: 40,
    longestStep: 2,
  })
  const parameters = withValues(start, free, root.estimate)
  return {
    parameters: accepted(problem, parameters, root.converged, 'The corrected equations have no root'),
    iterations: root.iterations,
    isStable: fallsThroughRoot(root.jacobian),
  }
}

/** The same for a weighted score, which is a gradient, so that a root where it rises is a saddle and no estimate. */
export function solveWeightedScore(
  problem: Problem,
  equations: Equations,
  start: Vector,
  onStep?: () => void,
): Solution {
  const solution = solveOutcome(problem, equations, start, onStep)
  accepted(problem, solution.parameters, solution.isStable, 'The corrected equations have no usable root')
  return solution
}

export function maximizeOver(
  problem: Problem,
  likelihoods: Equations[],
  blocks: Block[],
  start: Vector,
  onStep?: () => void,
): Solution {
  const free = freeIn(problem, blocks)
  const maximum = maximize(
    (values) => {
      const parameters = withValues(start, free, values)
      const stacks = likelihoods.map((each) => stack(problem.model, parameters, each, { of: blocks, by: blocks }))
      const { value, total, jacobian } = stacks.reduce((a, b) => ({
        ...a,
        value: a.value + b.value,
        total: plus(a.total, b.total),
        jacobian: plus(a.jacobian, b.jacobian),
      }))
      return { value, gradient: subvector(total, free), information: scaled(submatrix(jacobian, free), -1) }
    },
    subvector(start, free),
    { tolerance: 1e-14, maxIterations: 60, shorten: (step) => Math.min(1, 2 / maxAbs(step)), onIteration: onStep },
  )
  // On the way to a boundary the gain vanishes, but the steps stay long.
  const converged = maximum.converged && maxAbs(maximum.nextStep) < 1e-4
  const parameters = accepted(
    problem,
    withValues(start, free, maximum.estimate),
    converged,
    'The likelihood has no maximum',
  )
  return { parameters, iterations: maximum.iterations, isStable: true }
}

/**
 * Each row's influence -A⁻¹ψ on all the parameters: the main table's rows, and then the validation table's. The
 * returned function completes stage 1 with the equations that the main table's outcome gives for the blocks `of`.
 */
export function influenceGiven(
  problem: Problem,
  stageOne: Vector,
): (equations: Equations, parameters: Vector, of?: Block[]) => Matrix {
  const { model, rows, validation } = problem
  const size = stageOne.length
  const nuisance = blocksFrom(model, 'validation', 'moments')
  const stacked = (equations: Equations, of: Block[]): Stack =>
    stack(model, stageOne, equations, { of, by: of.length > 0 ? nuisance : [], keepsRows: true })
  const moments = stacked(momentEquations(model, rows), blocksFrom(model, 'moments'))
  const validated = validation && stacked(validationLikelihood(model, validation), blocksFrom(model, 'validation'))
  const by = estimatedBlocks(model)
  const free = freeIn(problem, by)
  return (equations, parameters, of = blocksFrom(model, 'outcome')) => {
    const own = stack(model, parameters, equations, { of, by, keepsRows: true })
    const jacobian = plus(own.jacobian, validated ? plus(moments.jacobian, validated.jacobian) : moments.jacobian)
    const inverse = invert(submatrix(jacobian, free))
    if (!inverse)
      throw new FitError(
        'The equations are flat at their root, which therefore has no variance. Choose simpler error models.',
      )
    const scores = new Float64Array((rows.n + (validation?.n ?? 0)) * size)
    scores.set(plus(own.byRow, moments.byRow))
    if (validated) scores.set(validated.byRow, rows.n * size)
    return multiply(scores, transpose(embedded(scaled(inverse, -1), free, size)), size)
  }
}

import { FitError } from '@shared/errors'
import { type Matrix, plus, type Vector } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { replicateMoments } from '@main/numerics/resampling'
import { defineTask } from '@main/models/task'
import { unlessFailed } from '@main/results/roots'
import { type Extrapolant, extrapolant } from '@main/models/calibration/simex'
import { influenceGiven, type Problem, solveWeightedScore } from './solve'
import type { MixedContext } from './study'
import { simexEquations } from './weighted-scores'

export interface SimexPath {
  extrapolant: Extrapolant
  /** All the parameters, at each λ. */
  points: Vector[]
  /** Simulated fits that had no root, and all that were tried. */
  failed: number
  tried: number
}

interface DrawInput {
  problem: Problem
  lambdas: number[]
  addsMisclassification: boolean
  exact: Vector[]
  seed: number
}

const draw = defineTask(
  'mixed-error/simex',
  ({ problem, lambdas, addsMisclassification, exact, seed }: DrawInput) =>
    (index) => {
      const random = new Random(seed, index)
      return lambdas.map((lambda, k) => {
        if (lambda === 0) return exact[k]
        const noise = problem.rows.y.map(() => random.normal())
        const equations = simexEquations(problem.model, problem.rows, { lambda, addsMisclassification, noise })
        return unlessFailed(() => solveWeightedScore(problem, equations, exact[k]).parameters)
      })
    },
)

/** Yi et al. (2015), section 5.1. The estimate is linear in the fits at each λ, and so is each row's influence. */
export async function fitSimex(
  { options, runner }: MixedContext,
  problem: Problem,
  start: Vector,
  addsMisclassification: boolean,
): Promise<{ parameters: Vector; influence: Matrix; iterations: number; path: SimexPath }> {
  const lambdas = [...options.simexLambda].sort((a, b) => a - b)
  const curve = extrapolant(options.extrapolant === 'linear' ? 1 : 2, lambdas)
  const weights = curve.valueAt(-1)
  const influenceOf = influenceGiven(problem, start)
  let influence: Matrix = new Float64Array((problem.rows.n + (problem.validation?.n ?? 0)) * start.length)
  let [points, iterations] = [[] as Vector[], 0]
  for (const [k, lambda] of lambdas.entries()) {
    const equations = simexEquations(problem.model, problem.rows, { lambda, addsMisclassification })
    const onStep = (): void => runner.progress('Adding error', k / lambdas.length)
    const solution = solveWeightedScore(problem, equations, points.at(-1) ?? start, onStep)
    points.push(solution.parameters)
    iterations += solution.iterations
    influence = plus(influence, influenceOf(equations, solution.parameters), weights[k])
  }

  const input = { problem, lambdas, addsMisclassification, exact: points, seed: options.seed }
  const draws =
    options.draws > 0 ? await runner.map(draw, input, options.draws, { label: 'Simulating added error' }) : []
  if (draws.length > 0)
    points = lambdas.map((lambda, k) => {
      const fits = draws.map((each) => each[k]).filter((each) => each !== null)
      if (2 * fits.length > draws.length) return replicateMoments(fits).mean
      throw new FitError(
        `Most simulated fits at λ = ${lambda} have no root. Set the draws to 0, which integrates the noise exactly.`,
      )
    })
  const failed = draws.flat().filter((each) => each === null).length
  return {
    parameters: points.reduce((total, point, k) => plus(total, point, weights[k]), new Float64Array(start.length)),
    influence,
    iterations,
    path: { extrapolant: curve, points, failed, tried: draws.length * lambdas.filter(Boolean).length },
  }
}

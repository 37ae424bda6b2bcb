import { FitError } from '@shared/errors'
import { counted } from '@shared/text'
import { cholesky } from '@main/numerics/cholesky'
import { dot, identity, type Matrix, plus, times, type Vector } from '@main/numerics/matrix'
import { normalRule } from '@main/numerics/quadrature'
import { extent } from '@main/numerics/summaries'
import type { Runner } from '@main/models/task'
import { climb, type Curvature, curvatureOf } from '@main/models/inference/supremum'
import { evaluateLouis, type LouisEvaluation } from './louis'
import type { JointModel } from './model'

export interface EmFit extends LouisEvaluation {
  estimate: Vector
  curvature: Curvature
  /** The log likelihood at the start and after each step. */
  trace: number[]
}

export const plainEmSteps = 5

/** The M-step's curvature, with each log SD set apart from its regression so that it is positive definite anywhere. */
function mStepInformation({ logSds, n, parameters }: JointModel, complete: Matrix): Matrix {
  const size = parameters.length
  const information = complete.slice()
  for (const at of logSds) {
    for (let j = 0; j < size; j++) information[at * size + j] = information[j * size + at] = 0
    information[at * size + at] = Math.max(2 * n, complete[at * size + at])
  }
  return information
}

/** About the gain in log likelihood of the last step that matters. */
const lastGain = 1e-7

/** EM's gains shrink by a steady factor, so their logarithm, and not the count of steps, tells how far it has come. */
export function shareDone(trace: readonly number[]): number {
  const gains = trace.slice(1).map((value, k) => Math.max(lastGain, value - trace[k]))
  const [least, most] = extent(gains)
  return most > lastGain ? Math.log(most / least) / Math.log(most / lastGain) : 0
}

/** EM, with one damped Newton step as its M-step. Once the likelihood is concave, Newton's method on it takes over. */
export function fitByEm(
  model: JointModel,
  start: Vector,
  { quadraturePoints, maxIterations }: { quadraturePoints: number; maxIterations: number },
  runner: Runner,
): EmFit {
  const rule = normalRule(quadraturePoints)
  const trace: number[] = []
  // Each stage begins at the point where the one before it ended.
  let last: { point: Vector; evaluation: LouisEvaluation } | undefined
  const exactlyAt = (point: Vector): LouisEvaluation => {
    if (!last?.point.every((value, j) => value === point[j]))
      last = { point: point.slice(), evaluation: evaluateLouis(model, point, rule) }
    return last.evaluation
  }
  const objective = (parameters: Vector): LouisEvaluation => {
    const mayUseNewton = trace.length >= plainEmSteps
    const evaluation = mayUseNewton ? exactlyAt(parameters) : evaluateLouis(model, parameters, rule, false)
    const isConcave = mayUseNewton && cholesky(plus(evaluation.information, identity(start.length), 1e-7), 0)
    return isConcave ? evaluation : { ...evaluation, information: mStepInformation(model, evaluation.complete) }
  }
  const record = (value: number): void => {
    trace.push(value)
    runner.progress('Fitting by EM', shareDone(trace))
  }
  const rough = climb(objective, start, { tolerance: 1e-4, maxIterations, onIteration: (_, value) => record(value) })

  // The root of the quadrature's score is not quite the top of the quadrature's likelihood, so the last steps may go
  // very slightly downhill.
  let latest = rough.value
  const levelled = (parameters: Vector): LouisEvaluation => {
    const evaluation = objective(parameters)
    latest = evaluation.value
    return { ...evaluation, value: Math.min(latest, rough.value - 0.01) }
  }
  const { estimate } = climb(levelled, rough.estimate, {
    maxIterations: maxIterations - rough.iterations,
    onIteration: (iteration) => iteration > 0 && record(latest),
  })
  const evaluation = exactlyAt(estimate)
  const curvature = curvatureOf(evaluation)
  if (curvature.isTop) return { ...evaluation, estimate, curvature, trace }
  throw new FitError(
    trace.length > maxIterations
      ? `EM did not converge in ${counted(maxIterations, 'iteration')}. Allow more (maxIterations), or simplify the model.`
      : 'EM did not converge. Look for extreme values, for levels with very few rows, and for columns that determine each other.',
  )
}

/** How far, in standard errors, twice the quadrature points would move the estimates. */
export function quadratureShift(model: JointModel, { estimate, curvature }: EmFit, quadraturePoints: number): number {
  if (!model.continuous || model.kind === 'linear') return 0
  const { gradient } = evaluateLouis(model, estimate, normalRule(2 * quadraturePoints), false)
  return Math.sqrt(dot(gradient, times(curvature.inverse, gradient)))
}

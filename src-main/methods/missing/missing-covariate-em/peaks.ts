import { FitError } from '@shared/errors'
import { range, type Vector } from '@main/numerics/matrix'
import type { Runner } from '@main/models/task'
import type { ExpansionPlan } from './expansion'
import { type EmFit, fitByEm } from './maximize'
import type { JointModel } from './model'
import { evenStart, startOf } from './start'

/** In standard errors: more than sampled points could move an estimate. */
const leastDistance = 0.3
const leastGain = 1e-6

function areApart({ design, parameters }: JointModel, first: EmFit, second: EmFit): boolean {
  // Along a ridge the two differ too, but the terms that move there have no estimate.
  const isHeld = (j: number): boolean =>
    [first, second].some(({ curvature }) => curvature.flat.every((direction) => Math.abs(direction[j]) < 1e-4))
  const seOf = ({ curvature }: EmFit, j: number): number => Math.sqrt(curvature.inverse[j * (parameters.length + 1)])
  return range(design.p).some(
    (j) =>
      isHeld(j) &&
      Math.abs(first.at.point[j] - second.at.point[j]) > leastDistance * Math.max(seOf(first, j), seOf(second, j)),
  )
}

export interface PeakOptions {
  maxIterations: number
  /** Of the complete rows, in the columns' own units. */
  effects?: Vector
  completeRows: number
  hasBlindSpots: boolean
}

function failureOf(error: unknown): FitError {
  if (error instanceof FitError) return error
  throw error
}

/**
 * Where the known values leave a covariate model open, the likelihood can have several peaks. It is then climbed from a
 * second start too, as it is when the first climb fails.
 */
export async function highestPeak(
  model: JointModel,
  plan: ExpansionPlan,
  { maxIterations, effects, completeRows, hasBlindSpots }: PeakOptions,
  runner: Runner,
): Promise<EmFit & { hasSeveralPeaks: boolean }> {
  runner.progress('Fitting the model', 0)
  const first = await fitByEm(model, plan, startOf(model, plan, effects), maxIterations, runner).catch(failureOf)
  if (!(first instanceof FitError)) {
    const isSparse = first.curvature.flat.length > 0 && completeRows < model.parameters.length
    if (!isSparse && !hasBlindSpots) return { ...first, hasSeveralPeaks: false }
  }
  const again: Runner = {
    progress: (label, fraction) => runner.progress(`${label}, from a second start`, fraction),
    map: (task, input, count, { label }) => runner.map(task, input, count, { label: `${label}, from a second start` }),
  }
  const second = await fitByEm(model, plan, evenStart(model, plan), maxIterations, again).catch(failureOf)
  if (first instanceof FitError) {
    if (second instanceof FitError) throw first
    return { ...second, hasSeveralPeaks: false }
  }
  if (second instanceof FitError) return { ...first, hasSeveralPeaks: false }
  const higher = second.at.value > first.at.value + leastGain ? second : first
  return { ...higher, hasSeveralPeaks: areApart(model, first, second) }
}

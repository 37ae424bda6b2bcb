import type { Vector } from '@main/numerics/matrix'
import {
  type Control,
  limitPredictorStep,
  type Maximum,
  maximize,
  type Objective,
  rememberingZero,
  toleranceFor,
} from '@main/numerics/maximize'
import { converged } from '@main/models/inference/estimation'
import { type ConditionalData, restricted } from './data'
import { penalizedLikelihood } from './firth'
import { conditionalLikelihood } from './likelihood'
import { unseparatedRows } from './constraints'

/** A converged fit, in the scaled columns of its data. */
export interface ConditionalFit {
  data: ConditionalData
  objective: Objective
  control: Control
  maximum: Maximum
}

/** Under separation the fit is that of the rows that are not separated, and `data` is relative to the whole. */
export interface MaximumLikelihood extends ConditionalFit {
  isSeparated: boolean
}

/** Under separation each step gains a factor of about e, so a fit that converges this soon is a true maximum. */
export const iterationsOfPlainFit = 12

export const controlOf = ({ x, p, rows }: ConditionalData): Control => ({
  shorten: limitPredictorStep(x, p),
  tolerance: toleranceFor(rows.length),
})

export function fitMaximumLikelihood(
  data: ConditionalData,
  start: Vector = new Float64Array(data.p),
): MaximumLikelihood {
  const objective = rememberingZero(conditionalLikelihood(data))
  const control = controlOf(data)
  const first = maximize(objective, start, { ...control, maxIterations: iterationsOfPlainFit })
  if (first.converged) return { data, objective, control, maximum: first, isSeparated: false }
  const remaining = unseparatedRows(data)
  if (remaining)
    return { ...fitMaximumLikelihood(restricted(data, { keepsRow: (k) => remaining[k] === 1 })), isSeparated: true }
  const rest = converged(maximize(objective, first.estimate, control), 'The conditional logistic model')
  return {
    data,
    objective,
    control,
    maximum: { ...rest, iterations: first.iterations + rest.iterations },
    isSeparated: false,
  }
}

export function fitFirth(data: ConditionalData): ConditionalFit {
  const objective = penalizedLikelihood(data)
  const control = { ...controlOf(data), approximate: true }
  const maximum = converged(maximize(objective, new Float64Array(data.p), control), "Firth's estimate")
  return { data, objective, control, maximum }
}

/** The supremum of the log likelihood with some coefficients held, whether or not the others are finite. */
export function heldSupremum(data: ConditionalData, held: ReadonlyMap<number, number>): number {
  return fitMaximumLikelihood(restricted(data, { held })).maximum.value
}

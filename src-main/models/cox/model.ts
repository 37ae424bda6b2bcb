import { invertSymmetric } from '@main/numerics/cholesky'
import type { Matrix, Vector } from '@main/numerics/matrix'
import {
  type Control,
  limitPredictorStep,
  type Maximum,
  maximize,
  type Objective,
  rememberingZero,
  toleranceFor,
} from '@main/numerics/maximize'
import { converged, existingInverse } from '@main/models/inference/estimation'
import type { CoxData } from './data'
import { penalizedLikelihood } from './firth'
import { limitingData } from './constraints'
import { coxLikelihood, type Sweep } from './sweep'

/** A converged fit, in the standardised columns of its data: divide by `data.scales` for the columns' own units. */
export interface CoxFit {
  data: CoxData
  objective: Objective<Sweep>
  control: Control
  /** The last evaluation is a `Sweep`, so it can be given to the functions for residuals. */
  maximum: Maximum<Sweep>
}

export interface MaximumLikelihood extends CoxFit {
  /** Some estimate is infinite. `data` is then the limiting model, whose columns and scales refer to those given. */
  isMonotone: boolean
}

/** Where the likelihood is monotone each step gains a factor of about e, so a fit that converges this soon has a true maximum. */
export const plainFit = { tolerance: 1e-14, maxIterations: 12 } as const

export function fitCox(data: CoxData, start: Vector = new Float64Array(data.p)): MaximumLikelihood {
  const objective = rememberingZero(coxLikelihood(data), data.atZero)
  const control = {
    tolerance: toleranceFor(data.sets.n, plainFit.tolerance),
    shorten: limitPredictorStep(data.x, data.p, 10),
  }
  const first = maximize(rememberingZero(coxLikelihood(data, { reusesRows: true }), data.atZero), start, {
    ...plainFit,
    ...control,
  })
  if (first.converged) return { data, objective, control, maximum: first, isMonotone: false }
  const limit = limitingData(data)
  if (limit) {
    const fit = fitCox(limit)
    const inner = fit.data
    const columns = fit.isMonotone ? inner.columns.map((j) => limit.columns[j]) : limit.columns
    const scales = fit.isMonotone
      ? inner.scales.map((scale, k) => scale * limit.scales[inner.columns[k]])
      : limit.scales
    return { ...fit, data: { ...inner, columns, scales }, isMonotone: true }
  }
  const rest = converged(maximize(objective, first.estimate, control), 'The Cox model')
  const maximum = { ...rest, iterations: first.iterations + rest.iterations }
  return { data, objective, control, maximum, isMonotone: false }
}

export function fitFirth(data: CoxData, start: Vector = new Float64Array(data.p)): CoxFit {
  const objective = penalizedLikelihood(data)
  const control = { tolerance: plainFit.tolerance, shorten: limitPredictorStep(data.x, data.p), approximate: true }
  return { data, objective, control, maximum: converged(maximize(objective, start, control), "Firth's estimate") }
}

export const inverseInformation = (information: Matrix): Matrix => existingInverse(invertSymmetric(information))

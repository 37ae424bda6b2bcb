import { invertSymmetric } from '@main/numerics/cholesky'
import { onesOf } from '@main/numerics/columns'
import { type Matrix, multiply, scaled, times, type Vector } from '@main/numerics/matrix'
import { type Control, limitPredictorStep, rememberingZero, toleranceFor } from '@main/numerics/maximize'
import { transformCovariance } from '@main/numerics/sandwich'
import { sum } from '@main/numerics/summaries'
import { decorrelate, fromScales, poorConditioning } from '@main/models/inference/coordinates'
import { fitMaximumLikelihood } from '@main/models/inference/maximum-likelihood'
import { fitFirthOf, type MaximizedFit, type Model, notConverged } from '@main/models/inference/model'
import { conditionalConstraints, limitingData } from './constraints'
import type { ConditionalData } from './data'
import { penalizedLikelihood } from './firth'
import { conditionalLikelihood } from './likelihood'

export interface ConditionalModel extends Model {
  /** In working coordinates. */
  working: ConditionalData
}

export const controlOf = ({ x, p, rows }: ConditionalData): Control => ({
  shorten: limitPredictorStep(x, p),
  tolerance: toleranceFor(rows.length),
})

function modelOn(working: ConditionalData, toReported: Matrix): ConditionalModel {
  const whole = rememberingZero(conditionalLikelihood(working))
  return {
    working,
    toReported,
    p: working.p,
    start: new Float64Array(working.p),
    control: controlOf(working),
    likelihood: (direction) => (direction ? conditionalLikelihood(limitingData(working, direction)) : whole),
    constraints: () => conditionalConstraints(working),
  }
}

/** Its reported terms are the data's columns times `scales`. Columns that are well conditioned are not copied. */
export function conditionalModel(data: ConditionalData, scales: Vector = data.scales): ConditionalModel {
  const asGiven = modelOn(data, fromScales(scales))
  const factor = poorConditioning(scaled(asGiven.likelihood()(asGiven.start).information, 1 / sum(data.leading)))
  if (!factor) return asGiven
  const x = data.x.slice()
  return modelOn({ ...data, x }, multiply(asGiven.toReported, decorrelate(x, data.p, factor)))
}

/** Under separation, the fit of the rows that are not separated. */
export function fitConditional(model: ConditionalModel): MaximizedFit {
  const { fit } = fitMaximumLikelihood(model)
  if (fit) return fit
  throw notConverged('The conditional logistic model')
}

export const fitFirth = (model: ConditionalModel): MaximizedFit => fitFirthOf(model, penalizedLikelihood(model.working))

export type FiniteFit = { estimate: Vector; covariance: Matrix; iterations: number } | { infinite: number[] }

/** For a method that builds on the maximum likelihood estimate: that, in the data's scaled columns, or what is infinite. */
export function finiteFit(data: ConditionalData): FiniteFit {
  const model = conditionalModel(data, onesOf(data.p))
  const { theta, iterations, maximized, separation } = fitConditional(model)
  const inverse = !separation && invertSymmetric(maximized.maximum.information)
  if (!inverse) return { infinite: [...(separation?.infinite.keys() ?? [])] }
  const { toReported } = model
  return { estimate: times(toReported, theta), covariance: transformCovariance(toReported, inverse), iterations }
}

import { dot, type Matrix, multiply, scaled, type Vector } from '@main/numerics/matrix'
import { limitPredictorStep, rememberingZero, toleranceFor } from '@main/numerics/maximize'
import { decorrelate, fromScales, poorConditioning } from '@main/models/inference/coordinates'
import { fitMaximumLikelihood } from '@main/models/inference/maximum-likelihood'
import { fitFirthOf, type MaximizedFit, type Model, notConverged } from '@main/models/inference/model'
import { coxConstraints, limitingSets } from './constraints'
import type { CoxData } from './data'
import { penalizedLikelihood } from './firth'
import { blocksOf } from './risk-sets'
import { coxLikelihood, type CoxModel, type Sweep } from './sweep'

export interface PartialLikelihood extends Model<Sweep> {
  /** In working coordinates. */
  working: CoxModel
  atZero: Sweep
  /** What was taken from the offset to centre it. */
  offsetMean: number
  /** The row, in the columns' own units, that has a relative risk of 1 in the sums of an event time. */
  originAt(time: number): Vector
}

/** The last evaluation is a `Sweep`, so it can be given to the functions for residuals. */
export type CoxFit = MaximizedFit<Sweep>

const tolerance = 1e-14

/**
 * The columns less their mean in each block of risk sets, which changes no likelihood. Otherwise a covariate that
 * drifts with time, or differs much between strata, overflows the exponential. Rows that are never at risk become 0.
 */
function centeredInBlocks({ sets, x, p }: CoxModel): { x: Matrix; centers: Matrix; ofTime: Int32Array } {
  const { rows, starts, ofTime } = blocksOf(sets)
  const [centered, centers] = [new Float64Array(x.length), new Float64Array((starts.length - 1) * p)]
  for (let block = 0; block + 1 < starts.length; block++) {
    const own = rows.subarray(starts[block], starts[block + 1])
    for (const i of own) for (let j = 0; j < p; j++) centers[block * p + j] += x[i * p + j] / own.length
    for (const i of own) for (let j = 0; j < p; j++) centered[i * p + j] = x[i * p + j] - centers[block * p + j]
  }
  return { x: centered, centers, ofTime }
}

/** Columns that are well conditioned within the risk sets are used as they are, which spares a large fit a copy. */
function workingCoordinates(data: CoxData): Pick<PartialLikelihood, 'working' | 'atZero' | 'toReported' | 'originAt'> {
  const { sets, p, ties, weights, offset, means, scales, atZero } = data
  const factor = poorConditioning(scaled(atZero.information, 1 / dot(atZero.steps.weight, sets.counts)))
  if (!factor) return { working: data, atZero, toReported: fromScales(scales), originAt: () => means }
  const { x, centers, ofTime } = centeredInBlocks(data)
  const origins = centers.map((center, at) => means[at % p] + scales[at % p] * center)
  const toReported = multiply(fromScales(scales), decorrelate(x, p, factor))
  const working = { sets, x, p, ties, weights, offset }
  return {
    working,
    toReported,
    atZero: coxLikelihood(working)(new Float64Array(p)),
    originAt: (time) => origins.subarray(ofTime[time] * p, (ofTime[time] + 1) * p),
  }
}

/** Its reported terms are those of the columns that `coxData` kept, in their own units. */
export function partialLikelihood(data: CoxData): PartialLikelihood {
  const coordinates = workingCoordinates(data)
  const { working, atZero } = coordinates
  const { sets, x, p } = working
  return {
    ...coordinates,
    p,
    offsetMean: data.offsetMean,
    start: new Float64Array(p),
    control: { tolerance: toleranceFor(sets.n, tolerance), shorten: limitPredictorStep(x, p, 10) },
    likelihood: (direction) =>
      direction
        ? coxLikelihood({ ...working, sets: limitingSets(working, direction) })
        : rememberingZero(coxLikelihood(working), atZero),
    likelihoodForOneRun: () =>
      rememberingZero(coxLikelihood(working, { reusesRows: true, observed: atZero.observed }), atZero),
    constraints: () => coxConstraints(working),
  }
}

/** Where an estimate is infinite, the fit of the limiting model. */
export function fitCox(model: PartialLikelihood): CoxFit {
  const { fit } = fitMaximumLikelihood(model)
  if (fit) return fit
  throw notConverged('The Cox model')
}

export function fitFirth(model: PartialLikelihood): CoxFit {
  const { working } = model
  const control = { tolerance, shorten: limitPredictorStep(working.x, working.p) }
  return fitFirthOf({ ...model, control }, penalizedLikelihood(working))
}

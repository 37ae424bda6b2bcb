import type { Vector } from '@main/numerics/matrix'
import type { Objective } from '@main/numerics/maximize'
import { sum } from '@main/numerics/summaries'
import { type ExposureData, layoutOf } from './data'
import { informationOf } from './information'
import type { ExposureLikelihood } from './likelihood'
import { MultinomialLikelihood } from './multinomial-likelihood'
import { ScalarLikelihood } from './scalar-likelihood'

export function likelihoodOf(data: ExposureData, slots: number = 1): ExposureLikelihood {
  return data.distribution === 'multinomial'
    ? new MultinomialLikelihood(data, slots)
    : new ScalarLikelihood(data, slots)
}

/** The log likelihood with one intercept for all sets (Satten and Carroll 2000). */
export function constantEffectLikelihood(data: ExposureData): Objective {
  const likelihood = likelihoodOf(data)
  const oneSlot = new Int32Array(data.casesInSet.length)
  return (parameters) => {
    const gradient = new Float64Array(parameters.length)
    const value = likelihood.evaluate(parameters, oneSlot, gradient)
    return { value, gradient, information: informationOf(likelihood, parameters) }
  }
}

/** No effects, and the exposure at its overall mean and spread, or its levels at their overall shares. */
export function startingValues(data: ExposureData): Vector {
  const { distribution, controlTotal, caseTotal, xWidth } = data
  const { size, intercepts, logSd } = layoutOf(data)
  const seen = sum(data.seenControls) + sum(data.seenCases)
  const means = intercepts.map((_, level) => {
    const totalOf = (totals: Vector): number => sum(totals.filter((_total, at) => at % xWidth === level))
    return (totalOf(controlTotal) + totalOf(caseTotal)) / seen
  })
  const start = new Float64Array(size)
  means.forEach((mean, level) => {
    start[intercepts[level]] =
      distribution === 'normal' ? mean : Math.log(distribution === 'count' ? mean : mean / (1 - sum(means)))
  })
  if (distribution === 'normal') start[logSd] = Math.log(data.constantTotal / seen - means[0] * means[0]) / 2
  return start
}

import { FitError } from '@shared/errors'
import { ordinalEstimators } from '@shared/methods/regression/ordinal'
import { quoted } from '@shared/text'
import { fitMaximumLikelihood } from '@main/models/inference/maximum-likelihood'
import { type Fit, fitAdjusted, notConverged, tooFlat } from '@main/models/inference/model'
import { biasReducingStep } from './bias-reduction'
import type { OrdinalModel } from './likelihood'

export type EstimatorName = keyof typeof ordinalEstimators

/** Null if it does not converge, or if its curves cross. */
export function tryEstimator(model: OrdinalModel, name: EstimatorName): Fit | null {
  if (name === 'ml') {
    const { fit } = fitMaximumLikelihood(model)
    return fit && !model.cellsAt(fit.theta, fit.separation?.direction).isCrossed ? fit : null
  }
  const firth = fitAdjusted(model, biasReducingStep(model, 'mean'))
  return name === 'firth' ? firth : fitAdjusted(model, biasReducingStep(model, 'median'), firth?.theta)
}

export function fitEstimator(model: OrdinalModel, name: EstimatorName): Fit {
  const fit = tryEstimator(model, name)
  if (fit) return fit
  const subject = `The fit by ${quoted(ordinalEstimators[name])}`
  if (model.layout.ownWidth === 1) throw name === 'ml' ? tooFlat() : notConverged(subject)
  throw new FitError(
    `${subject} did not converge to curves that stay in order: those of the non-parallel covariates (nonParallel) cross ` +
      `within the data, which would give a category a negative chance. Merge rare categories, or make a covariate parallel.`,
  )
}

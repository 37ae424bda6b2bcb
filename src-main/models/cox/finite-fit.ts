import { FitError } from '@shared/errors'
import { listed } from '@shared/text'
import { type Matrix, multiply, range, type Vector } from '@main/numerics/matrix'
import { unscaledCovariance } from '@main/models/inference/coefficients'
import { coxData } from './data'
import { fitCox, inverseInformation } from './model'
import { infiniteSigns } from './constraints'
import { scoreResiduals } from './residuals'
import type { CoxModel } from './sweep'

/** Coefficients with their covariance. */
export interface Solution {
  estimate: Vector
  covariance: Matrix
}

/**
 * An ordinary Cox fit in the units given, for methods that build on one and so need every coefficient to be finite.
 * `labels` name the columns in the `FitError` that says which is not.
 */
export function finiteCox(model: CoxModel, labels: readonly string[]): Solution & { dfbetas: () => Matrix } {
  const { p } = model
  if (model.sets.eventRows.length === 0) throw new FitError('None of the rows that it uses has an event.')
  const data = coxData(model)
  const named = (positions: number[]): string => listed(positions.map((j) => labels[j]))
  if (data.p < p)
    throw new FitError(
      `No hazard ratio can be estimated for ${named(range(p).filter((j) => !data.columns.includes(j)))}: among the rows ` +
        `used, it is constant or determined by other terms. Remove the term, or merge levels.`,
    )
  const { maximum, isMonotone } = fitCox(data)
  if (isMonotone)
    throw new FitError(
      `The hazard ratio of ${named([...infiniteSigns(data).keys()])} is infinite or zero among the rows used, as when a ` +
        `group has no events. Remove the term, or merge levels.`,
    )
  const inverse = inverseInformation(maximum.information)
  return {
    estimate: maximum.estimate.map((value, j) => value / data.scales[j]),
    covariance: unscaledCovariance(inverse, data.scales),
    dfbetas: () => multiply(scoreResiduals(maximum), inverse, p).map((value, at) => value / data.scales[at % p]),
  }
}

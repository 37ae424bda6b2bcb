import { FitError } from '@shared/errors'
import { listed } from '@shared/text'
import { type Matrix, multiply, range, times, transpose, type Vector } from '@main/numerics/matrix'
import { transformCovariance } from '@main/numerics/sandwich'
import { inverseInformation } from '@main/models/inference/model'
import { coxData } from './data'
import { fitCox, partialLikelihood } from './model'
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
export function finiteCox(given: CoxModel, labels: readonly string[]): Solution & { dfbetas: () => Matrix } {
  const { p } = given
  if (given.sets.eventRows.length === 0) throw new FitError('None of the rows that it uses has an event.')
  const data = coxData(given)
  const named = (positions: number[]): string => listed(positions.map((j) => labels[j]))
  if (data.p < p)
    throw new FitError(
      `No hazard ratio can be estimated for ${named(range(p).filter((j) => !data.columns.includes(j)))}: among the rows ` +
        `used, it is constant or determined by other terms. Remove the term, or merge levels.`,
    )
  const model = partialLikelihood(data)
  const { theta, maximized, separation } = fitCox(model)
  if (separation)
    throw new FitError(
      `The hazard ratio of ${named([...separation.infinite.keys()])} is infinite or zero among the rows used, as when a ` +
        `group has no events. Remove the term, or merge levels.`,
    )
  const { toReported } = model
  const inverse = inverseInformation(maximized.maximum.information)
  return {
    estimate: times(toReported, theta),
    covariance: transformCovariance(toReported, inverse),
    dfbetas: () => multiply(scoreResiduals(maximized.maximum), multiply(inverse, transpose(toReported)), p),
  }
}

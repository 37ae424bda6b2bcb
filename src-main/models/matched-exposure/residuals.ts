import { expit } from '@main/numerics/logistic'
import type { Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { type ExposureRows, layoutOf } from './data'

/** A known exposure, with its fitted mean and variance given case status. */
interface Fitted {
  value: number
  mean: number
  variance: number
}

function* fittedBySet(given: ExposureRows, parameters: Vector): Generator<Fitted[]> {
  const { distribution, rows, starts, isCase, exposure, w, wWidth } = given
  const layout = layoutOf(given)
  const dispersion = distribution === 'normal' ? Math.exp(2 * parameters[layout.logSd]) : 1
  const fitted = (row: number): Fitted => {
    let natural = parameters[layout.intercept] + isCase[row] * dispersion * parameters[layout.exposure]
    for (let j = 0; j < wWidth; j++) natural += w[row * wWidth + j] * parameters[layout.intercept + 1 + j]
    const mean = distribution === 'binary' ? expit(natural) : distribution === 'count' ? Math.exp(natural) : natural
    const variance = distribution === 'binary' ? mean * (1 - mean) : distribution === 'count' ? mean : dispersion
    return { value: exposure[row], mean, variance }
  }
  for (let set = 0; set + 1 < starts.length; set++)
    yield [...rows.subarray(starts[set], starts[set + 1])].filter((row) => !Number.isNaN(exposure[row])).map(fitted)
}

/** A score test of whether residual exposures are alike within sets; about standard normal if sets do not differ. */
export function heterogeneityZ(given: ExposureRows, parameters: Vector): number {
  let [products, spread] = [0, 0]
  for (const members of fittedBySet(given, parameters)) {
    let [residuals, variances] = [0, 0]
    for (const { value, mean, variance } of members) {
      products += (value - mean) * residuals
      spread += variance * variances
      residuals += value - mean
      variances += variance
    }
  }
  return products / Math.sqrt(spread)
}

/** Pearson's chi-square of a count given each set's total, so that sets which merely differ add nothing to it. */
export function withinSetDispersion(given: ExposureRows, parameters: Vector): { chiSquare: number; df: number } {
  let [chiSquare, df] = [0, 0]
  for (const members of fittedBySet(given, parameters)) {
    const total = sum(members.map(({ value }) => value))
    if (total === 0) continue
    const factor = total / sum(members.map(({ mean }) => mean))
    chiSquare += sum(members.map(({ value, mean }) => (value - factor * mean) ** 2 / (factor * mean)))
    df += members.length - 1
  }
  return { chiSquare, df }
}

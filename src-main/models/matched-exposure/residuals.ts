import { expit } from '@main/numerics/logistic'
import { dot, type Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { type ExposureRows, layoutOf } from './data'

/**
 * A known exposure, with its fitted mean and covariance matrix given case status. One of several levels is a vector of
 * indicators, the reference's too; any other has one entry.
 */
interface Fitted {
  value: number[]
  mean: number[]
  covariance: number[]
}

function fittedLevels(level: number, natural: number[]): Fitted {
  const largest = Math.max(0, ...natural)
  const odds = [0, ...natural].map((each) => Math.exp(each - largest))
  const total = sum(odds)
  const mean = odds.map((each) => each / total)
  const covariance = mean.flatMap((first, a) => mean.map((second, b) => first * (Number(a === b) - second)))
  return { value: mean.map((_, each) => Number(each === level)), mean, covariance }
}

function* fittedBySet(given: ExposureRows, parameters: Vector): Generator<Fitted[]> {
  const { distribution, rows, starts, isCase, exposure, v, w, xWidth, vWidth, wWidth } = given
  const layout = layoutOf(given)
  const dispersion = distribution === 'normal' ? Math.exp(2 * parameters[layout.logSd]) : 1
  const naturalOf = (row: number): number[] =>
    layout.intercepts.map((intercept, level) => {
      const first = layout.exposure + level
      let slope = parameters[first]
      for (let j = 0; j < vWidth; j++) slope += v[row * vWidth + j] * parameters[first + (1 + j) * xWidth]
      let natural = parameters[intercept] + isCase[row] * dispersion * slope
      for (let j = 0; j < wWidth; j++) natural += w[row * wWidth + j] * parameters[intercept + 1 + j]
      return natural
    })
  const fitted = (row: number): Fitted => {
    if (distribution === 'multinomial') return fittedLevels(exposure[row], naturalOf(row))
    const [natural] = naturalOf(row)
    const mean = distribution === 'binary' ? expit(natural) : distribution === 'count' ? Math.exp(natural) : natural
    const variance = distribution === 'binary' ? mean * (1 - mean) : distribution === 'count' ? mean : dispersion
    return { value: [exposure[row]], mean: [mean], covariance: [variance] }
  }
  for (let set = 0; set + 1 < starts.length; set++)
    yield [...rows.subarray(starts[set], starts[set + 1])].filter((row) => !Number.isNaN(exposure[row])).map(fitted)
}

/** A score test of whether residual exposures are alike within sets; about standard normal if sets do not differ. */
export function heterogeneityZ(given: ExposureRows, parameters: Vector): number {
  const width = given.distribution === 'multinomial' ? given.xWidth + 1 : 1
  const [residuals, covariances] = [new Float64Array(width), new Float64Array(width * width)]
  let [products, spread] = [0, 0]
  for (const members of fittedBySet(given, parameters)) {
    residuals.fill(0)
    covariances.fill(0)
    for (const { value, mean, covariance } of members) {
      const residual = value.map((each, level) => each - mean[level])
      products += dot(residual, residuals)
      spread += dot(covariance, covariances)
      residual.forEach((each, level) => (residuals[level] += each))
      covariance.forEach((each, at) => (covariances[at] += each))
    }
  }
  return products / Math.sqrt(spread)
}

/** Pearson's chi-square of a count given each set's total, so that sets which merely differ add nothing to it. */
export function withinSetDispersion(given: ExposureRows, parameters: Vector): { chiSquare: number; df: number } {
  let [chiSquare, df] = [0, 0]
  for (const members of fittedBySet(given, parameters)) {
    const total = sum(members.map(({ value }) => value[0]))
    if (total === 0) continue
    const factor = total / sum(members.map(({ mean }) => mean[0]))
    chiSquare += sum(members.map(({ value: [value], mean: [mean] }) => (value - factor * mean) ** 2 / (factor * mean)))
    df += members.length - 1
  }
  return { chiSquare, df }
}

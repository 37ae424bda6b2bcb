import { addCrossProducts } from '@main/numerics/cross-products'
import type { Matrix, Vector } from '@main/numerics/matrix'
import { type Calibration, fittedValue } from './calibration'

/**
 * What stands in for missing exposures with fitted mean μ and covariance V. `arr` has the log risk β₁'μ + β₁'Vβ₁/2 and
 * the factor c; a number κ puts μ + κV in place of a single exposure, with no factor.
 */
export type StandIn = 'arr' | number

/** Some rows of a risk set under their stand-in risks r*. The arrays are overwritten at the next event time. */
export interface StandIns {
  /** For each row: log r*, its gradient s, and u = β₁'Ṽβ₁, which may be negative. */
  logRisks: Vector
  gradients: Matrix
  spreads: Vector
  /** For each pair of exposures, each row's entry of Ṽ. It counts only where u is positive. */
  variances: Vector[]
}

/** The same, with their moments under the stand-in risks. */
export interface Group extends StandIns {
  /** Each row's share of the group's risk. */
  shares: Vector
  logTotal: number
  /** Of s. The covariance has its lower triangle only. */
  mean: Vector
  covariance: Matrix
  /** Of V, by pair. */
  meanVariances: Vector
}

/** `ofCovariates` is each row's β₂'z. */
type Filler<Filled> = (k: number, rows: Int32Array, beta: Vector, ofCovariates: Vector) => Filled

/** A function that fills one `StandIns` again and again. */
export function standInFiller(calibration: Calibration, standIn: StandIn): Filler<StandIns> {
  const { study, terms, width, pairs } = calibration
  const { sets, x, p, exposureCount } = study
  const [logRisks, gradients, spreads] = [1, p, 1].map((columns) => new Float64Array(sets.n * columns))
  const variances = pairs.map(() => new Float64Array(sets.n))
  const filled = { logRisks, gradients, spreads, variances }
  return (k, rows, beta, ofCovariates) => {
    const count = rows.length
    for (let a = 0; a < exposureCount; a++) {
      const [coefficients, slope] = [calibration.meanCoefficients[k][a], beta[a]]
      for (let at = 0; at < count; at++) {
        const fitted = fittedValue(terms, rows[at] * width, coefficients)
        gradients[at * p + a] = fitted
        logRisks[at] = slope * fitted + (a === 0 ? ofCovariates[rows[at]] : logRisks[at])
      }
    }
    for (let j = exposureCount; j < p; j++)
      for (let at = 0; at < count; at++) gradients[at * p + j] = x[rows[at] * p + j]
    if (standIn === 0) return filled
    for (let pair = 0; pair < pairs.length; pair++) {
      const [a, b] = pairs[pair]
      const [coefficients, own] = [calibration.varianceCoefficients[k][pair], variances[pair]]
      const weight = (a === b ? 1 : 2) * beta[a] * beta[b]
      for (let at = 0; at < count; at++) {
        own[at] = fittedValue(terms, rows[at] * width, coefficients)
        spreads[at] = weight * own[at] + (pair === 0 ? 0 : spreads[at])
      }
    }
    for (let pair = 0; pair < pairs.length; pair++) {
      const [a, b] = pairs[pair]
      const own = variances[pair]
      const inFirst = standIn === 'arr' ? beta[b] : standIn
      const inSecond = a === b ? 0 : beta[a]
      const inRisk = beta[a] * inFirst * (standIn === 'arr' && a === b ? 0.5 : 1)
      for (let at = 0; at < count; at++) {
        if (!(spreads[at] > 0)) continue
        logRisks[at] += inRisk * own[at]
        gradients[at * p + a] += inFirst * own[at]
        if (a !== b) gradients[at * p + b] += inSecond * own[at]
      }
    }
    return filled
  }
}

/** Σ V over the first `count` rows, by pair, with each row's weight if there are any. */
export function sumVariances({ spreads, variances }: StandIns, count: number, sums: Vector, weights?: Vector): Vector {
  for (let pair = 0; pair < sums.length; pair++) {
    const own = variances[pair]
    let total = 0
    for (let at = 0; at < count; at++) if (spreads[at] > 0) total += weights ? weights[at] * own[at] : own[at]
    sums[pair] = total
  }
  return sums
}

/** A function that fills one `Group` again and again. */
export function groupFiller(calibration: Calibration, standIn: StandIn): Filler<Group> {
  const { study, copies, pairs } = calibration
  const { sets, p } = study
  const fill = standInFiller(calibration, standIn)
  const [shares, mean, covariance, meanVariances] = [sets.n, p, p * p, pairs.length].map(
    (length) => new Float64Array(length),
  )
  return (k, rows, beta, ofCovariates) => {
    const standIns = fill(k, rows, beta, ofCovariates)
    const { logRisks, gradients, spreads, variances } = standIns
    const count = rows.length
    let largest = -Infinity
    for (let at = 0; at < count; at++) if (logRisks[at] > largest) largest = logRisks[at]
    let total = 0
    for (let at = 0; at < count; at++) total += shares[at] = copies[rows[at]] * Math.exp(logRisks[at] - largest)
    mean.fill(0)
    for (let at = 0; at < count; at++) {
      const share = (shares[at] /= total)
      for (let j = 0; j < p; j++) mean[j] += share * gradients[at * p + j]
    }
    for (let a = 0; a < p; a++) for (let b = 0; b <= a; b++) covariance[a * p + b] = -mean[a] * mean[b]
    addCrossProducts(covariance, gradients, p, count, shares)
    if (standIn === 'arr') sumVariances(standIns, count, meanVariances, shares)
    return {
      logRisks,
      gradients,
      spreads,
      variances,
      shares,
      logTotal: largest + Math.log(total),
      mean,
      covariance,
      meanVariances,
    }
  }
}

import { cholesky } from '@main/numerics/cholesky'
import { addCrossProducts } from '@main/numerics/cross-products'
import { expit, log1pExp } from '@main/numerics/logistic'
import { type Matrix, mirrorLower, plus, times, type Vector } from '@main/numerics/matrix'
import type { Evaluation, Objective } from '@main/numerics/maximize'
import { sumAtRisk } from '@main/models/cox/sums'
import { type Calibration, fittedValue, outerProducts } from './calibration'

/**
 * What stands in for a missing exposure with fitted mean μ and variance v. `arr` has the log risk β₁μ + β₁²v/2 and the
 * factor c; a number κ puts μ + κv in place of the exposure, with no factor.
 */
export type StandIn = 'arr' | number

/** Some rows of a risk set under their stand-in risks r*. The arrays are overwritten at the next event time. */
export interface Group {
  /** For each row: its share of the group's risk, the gradient s of log r*, and the fitted variance, which may be negative. */
  shares: Vector
  gradients: Matrix
  variances: Vector
  logTotal: number
  /** Weighted by the shares. The covariance has its lower triangle only. */
  mean: Vector
  covariance: Matrix
  meanVariance: number
}

/** A function that fills one `Group` again and again. `ofCovariates` is each row's β₂'z. */
function groupFiller(
  calibration: Calibration,
  standIn: StandIn,
): (k: number, rows: Int32Array, slope: number, ofCovariates: Vector) => Group {
  const { study, terms, width, copies } = calibration
  const { sets, x, p } = study
  const group: Group = {
    shares: new Float64Array(sets.n),
    gradients: new Float64Array(sets.n * p),
    variances: new Float64Array(sets.n),
    logTotal: 0,
    mean: new Float64Array(p),
    covariance: new Float64Array(p * p),
    meanVariance: 0,
  }
  const { shares, gradients, variances, mean, covariance } = group
  return (k, rows, slope, ofCovariates) => {
    const [ofMean, ofVariance] = [calibration.meanCoefficients[k], calibration.varianceCoefficients[k]]
    const [inRisk, inGradient] = standIn === 'arr' ? [slope / 2, slope] : [standIn, standIn]
    const count = rows.length
    let largest = -Infinity
    for (let at = 0; at < count; at++) {
      const i = rows[at]
      const fitted = fittedValue(terms, i * width, ofMean)
      variances[at] = standIn === 0 ? 0 : fittedValue(terms, i * width, ofVariance)
      const variance = variances[at] > 0 ? variances[at] : 0
      shares[at] = slope * (fitted + inRisk * variance) + ofCovariates[i]
      if (shares[at] > largest) largest = shares[at]
      gradients[at * p] = fitted + inGradient * variance
      for (let j = 1; j < p; j++) gradients[at * p + j] = x[i * p + j]
    }
    let total = 0
    for (let at = 0; at < count; at++) total += shares[at] = copies[rows[at]] * Math.exp(shares[at] - largest)
    let meanVariance = 0
    mean.fill(0)
    for (let at = 0; at < count; at++) {
      const share = (shares[at] /= total)
      if (variances[at] > 0) meanVariance += share * variances[at]
      for (let j = 0; j < p; j++) mean[j] += share * gradients[at * p + j]
    }
    for (let a = 0; a < p; a++) for (let b = 0; b <= a; b++) covariance[a * p + b] = -mean[a] * mean[b]
    addCrossProducts(covariance, gradients, p, count, shares)
    group.logTotal = largest + Math.log(total)
    group.meanVariance = meanVariance
    return group
  }
}

/** One risk set at one β. */
export interface RiskSetState {
  /** The rows without the exposure; and, for `arr`, the validated rows under their stand-in risks. */
  others: Group
  mimicked?: Group
  /** Of the validated rows under their true risks: Σ r, and the weighted mean and second moment of (x, z). */
  trueTotal: number
  trueMean: Vector
  trueSquares: Matrix
  logFactor: number
  /** The gradient of log c. */
  shift: Vector
  logTotal: number
  /** The share of the total risk that the rows without the exposure hold. */
  othersShare: number
  /** The risk-weighted mean of ξ. */
  mean: Vector
}

/** For a β: each row's true risk (0 if not validated), its β₂'z, and the state of any risk set. */
export function riskSetStates(
  calibration: Calibration,
  standIn: StandIn,
): (beta: Vector) => { risks: Vector; ofCovariates: Vector; at: (k: number) => RiskSetState } {
  const { study } = calibration
  const { sets, x, p, isValidated } = study
  const [fillOthers, fillValidated] = [groupFiller(calibration, standIn), groupFiller(calibration, standIn)]
  const squares = outerProducts(study, x, p)
  return (beta) => {
    const ofCovariates = times(
      x,
      beta.map((value, j) => (j === 0 ? 0 : value)),
    )
    const risks = ofCovariates.map((value, i) => (isValidated[i] ? Math.exp(value + beta[0] * x[i * p]) : 0))
    const [totals, firsts, seconds] = [
      sumAtRisk(sets, risks),
      sumAtRisk(sets, x, p, risks),
      sumAtRisk(sets, squares, p * p, risks),
    ]
    const at = (k: number): RiskSetState => {
      const others = fillOthers(k, calibration.others(k), beta[0], ofCovariates)
      const mimicked = standIn === 'arr' ? fillValidated(k, calibration.validated(k), beta[0], ofCovariates) : undefined
      const trueTotal = totals[k]
      const trueMean = firsts.slice(k * p, (k + 1) * p).map((value) => value / trueTotal)
      const trueSquares = seconds.subarray(k * p * p, (k + 1) * p * p)
      const logFactor = mimicked ? Math.log(trueTotal) - mimicked.logTotal : 0
      const shift = trueMean.map((value, j) => (mimicked ? value - mimicked.mean[j] : 0))
      const logOdds = logFactor + others.logTotal - Math.log(trueTotal)
      const othersShare = expit(logOdds)
      const mean = trueMean.map((value, j) => value + othersShare * (others.mean[j] + shift[j] - value))
      return {
        others,
        mimicked,
        trueTotal,
        trueMean,
        trueSquares,
        logFactor,
        shift,
        logTotal: Math.log(trueTotal) + log1pExp(logOdds),
        othersShare,
        mean,
      }
    }
    return { risks, ofCovariates, at }
  }
}

/** The approximate partial likelihood. Where its true information is not positive definite, `isExact` is false and the first term stands in. */
export function approximateLikelihood(
  calibration: Calibration,
  standIn: StandIn,
  onTime?: (fraction: number) => void,
): Objective<Evaluation & { isExact: boolean }> {
  const { study, terms, width, usedTimes } = calibration
  const { sets, x, p, isValidated } = study
  const states = riskSetStates(calibration, standIn)
  const eventsAt = Array.from(sets.times, (): number[] => [])
  for (const i of sets.eventRows) eventsAt[sets.to[i] - 1].push(i)
  return (beta) => {
    const { ofCovariates, at } = states(beta)
    const [inRisk, inGradient] = standIn === 'arr' ? [beta[0] / 2, beta[0]] : [standIn, standIn]
    const [gradient, first, second] = [p, p * p, p * p].map((length) => new Float64Array(length))
    let value = 0
    for (const k of usedTimes) {
      if (k % 64 === 0) onTime?.(k / sets.times.length)
      const { others, mimicked, trueTotal, trueMean, trueSquares, logFactor, shift, logTotal, othersShare, mean } =
        at(k)
      const d = sets.counts[k]
      // Σ m and Σ m v over the rows without the exposure.
      let excess = -d * othersShare
      let excessVariance = excess * others.meanVariance
      for (const i of eventsAt[k]) {
        for (let j = 0; j < p; j++) gradient[j] += x[i * p + j] - mean[j] + (isValidated[i] ? 0 : shift[j])
        value += ofCovariates[i] + beta[0] * x[i * p] - logTotal
        if (isValidated[i]) continue
        const fitted = fittedValue(terms, i * width, calibration.meanCoefficients[k])
        const variance = Math.max(0, fittedValue(terms, i * width, calibration.varianceCoefficients[k]))
        value += logFactor + beta[0] * (fitted + inRisk * variance)
        gradient[0] += fitted + inGradient * variance
        excess += 1
        excessVariance += variance
      }
      const gap = (j: number): number => others.mean[j] + shift[j] - trueMean[j]
      for (let a = 0; a < p; a++)
        for (let b = 0; b <= a; b++) {
          const cell = a * p + b
          const ofValidated = trueSquares[cell] / trueTotal - trueMean[a] * trueMean[b]
          first[cell] +=
            d *
            (othersShare * others.covariance[cell] + (1 - othersShare) * (ofValidated + othersShare * gap(a) * gap(b)))
          if (mimicked) second[cell] += excess * (ofValidated - mimicked.covariance[cell])
        }
      if (mimicked) second[0] += excessVariance - excess * mimicked.meanVariance
    }
    const exact = mirrorLower(plus(first, second, -1))
    const isExact = cholesky(exact) !== null
    return { value, gradient, information: isExact ? exact : mirrorLower(first), isExact }
  }
}

import { cholesky } from '@main/numerics/cholesky'
import { expit, log1pExp } from '@main/numerics/logistic'
import { type Matrix, mirrorLower, plus, times, type Vector } from '@main/numerics/matrix'
import type { Evaluation, Objective } from '@main/numerics/maximize'
import { sumAtRisk } from '@main/models/cox/sums'
import { type Calibration, outerProducts } from './calibration'
import { type Group, groupFiller, type StandIn, standInFiller, sumVariances } from './stand-ins'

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
  const { sets, x, p, isValidated, exposureCount } = study
  const [fillOthers, fillValidated] = [groupFiller(calibration, standIn), groupFiller(calibration, standIn)]
  const squares = outerProducts(study, x, p)
  return (beta) => {
    const ofCovariates = times(
      x,
      beta.map((value, j) => (j < exposureCount ? 0 : value)),
    )
    const risks = times(x, beta).map((value, i) => (isValidated[i] ? Math.exp(value) : 0))
    const [totals, firsts, seconds] = [
      sumAtRisk(sets, risks),
      sumAtRisk(sets, x, p, risks),
      sumAtRisk(sets, squares, p * p, risks),
    ]
    const at = (k: number): RiskSetState => {
      const others = fillOthers(k, calibration.others(k), beta, ofCovariates)
      const mimicked = standIn === 'arr' ? fillValidated(k, calibration.validated(k), beta, ofCovariates) : undefined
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
  const { study, pairs, usedTimes } = calibration
  const { sets, x, p, isValidated } = study
  const states = riskSetStates(calibration, standIn)
  const eventsAt = Array.from(sets.times, (): number[] => [])
  for (const i of sets.eventRows) eventsAt[sets.to[i] - 1].push(i)
  const unmeasuredEventsAt = eventsAt.map((rows) => Int32Array.from(rows.filter((i) => !isValidated[i])))
  const fillEvents = standInFiller(calibration, standIn)
  const eventVariances = new Float64Array(pairs.length)
  return (beta) => {
    const { ofCovariates, at } = states(beta)
    const [gradient, first, second] = [p, p * p, p * p].map((length) => new Float64Array(length))
    let value = 0
    for (const k of usedTimes) {
      if (k % 64 === 0) onTime?.(k / sets.times.length)
      const { others, mimicked, trueTotal, trueMean, trueSquares, logFactor, shift, logTotal, othersShare, mean } =
        at(k)
      const d = sets.counts[k]
      for (const i of eventsAt[k])
        if (isValidated[i]) {
          value -= logTotal
          for (let j = 0; j < p; j++) {
            value += beta[j] * x[i * p + j]
            gradient[j] += x[i * p + j] - mean[j]
          }
        }
      const unmeasured = unmeasuredEventsAt[k]
      const events = fillEvents(k, unmeasured, beta, ofCovariates)
      for (let e = 0; e < unmeasured.length; e++) {
        value += logFactor + events.logRisks[e] - logTotal
        for (let j = 0; j < p; j++) gradient[j] += events.gradients[e * p + j] + shift[j] - mean[j]
      }
      // Σ m over the rows without the exposures.
      const excess = unmeasured.length - d * othersShare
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
      if (!mimicked) continue
      sumVariances(events, unmeasured.length, eventVariances)
      pairs.forEach(([a, b], pair) => {
        second[a * p + b] +=
          eventVariances[pair] - d * othersShare * others.meanVariances[pair] - excess * mimicked.meanVariances[pair]
      })
    }
    const exact = mirrorLower(plus(first, second, -1))
    const isExact = cholesky(exact) !== null
    return { value, gradient, information: isExact ? exact : mirrorLower(first), isExact }
  }
}

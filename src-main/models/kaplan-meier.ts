import type { Vector } from '@main/numerics/matrix'
import { endOfTimesUpTo, type FollowUp, type RiskSets, riskSetsOf } from './cox/risk-sets'
import { criticalZ } from '@main/numerics/normal'

/** A product-limit curve at its event times. */
export interface SurvivalCurve {
  times: Vector
  atRisk: Vector
  events: Int32Array
  survival: Vector
  /** Greenwood's Σ d / (n(n - d)), the variance of log S. Infinite once the curve is at 0. */
  greenwood: Vector
  /** The end of the longest follow-up, past which the curve says nothing. */
  lastTime: number
}

/** The end of the longest follow-up in each stratum. */
export function lastTimesOf({ n, starts, strata, time }: RiskSets): Vector {
  const lastTimes = new Float64Array(starts.length - 1).fill(-Infinity)
  for (let i = 0; i < n; i++) {
    const s = strata ? strata[i] : 0
    if (time[i] > lastTimes[s]) lastTimes[s] = time[i]
  }
  return lastTimes
}

function countsAtRisk({ n, from, to, times, frequencies }: RiskSets): Vector {
  const changes = new Int32Array(times.length + 1)
  for (let i = 0; i < n; i++) {
    const people = frequencies ? frequencies[i] : 1
    changes[from[i]] += people
    changes[to[i]] -= people
  }
  let count = 0
  return times.map((_, k) => (count += changes[k]))
}

/** One curve for each stratum. */
export function curvesByStratum(sets: RiskSets): SurvivalCurve[] {
  const { starts } = sets
  const everyAtRisk = countsAtRisk(sets)
  const lastTimes = lastTimesOf(sets)
  return Array.from(lastTimes, (lastTime, s) => {
    const atRisk = everyAtRisk.subarray(starts[s], starts[s + 1])
    const events = sets.counts.subarray(starts[s], starts[s + 1])
    let [product, sum] = [1, 0]
    const survival = atRisk.map((count, k) => (product *= 1 - events[k] / count))
    const greenwood = atRisk.map((count, k) => (sum += events[k] / (count * (count - events[k]))))
    return { times: sets.times.subarray(starts[s], starts[s + 1]), atRisk, events, survival, greenwood, lastTime }
  })
}

/** The Kaplan-Meier curve of all rows, whatever their strata. */
export function kaplanMeier(followUp: FollowUp): SurvivalCurve {
  return curvesByStratum(riskSetsOf({ ...followUp, strata: undefined }))[0]
}

/** The position of the last event time at or before `time`; -1 if there is none. */
export function stepAt({ times }: SurvivalCurve, time: number): number {
  return endOfTimesUpTo(times, time) - 1
}

export type CurveInterval = 'log-log' | 'log' | 'plain'

/** A curve with its confidence curves, which are NaN once it is at 0. */
export interface BandedCurve extends SurvivalCurve {
  lower: Float64Array
  upper: Float64Array
}

export function withBand(curve: SurvivalCurve, interval: CurveInterval, level: number): BandedCurve {
  const limit = (z: number): Float64Array =>
    curve.survival.map((survival, k) => {
      const reach = z * Math.sqrt(curve.greenwood[k])
      if (survival === 0) return NaN
      if (interval === 'log-log') return survival ** Math.exp(reach / Math.log(survival))
      return Math.min(1, Math.max(0, survival * (interval === 'log' ? Math.exp(reach) : 1 + reach)))
    })
  return { ...curve, lower: limit(-criticalZ(level)), upper: limit(criticalZ(level)) }
}

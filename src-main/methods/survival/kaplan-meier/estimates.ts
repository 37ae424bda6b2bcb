import type { Estimate } from '@shared/result'
import { criticalZ } from '@main/numerics/normal'
import { tiedUpTo } from '@main/models/cox/risk-sets'
import { stepAt, type SurvivalCurve, type BandedCurve } from '@main/models/kaplan-meier'

/** Undefined past the end of follow-up. */
export function survivalAt(curve: BandedCurve, time: number): Estimate | undefined {
  if (time > tiedUpTo(curve.lastTime)) return undefined
  const k = stepAt(curve, time)
  if (k < 0) return { estimate: 1, se: 0, lower: 1, upper: 1 }
  const estimate = curve.survival[k]
  if (estimate === 0) return { estimate, se: null, lower: null, upper: null }
  return { estimate, se: estimate * Math.sqrt(curve.greenwood[k]), lower: curve.lower[k], upper: curve.upper[k] }
}

const halfTolerance = 1e-8

function halfwayTime(times: Float64Array, values: Float64Array): number {
  const first = values.findIndex((value) => value <= 0.5 + halfTolerance)
  if (first < 0) return Infinity
  const next =
    values[first] < 0.5 - halfTolerance ? -1 : values.findIndex((value, k) => k > first && value < values[first])
  return next < 0 ? times[first] : (times[first] + times[next]) / 2
}

/** Undefined if the curve never falls to a half. */
export function medianOf({ times, survival, lower, upper }: BandedCurve): Estimate | undefined {
  const estimate = halfwayTime(times, survival)
  if (estimate === Infinity) return undefined
  // A curve that drops straight to 0 has no band there to give a lower limit.
  const earliest = halfwayTime(times, lower)
  return { estimate, lower: earliest === Infinity ? null : earliest, upper: halfwayTime(times, upper) }
}

/** The curve does not fall to a half, but its lower limit may, and the median is then known to lie beyond that time. */
export function unreachedMedianOf({ times, lower }: BandedCurve): Estimate {
  return { estimate: Infinity, lower: halfwayTime(times, lower), upper: Infinity }
}

/** The area under the curve from 0 to the horizon. */
export function restrictedMeanOf(curve: SurvivalCurve, horizon: number, level: number): Estimate {
  const { times, survival, atRisk, events } = curve
  let [area, variance, end] = [0, 0, horizon]
  for (let k = stepAt(curve, horizon); k >= 0; k--) {
    const start = Math.min(end, Math.max(0, times[k]))
    area += survival[k] * (end - start)
    if (atRisk[k] > events[k]) variance += (area * area * events[k]) / (atRisk[k] * (atRisk[k] - events[k]))
    end = start
  }
  const [estimate, se] = [area + end, Math.sqrt(variance)]
  return { estimate, se, lower: estimate - criticalZ(level) * se, upper: estimate + criticalZ(level) * se }
}

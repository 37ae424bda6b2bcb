import type { Matrix, Vector } from '@main/numerics/matrix'
import { endOfTimesUpTo, type RiskSets, riskSetsOf } from '@main/models/cox/risk-sets'

/** The distinct event times of all strata together. A change "at" a place comes just after the events there. */
export interface Timeline {
  times: Vector
  /** The events at or before each. */
  eventsUpTo: Int32Array
  /** The place of each event time of the risk sets. */
  placeOf: Int32Array
}

export function timelineOf(sets: RiskSets): Timeline {
  const { times, counts } = sets.strata ? riskSetsOf({ time: sets.time, event: sets.event }) : sets
  let events = 0
  return {
    times,
    eventsUpTo: counts.map((count) => (events += count)),
    placeOf: Int32Array.from(sets.times, (time) => endOfTimesUpTo(times, time) - 1),
  }
}

/** 0 is up to a place, and 1 after it. */
type Period = 0 | 1

function gathered(
  { times, placeOf }: Timeline,
  period: Period,
  byTime: Matrix,
  p: number,
  keepsLargest: boolean,
): Matrix {
  const table = new Float64Array(times.length * p)
  const take = (to: number, source: Matrix, from: number): void => {
    for (let at = to * p, other = from * p, end = at + p; at < end; at++, other++)
      table[at] = keepsLargest ? Math.max(table[at], source[other]) : table[at] + source[other]
  }
  for (let k = 0; k < placeOf.length; k++) if (placeOf[k] >= period) take(placeOf[k] - period, byTime, k)
  if (period === 0) for (let place = 1; place < times.length; place++) take(place, table, place - 1)
  else for (let place = times.length - 2; place >= 0; place--) take(place, table, place + 1)
  return table
}

/** For each place, the sum of a table's rows over the event times of one period. */
export const sumsIn = (timeline: Timeline, period: Period, byTime: Matrix, p: number = 1): Matrix =>
  gathered(timeline, period, byTime, p, false)

/** The same with the largest of each column, none of whose entries is negative. */
export const largestIn = (timeline: Timeline, period: Period, byTime: Matrix, p: number): Matrix =>
  gathered(timeline, period, byTime, p, true)

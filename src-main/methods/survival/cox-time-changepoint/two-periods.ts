import { riskSetsOf } from '@main/models/cox/risk-sets'
import type { CoxModel } from '@main/models/cox/sweep'
import type { Timeline } from './timeline'

/** A model with a row for each period in which a given row is at risk. */
export interface TwoPeriods extends CoxModel {
  /** The given row that each comes from. */
  sources: Int32Array
}

/**
 * The model whose first column, the exposure, has one coefficient up to a place and another after it. With `asChange`,
 * the second coefficient is the difference. Each period is a stratum, so that nobody enters late for the split's sake.
 */
export function twoPeriods(
  { sets, x, p, ties }: CoxModel,
  { placeOf }: Timeline,
  place: number,
  asChange: boolean = false,
): TwoPeriods {
  const { n, starts, from, to } = sets
  const firstAfter = starts.slice(0, -1)
  firstAfter.forEach((_, s) => {
    while (firstAfter[s] < starts[s + 1] && placeOf[firstAfter[s]] <= place) firstAfter[s]++
  })
  const [entry, time, event, columns] = [1, 1, 1, p + 1].map((width) => new Float64Array(2 * n * width))
  const [strata, sources] = [new Int32Array(2 * n), new Int32Array(2 * n)]
  let count = 0
  for (let i = 0; i < n; i++) {
    const s = sets.strata ? sets.strata[i] : 0
    for (let period = 0; period < 2; period++) {
      // The numbers of the event times serve as the times, so that ties stay exactly as they were.
      const first = period === 0 ? from[i] : Math.max(from[i], firstAfter[s])
      const end = period === 0 ? Math.min(to[i], firstAfter[s]) : to[i]
      if (first >= end) continue
      entry[count] = first
      time[count] = end
      event[count] = end === to[i] ? sets.event[i] : 0
      strata[count] = 2 * s + period
      sources[count] = i
      const at = count++ * (p + 1)
      columns[at + period] = x[i * p]
      if (asChange) columns[at] = x[i * p]
      for (let j = 1; j < p; j++) columns[at + j + 1] = x[i * p + j]
    }
  }
  return {
    sets: riskSetsOf({
      entry: entry.subarray(0, count),
      time: time.subarray(0, count),
      event: event.subarray(0, count),
      strata: strata.subarray(0, count),
    }),
    x: columns.subarray(0, count * (p + 1)),
    p: p + 1,
    ties,
    sources: sources.subarray(0, count),
  }
}

import { mean, standardDeviation } from '@main/numerics/summaries'

/** Named quantities of a sampler's state, before and after it has run on data that the state generated. */
export interface Pair {
  before: Record<string, number>
  after: Record<string, number>
}

/**
 * Geweke's (2004) joint test, on independent pairs. Parameters from the prior are a draw from the posterior of the data
 * that they generate, so a correct sampler leaves the joint distribution of the two as it was. Returns the quantities
 * whose mean or spread has moved by over `mostZ` standard errors.
 */
export function driftedQuantities(pairs: Pair[], mostZ = 3.5): string[] {
  return Object.keys(pairs[0].before).flatMap((name) => {
    const center = mean(pairs.map(({ before }) => before[name]))
    const measures = { mean: (value) => value - center, spread: (value) => Math.abs(value - center) }
    return Object.entries(measures).flatMap(([kind, of]) => {
      const changes = pairs.map(({ before, after }) => of(after[name]) - of(before[name]))
      const sd = standardDeviation(changes)
      const z = (mean(changes) * Math.sqrt(changes.length)) / sd
      return sd === 0 || Math.abs(z) <= mostZ ? [] : `${kind} of ${name}: z = ${z.toFixed(1)}`
    })
  })
}

/** A sampler that never moved would pass too. This is the SD of a quantity's change, over the SD of the quantity. */
export function mobilityOf(pairs: Pair[], name: string): number {
  const changes = pairs.map(({ before, after }) => after[name] - before[name])
  return standardDeviation(changes) / standardDeviation(pairs.map(({ before }) => before[name]))
}

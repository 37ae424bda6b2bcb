import type { Estimate } from '@shared/result'
import { type DiscreteModel, exactLimits, solveIncreasing, tailWeights } from '@main/numerics/exact-limits'

/** Exposed cases and non-cases, then unexposed cases and non-cases. */
export type Cells = readonly [a: number, b: number, c: number, d: number]

/**
 * Visits the tables with the observed margins, each by its exposed cases less the observed ones, with a weight in
 * proportion to its probability; and returns their total. It works outwards from the mode, whose weight is 1, until the
 * weights are negligible, so nothing overflows and the cost grows only with the square root of the counts.
 */
function forEachTable(
  [a, b, c, d]: Cells,
  beta: number,
  negligible: number,
  visit: (shift: number, weight: number) => void,
): number {
  const oddsRatio = Math.exp(beta)
  const [lowest, highest] = [-Math.min(a, d), Math.min(b, c)]
  const ratioToNext = (shift: number): number =>
    (oddsRatio * (b - shift) * (c - shift)) / ((a + shift + 1) * (d + shift + 1))
  let mode = lowest
  for (let end = highest; mode < end;) {
    const middle = Math.floor((mode + end) / 2)
    if (ratioToNext(middle) > 1) mode = middle + 1
    else end = middle
  }
  let total = 0
  for (let shift = mode, weight = 1; shift <= highest && weight > negligible; weight *= ratioToNext(shift++)) {
    visit(shift, weight)
    total += weight
  }
  for (let shift = mode - 1, weight = 1; shift >= lowest && (weight /= ratioToNext(shift)) > negligible; shift--) {
    visit(shift, weight)
    total += weight
  }
  return total
}

/** A p-value keeps its digits far into the tail; a confidence limit needs much less. */
const negligibleAt = (beta: number): number => (beta === 0 ? 1e-307 : 1e-30)

export function fisherExactP(cells: Cells): number {
  let [observed, asExtreme] = [0, 0]
  const total = forEachTable(cells, 0, negligibleAt(0), (shift, weight) => {
    if (shift === 0) observed = weight
  })
  forEachTable(cells, 0, negligibleAt(0), (_, weight) => {
    // The margin lets tables that are equally probable count in spite of rounding.
    if (weight <= observed * (1 + 1e-7)) asExtreme += weight
  })
  return Math.min(1, asExtreme / total)
}

function hypergeometricModel(cells: Cells): DiscreteModel {
  const [a, b, c, d] = cells.map((count) => count + 0.5)
  return {
    isLowest: cells[0] === 0 || cells[3] === 0,
    isHighest: cells[1] === 0 || cells[2] === 0,
    start: Math.log((a * d) / (b * c)),
    scale: Math.sqrt(1 / a + 1 / b + 1 / c + 1 / d),
    tails: (beta, share) => {
      let [below, at, above] = [0, 0, 0]
      const total = forEachTable(cells, beta, negligibleAt(beta), (shift, weight) => {
        if (shift < 0) below += weight
        else if (shift > 0) above += weight
        else at = weight
      })
      return { below: (below + share * at) / total, above: (above + share * at) / total }
    },
  }
}

/** The conditional maximum likelihood estimate of the log odds ratio, for a table with no empty row or column. */
export function conditionalOddsRatio(cells: Cells, level: number): Record<keyof typeof tailWeights, Estimate> {
  const model = hypergeometricModel(cells)
  const meanShift = (beta: number): number => {
    let moment = 0
    const total = forEachTable(cells, beta, negligibleAt(beta), (shift, weight) => (moment += shift * weight))
    return moment / total
  }
  const estimate = model.isLowest ? -Infinity : model.isHighest ? Infinity : solveIncreasing(meanShift, model)
  return {
    exact: { estimate, ...exactLimits(model, tailWeights.exact, level), p: fisherExactP(cells) },
    'mid-p': { estimate, ...exactLimits(model, tailWeights['mid-p'], level) },
  }
}

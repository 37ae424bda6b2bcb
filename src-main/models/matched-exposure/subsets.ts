import type { Vector } from '@main/numerics/matrix'
import type { ExposureData } from './data'

/**
 * The sum, over all ways to choose a set's cases, of the product of their weights. It carries the ratios rₖ = eₖ / eₖ₋₁
 * of the sums for k and k - 1 cases, which can neither overflow nor cancel, and takes no logarithm inside the loop.
 */
export class SubsetSums {
  private ratios: Vector = new Float64Array(0)
  /** For each member and k: the probability that the member is a case, given k cases up to and including them. */
  private joins: Vector = new Float64Array(0)

  constructor(private readonly data: ExposureData) {}

  /** Returns the logarithm of the sum. With `expected`, also writes each cell's expected number of cases. */
  logTotal(set: number, weights: Vector, expected?: Vector): number {
    const { starts, members, casesInSet } = this.data
    const cases = casesInSet[set]
    let size = 0
    for (let cell = starts[set]; cell < starts[set + 1]; cell++) size += members[cell]
    if (this.ratios.length < cases) this.ratios = new Float64Array(cases)
    if (this.joins.length < size * cases) this.joins = new Float64Array(size * cases)
    const { ratios, joins } = this
    ratios.fill(0)
    for (let cell = starts[set], added = 0; cell < starts[set + 1]; cell++) {
      const weight = Math.max(weights[cell], 1e-290)
      for (let copy = 0; copy < members[cell]; copy++, added++)
        for (let k = 0, stays = 1; k < cases && k <= added; k++) {
          const both = ratios[k] + weight
          const next = ratios[k] / both
          joins[added * cases + k] = weight / both
          ratios[k] = both * stays
          stays = next
        }
    }
    let total = 0
    for (let k = 0; k < cases; k++) total += Math.log(ratios[k])
    if (expected) this.walkBack(set, size, expected)
    return total
  }

  private walkBack(set: number, size: number, expected: Vector): void {
    const { starts, members, casesInSet } = this.data
    const { joins } = this
    const cases = casesInSet[set]
    // Entry k is the probability that k + 1 cases are among the members not yet visited.
    const remaining = this.ratios.fill(0)
    remaining[cases - 1] = 1
    for (let cell = starts[set + 1] - 1, member = size - 1; cell >= starts[set]; cell--) {
      expected[cell] = 0
      for (let copy = 0; copy < members[cell]; copy++, member--)
        for (let k = 0; k < cases && k <= member; k++) {
          const taken = remaining[k] * joins[member * cases + k]
          expected[cell] += taken
          remaining[k] -= taken
          if (k > 0) remaining[k - 1] += taken
        }
    }
  }
}

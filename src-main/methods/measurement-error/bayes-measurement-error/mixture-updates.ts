import type { Random } from '@main/numerics/random'
import { drawStickWeights, type LabelTotals, type Mixture } from './mixture'
import { inverseGamma } from './spline'

/** The true exposure's mixture: σ² ~ IG(3, 0.5) and μ ~ N(0, σ² / 0.2) in each component. */
export function drawExposureMixture(
  mixture: Mixture,
  { counts, sums, squares }: LabelTotals,
  concentration: number,
  random: Random,
): void {
  mixture.weights.set(drawStickWeights(counts, concentration, random))
  for (let k = 0; k < mixture.size; k++) {
    const weight = 0.2 + counts[k]
    mixture.variances[k] = inverseGamma(random, 3 + counts[k] / 2, 0.5 + (squares[k] - sums[k] ** 2 / weight) / 2)
    mixture.means[k] = random.normal(sums[k] / weight, Math.sqrt(mixture.variances[k] / weight))
  }
}

export const errorPairs = 5
const stepsOfShare = 5

/** The multiples c₁ and c₂ of μ̃ that give a pair with shares p and 1 - p a mean of zero. */
function balance(share: number): [number, number] {
  const length = Math.sqrt(share * share + (1 - share) * (1 - share))
  return [(1 - share) / length, -share / length]
}

/** An error's mixture: components 2k and 2k + 1 are a pair of mean zero, with p ~ U(0, 1), μ̃ ~ N(0, 4), σ² ~ IG(2, 1). */
export class ErrorPairs {
  private readonly shares: number[] = new Array<number>(errorPairs).fill(0.5)
  private readonly separations: number[] = new Array<number>(errorPairs).fill(0)

  draw(
    { weights, means, variances }: Mixture,
    { counts, sums, squares }: LabelTotals,
    concentration: number,
    random: Random,
  ): void {
    const pairCounts = this.shares.map((_, pair) => counts[2 * pair] + counts[2 * pair + 1])
    const pairWeights = drawStickWeights(pairCounts, concentration, random)
    for (let pair = 0; pair < errorPairs; pair++) {
      const [a, b] = [2 * pair, 2 * pair + 1]
      const fit = (k: number, mean: number): number => (mean * (sums[k] - (counts[k] * mean) / 2)) / variances[k]
      const logTarget = (share: number): number => {
        const multiples = balance(share)
        const ofLabels = counts[a] * Math.log(share) + counts[b] * Math.log(1 - share)
        return ofLabels + fit(a, multiples[0] * this.separations[pair]) + fit(b, multiples[1] * this.separations[pair])
      }
      for (let step = 0, height = logTarget(this.shares[pair]); step < stepsOfShare; step++) {
        const proposal = random.normal(this.shares[pair], 0.5 / Math.sqrt(pairCounts[pair] + 1))
        const proposed = proposal > 0 && proposal < 1 ? logTarget(proposal) : -Infinity
        if (proposed <= height - random.exponential()) continue
        this.shares[pair] = proposal
        height = proposed
      }
      const [first, second] = balance(this.shares[pair])
      const precision = 1 / 4 + (counts[a] * first ** 2) / variances[a] + (counts[b] * second ** 2) / variances[b]
      const pull = (first * sums[a]) / variances[a] + (second * sums[b]) / variances[b]
      this.separations[pair] = random.normal(pull / precision, 1 / Math.sqrt(precision))
      means[a] = first * this.separations[pair]
      means[b] = second * this.separations[pair]
      weights[a] = pairWeights[pair] * this.shares[pair]
      weights[b] = pairWeights[pair] * (1 - this.shares[pair])
      for (let k = a; k <= b; k++) {
        const deviations = squares[k] - means[k] * (2 * sums[k] - counts[k] * means[k])
        variances[k] = inverseGamma(random, 2 + counts[k] / 2, 1 + deviations / 2)
      }
    }
  }
}

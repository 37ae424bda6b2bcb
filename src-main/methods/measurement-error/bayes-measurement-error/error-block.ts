import { scaled, type Vector } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { LabeledValues } from './labeled-values'
import { type LabelTotals, Mixture } from './mixture'
import { ErrorPairs, errorPairs } from './mixture-updates'
import { inverseGamma, type Support } from './spline'
import { type VaguePriors, vaguePriors } from './vague-priors'
import { VarianceFunction } from './variance-function'

/** `flexible`: a mixture whose variance changes with the exposure. `normal` and `known`: normal, of constant variance. */
type ErrorKind = 'flexible' | 'normal' | 'known'

/** Errors further out than this many SDs are rare, and are worked out one by one. */
const sdsInTable = 8

/** The errors √v(X) ε of the outcome, or of the readings. */
export class ErrorBlock {
  readonly errors: LabeledValues
  readonly variance: VarianceFunction
  private readonly pairs: ErrorPairs = new ErrorPairs()

  constructor(
    private readonly kind: ErrorKind,
    observed: Vector,
    rowOf: Int32Array,
    support: Support,
    variance: number,
    private readonly priors: VaguePriors = vaguePriors,
  ) {
    const countsByRow = new Int32Array(rowOf[rowOf.length - 1] + 1)
    for (const row of rowOf) countsByRow[row]++
    this.errors = new LabeledValues(new Mixture(kind === 'flexible' ? 2 * errorPairs : 1), observed, rowOf)
    this.variance = new VarianceFunction(support, variance, countsByRow, priors)
    this.tabulate()
  }

  draw(x: Vector, totals: LabelTotals, concentration: number, random: Random): void {
    if (this.kind === 'known') return
    if (this.kind === 'normal') {
      const { coefficients } = this.variance.spline
      const { shape, scale } = this.priors.constantVariance
      coefficients.fill(
        inverseGamma(random, shape + totals.counts[0] / 2, scale + (totals.squares[0] * coefficients[0]) / 2),
      )
      return
    }
    this.pairs.draw(this.errors.mixture, totals, concentration, random)
    this.tabulate()
    this.variance.draw(x, this.errors, random)
  }

  /** The scales of v and ε are not identified apart, so only their product is reported. */
  sd(x: Vector): Vector {
    const meanSquare = this.errors.mixture.meanSquare()
    return this.variance.spline.evaluate(x).map((variance) => Math.sqrt(variance * meanSquare))
  }

  /** The density of the error divided by its SD. */
  shape(z: Vector): Vector {
    const { mixture } = this.errors
    const sd = Math.sqrt(mixture.meanSquare())
    return scaled(mixture.densities(scaled(z, sd)), sd)
  }

  private tabulate(): void {
    const reach = sdsInTable * Math.sqrt(this.errors.mixture.meanSquare())
    this.errors.mixture.tabulate(-reach, reach)
  }
}

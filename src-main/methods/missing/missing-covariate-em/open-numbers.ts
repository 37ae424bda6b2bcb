import { diagonal, type Vector } from '@main/numerics/matrix'
import type { Gaps } from './gaps'
import type { Conditional, NormalChain } from './normal-chain'

/** A move of the open numbers, with what it does to the chain's residuals and to the outcome's design row. */
export interface Direction {
  numbers: Vector
  residuals: Vector
  terms: Vector
}

/** What is left of a variance below this share of it is rounding. */
const roundingShare = 1e-12

/**
 * The open numbers of one pattern of gaps, as their conditional mean + ν × `along` + a standard normal multiple of each
 * direction `across`. ν is standard normal too, and it alone moves the linear predictor, by `spread` × ν. So the outcome
 * tells nothing about the rest, and one integral serves any number of them.
 */
export class OpenNumbers {
  readonly conditional: Conditional
  readonly along: Direction
  spread: number = 0
  /** The slopes of the terms, which differ between pseudo-rows only in an interaction. */
  private readonly slope: Vector
  private readonly effects: Vector
  private others?: Direction[]

  constructor(
    readonly gaps: Gaps,
    private readonly chain: NormalChain,
  ) {
    const terms = gaps.numberOfTerm.length
    this.conditional = chain.conditional(gaps.open)
    this.slope = new Float64Array(terms).fill(NaN)
    this.effects = new Float64Array(chain.count)
    this.along = this.newDirection()
  }

  isAimedAt(slope: Vector): boolean {
    for (let j = 0; j < slope.length; j++) if (slope[j] !== this.slope[j]) return false
    return true
  }

  aim(slope: Vector, point: Vector): void {
    const { effects, along } = this
    const { open, numberOfTerm } = this.gaps
    const { covariance } = this.conditional
    this.slope.set(slope)
    effects.fill(0)
    for (let j = 0; j < slope.length; j++) effects[numberOfTerm[j]] += point[j] * slope[j]
    let variance = 0
    for (let a = 0; a < open.length; a++) {
      let withPredictor = 0
      for (let b = 0; b < open.length; b++) withPredictor += covariance[a * open.length + b] * effects[open[b]]
      along.numbers[open[a]] = withPredictor
      variance += withPredictor * effects[open[a]]
    }
    this.spread = Math.sqrt(variance)
    for (const k of open) along.numbers[k] = variance > 0 ? along.numbers[k] / this.spread : 0
    this.follow(along)
    this.others = undefined
  }

  /** By Cholesky's method with pivots, on the covariance that ν leaves, which is singular. */
  across(): Direction[] {
    if (this.others) return this.others
    const { open } = this.gaps
    const size = open.length
    const others: Direction[] = (this.others = [])
    if (size === 1 && this.spread > 0) return others
    const left = this.conditional.covariance.slice()
    const variances = diagonal(left)
    for (let { numbers } = this.along; others.length < size;) {
      let [pivot, largest] = [-1, roundingShare]
      for (let a = 0; a < size; a++) {
        for (let b = 0; b < size; b++) left[a * size + b] -= numbers[open[a]] * numbers[open[b]]
        if (left[a * size + a] / variances[a] > largest) [pivot, largest] = [a, left[a * size + a] / variances[a]]
      }
      if (pivot < 0) break
      const direction = this.newDirection()
      numbers = direction.numbers
      for (let a = 0; a < size; a++) numbers[open[a]] = left[pivot * size + a] / Math.sqrt(left[pivot * size + pivot])
      others.push(this.follow(direction))
    }
    return others
  }

  private newDirection(): Direction {
    const { count } = this.chain
    return {
      numbers: new Float64Array(count),
      residuals: new Float64Array(count),
      terms: new Float64Array(this.slope.length),
    }
  }

  private follow(direction: Direction): Direction {
    const { numbers, residuals, terms } = direction
    this.chain.residualsOfMove(numbers, residuals)
    for (let j = 0; j < terms.length; j++) terms[j] = this.slope[j] * numbers[this.gaps.numberOfTerm[j]]
    return direction
  }
}

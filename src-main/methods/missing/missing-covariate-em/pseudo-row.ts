import type { Vector } from '@main/numerics/matrix'
import { sumOverFollowUp } from '@main/models/cox/sums'
import { combinationsOf, type Expansion } from './expansion'
import { LevelChain } from './level-chain'
import type { JointModel } from './model'
import { NormalChain } from './normal-chain'
import { fillRow } from './open-design'
import { OpenNumbers } from './open-numbers'
import { OutcomeIntegral } from './outcome-integral'

export const hazardSteps = ({ parameters }: JointModel, point: Vector): Vector =>
  point.subarray(parameters.length).map(Math.exp)

/** One row with its missing levels and curved numbers filled in, and its other missing numbers integrated out. */
export class PseudoRow {
  readonly chain: LevelChain
  readonly normals: NormalChain
  readonly integral: OutcomeIntegral
  /** After `place`, these three are at their means given all that is known of the pseudo-row. */
  readonly x: Vector
  readonly numbers: Vector
  readonly residuals: Vector
  open: OpenNumbers
  /** Called before the directions of a pattern's open numbers change. */
  beforeAiming?: (open: OpenNumbers) => void
  private readonly slope: Vector
  private readonly byPattern: OpenNumbers[]
  private readonly exposures?: Vector
  private row: number = 0

  constructor(
    private readonly model: JointModel,
    private readonly expansion: Expansion,
    private readonly point: Vector,
  ) {
    const { design, continuous, kind, sets } = model
    this.chain = new LevelChain(model, point)
    this.normals = new NormalChain(model, point)
    this.integral = new OutcomeIntegral(kind, expansion.rule, kind === 'linear' ? point[design.p] : 0)
    this.x = new Float64Array(design.p)
    this.slope = new Float64Array(design.p)
    this.numbers = new Float64Array(continuous.length)
    this.residuals = new Float64Array(continuous.length)
    this.byPattern = model.patterns.map((gaps) => new OpenNumbers(gaps, this.normals))
    this.open = this.byPattern[0]
    this.exposures = sets && sumOverFollowUp(sets, hazardSteps(model, point))
  }

  /** Returns the number of the row's pseudo-rows. */
  enter(row: number): number {
    const { model } = this
    this.row = row
    this.chain.enter(row)
    this.integral.enter(model.y[row], this.exposures ? this.exposures[row] : 1)
    this.open = this.byPattern[model.patternOf[row]]
    for (let k = 0; k < this.numbers.length; k++) this.numbers[k] = model.continuous[k].values[row]
    return this.expansion.points[row]?.logFactors.length ?? combinationsOf(model, row)
  }

  /** Moves to one of them, and returns the logarithm of its part of the row's likelihood. */
  place(index: number): number {
    const { model, chain, open, numbers, residuals, x, slope, point, row } = this
    const { gaps, along } = open
    const logFactor = this.fillIn(index)
    chain.update()
    const logCovariates =
      chain.logChanceOfLevels() + this.normals.center(open.conditional, chain.means, numbers, residuals)
    fillRow(model.design, row, chain.levels, numbers, gaps.isOpen, x, slope)
    const isOpen = gaps.open.length > 0
    if (isOpen) {
      for (let j = 0; j < x.length; j++) x[j] += slope[j] * numbers[gaps.numberOfTerm[j]]
      if (!open.isAimedAt(slope)) {
        this.beforeAiming?.(open)
        open.aim(slope, point)
      }
    }
    let eta = model.offset[row]
    for (let j = 0; j < x.length; j++) eta += point[j] * x[j]
    const logOutcome = this.integral.solve(eta, open.spread)
    if (isOpen) {
      const { mean } = this.integral
      for (let j = 0; j < x.length; j++) x[j] += mean * along.terms[j]
      for (let k = 0; k < numbers.length; k++) {
        numbers[k] += mean * along.numbers[k]
        residuals[k] += mean * along.residuals[k]
      }
    }
    return logFactor + logCovariates + logOutcome
  }

  /** Adds a multiple of the mean of the complete-data score. */
  addScore(target: Vector, weight: number): void {
    const { x, chain, integral } = this
    const { categorical, kind } = this.model
    const { terms } = this.open.along
    for (let j = 0; j < x.length; j++) target[j] += weight * (x[j] * integral.score + terms[j] * integral.scoreByShift)
    if (kind === 'linear') target[x.length] += weight * (integral.extra - 1)
    for (let k = 0; k < categorical.length; k++) {
      const { first, width, levels } = categorical[k]
      for (let level = 1; level < levels; level++) {
        const residual = (chain.levels[k] === level ? 1 : 0) - chain.chances[k][level]
        chain.addPredictors(target, first + (level - 1) * width, chain.ends[k], weight * residual)
      }
    }
    this.addScoreOfNumbers(target, weight)
  }

  private addScoreOfNumbers(target: Vector, weight: number): void {
    const { chain, numbers, residuals } = this
    const { continuous, predictors } = this.model
    const { along, conditional } = this.open
    const { unknown, withResiduals, residualVariances } = conditional
    // The outcome changes the open numbers' covariance only along one direction.
    const widening = this.integral.variance - 1
    for (let k = 0; k < continuous.length; k++) {
      const { first, width } = continuous[k]
      const scaled = weight * this.normals.inverseSds[k]
      const pull = scaled * residuals[k]
      const bend = widening * along.residuals[k]
      const ofNumbers = first + predictors.p
      chain.addPredictors(target, first, chain.ends[chain.levels.length], pull)
      for (let l = 0; l < k; l++) target[ofNumbers + l] += pull * numbers[l]
      for (let a = 0; a < unknown.length && unknown[a] < k; a++)
        target[ofNumbers + unknown[a]] +=
          scaled * (withResiduals[a * continuous.length + k] + bend * along.numbers[unknown[a]])
      target[first + width] +=
        weight * (residuals[k] * residuals[k] + residualVariances[k] + bend * along.residuals[k] - 1)
    }
  }

  private fillIn(index: number): number {
    const points = this.expansion.points[this.row]
    if (!points) {
      this.chain.setCombination(this.row, index)
      return 0
    }
    const { categories, values, logFactors } = points
    const { curved } = this.open.gaps
    let at = index * (categories.length + curved.length)
    for (let k = 0; k < categories.length; k++) this.chain.setLevel(categories[k], values[at++])
    for (let k = 0; k < curved.length; k++) this.numbers[curved[k]] = values[at++]
    return logFactors[index]
  }
}

import type { Matrix, Vector } from '@main/numerics/matrix'
import type { JointModel } from './model'
import type { Direction, OpenNumbers } from './open-numbers'
import { ProductSum } from './product-sum'
import type { PseudoRow } from './pseudo-row'

/**
 * A pseudo-row's score is a polynomial in the directions of its open numbers. Along the first, it is linear in five
 * features of a node: the shift δ, the outcome's score g, δ², gδ and the integral's `extra`.
 */
const featureCount = 5
const roundingShare = 1e-13

/** The weight, and the weighted covariance of δ and g, of the pseudo-rows that share a pattern's directions. */
interface Pending {
  weight: number
  shifts: number
  mixed: number
  scores: number
}

/** Sums the variance of the complete-data score in each row, which is the information lost with its missing values (Louis 1982). */
export class LostInformation {
  /** For a Cox model: the present row's covariance of the score with the relative risk, and the variance of that. */
  readonly withRisk: Vector
  riskVariance: number = 0
  private readonly size: number
  private readonly between: ProductSum
  private readonly score: Vector
  private readonly meanScore: Vector
  private meanRisk: number = 0
  private weightSoFar: number = 0
  private count: number = 1
  /** Open numbers do not touch the categories' models, whose parameters `within` and `part` leave out. */
  private readonly outcomeSize: number
  private readonly skipped: number
  private readonly within: ProductSum
  private readonly part: Vector
  private readonly pending = new Map<OpenNumbers, Pending>()
  private readonly features: Vector = new Float64Array(featureCount)
  private readonly floors: Vector = new Float64Array(featureCount)
  private readonly moments: Matrix = new Float64Array(featureCount * featureCount)

  constructor(
    private readonly model: JointModel,
    private readonly pseudo: PseudoRow,
  ) {
    const size = (this.size = model.parameters.length)
    this.outcomeSize = model.design.p + (model.kind === 'linear' ? 1 : 0)
    this.skipped = (model.continuous[0]?.first ?? size) - this.outcomeSize
    this.between = new ProductSum(size)
    this.score = new Float64Array(size)
    this.meanScore = new Float64Array(size)
    this.withRisk = new Float64Array(model.sets ? size : 0)
    this.part = new Float64Array(size - this.skipped)
    this.within = new ProductSum(this.part.length)
  }

  startRow(count: number): void {
    this.count = count
    this.weightSoFar = this.riskVariance = 0
    this.withRisk.fill(0)
  }

  /** `weight` is the pseudo-row's share of its row. */
  add(weight: number, isOnlyOne: boolean): void {
    if (!isOnlyOne) this.addBetween(weight)
    if (this.pseudo.open.gaps.open.length > 0) this.addWithin(weight)
  }

  /** Adds the parts that do not depend on the row, while the pattern's directions still hold. */
  settle(open: OpenNumbers): void {
    const pending = this.pending.get(open)
    if (!pending?.weight) return
    const { weight, shifts, mixed, scores } = pending
    const slope = shifts > 0 ? mixed / shifts : 0
    open.across().forEach((direction, a, all) => {
      this.addTerms(direction.terms, slope)
      this.addProduct(open.along, direction, 1)
      this.take(shifts)
      this.addTerms(direction.terms, 1)
      this.take(scores - slope * mixed)
      for (let b = 0; b <= a; b++) {
        // The square of a standard normal has variance 2, and a product of two has 1.
        this.addProduct(direction, all[b], a === b ? 0.5 : 1)
        this.take(a === b ? 2 * weight : weight)
      }
    })
    pending.weight = pending.shifts = pending.mixed = pending.scores = 0
  }

  lowerTriangle(): Matrix {
    for (const open of this.pending.keys()) this.settle(open)
    const [sum, within] = [this.between.lowerTriangle(), this.within.lowerTriangle()]
    const { length } = this.part
    for (let i = 0; i < length; i++)
      for (let j = 0; j <= i; j++) sum[this.placeOf(i) * this.size + this.placeOf(j)] += within[i * length + j]
    return sum
  }

  private placeOf(inPart: number): number {
    return inPart < this.outcomeSize ? inPart : inPart + this.skipped
  }

  /** Welford's update, which subtracts no large sums. */
  private addBetween(weight: number): void {
    const { score, meanScore, withRisk, pseudo } = this
    const before = this.weightSoFar
    this.weightSoFar += weight
    if (before === 0) {
      pseudo.addScore(meanScore.fill(0), 1)
      this.meanRisk = pseudo.integral.extra
      return
    }
    const share = weight / this.weightSoFar
    const risk = pseudo.integral.extra - this.meanRisk
    pseudo.addScore(score.fill(0), 1)
    for (let j = 0; j < score.length; j++) meanScore[j] += share * (score[j] -= meanScore[j])
    this.meanRisk += share * risk
    this.between.add(score, this.count * before * share)
    for (let j = 0; j < withRisk.length; j++) withRisk[j] += before * share * risk * score[j]
    this.riskVariance += before * share * risk * risk
  }

  private addWithin(weight: number): void {
    const { moments } = this
    const { open, integral } = this.pseudo
    const counted = weight * this.count
    this.findMoments()
    let pending = this.pending.get(open)
    if (!pending) this.pending.set(open, (pending = { weight: 0, shifts: 0, mixed: 0, scores: 0 }))
    pending.weight += counted
    pending.shifts += counted * moments[0]
    pending.mixed += counted * moments[1]
    pending.scores += counted * moments[featureCount + 1]
    this.addAlong(weight)
    for (const direction of open.across()) {
      this.addTerms(direction.terms, integral.score)
      this.addMove(direction, 1)
      this.take(counted)
    }
  }

  /** The upper triangle of the features' covariance. */
  private findMoments(): void {
    const { features, moments } = this
    const { integral } = this.pseudo
    moments.fill(0)
    if (integral.nodes === 1) return
    for (let q = 0; q < integral.nodes; q++) {
      const shift = integral.shifts[q]
      features[0] = shift
      features[1] = integral.scores[q] - integral.score
      features[2] = shift * shift - integral.variance
      features[3] = integral.scores[q] * shift - integral.scoreByShift
      features[4] = integral.extras[q] - integral.extra
      for (let a = 0; a < featureCount; a++) {
        const weighted = integral.weights[q] * features[a]
        for (let b = a; b < featureCount; b++) moments[a * featureCount + b] += weighted * features[b]
      }
    }
  }

  /** The features' covariance is L D L', and each column of L gives one independent part of the score. */
  private addAlong(weight: number): void {
    const { moments, features, floors, part, withRisk, pseudo } = this
    const { along } = pseudo.open
    for (let k = 0; k < featureCount; k++) floors[k] = roundingShare * moments[k * featureCount + k]
    for (let k = 0; k < featureCount; k++) {
      const pivot = moments[k * featureCount + k]
      if (!(pivot > floors[k])) continue
      for (let a = 0; a < featureCount; a++) features[a] = a < k ? 0 : moments[k * featureCount + a] / pivot
      for (let a = k + 1; a < featureCount; a++)
        for (let b = a; b < featureCount; b++) moments[a * featureCount + b] -= pivot * features[a] * features[b]
      if (k === 0) this.addMove(along, 1)
      if (k <= 2) this.addProduct(along, along, features[2] / 2)
      this.addTerms(pseudo.x, features[1])
      this.addTerms(along.terms, features[3])
      const extra = features[4]
      if (this.model.kind === 'linear') part[pseudo.x.length] = extra
      if (withRisk.length > 0) {
        for (let j = 0; j < part.length; j++) withRisk[this.placeOf(j)] += weight * pivot * extra * part[j]
        this.riskVariance += weight * pivot * extra * extra
      }
      this.take(weight * this.count * pivot)
    }
  }

  private take(weight: number): void {
    this.within.add(this.part, weight)
    this.part.fill(0)
  }

  private addTerms(terms: Vector, factor: number): void {
    for (let j = 0; j < terms.length; j++) this.part[j] += factor * terms[j]
  }

  /** The first derivative of the normal regressions' scores in a direction. */
  private addMove(direction: Direction, factor: number): void {
    const { chain, normals } = this.pseudo
    const { continuous } = this.model
    for (let k = 0; k < continuous.length; k++) {
      const pull = factor * normals.inverseSds[k] * direction.residuals[k]
      chain.addPredictors(this.part, continuous[k].first - this.skipped, chain.ends[chain.levels.length], pull)
    }
    this.addProduct(this.pseudo, direction, factor)
  }

  /** Their second derivative in two directions. */
  private addProduct(a: Omit<Direction, 'terms'>, b: Direction, factor: number): void {
    const { part } = this
    const { continuous, predictors } = this.model
    for (let k = 0; k < continuous.length; k++) {
      const at = continuous[k].first - this.skipped + predictors.p
      const scaled = factor * this.pseudo.normals.inverseSds[k]
      for (let l = 0; l < k; l++)
        part[at + l] += scaled * (a.numbers[l] * b.residuals[k] + b.numbers[l] * a.residuals[k])
      part[at + k] += 2 * factor * a.residuals[k] * b.residuals[k]
    }
  }
}

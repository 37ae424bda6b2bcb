import { addCrossProducts } from '@main/numerics/cross-products'
import { type Matrix, mirrorLower, plus, type Vector } from '@main/numerics/matrix'
import type { Evaluation } from '@main/numerics/maximize'
import type { Rule } from '@main/numerics/quadrature'
import { eStep, type PseudoRowVisitor } from './e-step'
import type { JointModel } from './model'
import type { PseudoRow } from './pseudo-row'

const rowsInBatch = 64
/**
 * Given the levels, a score is linear in six features of its node: 1, the outcome's score s, s t, the covariate's
 * standardized residual z, z², and s times the outcome's residual. So only their moments are summed over the nodes.
 */
const featureCount = 6
const roundingShare = 1e-13

/** Sums the complete-data scores and information of the pseudo-rows, and the variance of the scores within each row. */
class LouisSums implements PseudoRowVisitor {
  readonly gradient: Vector
  /** Lower triangles. */
  readonly complete: Matrix
  private readonly lost: Matrix
  private readonly size: number
  private readonly x: Vector
  private readonly score: Vector
  private readonly rowScore: Vector
  private readonly batch: Matrix
  private readonly batchWeights: Vector = new Float64Array(rowsInBatch)
  private batched: number = 0
  private readonly isLinear: boolean
  private readonly features: Vector = new Float64Array(featureCount)
  private readonly floors: Vector = new Float64Array(featureCount)
  /** Weighted sums over the nodes of one combination. `moments` is the upper triangle of the features' products. */
  private readonly moments: Matrix = new Float64Array(featureCount * featureCount)
  private curvature: number = 0
  private curvatureByT: number = 0
  private curvatureByTSquared: number = 0
  private nodes: number = 0

  constructor(
    private readonly model: JointModel,
    private readonly countsLoss: boolean,
  ) {
    const size = (this.size = model.parameters.length)
    this.isLinear = model.kind === 'linear'
    this.gradient = new Float64Array(size)
    this.complete = new Float64Array(size * size)
    this.lost = new Float64Array(size * size)
    this.x = new Float64Array(model.design.p)
    this.score = new Float64Array(size)
    this.rowScore = new Float64Array(size)
    this.batch = new Float64Array(rowsInBatch * size)
  }

  node(pseudo: PseudoRow, t: number, weight: number): void {
    const { features, moments } = this
    const z = (t - pseudo.continuousMean) / pseudo.continuousSd
    features[0] = 1
    features[1] = pseudo.score
    features[2] = pseudo.score * t
    features[3] = z
    features[4] = z * z
    features[5] = this.isLinear ? pseudo.score * pseudo.residual : 0
    for (let a = 0; a < featureCount; a++) {
      const weighted = weight * features[a]
      for (let b = a; b < featureCount; b++) moments[a * featureCount + b] += weighted * features[b]
    }
    const curvature = weight * pseudo.curvature
    this.curvature += curvature
    this.curvatureByT += curvature * t
    this.curvatureByTSquared += curvature * t * t
    this.nodes++
  }

  combination(pseudo: PseudoRow, weight: number, isOnlyOne: boolean): void {
    if (this.nodes === 0) return
    const { moments, features, score, rowScore } = this
    for (let k = 0; k < featureCount; k++) features[k] = moments[k] / weight
    this.fillScore(pseudo)
    for (let j = 0; j < score.length; j++) rowScore[j] += weight * score[j]
    this.addOutcomeInformation(pseudo, weight)
    this.addCovariateInformation(pseudo, weight)
    if (this.countsLoss && !isOnlyOne) {
      this.addLoss(score, weight)
      if (this.nodes > 1) this.addLossWithinNodes(pseudo)
    }
    for (let at = 0; at < moments.length; at++) moments[at] = 0
    this.nodes = this.curvature = this.curvatureByT = this.curvatureByTSquared = 0
  }

  row(_: number, isOnlyOne: boolean): void {
    const { rowScore, gradient } = this
    if (this.countsLoss && !isOnlyOne) this.addLoss(rowScore, -1)
    for (let j = 0; j < rowScore.length; j++) {
      gradient[j] += rowScore[j]
      rowScore[j] = 0
    }
  }

  /** The information that the missing values would have given. */
  lostInformation(): Matrix {
    addCrossProducts(this.lost, this.batch, this.size, this.batched, this.batchWeights)
    this.batched = 0
    return this.lost
  }

  /** The score that `features` stand for. */
  private fillScore(pseudo: PseudoRow): void {
    const { features, score } = this
    const { categorical, continuous } = this.model
    const { predictors, fixed, slope } = pseudo
    for (let j = 0; j < fixed.length; j++) score[j] = fixed[j] * features[1] + slope[j] * features[2]
    if (this.isLinear) score[fixed.length] = features[5] - features[0]
    for (let k = 0; k < categorical.length; k++) {
      const { first, width, levels } = categorical[k]
      for (let level = 1, at = first; level < levels; level++) {
        const residual = features[0] * ((pseudo.levels[k] === level ? 1 : 0) - pseudo.probabilities[k][level])
        for (let j = 0; j < width; j++) score[at++] = predictors[j] * residual
      }
    }
    if (!continuous) return
    const pull = features[3] / pseudo.continuousSd
    for (let j = 0; j < continuous.width; j++) score[continuous.first + j] = predictors[j] * pull
    score[score.length - 1] = features[4] - features[0]
  }

  /** The moments are L D L'. The first column of L is the mean of the features, and the others hold their spread. */
  private addLossWithinNodes(pseudo: PseudoRow): void {
    const { moments, features, score, floors } = this
    for (let k = 0; k < featureCount; k++) floors[k] = roundingShare * moments[k * featureCount + k]
    for (let k = 0; k < featureCount; k++) {
      const pivot = moments[k * featureCount + k]
      if (!(pivot > floors[k])) continue
      for (let a = 0; a < featureCount; a++) features[a] = a < k ? 0 : moments[k * featureCount + a] / pivot
      for (let a = k + 1; a < featureCount; a++)
        for (let b = a; b < featureCount; b++) moments[a * featureCount + b] -= pivot * features[a] * features[b]
      if (k === 0) continue
      this.fillScore(pseudo)
      this.addLoss(score, pivot)
    }
  }

  /** `features` and `score` must be at their means over the nodes, here and below. */
  private addOutcomeInformation({ fixed, slope }: PseudoRow, weight: number): void {
    const { x, score, complete, size, curvature } = this
    const p = x.length
    const t = curvature > 0 ? this.curvatureByT / curvature : 0
    for (let j = 0; j < p; j++) x[j] = fixed[j] + t * slope[j]
    this.addSquare(0, 0, x, p, curvature)
    if (this.nodes > 1) this.addSquare(0, 0, slope, p, this.curvatureByTSquared - t * this.curvatureByT)
    if (!this.isLinear) return
    for (let j = 0; j < p; j++) complete[p * size + j] += 2 * weight * score[j]
    complete[p * size + p] += 2 * weight * this.features[5]
  }

  private addCovariateInformation({ predictors, probabilities, continuousSd }: PseudoRow, weight: number): void {
    const { categorical, continuous } = this.model
    for (let k = 0; k < categorical.length; k++) {
      const { first, width, levels } = categorical[k]
      for (let a = 1; a < levels; a++)
        for (let b = 1; b <= a; b++) {
          const covariance = probabilities[k][a] * ((a === b ? 1 : 0) - probabilities[k][b])
          this.addSquare(first + (a - 1) * width, first + (b - 1) * width, predictors, width, weight * covariance)
        }
    }
    if (!continuous) return
    const { first, width } = continuous
    const last = (this.size - 1) * this.size
    this.addSquare(first, first, predictors, width, weight / continuousSd ** 2)
    for (let j = first; j < first + width; j++) this.complete[last + j] += 2 * weight * this.score[j]
    this.complete[last + this.size - 1] += 2 * weight * this.features[4]
  }

  private addSquare(top: number, left: number, values: Vector, width: number, weight: number): void {
    const { complete, size } = this
    for (let i = 0; i < width; i++) {
      const scaled = weight * values[i]
      for (let j = 0, at = (top + i) * size + left, end = top === left ? i + 1 : width; j < end; j++)
        complete[at + j] += scaled * values[j]
    }
  }

  private addLoss(score: Vector, weight: number): void {
    this.batch.set(score, this.batched * this.size)
    this.batchWeights[this.batched++] = weight
    if (this.batched === rowsInBatch) this.lostInformation()
  }
}

export interface LouisEvaluation extends Evaluation {
  /** The information there would be if nothing were missing. */
  complete: Matrix
}

/**
 * The observed-data log likelihood, with Louis's (1982) information: exactly minus its Hessian, at any point. An EM step
 * needs only the complete-data part, and without `countsLoss` that is all that `information` holds.
 */
export function evaluateLouis(
  model: JointModel,
  parameters: Vector,
  rule: Rule,
  countsLoss: boolean = true,
): LouisEvaluation {
  const sums = new LouisSums(model, countsLoss)
  const value = eStep(model, parameters, rule, sums)
  const information = mirrorLower(plus(sums.complete, sums.lostInformation(), -1))
  return { value, gradient: sums.gradient, information, complete: mirrorLower(sums.complete) }
}

import type { Matrix, Vector } from '@main/numerics/matrix'
import type { JointModel } from './model'
import type { OpenNumbers } from './open-numbers'
import { ProductSum } from './product-sum'
import type { PseudoRow } from './pseudo-row'

/** Weights of the directions of a pattern's open numbers, which its pseudo-rows share. */
interface Pending {
  weight: number
  variance: number
  curvature: number
  curvatureAlong: number
}

/** Sums the information that the pseudo-rows would give if they had been seen, short of the entries of the log SDs. */
export class CompleteInformation {
  private readonly size: number
  private readonly sum: Matrix
  private readonly outcome: ProductSum
  /** The products of the predictors and the numbers, which all the normal regressions share. */
  private readonly moments: ProductSum
  private readonly pending = new Map<OpenNumbers, Pending>()
  private readonly x: Vector
  private readonly predictors: Vector

  constructor(
    private readonly model: JointModel,
    private readonly pseudo: PseudoRow,
  ) {
    this.size = model.parameters.length
    this.sum = new Float64Array(this.size * this.size)
    this.x = new Float64Array(model.design.p)
    this.predictors = new Float64Array(model.predictors.p + model.continuous.length)
    this.outcome = new ProductSum(this.x.length)
    this.moments = new ProductSum(this.predictors.length)
  }

  add(weight: number): void {
    const { pseudo, x, predictors } = this
    const { integral, open, chain } = pseudo
    let [curvature, byShift, bySquare] = [0, 0, 0]
    for (let q = 0; q < integral.nodes; q++) {
      const part = integral.weights[q] * integral.curvatures[q]
      curvature += part
      byShift += part * integral.shifts[q]
      bySquare += part * integral.shifts[q] * integral.shifts[q]
    }
    const shift = curvature > 0 ? byShift / curvature : 0
    for (let j = 0; j < x.length; j++) x[j] = pseudo.x[j] + shift * open.along.terms[j]
    this.outcome.add(x, weight * curvature)
    this.addCategories(weight)
    if (pseudo.numbers.length === 0) return

    chain.addPredictors(predictors.fill(0), 0, chain.ends[chain.levels.length], 1)
    predictors.set(pseudo.numbers, this.model.predictors.p)
    this.moments.add(predictors, weight)
    if (open.gaps.open.length === 0) return
    let pending = this.pending.get(open)
    if (!pending) this.pending.set(open, (pending = { weight: 0, variance: 0, curvature: 0, curvatureAlong: 0 }))
    pending.weight += weight
    pending.variance += weight * integral.variance
    pending.curvature += weight * curvature
    pending.curvatureAlong += weight * (bySquare - shift * byShift)
  }

  /** Adds what is pending for a pattern, while its directions still hold. */
  settle(open: OpenNumbers): void {
    const pending = this.pending.get(open)
    if (!pending?.weight) return
    for (const direction of [open.along, ...open.across()]) {
      const isAlong = direction === open.along
      this.outcome.add(direction.terms, isAlong ? pending.curvatureAlong : pending.curvature)
      this.predictors.fill(0).set(direction.numbers, this.model.predictors.p)
      this.moments.add(this.predictors, isAlong ? pending.variance : pending.weight)
    }
    pending.weight = pending.variance = pending.curvature = pending.curvatureAlong = 0
  }

  lowerTriangle(): Matrix {
    for (const open of this.pending.keys()) this.settle(open)
    const { sum, size } = this
    const copy = (source: Matrix, stride: number, first: number, width: number, factor: number): void => {
      for (let i = 0; i < width; i++)
        for (let j = 0; j <= i; j++) sum[(first + i) * size + first + j] = factor * source[i * stride + j]
    }
    copy(this.outcome.lowerTriangle(), this.x.length, 0, this.x.length, 1)
    this.model.continuous.forEach(({ first, width }, k) =>
      copy(this.moments.lowerTriangle(), this.predictors.length, first, width, this.pseudo.normals.inverseSds[k] ** 2),
    )
    return sum
  }

  private addCategories(weight: number): void {
    const { sum, size } = this
    const { categorical } = this.model
    const { chances, positions, values, ends } = this.pseudo.chain
    for (let k = 0; k < categorical.length; k++) {
      const { first, width, levels } = categorical[k]
      for (let a = 1; a < levels; a++)
        for (let b = 1; b <= a; b++) {
          const covariance = weight * chances[k][a] * ((a === b ? 1 : 0) - chances[k][b])
          const corner = (first + (a - 1) * width) * size + first + (b - 1) * width
          for (let i = 0; i < ends[k]; i++) {
            const scaled = covariance * values[i]
            const at = corner + positions[i] * size
            for (let j = 0, end = a === b ? i + 1 : ends[k]; j < end; j++) sum[at + positions[j]] += scaled * values[j]
          }
        }
    }
  }
}

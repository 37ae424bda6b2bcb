import { cholesky, invertFactored, logDeterminant } from '@main/numerics/cholesky'
import { crossProducts } from '@main/numerics/cross-products'
import { type Matrix, multiply, pickColumns, times, transpose, type Vector } from '@main/numerics/matrix'
import { logRootTwoPi } from '@main/numerics/normal'
import type { JointModel } from './model'

/** The normal distribution of some numbers, given the others. */
export interface Conditional {
  unknown: readonly number[]
  covariance: Matrix
  /** The covariance of each unknown number (a row) with each standardized residual. */
  withResiduals: Matrix
  /** The variance of each standardized residual. */
  residualVariances: Vector
  /** The log density of the others is this, less half the squared residuals at the conditional mean. */
  logConstant: number
}

/** The chain of normal regressions. Its standardized residuals are `toResiduals` × numbers − means / SDs. */
export class NormalChain {
  readonly count: number
  readonly inverseSds: Vector
  /** Lower triangular. */
  readonly toResiduals: Matrix

  constructor({ continuous, predictors }: JointModel, point: Vector) {
    const count = (this.count = continuous.length)
    this.inverseSds = Float64Array.from(continuous, ({ first, width }) => Math.exp(-point[first + width]))
    this.toResiduals = new Float64Array(count * count)
    continuous.forEach(({ first }, k) => {
      for (let l = 0; l <= k; l++)
        this.toResiduals[k * count + l] = this.inverseSds[k] * (l === k ? 1 : -point[first + predictors.p + l])
    })
  }

  conditional(unknown: readonly number[]): Conditional {
    const { count } = this
    const loadings = pickColumns(this.toResiduals, count, unknown)
    const precision = crossProducts(loadings, unknown.length)
    // NaN makes the likelihood NaN, from which the search steps back.
    const factor = cholesky(precision) ?? precision.fill(NaN)
    const covariance = invertFactored(factor)
    const withResiduals = unknown.length > 0 ? multiply(covariance, transpose(loadings, unknown.length)) : covariance
    const residualVariances = this.inverseSds.map((_, k) =>
      unknown.reduce((total, __, a) => total + loadings[k * unknown.length + a] * withResiduals[a * count + k], 0),
    )
    const logConstant =
      this.inverseSds.reduce((total, inverse) => total + Math.log(inverse), 0) -
      logDeterminant(factor) / 2 -
      (count - unknown.length) * logRootTwoPi
    return { unknown, covariance, withResiduals, residualVariances, logConstant }
  }

  /** Puts the unknown numbers at their conditional mean, writes the residuals there, and returns the others' log density. */
  center(
    { unknown, withResiduals, logConstant }: Conditional,
    means: Vector,
    numbers: Vector,
    residuals: Vector,
  ): number {
    const { count } = this
    for (let a = 0; a < unknown.length; a++) numbers[unknown[a]] = 0
    let squares = this.findResiduals(means, numbers, residuals)
    if (unknown.length > 0) {
      for (let a = 0; a < unknown.length; a++) {
        let pull = 0
        for (let k = 0; k < count; k++) pull += withResiduals[a * count + k] * residuals[k]
        numbers[unknown[a]] = -pull
      }
      squares = this.findResiduals(means, numbers, residuals)
    }
    return logConstant - squares / 2
  }

  /** How the residuals change as the numbers move. */
  residualsOfMove(move: Vector, residuals?: Vector): Vector {
    return times(this.toResiduals, move, residuals)
  }

  private findResiduals(means: Vector, numbers: Vector, residuals: Vector): number {
    const { count, toResiduals, inverseSds } = this
    let squares = 0
    for (let k = 0; k < count; k++) {
      let residual = -means[k] * inverseSds[k]
      for (let l = 0; l <= k; l++) residual += toResiduals[k * count + l] * numbers[l]
      residuals[k] = residual
      squares += residual * residual
    }
    return squares
  }
}

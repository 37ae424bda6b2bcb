import { FitError } from '@shared/errors'
import { matrixOf } from '@main/numerics/columns'
import { invert } from '@main/numerics/decompositions'
import { dot, type Matrix, maxAbs, plus, type Vector } from '@main/numerics/matrix'
import { type Evaluation, maximize, type Objective } from '@main/numerics/maximize'
import { sandwich } from '@main/numerics/sandwich'
import { solveEquations } from '@main/numerics/solve-equations'
import { type ConditionalData, orientedColumns } from '@main/models/conditional/data'
import { conditionalLikelihood, forEachSet } from '@main/models/conditional/likelihood'
import { fallsThroughRoot, furthestRoot, rememberingLast } from '@main/results/roots'
import type { MatchedData } from './study'

// McShane et al. (2001), section 4. Give each row two more columns, g = y/m and h = (y - 1)/m. Then its predictor is
// r'β + (g + h) β'Vβ/2 and its covariates are t = r + hVβ, so the ordinary likelihood of (r, g, h), on sets of any
// shape, holds the equations and their derivatives, and the data need be arranged only once.

const tolerance = 1e-10
const mostRounds = 2000

export interface Solution {
  estimate: Vector
  iterations: number
}

export class ConditionalScore {
  private readonly extended: ConditionalData
  private readonly p: number

  constructor(private readonly matched: MatchedData) {
    const { data, columns, isCase, counts } = matched
    const added = [0, 1].map((shift) => isCase.map((y, row) => (y - shift) / counts[row]))
    this.p = data.p
    const x = orientedColumns(matrixOf([...columns, ...added]), data.p + 2, data, isCase)
    this.extended = { ...data, x, p: data.p + 2 }
  }

  /** Vβ, padded with zeros. */
  private shiftOf(within: Matrix, beta: Vector): Vector {
    const { q } = this.matched
    const shift = new Float64Array(this.p)
    for (let i = 0; i < q; i++) for (let j = 0; j < q; j++) shift[i] += within[i * q + j] * beta[j]
    return shift
  }

  /** The score and information of the ordinary model in t, from those of the extended one. */
  private inShiftedColumns({ value, gradient, information }: Evaluation, shift: Vector): Evaluation {
    const { p } = this
    const [width, h] = [p + 2, p + 1]
    const own = new Float64Array(p * p)
    for (let i = 0; i < p; i++)
      for (let j = 0; j < p; j++)
        own[i * p + j] =
          information[i * width + j] +
          shift[i] * information[h * width + j] +
          shift[j] * (information[i * width + h] + shift[i] * information[h * width + h])
    return { value, gradient: plus(gradient.subarray(0, p), shift, gradient[h]), information: own }
  }

  private extendedPoint(beta: Vector, forG: number, forH: number): Vector {
    const point = new Float64Array(this.p + 2)
    point.set(beta)
    point[this.p] = forG
    point[this.p + 1] = forH
    return point
  }

  equations(within: Matrix, skippedSet: number = -1): (beta: Vector) => { score: Vector; jacobian: Matrix } {
    const { p } = this
    const { q } = this.matched
    const [width, g, h] = [p + 2, p, p + 1]
    const likelihood = conditionalLikelihood(this.extended, skippedSet)
    return rememberingLast((beta) => {
      const shift = this.shiftOf(within, beta)
      const half = dot(beta, shift) / 2
      const extended = likelihood(this.extendedPoint(beta, half, half))
      const { gradient: score, information: jacobian } = this.inShiftedColumns(extended, shift)
      for (let i = 0; i < p; i++) {
        const withG = extended.information[i * width + g] + shift[i] * extended.information[h * width + g]
        for (let j = 0; j < p; j++)
          jacobian[i * p + j] =
            (i < q && j < q ? extended.gradient[h] * within[i * q + j] : 0) - jacobian[i * p + j] - withG * shift[j]
      }
      return { score, jacobian }
    })
  }

  private isTooFar(beta: Vector): boolean {
    return this.matched.withinSetSd.some((sd, j) => !(Math.abs(beta[j]) * sd <= furthestRoot))
  }

  /** The paper's Appendix B, which defines the root: hold t and the offset, refit the ordinary model, and repeat. */
  byRefitting(within: Matrix, start: Vector, skippedSet: number = -1): Solution {
    const likelihood = conditionalLikelihood(this.extended, skippedSet)
    let estimate = start
    for (let iterations = 1; iterations <= mostRounds; iterations++) {
      const shift = this.shiftOf(within, estimate)
      const half = dot(estimate, shift) / 2
      const ordinary: Objective = (beta) =>
        this.inShiftedColumns(likelihood(this.extendedPoint(beta, half, dot(shift, beta) - half)), shift)
      const refit = maximize(ordinary, estimate, { maxIterations: 50 })
      // The last step is taken, since the maximiser stops short of the tolerance here.
      const next = plus(refit.estimate, refit.nextStep)
      if (!refit.converged || maxAbs(refit.nextStep) > 1e-4 || this.isTooFar(next)) break
      if (maxAbs(plus(next, estimate, -1)) <= tolerance) return { estimate: next, iterations }
      estimate = next
    }
    throw new FitError(
      `The conditional score equations have no root within reach of the uncorrected estimate (a log odds ratio of ${furthestRoot} per SD of a marker). ` +
        'This happens when the error is large beside the variation within sets. Check the error variance, or try regression calibration (estimator "regression-calibration").',
    )
  }

  solve(within: Matrix, start: Vector, skippedSet: number = -1): Solution {
    const at = this.equations(within, skippedSet)
    const root = solveEquations((beta) => at(beta).score, start, {
      jacobian: (beta) => at(beta).jacobian,
      tolerance,
      maxIterations: 30,
      longestStep: 0.5,
    })
    const isSound = root.converged && !this.isTooFar(root.estimate) && fallsThroughRoot(root.jacobian)
    return isSound ? root : this.byRefitting(within, start, skippedSet)
  }

  /** With V held fixed. */
  sandwich(within: Matrix, beta: Vector): Matrix {
    const { p } = this
    const inverse = invert(this.equations(within)(beta).jacobian)
    if (!inverse) throw new FitError('The conditional score equations are flat at their root, which has no variance.')
    const shift = this.shiftOf(within, beta)
    const half = dot(beta, shift) / 2
    const scores = new Float64Array(this.extended.leading.length * p)
    forEachSet(this.extended, this.extendedPoint(beta, half, half), (set, { gradient }) => {
      for (let j = 0; j < p; j++) scores[set * p + j] = gradient[j] + shift[j] * gradient[p + 1]
    })
    return sandwich(inverse, scores)
  }
}

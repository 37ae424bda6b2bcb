import { chiSquareP } from '@main/numerics/chi-square'
import { cholesky, invertSymmetric, solveLower } from '@main/numerics/cholesky'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { logSumExp } from '@main/numerics/logistic'
import {
  identity,
  type Matrix,
  multiply,
  pickColumns,
  plus,
  range,
  scaled,
  subvector,
  times,
  transpose,
  type Vector,
} from '@main/numerics/matrix'
import { type Evaluation, maximize } from '@main/numerics/maximize'
import { minimize, type Slope } from '@main/numerics/quasi-newton'
import { transformCovariance } from '@main/numerics/sandwich'
import type { Equations } from './model'

/**
 * A measure of how far the rows must be reweighted to have mean 0. It is half a test statistic, and concave in the
 * multiplier ξ, given as each row's ξ'u. The gradient is Σ weightᵢ uᵢ.
 */
type Discrepancy = (rows: Matrix, size: number, products: Vector) => Evaluation & { weights: Vector }

/** Σ log(1 + ξ'u), with the logarithm continued below 1/N by its Taylor polynomial (Owen 2001). */
const empiricalLikelihood: Discrepancy = (rows, size, products) => {
  const n = products.length
  const [weights, curvatures] = [new Float64Array(n), new Float64Array(n)]
  let value = 0
  for (let i = 0; i < n; i++) {
    const z = 1 + products[i]
    const isContinued = z * n < 1
    value += isContinued ? -Math.log(n) - 1.5 + 2 * n * z - (n * z) ** 2 / 2 : Math.log1p(products[i])
    weights[i] = isContinued ? n * (2 - n * z) : 1 / z
    curvatures[i] = isContinued ? n * n : weights[i] ** 2
  }
  return {
    value,
    gradient: crossVector(rows, size, weights),
    information: crossProducts(rows, size, curvatures),
    weights,
  }
}

/** -n log Σ ω exp(-ξ'u): minus n times the cumulant function. The weights are n times the tilted ones. */
function exponentialTilt(probabilities?: Vector): Discrepancy {
  const logs = probabilities?.map(Math.log)
  return (rows, size, products) => {
    const n = products.length
    const exponents = products.map((product, i) => (logs ? logs[i] : -Math.log(n)) - product)
    const cumulant = logSumExp(exponents)
    const weights = exponents.map((exponent) => n * Math.exp(exponent - cumulant))
    const gradient = crossVector(rows, size, weights)
    const information = crossProducts(rows, size, weights).map(
      (value, at) => value - (gradient[Math.floor(at / size)] * gradient[at % size]) / n,
    )
    return { value: -n * cumulant, gradient, information, weights }
  }
}

/** The statistic at one θ. `value` is infinite if 0 is outside the rows' convex hull, and NaN if it could not be found. */
interface Reweighting {
  value: number
  theta: Vector
  weights?: Vector
}

interface Solved extends Reweighting, Slope {
  /** The Gauss-Newton approximation to the Hessian in the free parameters. */
  hessian: () => Matrix
}

function solveAt(
  equations: Equations,
  discrepancy: Discrepancy,
  theta: Vector,
  free: readonly number[],
): Solved | Reweighting {
  const size = theta.length
  if (equations.count <= size) return { value: Infinity, theta }
  const rows = equations.scores(theta)
  const factor = rows && cholesky(crossProducts(rows, size))
  if (!rows || !factor) return { value: NaN, theta }
  const whiten = (matrix: Matrix): Matrix => {
    for (let at = 0; at < matrix.length; at += size) {
      const row = matrix.subarray(at, at + size)
      solveLower(factor, row, row)
    }
    return matrix
  }
  whiten(rows)
  // With every score on one side of a plane, 0 is outside their convex hull, and no weights can balance them.
  const isOutside = (xi: Vector): boolean => times(rows, xi).every((product) => product > 0)
  const control = { maxIterations: 100, tolerance: 1e-14, givesUpAt: isOutside }
  const top = maximize((xi) => discrepancy(rows, size, times(rows, xi)), new Float64Array(size), control)
  if (!top.converged) return { value: isOutside(top.estimate) ? Infinity : NaN, theta }
  const { weights } = top
  // One row for each free parameter: minus the derivative of the weighted sum of the whitened scores.
  const slopes =
    free.length === 0
      ? new Float64Array(0)
      : whiten(transpose(pickColumns(equations.sensitivity(theta, weights), size, free), free.length))
  return {
    value: Math.max(0, 2 * top.value),
    theta,
    weights,
    gradient: scaled(multiply(slopes, top.estimate, size), -2),
    hessian: () => scaled(transformCovariance(slopes, invertSymmetric(top.information) ?? identity(size)), 2),
  }
}

/** The least statistic over the parameters that are not fixed, from the first of the starts that leads to one. */
function profiled(
  equations: Equations,
  discrepancy: Discrepancy,
  starts: Vector[],
  fixed: readonly number[],
): Reweighting {
  const free = range(starts[0].length).filter((j) => !fixed.includes(j))
  let failed: Reweighting | undefined
  for (const start of free.length === 0 ? starts.slice(0, 1) : starts) {
    const at = solveAt(equations, discrepancy, start, free)
    if (!('gradient' in at)) {
      failed ??= at
      continue
    }
    if (free.length === 0) return at
    const metric = invertSymmetric(at.hessian())
    const slopeAt = (point: Vector): Solved | null => {
      const solved = solveAt(
        equations,
        discrepancy,
        start.map((value, j) => point[free.indexOf(j)] ?? value),
        free,
      )
      return 'gradient' in solved ? solved : null
    }
    const least = metric && minimize(slopeAt, { point: subvector(start, free), at }, metric)
    if (least?.converged) return least.at
    failed = { value: NaN, theta: start }
  }
  return failed ?? { value: NaN, theta: starts[0] }
}

/** `theta` with the fixed parameters of `held`. */
function withHeld(theta: Vector, held: Vector, fixed: readonly number[]): Vector {
  return theta.map((value, j) => (fixed.includes(j) ? held[j] : value))
}

export interface Hypothesis {
  fixed: readonly number[]
  /** θ₀, the fit under the hypothesis. */
  constrained: Vector
  estimate: Vector
}

/** A hypothesis is given up once one nearer to the estimate has a p-value below this. */
const hopelessP = 1e-6

/**
 * The least statistic under a hypothesis. With few clusters θ₀ can be outside the convex hull although the hypothesis
 * fits well, so the minimum is then followed step by step from the estimate.
 */
function underHypothesis(
  equations: Equations,
  discrepancy: Discrepancy,
  { fixed, constrained, estimate }: Hypothesis,
): Reweighting {
  const direct = profiled(equations, discrepancy, [constrained], fixed)
  if (Number.isFinite(direct.value) || fixed.length === estimate.length) return direct
  let [theta, heading, done, step] = [estimate, plus(constrained, estimate, -1), 0, 1 / 4]
  for (let tried = 0; tried < 60 && step > 1 / 500; tried++) {
    const share = Math.min(1, done + step)
    const held = plus(constrained, plus(estimate, constrained, -1), 1 - share)
    const starts = [plus(theta, heading, share - done), theta].map((start) => withHeld(start, held, fixed))
    const least = profiled(equations, discrepancy, starts, fixed)
    if (!Number.isFinite(least.value)) step /= 2
    else if (share === 1) return least
    else if (chiSquareP(least.value, fixed.length) < hopelessP) break
    else [theta, heading, done] = [least.theta, scaled(plus(least.theta, theta, -1), 1 / (share - done)), share]
  }
  return direct
}

export function empiricalRatio(equations: Equations, hypothesis: Hypothesis): number {
  return underHypothesis(equations, empiricalLikelihood, hypothesis).value
}

/** The distribution on the clusters that is nearest to the observed one, among those that obey the hypothesis. */
export interface Tilted {
  probabilities: Vector
  theta: Vector
}

/** If there is none, the statistic that stands for that: infinite, or NaN. */
export function tiltedToNull(equations: Equations, hypothesis: Hypothesis): Tilted | number {
  const { value, theta, weights } = underHypothesis(equations, exponentialTilt(), hypothesis)
  return weights ? { probabilities: scaled(weights, 1 / weights.length), theta } : value
}

/** Lunardon's (2012) equation 5.11, with the nuisance parameters minimised out. */
export function saddlepointStatistic(
  equations: Equations,
  tilted: Tilted,
  estimate: Vector,
  fixed: readonly number[],
): number {
  return profiled(
    equations,
    exponentialTilt(tilted.probabilities),
    [estimate, withHeld(tilted.theta, estimate, fixed)],
    fixed,
  ).value
}

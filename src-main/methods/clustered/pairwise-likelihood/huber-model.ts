import { crossVector, mixedProducts } from '@main/numerics/cross-products'
import { invert } from '@main/numerics/decompositions'
import {
  dot,
  type Matrix,
  maxAbs,
  pickColumns,
  range,
  submatrix,
  subvector,
  times,
  type Vector,
} from '@main/numerics/matrix'
import { normalCdf, normalDensity } from '@main/numerics/normal'
import { sumByCluster } from '@main/numerics/sandwich'
import { solveEquations } from '@main/numerics/solve-equations'
import { sum } from '@main/numerics/summaries'
import { fitLinear } from '@main/models/glm/plain'
import { type ClusteredData, clusterCount, clusterOfRows, residualsOf } from './data'
import type { Fit, FitSettings, Model } from './model'

/** Beyond this tuning constant a normal value is never clamped, and the formula for κ would multiply ∞ by 0. */
const neverClamped = 40

/** Changes are relative: in σ², and in the fitted values as a share of σ. */
const reweighting = {
  /** It converges only linearly, and slowly where most residuals are clamped. */
  maxIterations: 3000,
  smallestChange: 1e-12,
  /** Residuals cannot be known more closely than the outcomes' own rounding, which is about this share of them. */
  outcomeRounding: 1e-14,
  /** Outcomes beyond this many σ are outliers, whose rounding is clamped away with them. */
  farthestOutcome: 1e6,
}

const newton = {
  /** It is tried once reweighting changes less than this. */
  nearEnough: 1e-2,
  /** Its steps carry more rounding, so it may stop at this multiple of the tolerance. */
  slack: 10,
  maxIterations: 10,
  longestStep: 0.5,
  /** After it fails at a kink, reweighting goes on for this many iterations. */
  pause: 20,
}

export const clamped = (r: number, k: number): number => Math.max(-k, Math.min(k, r))

/** κ(k), the mean square of a standard normal that is clamped to ±k. */
export function clampedVariance(k: number): number {
  return k > neverClamped ? 1 : 2 * normalCdf(k) - 1 - 2 * k * normalDensity(k) + 2 * k * k * normalCdf(-k)
}

/** Huber's (1964) proposal 2: bounded estimating functions for β and σ² together. */
export function huberModel(data: ClusteredData): Model {
  const { x, p, y } = data
  const { instruments = x, tuning = Infinity, scaleTuning = Infinity } = data.huber ?? {}
  const [n, size, kappa] = [y.length, p + 1, clampedVariance(scaleTuning)]
  const clusters = clusterOfRows(data)
  const byRow = (counts?: Vector): Vector => y.map((_, row) => (counts ? counts[clusters[row]] : 1))
  const standardResiduals = (theta: Vector): Vector => {
    const sd = Math.sqrt(theta[p])
    return residualsOf(data, theta).map((e) => e / sd)
  }
  const columnSizes = range(p).map((j) => maxAbs(pickColumns(x, p, [j])))
  const largestOutcome = maxAbs(y)

  const rowScores = (theta: Vector): Matrix => {
    const scores = new Float64Array(n * size)
    standardResiduals(theta).forEach((r, row) => {
      for (let j = 0; j < p; j++) scores[row * size + j] = instruments[row * p + j] * clamped(r, tuning)
      scores[row * size + p] = clamped(r, scaleTuning) ** 2 - kappa
    })
    return scores
  }

  const sensitivity = (theta: Vector, weights: Vector): Matrix => {
    const [r, sd] = [standardResiduals(theta), Math.sqrt(theta[p])]
    const inside = r.map((value, row) => (Math.abs(value) < tuning ? weights[row] / sd : 0))
    const scaleSlopes = r.map((value, row) => (Math.abs(value) < scaleTuning ? (2 * weights[row] * value) / sd : 0))
    const block = mixedProducts(instruments, x, p, inside)
    const column = crossVector(
      instruments,
      p,
      inside.map((weight, row) => (weight * r[row]) / (2 * sd)),
    )
    const rows = range(p).flatMap((i) => [...block.subarray(i * p, (i + 1) * p), column[i]])
    return Float64Array.from([...rows, ...crossVector(x, p, scaleSlopes), dot(scaleSlopes, r) / (2 * sd)])
  }

  /** The equations are smooth between their kinks, so from nearby Newton's method ends in a few steps. */
  const polished = (theta: Vector, free: number[], weights: Vector, tolerance: number): Vector | null => {
    const scales = free.map((j) => (j < p ? Math.sqrt(theta[p]) / columnSizes[j] : theta[p]))
    const at = (moves: Vector): Vector =>
      theta.map((value, j) => value + (moves[free.indexOf(j)] ?? 0) * (scales[free.indexOf(j)] ?? 0))
    const root = solveEquations(
      (moves) => subvector(crossVector(rowScores(at(moves)), size, weights), free),
      new Float64Array(free.length),
      {
        jacobian: (moves) =>
          submatrix(sensitivity(at(moves), weights), free).map((value, k) => -value * scales[k % free.length]),
        tolerance,
        maxIterations: newton.maxIterations,
        longestStep: newton.longestStep,
      },
    )
    return root.converged ? at(root.estimate) : null
  }

  const leastSquares = (): Vector | undefined => {
    const plain = fitLinear(data)
    return plain ? Float64Array.of(...plain.estimate, dot(plain.residuals, plain.residuals) / n) : undefined
  }

  const fit = ({ start = leastSquares(), fixed = [], counts }: FitSettings = {}): Fit | null => {
    if (!start) return null
    const free = range(size).filter((j) => !fixed.includes(j))
    const freeBeta = free.filter((j) => j < p)
    const [theta, weights] = [start.slice(), byRow(counts)]
    for (let iteration = 0, nextPolish = 0; iteration < reweighting.maxIterations; iteration++) {
      const [e, before] = [residualsOf(data, theta), theta[p]]
      if (free.includes(p))
        theta[p] =
          dot(
            weights,
            e.map((value) => Math.min(value * value, scaleTuning ** 2 * before)),
          ) /
          (sum(weights) * kappa)
      if (!(theta[p] > data.leastVariance)) return null
      const sd = Math.sqrt(theta[p])
      const down = e.map((value, row) => weights[row] * Math.min(1, (tuning * sd) / Math.abs(value)))
      const inverse =
        freeBeta.length > 0 ? invert(submatrix(mixedProducts(instruments, x, p, down), freeBeta)) : new Float64Array(0)
      if (!inverse) return null
      const step = times(
        inverse,
        subvector(
          crossVector(
            instruments,
            p,
            down.map((weight, row) => weight * e[row]),
          ),
          freeBeta,
        ),
      )
      freeBeta.forEach((j, k) => (theta[j] += step[k]))
      const change = Math.max(
        Math.abs(theta[p] / before - 1),
        ...freeBeta.map((j, k) => Math.abs(step[k] * columnSizes[j]) / sd),
      )
      const outcomeSize = Math.min(largestOutcome, reweighting.farthestOutcome * sd)
      const tolerance = reweighting.smallestChange + (reweighting.outcomeRounding * outcomeSize) / sd
      if (change < tolerance) return { theta, logLikelihood: NaN }
      if (change > newton.nearEnough || iteration < nextPolish) continue
      const root = polished(theta, free, weights, newton.slack * tolerance)
      if (root && root[p] > data.leastVariance) return { theta: root, logLikelihood: NaN }
      nextPolish = iteration + newton.pause
    }
    return null
  }

  return {
    fit,
    clusters: {
      count: clusterCount(data),
      scores: (theta) => (theta[p] > 0 ? sumByCluster(rowScores(theta), size, clusters, clusterCount(data)) : null),
      sensitivity: (theta, counts) => sensitivity(theta, byRow(counts)),
    },
    outerSensitivity: (theta) => sensitivity(theta, byRow()),
  }
}

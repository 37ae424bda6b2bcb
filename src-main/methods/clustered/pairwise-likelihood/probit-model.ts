import { bivariateNormal } from '@main/numerics/bivariate-normal'
import { crossProducts, crossVector, mixedProducts } from '@main/numerics/cross-products'
import { type Matrix, maxAbs, mirrorLower, times, type Vector } from '@main/numerics/matrix'
import { type Evaluation, limitPredictorStep, type Maximum, maximize } from '@main/numerics/maximize'
import { normalCdf, normalDensity } from '@main/numerics/normal'
import { type ClusteredData, clusterCount, type Pairs, pairsOf, pairStarts } from './data'
import type { Fit, FitSettings, Model } from './model'

/** Where ρ is held when the likelihood rises all the way to ±1. */
const nearlyPerfect = 0.9999
const mostPatterns = 2000

/** One pair for each combination of covariates and outcomes, and which of them every pair is. */
function distinctPairs(data: ClusteredData): Pairs & { kindOf: Int32Array } {
  const { x, p, y } = data
  const { first, second } = pairsOf(data)
  const patterns = new Map<string, number>()
  const patternOf = new Int32Array(y.length)
  for (let row = 0; row < y.length; row++) {
    const key = `${y[row]}|${x.subarray(row * p, (row + 1) * p)}`
    if (!patterns.has(key)) patterns.set(key, patterns.size)
    if (patterns.size > mostPatterns) return { first, second, kindOf: first.map((_, pair) => pair) }
    patternOf[row] = patterns.get(key) ?? 0
  }
  const known = new Int32Array(patterns.size ** 2).fill(-1)
  const kept: number[] = []
  const kindOf = first.map((row, pair) => {
    const [a, b] = [patternOf[row], patternOf[second[pair]]]
    const key = Math.min(a, b) * patterns.size + Math.max(a, b)
    if (known[key] < 0) known[key] = kept.push(pair) - 1
    return known[key]
  })
  return {
    first: Int32Array.from(kept, (pair) => first[pair]),
    second: Int32Array.from(kept, (pair) => second[pair]),
    kindOf,
  }
}

/** A pair's probability f, and the derivatives of log f in its two linear predictors and ρ. */
class PairTerms {
  probability = 0
  /** First derivatives. */
  readonly slope = new Float64Array(3)
  /** Second derivatives of f, over f: 11, 22, 12, 1ρ, 2ρ, ρρ. */
  readonly bend = new Float64Array(6)
  private readonly signs: Vector
  private readonly limits: Vector
  private readonly cdfs: Vector
  private readonly densities: Vector
  private readonly rho: number
  private readonly cdfOf: ReturnType<typeof bivariateNormal>[]

  constructor({ x, p, y }: ClusteredData, theta: Vector) {
    this.signs = y.map((value) => 2 * value - 1)
    this.limits = times(x, theta.subarray(0, p)).map((eta, row) => eta * this.signs[row])
    this.cdfs = this.limits.map(normalCdf)
    this.densities = this.limits.map(normalDensity)
    this.rho = theta[p]
    this.cdfOf = [bivariateNormal(-this.rho), bivariateNormal(this.rho)]
  }

  moveTo(i: number, j: number): void {
    const { signs, limits, slope, bend } = this
    const a = limits[i]
    const b = limits[j]
    const sign = signs[i] * signs[j]
    const r = sign * this.rho
    const k2 = (1 - r) * (1 + r)
    const k = Math.sqrt(k2)
    const f = (this.probability = this.cdfOf[Number(sign > 0)](a, b, this.cdfs[i], this.cdfs[j]))
    const alongA = (this.densities[i] * normalCdf((b - r * a) / k)) / f
    const alongB = (this.densities[j] * normalCdf((a - r * b) / k)) / f
    const density = (this.densities[i] * normalDensity((b - r * a) / k)) / (k * f)
    slope[0] = signs[i] * alongA
    slope[1] = signs[j] * alongB
    slope[2] = sign * density
    bend[0] = -a * alongA - r * density
    bend[1] = -b * alongB - r * density
    bend[2] = sign * density
    bend[3] = (-signs[j] * density * (a - r * b)) / k2
    bend[4] = (-signs[i] * density * (b - r * a)) / k2
    bend[5] = (density * (r + a * b - (r * (a * a + b * b - 2 * r * a * b)) / k2)) / k2
  }
}

/** The weighted sum over pairs. With `isOuter`, the information is Σ w ss' in place of minus the Hessian. */
function evaluate(
  data: ClusteredData,
  { first, second }: Pairs,
  weights: Vector,
  theta: Vector,
  isOuter: boolean = false,
): Evaluation {
  const { x, p, y } = data
  const [gradient, information] = [new Float64Array(p + 1), new Float64Array((p + 1) ** 2)]
  if (!(Math.abs(theta[p]) < 1 - 1e-9)) return { value: -Infinity, gradient, information }
  const terms = new PairTerms(data, theta)
  const { slope, bend } = terms
  const [slopes, own, withRho] = [y, y, y].map(() => new Float64Array(y.length))
  const partners = new Float64Array(x.length)
  const bent = isOuter ? 0 : 1
  let value = 0
  for (let pair = 0; pair < first.length; pair++) {
    const w = weights[pair]
    if (w === 0) continue
    const i = first[pair]
    const j = second[pair]
    terms.moveTo(i, j)
    value += w * Math.log(terms.probability)
    slopes[i] += w * slope[0]
    slopes[j] += w * slope[1]
    gradient[p] += w * slope[2]
    own[i] += w * (slope[0] * slope[0] - bent * bend[0])
    own[j] += w * (slope[1] * slope[1] - bent * bend[1])
    withRho[i] += w * (slope[0] * slope[2] - bent * bend[3])
    withRho[j] += w * (slope[1] * slope[2] - bent * bend[4])
    information[p * (p + 2)] += w * (slope[2] * slope[2] - bent * bend[5])
    const between = w * (slope[0] * slope[1] - bent * bend[2])
    for (let c = 0; c < p; c++) partners[i * p + c] += between * x[j * p + c]
  }
  const [within, across] = [crossProducts(x, p, own), mixedProducts(x, partners, p)]
  for (let r = 0; r < p; r++)
    for (let c = 0; c <= r; c++)
      information[r * (p + 1) + c] = within[r * p + c] + across[r * p + c] + across[c * p + r]
  information.set(crossVector(x, p, withRho), p * (p + 1))
  gradient.set(crossVector(x, p, slopes))
  return { value, gradient, information: mirrorLower(information) }
}

/** The pairwise likelihood of a binary outcome with a normal latent variable (Lunardon 2012, chapter 4). */
export function probitModel(data: ClusteredData): Model {
  const { x, p } = data
  const distinct = distinctPairs(data)
  const { first, second, kindOf } = distinct
  const starts = pairStarts(data)
  const size = p + 1

  /** One row a pair or, with `bounds`, the weighted sum over the pairs of each cluster. */
  const scoresOf = (theta: Vector, bounds?: Vector): Matrix | null => {
    if (!(Math.abs(theta[p]) < 1 - 1e-9)) return null
    const terms = new PairTerms(data, theta)
    const slopes = new Float64Array(3 * first.length)
    first.forEach((i, kind) => {
      terms.moveTo(i, second[kind])
      slopes.set(terms.slope, 3 * kind)
    })
    const rows = bounds ? bounds.length - 1 : kindOf.length
    const scores = new Float64Array(rows * size)
    for (let row = 0; row < rows; row++) {
      const weight = bounds ? data.pairWeights[row] : 1
      for (let pair = bounds ? bounds[row] : row; pair < (bounds ? bounds[row + 1] : row + 1); pair++) {
        const kind = kindOf[pair]
        for (let c = 0; c < p; c++)
          scores[row * size + c] +=
            weight * (slopes[3 * kind] * x[first[kind] * p + c] + slopes[3 * kind + 1] * x[second[kind] * p + c])
        scores[row * size + p] += weight * slopes[3 * kind + 2]
      }
    }
    return scores.every(Number.isFinite) ? scores : null
  }
  const weightsByCluster = (counts?: Vector): Vector => {
    const weights = new Float64Array(first.length)
    data.pairWeights.forEach((weight, c) => {
      for (let pair = starts[c]; pair < starts[c + 1]; pair++)
        weights[kindOf[pair]] += counts ? weight * counts[c] : weight
    })
    return weights
  }
  const weightsByPair = (byPair?: Vector): Vector => {
    const weights = new Float64Array(first.length)
    kindOf.forEach((kind, pair) => (weights[kind] += byPair ? byPair[pair] : 1))
    return weights
  }

  const limitStep = limitPredictorStep(x, p, 2)
  const fit = ({ start, fixed = [], counts }: FitSettings = {}): Fit | null => {
    const weights = weightsByCluster(counts)
    const climb = (from: Vector, held: readonly number[]): Maximum =>
      maximize((theta) => evaluate(data, distinct, weights, theta), from, {
        fixed: held,
        maxIterations: 60,
        shorten: (step) => Math.min(limitStep(step.subarray(0, p)), 0.5 / Math.abs(step[p])),
      })
    // Under separation the gain vanishes while the steps stay long.
    const isFinite = ({ converged, nextStep }: Maximum): boolean =>
      converged && maxAbs(times(x, nextStep.subarray(0, p))) < 1e-4
    const afresh = (): Maximum => {
      const zero = new Float64Array(size).map((_, j) => (start && fixed.includes(j) ? start[j] : 0))
      return climb(climb(zero, [...fixed, p]).estimate, fixed)
    }
    const warm = start && climb(start, fixed)
    const top = warm && isFinite(warm) ? warm : afresh()
    const rho = top.estimate[p]
    if (!fixed.includes(p) && Math.abs(rho) > 0.9) {
      const edge = climb(
        top.estimate.map((value, j) => (j < p ? value : Math.sign(rho) * nearlyPerfect)),
        [...fixed, p],
      )
      if (isFinite(edge) && (Math.abs(rho) > nearlyPerfect || edge.value > top.value - 1e-8))
        return { theta: edge.estimate, logLikelihood: edge.value, isAtBoundary: true }
    }
    return isFinite(top) ? { theta: top.estimate, logLikelihood: top.value } : null
  }
  return {
    fit,
    clusters: {
      count: clusterCount(data),
      scores: (theta) => scoresOf(theta, starts),
      sensitivity: (theta, counts) => evaluate(data, distinct, weightsByCluster(counts), theta).information,
    },
    pairs: {
      count: kindOf.length,
      scores: (theta) => scoresOf(theta),
      sensitivity: (theta, byPair) => evaluate(data, distinct, weightsByPair(byPair), theta).information,
    },
    outerSensitivity: (theta) => evaluate(data, distinct, weightsByCluster(), theta, true).information,
  }
}

import { addCrossProducts } from '@main/numerics/cross-products'
import type { Matrix, Vector } from '@main/numerics/matrix'
import type { Band, BandReader } from './bands'
import type { LogLikelihood } from './mode'
import { crossOf, timesInto } from './passes'

/** P(category ≤ j) = G(threshold j − x'slopes j). Each row touches two thresholds, so a pass costs the same for any number. */
export interface Cumulative {
  x: Matrix
  p: number
  /** The columns with one slope, and those with a slope at each threshold. No other column is in the model. */
  shared: readonly number[]
  own: readonly number[]
  /** From 0. A row with -1 is left out. */
  category: Int32Array
  cuts: number
  readBand: BandReader
}

// The parameters are a block for each threshold (itself, then the slopes of `own`), and then the shared slopes.
export const blockWidth = ({ own }: Cumulative): number => 1 + own.length

/** The slope of every column of x: the shared ones alone, or with those of one threshold. */
export function slopesOf(model: Cumulative, theta: Vector, cut?: number): Vector {
  const width = blockWidth(model)
  const slopes = new Float64Array(model.p)
  model.shared.forEach((column, k) => (slopes[column] = theta[model.cuts * width + k]))
  if (cut !== undefined) model.own.forEach((column, k) => (slopes[column] = theta[cut * width + 1 + k]))
  return slopes
}

/** A draw from the normal approximation can put close thresholds out of order. */
export function sortedThresholds(model: Cumulative, theta: Vector): Vector {
  return new Float64Array(model.cuts).map((_, cut) => theta[cut * blockWidth(model)]).sort()
}

/** The thresholds that fit the shares of the categories, with no slopes. */
export function cumulativeStart(model: Cumulative, quantile: (probability: number) => number): Vector {
  const { category, cuts, shared } = model
  const counts = new Float64Array(cuts + 1)
  for (const each of category) if (each >= 0) counts[each]++
  const total = counts.reduce((a, b) => a + b)
  const start = new Float64Array(cuts * blockWidth(model) + shared.length)
  for (let cut = 0, below = 0; cut < cuts; cut++)
    start[cut * blockWidth(model)] = quantile((below += counts[cut]) / total)
  return start
}

/** By row: the derivatives of its log chance in its upper and lower limit, and minus the second derivatives. */
interface RowDerivatives {
  upper: Vector
  lower: Vector
  upperCurvature: Vector
  lowerCurvature: Vector
}

function addInformation(model: Cumulative, rows: RowDerivatives, information: Matrix): void {
  const { x, p, shared, own, category, cuts } = model
  const width = blockWidth(model)
  const [first, size] = [cuts * width, cuts * width + shared.length]
  const weights = new Float64Array(category.length)
  const mixed = new Float64Array(first * p)
  const z = new Float64Array(width).fill(1)
  for (let row = 0; row < category.length; row++) {
    const level = category[row]
    if (level < 0) continue
    const at = row * p
    const between = rows.upper[row] * rows.lower[row]
    for (let a = 1; a < width; a++) z[a] = -x[at + own[a - 1]]
    for (let cut = Math.max(0, level - 1); cut <= level && cut < cuts; cut++) {
      const curvature = cut === level ? rows.upperCurvature[row] : rows.lowerCurvature[row]
      weights[row] += curvature + between
      for (let a = 0; a < width; a++) {
        const parameter = cut * width + a
        const weight = (curvature + between) * z[a]
        for (let j = 0, to = parameter * p; j < p; j++) mixed[to + j] -= weight * x[at + j]
        for (let b = 0; b <= a; b++) information[parameter * size + cut * width + b] += curvature * z[a] * z[b]
        if (cut === level && cut > 0)
          for (let b = 0; b < width; b++) information[parameter * size + (cut - 1) * width + b] += between * z[a] * z[b]
      }
    }
  }
  const products = new Float64Array(p * p)
  addCrossProducts(products, x, p, category.length, weights)
  shared.forEach((column, k) => {
    const to = (first + k) * size
    for (let parameter = 0; parameter < first; parameter++) information[to + parameter] = mixed[parameter * p + column]
    for (let l = 0; l <= k; l++) information[to + first + l] = products[column * p + shared[l]]
  })
}

/** It reads `x` and `category` anew at each call. `shared` must ascend. */
export function cumulativeLikelihood(model: Cumulative): LogLikelihood {
  const { x, p, shared, own, category, cuts, readBand } = model
  const n = category.length
  const width = blockWidth(model)
  const [eta, pull, upper, lower, upperCurvature, lowerCurvature] = Array.from({ length: 6 }, () => new Float64Array(n))
  const band: Band = { chance: 0.5, logScale: 0.5, upper: 0.5, lower: 0.5, upperBend: 0.5, lowerBend: 0.5 }
  return (theta, gradient, information) => {
    timesInto(x, slopesOf(model, theta), eta)
    let value = 0
    let product = 1
    for (let row = 0; row < n; row++) {
      const level = category[row]
      if (level < 0) continue
      const above = level * width
      const below = above - width
      let high = level < cuts ? theta[above] - eta[row] : Infinity
      let low = level > 0 ? theta[below] - eta[row] : -Infinity
      for (let a = 1; a < width; a++) {
        if (level < cuts) high -= theta[above + a] * x[row * p + own[a - 1]]
        if (level > 0) low -= theta[below + a] * x[row * p + own[a - 1]]
      }
      if (!(high > low)) return -Infinity
      readBand(low, high, band)
      value += band.logScale
      // One logarithm serves many rows.
      if ((product *= band.chance) < 1e-200) {
        value += Math.log(product)
        product = 1
      }
      pull[row] = band.lower - band.upper
      if (level < cuts) gradient[above] += band.upper
      if (level > 0) gradient[below] -= band.lower
      for (let a = 1; a < width; a++) {
        if (level < cuts) gradient[above + a] -= band.upper * x[row * p + own[a - 1]]
        if (level > 0) gradient[below + a] += band.lower * x[row * p + own[a - 1]]
      }
      if (!information) continue
      upper[row] = band.upper
      lower[row] = -band.lower
      upperCurvature[row] = band.upper * (band.upper - band.upperBend)
      lowerCurvature[row] = band.lower * (band.lower + band.lowerBend)
    }
    const byColumn = crossOf(x, p, pull)
    shared.forEach((column, k) => (gradient[cuts * width + k] = byColumn[column]))
    if (information) addInformation(model, { upper, lower, upperCurvature, lowerCurvature }, information)
    return value + Math.log(product)
  }
}

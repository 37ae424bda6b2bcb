import { invertSymmetric } from '@main/numerics/cholesky'
import { addCrossProducts, crossProducts } from '@main/numerics/cross-products'
import {
  type Matrix,
  mirrorLower,
  plus,
  quadraticForm,
  range,
  scaled,
  submatrix,
  type Vector,
} from '@main/numerics/matrix'
import { findRoot } from '@main/numerics/roots'
import { sum } from '@main/numerics/summaries'
import { fitLinear } from '@main/models/glm/plain'
import { type ClusteredData, onlyCluster, withResiduals } from './data'
import type { Fit, Fitter } from './model'
import { isEmptied, residualCombination } from './normal-fit'

// A cluster of q equicorrelated rows has variance σ²{1 + (q - 1)ρ} along its mean, and σ²(1 - ρ) across it.

/** Products of z = (x, residual): within clusters, and of the means of the clusters of each size. */
interface Spread {
  within: Matrix
  bySize: { q: number; clusters: number; between: Matrix }[]
}

function spreadOf(data: ClusteredData, theta: Vector): Spread {
  const { starts } = data
  const [z, width] = [withResiduals(data, theta), data.p + 1]
  const bySize = new Map<number, Spread['bySize'][number]>()
  for (let c = 0; c + 1 < starts.length; c++) {
    const q = starts[c + 1] - starts[c]
    const rows = z.subarray(starts[c] * width, starts[c + 1] * width)
    const center = new Float64Array(width)
    rows.forEach((value, at) => (center[at % width] += value / q))
    rows.forEach((value, at) => (rows[at] = value - center[at % width]))
    const group = bySize.get(q) ?? { q, clusters: 0, between: new Float64Array(width * width) }
    addCrossProducts(group.between, scaled(center, Math.sqrt(q)), width, 1)
    group.clusters++
    bySize.set(q, group)
  }
  for (const { between } of bySize.values()) mirrorLower(between)
  return { within: crossProducts(z, width), bySize: [...bySize.values()] }
}

/** Σ z'R⁻¹z, with R a cluster's correlation matrix. */
function weightedProducts({ within, bySize }: Spread, rho: number): Matrix {
  return bySize.reduce(
    (total, { q, between }) => plus(total, between, 1 / (1 + (q - 1) * rho)),
    scaled(within, 1 / (1 - rho)),
  )
}

/** The best fit at one ρ, and the slope of the likelihood in ρ there. */
function fitAt(spread: Spread, rho: number, start: Vector, fixed: readonly number[]): (Fit & { slope: number }) | null {
  const p = start.length - 2
  if (spread.bySize.some(({ q }) => !(1 + (q - 1) * rho > 0))) return null
  const products = weightedProducts(spread, rho)
  const combination = residualCombination(products, fixed)
  if (!combination) return null
  const n = sum(spread.bySize.map(({ q, clusters }) => q * clusters))
  const squares = quadraticForm(products, combination)
  const variance = fixed.includes(p) ? start[p] : squares / n
  let deviance = n * Math.log(2 * Math.PI * variance) + squares / variance
  let rise = quadraticForm(spread.within, combination) / (variance * (1 - rho) ** 2)
  for (const { q, clusters, between } of spread.bySize) {
    const along = 1 + (q - 1) * rho
    deviance += clusters * (Math.log(along) + (q - 1) * Math.log(1 - rho))
    rise +=
      (q - 1) * (clusters * (1 / along - 1 / (1 - rho)) - quadraticForm(between, combination) / (variance * along ** 2))
  }
  const theta = Float64Array.of(...plus(start.subarray(0, p), combination, -1), variance, rho)
  return { theta, logLikelihood: -deviance / 2, slope: -rise / 2 }
}

/**
 * Climbs from independence to the first peak in ρ. The likelihood can be unbounded at the least ρ that the largest
 * cluster allows, so the highest point is not the one that is wanted.
 */
function fitSpread(spread: Spread, start: Vector, fixed: readonly number[]): Fit | null {
  if (fixed.includes(start.length - 1)) return fitAt(spread, start[start.length - 1], start, fixed)
  const largest = Math.max(...spread.bySize.map(({ q }) => q))
  const at = (logRatio: number): ReturnType<typeof fitAt> =>
    fitAt(spread, Math.expm1(logRatio) / (Math.expm1(logRatio) + largest), start, fixed)
  const slope = (logRatio: number): number => at(logRatio)?.slope ?? NaN
  const step = slope(0) < 0 ? -0.5 : 0.5
  for (let from = 0; Math.abs(from) < 26; from += step) {
    const root = findRoot(slope, from, from + step)
    if (root !== null) return at(root)
  }
  return null
}

/** Ordinary maximum likelihood for the equicorrelated normal model. */
export function fullLikelihood(data: ClusteredData): Fitter {
  const usable = (fit: Fit | null): Fit | null => (fit && fit.theta[data.p] > data.leastVariance ? fit : null)
  return {
    fit: ({
      start = Float64Array.of(...(fitLinear(data)?.estimate ?? new Float64Array(data.p)), 1, 0),
      fixed = [],
    } = {}) => usable(fitSpread(spreadOf(data, start), start, fixed)),
    leavingOut: (theta) => {
      const total = spreadOf(data, theta)
      return (cluster) => {
        const {
          within,
          bySize: [own],
        } = spreadOf(onlyCluster(data, cluster), theta)
        const bySize = total.bySize
          .map((group) =>
            group.q === own.q
              ? { q: own.q, clusters: group.clusters - 1, between: plus(group.between, own.between, -1) }
              : group,
          )
          .filter(({ clusters }) => clusters > 0)
        const rest = { within: plus(total.within, within, -1), bySize }
        return isEmptied(weightedProducts(rest, 0), weightedProducts(total, 0))
          ? null
          : usable(fitSpread(rest, theta, []))
      }
    },
  }
}

/** The inverse of the expected information, in which β is apart from σ² and ρ. */
export function fullCovariance(data: ClusteredData, theta: Vector): Matrix | null {
  const { p } = data
  const [spread, variance, rho, size] = [spreadOf(data, theta), theta[p], theta[p + 1], p + 2]
  const information = new Float64Array(size * size)
  submatrix(weightedProducts(spread, rho), range(p)).forEach(
    (value, at) => (information[Math.floor(at / p) * size + (at % p)] = value / variance),
  )
  for (const { q, clusters } of spread.bySize) {
    // The slopes in ρ of the logarithms of the two variances.
    const [along, across] = [(q - 1) / (1 + (q - 1) * rho), -1 / (1 - rho)]
    information[p * size + p] += (clusters * q) / (2 * variance ** 2)
    information[(p + 1) * size + p] += (clusters * (along + (q - 1) * across)) / (2 * variance)
    information[size * size - 1] += (clusters * (along ** 2 + (q - 1) * across ** 2)) / 2
  }
  return invertSymmetric(information)
}

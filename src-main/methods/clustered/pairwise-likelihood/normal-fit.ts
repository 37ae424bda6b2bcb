import { cholesky, solveFactored } from '@main/numerics/cholesky'
import { crossProducts, mixedProducts } from '@main/numerics/cross-products'
import { type Matrix, plus, quadraticForm, range, sizeOf, submatrix, type Vector } from '@main/numerics/matrix'
import { findRoot } from '@main/numerics/roots'
import { sum } from '@main/numerics/summaries'
import { type ClusteredData, type Pairs, withResiduals } from './data'
import type { Fit } from './model'

/** For each row, the total weight of its pairs, and the weighted sum of its partners' values. */
interface Partners {
  degrees: Vector
  sums: Matrix
}

/** Of values with `width` columns, when all pairs of a cluster weigh the same. It costs O(rows), not O(pairs). */
export function partnersByCluster(
  { starts, isAdjacent }: ClusteredData,
  weights: Vector,
): (values: Matrix, width: number) => Partners {
  return (values, width) => {
    const [degrees, sums] = [new Float64Array(values.length / width), new Float64Array(values.length)]
    for (let c = 0; c + 1 < starts.length; c++) {
      const from = starts[c]
      const to = starts[c + 1]
      for (let i = from; i < to; i++)
        degrees[i] = weights[c] * (isAdjacent ? Number(i > from) + Number(i + 1 < to) : to - from - 1)
      for (let j = 0; j < width; j++) {
        let total = 0
        for (let i = from; i < to; i++) total += values[i * width + j]
        for (let i = from, at = from * width + j; i < to; i++, at += width)
          sums[at] =
            weights[c] *
            (isAdjacent
              ? (i > from ? values[at - width] : 0) + (i + 1 < to ? values[at + width] : 0)
              : total - values[at])
      }
    }
    return { degrees, sums }
  }
}

export function partnersByPair(
  { first, second }: Pairs,
  weights?: Vector,
): (values: Matrix, width: number) => Partners {
  return (values, width) => {
    const [degrees, sums] = [new Float64Array(values.length / width), new Float64Array(values.length)]
    for (let k = 0; k < first.length; k++) {
      const weight = weights ? weights[k] : 1
      if (weight === 0) continue
      const a = first[k]
      const b = second[k]
      degrees[a] += weight
      degrees[b] += weight
      for (let j = 0; j < width; j++) {
        sums[a * width + j] += weight * values[b * width + j]
        sums[b * width + j] += weight * values[a * width + j]
      }
    }
    return { degrees, sums }
  }
}

/** All that the normal pairwise likelihood needs of the data: sums over pairs of z = (x, the residual at some β). */
export interface Moments {
  /** Σ w (z₁z₁' + z₂z₂'). */
  own: Matrix
  /** Σ w (z₁z₂' + z₂z₁'). */
  cross: Matrix
  weight: number
}

export function momentsOf(
  data: ClusteredData,
  theta: Vector,
  partnersOf: (values: Matrix, width: number) => Partners,
): Moments {
  const [z, width] = [withResiduals(data, theta), data.p + 1]
  const { degrees, sums } = partnersOf(z, width)
  return { own: crossProducts(z, width, degrees), cross: mixedProducts(z, sums, width), weight: sum(degrees) / 2 }
}

/** Generalised least squares from the products of z: the vector (-Δβ, 1), whose product with z is the new residual. */
export function residualCombination(products: Matrix, fixed: readonly number[]): Vector | null {
  const p = sizeOf(products) - 1
  const free = range(p).filter((j) => !fixed.includes(j))
  const factor = cholesky(submatrix(products, free), 1e-12)
  if (!factor) return null
  const combination = new Float64Array(p + 1).fill(1, p)
  solveFactored(factor, submatrix(products, free, [p])).forEach((change, k) => (combination[free[k]] = -change))
  return combination
}

/** Whether taking a cluster's products from the total left only rounding error in some column. */
export function isEmptied(rest: Matrix, total: Matrix): boolean {
  const size = sizeOf(total)
  return range(size).some((j) => rest[j * (size + 1)] < 1e-10 * total[j * (size + 1)])
}

/** The best ρ for a given σ². The cubic has one root with the sign of the cross products, and that is the maximum. */
function correlationAt(variance: number, squares: number, products: number, weight: number): number {
  const slope = (rho: number): number =>
    weight * rho * (1 - rho * rho) + ((products * (1 + rho * rho)) / 2 - rho * squares) / variance
  return findRoot(slope, 0, products < 0 ? -1 : 1, 1e-15) ?? NaN
}

/** Alternates β with the variances, from independence. `moments` are taken at `start`. Null if the fit is singular. */
export function fitMoments(
  { own, cross, weight }: Moments,
  start: Vector,
  fixed: readonly number[],
  leastVariance: number,
): Fit | null {
  const p = start.length - 2
  const [isVarianceFixed, isRhoFixed] = [fixed.includes(p), fixed.includes(p + 1)]
  let rho = isRhoFixed ? start[p + 1] : 0
  for (let iteration = 0, lastChange = Infinity; iteration < 10_000; iteration++) {
    const combination = residualCombination(plus(own, cross, -rho), fixed)
    if (!combination) return null
    const [squares, products] = [quadraticForm(own, combination), quadraticForm(cross, combination)]
    const next = isRhoFixed
      ? rho
      : isVarianceFixed
        ? correlationAt(start[p], squares, products, weight)
        : products / squares
    const k = 1 - next * next
    if (!(k > 1e-12)) return null
    const change = Math.abs(next - rho) / k
    rho = next
    // Rounding can stop the changes from shrinking before they reach the tolerance.
    if (change < 1e-13 || (change >= lastChange && change * k < 1e-10 && change < 1e-5)) {
      const spread = (squares - rho * products) / k
      const variance = isVarianceFixed ? start[p] : spread / (2 * weight)
      if (!(variance > leastVariance)) return null
      return {
        theta: Float64Array.of(...plus(start.subarray(0, p), combination, -1), variance, rho),
        logLikelihood: -weight * Math.log(2 * Math.PI * variance * Math.sqrt(k)) - spread / (2 * variance),
      }
    }
    lastChange = change
  }
  return null
}

/** The normal pairwise fit. Moments lose digits when taken far from the solution, so β is first brought near it. */
export function fitNormal(
  data: ClusteredData,
  partnersOf: (values: Matrix, width: number) => Partners,
  start: Vector = new Float64Array(data.p + 2),
  fixed: readonly number[] = [],
): Fit | null {
  const { p } = data
  const anchor = start.slice()
  for (let pass = 0; ; pass++) {
    const moments = momentsOf(data, anchor, partnersOf)
    const combination = residualCombination(moments.own, fixed)
    if (!combination) return null
    if (pass === 2 || quadraticForm(moments.own, combination) > 1e-2 * moments.own[(p + 1) ** 2 - 1])
      return fitMoments(moments, anchor, fixed, data.leastVariance)
    for (let j = 0; j < p; j++) anchor[j] -= combination[j]
  }
}

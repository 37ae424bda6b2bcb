import { dot, plus, range, scaled, type Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'

// Each function takes the pairs (a, b, c, d) in which both, only the case, only the control and neither are exposed.

/** A log odds ratio, its gradient in the four counts, and its weight on the pooled side. */
export interface TableEstimate {
  beta: number
  gradient: Vector
  weight: number
}

/** The multinomial delta method. */
export function deltaCovariance(counts: Vector, g: Vector, h: Vector): number {
  return sum(counts.map((count, k) => count * g[k] * h[k])) - (dot(counts, g) * dot(counts, h)) / sum(counts)
}

export function conditional([, b, c]: Vector): TableEstimate {
  return { beta: Math.log(b / c), gradient: Float64Array.of(0, 1 / b, -1 / c, 0), weight: 0 }
}

/** The cross-products N₁ and N₀ of the table of people, with their gradients. */
function unmatchedProducts([a, b, c, d]: Vector): { n1: number; n0: number; slope1: Vector; slope0: Vector } {
  return {
    n1: (a + b) * (b + d),
    n0: (a + c) * (c + d),
    slope1: Float64Array.of(b + d, a + 2 * b + d, 0, a + b),
    slope0: Float64Array.of(c + d, 0, a + 2 * c + d, a + c),
  }
}

export function pooled(counts: Vector): TableEstimate {
  const { n1, n0, slope1, slope0 } = unmatchedProducts(counts)
  return { beta: Math.log(n1 / n0), gradient: plus(scaled(slope1, 1 / n1), slope0, -1 / n0), weight: 1 }
}

/** Its gradient runs through the weight too. */
export function liangZeger(counts: Vector): TableEstimate {
  const [a, b, c, d] = counts
  if (b * c >= a * d) return pooled(counts)
  const weight = (b * c) / (a * d)
  const weightSlope = [-weight / a, weight / b, weight / c, -weight / d]
  const pairs = sum(counts)
  const { n1, n0, slope1, slope0 } = unmatchedProducts(counts)
  const logBlend = (cell: number, product: number, productSlope: Vector): { value: number; gradient: Vector } => {
    const blend = (1 - weight) * counts[cell] + (weight * product) / pairs
    const gradient = productSlope.map(
      (slope, k) =>
        (1 - weight) * Number(k === cell) +
        weightSlope[k] * (product / pairs - counts[cell]) +
        (weight * (slope - product / pairs)) / pairs,
    )
    return { value: Math.log(blend), gradient: scaled(gradient, 1 / blend) }
  }
  const [top, bottom] = [logBlend(1, n1, slope1), logBlend(2, n0, slope0)]
  return { beta: top.value - bottom.value, gradient: plus(top.gradient, bottom.gradient, -1), weight }
}

const withinUnit = (weight: number): number => Math.min(1, Math.max(0, weight))

/** The weighted mean of the two log odds ratios with the least estimated mean squared error. */
export function kalish(counts: Vector): TableEstimate {
  const [matched, unmatched] = [conditional(counts), pooled(counts)]
  const [gap, gapSlope] = [matched.beta - unmatched.beta, plus(matched.gradient, unmatched.gradient, -1)]
  const squaredGap = deltaCovariance(counts, gapSlope, gapSlope) + gap * gap
  const weight = squaredGap < 1e-12 ? 0 : withinUnit(deltaCovariance(counts, matched.gradient, gapSlope) / squaredGap)
  return { beta: matched.beta - weight * gap, gradient: plus(matched.gradient, gapSlope, -weight), weight }
}

/** The W from 0 to 1 that minimises (1 - W)²A + 2W(1 - W)B + W²E. */
export function changLiangWeight(matched: number, cross: number, unmatched: number): number {
  const curvature = matched - 2 * cross + unmatched
  return curvature > 0 ? withinUnit((matched - cross) / curvature) : Number(unmatched < matched)
}

/** The exact multinomial mean of (N₁ - ψN₀)², from the moments of a sum over ordered pairs of pairs. */
export function meanSquaredImbalance(counts: Vector, oddsRatio: number): number {
  const pairs = sum(counts)
  const shares = scaled(counts, 1 / pairs)
  const [caseExposed, controlExposed] = [
    [1, 1, 0, 0],
    [1, 0, 1, 0],
  ]
  const kernel = (k: number, l: number): number =>
    caseExposed[k] * (1 - controlExposed[l]) - oddsRatio * (1 - caseExposed[k]) * controlExposed[l]
  const symmetric = (k: number, l: number): number => (kernel(k, l) + kernel(l, k)) / 2
  const meanOf = (term: (k: number) => number): number => dot(shares, range(4).map(term))
  const projected = (k: number): number => meanOf((l) => symmetric(k, l))
  const [two, three, four] = [2, 3, 4].map((count) => range(count).reduce((ways, used) => ways * (pairs - used), 1))
  return (
    four * meanOf(projected) ** 2 +
    4 * three * meanOf((k) => projected(k) ** 2) +
    two * (2 * meanOf((k) => meanOf((l) => symmetric(k, l) ** 2)) + 4 * meanOf((k) => kernel(k, k) * projected(k))) +
    pairs * meanOf((k) => kernel(k, k) ** 2)
  )
}

/** Chang and Liang (1994), Appendix II. The weight is found once, and probabilities are averaged, as in their Table 2. */
export function changLiang(counts: Vector): TableEstimate {
  const [, b, c] = counts
  const [pairs, oddsRatio] = [sum(counts), b / c]
  const { n1, n0 } = unmatchedProducts(counts)
  const slope = oddsRatio / (1 + oddsRatio) ** 2
  const cross = 1 / (slope * (((pairs - 1) * (n1 + n0)) / pairs + b + c))
  const unmatched = (cross / (1 + oddsRatio)) ** 2 * meanSquaredImbalance(counts, oddsRatio)
  const weight = changLiangWeight(1 / (slope * (b + c)), cross, unmatched)

  const [forCase, forControl] = [
    ((1 - weight) * b) / (b + c) + (weight * n1) / (n1 + n0),
    ((1 - weight) * c) / (b + c) + (weight * n0) / (n1 + n0),
  ]
  const gradient = plus(
    scaled(conditional(counts).gradient, (1 - weight) * slope),
    pooled(counts).gradient,
    (weight * n1 * n0) / (n1 + n0) ** 2,
  )
  return { beta: Math.log(forCase / forControl), gradient: scaled(gradient, 1 / (forCase * forControl)), weight }
}

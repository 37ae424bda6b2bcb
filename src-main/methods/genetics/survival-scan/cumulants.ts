import type { Vector } from '@main/numerics/matrix'
import { sorted } from '@main/numerics/summaries'

/**
 * The residuals' empirical cumulant function K0 for z ≥ 0, as z · edge + k(z), where k(z) = log mean exp(-z · gap) and a
 * gap is a residual's distance below the largest. No exponent is then positive, and k stays between -log n and 0.
 */
export interface Side {
  edge: number
  /** The distinct gaps in ascending order, and the share of the rows at each. */
  gaps: Vector
  shares: Vector
  /** The knots are evenly spaced in asinh(z · spread). */
  spread: number
  knots: Vector
  /** Six for each interval: the quintic with the value and two derivatives of k at both ends. */
  polynomials: Vector
}

/** K0 for z ≥ 0, and that of the negated residuals, which is K0 for z ≤ 0. Plain data. */
export interface Cumulants {
  upper: Side
  lower: Side
}

const knotStep = 0.06
const knotCount = 240
/** A term this many powers of e below the first is lost to rounding, even if every row has one. */
const negligibleExponent = 55

/** Writes k, k' and k'' from the residuals themselves. The variance is built up about the running mean. */
function evaluateExactly({ gaps, shares }: Pick<Side, 'gaps' | 'shares'>, z: number, into: Vector): void {
  let total = 0
  let mean = 0
  let squares = 0
  for (let i = 0; i < gaps.length && z * gaps[i] < negligibleExponent; i++) {
    const weight = shares[i] * Math.exp(-z * gaps[i])
    const deviation = gaps[i] - mean
    total += weight
    mean += (deviation * weight) / total
    squares += weight * deviation * (gaps[i] - mean)
  }
  into[0] = Math.log(total)
  into[1] = -mean
  into[2] = squares / total
}

function sideOf(residuals: Vector): Side {
  const descending = sorted(residuals).reverse()
  const [edge, n] = [descending[0], descending.length]
  const gaps: number[] = []
  const counts: number[] = []
  descending.forEach((residual, i) => {
    if (residual === descending[i - 1]) counts[counts.length - 1]++
    else counts[gaps.push(edge - residual) - 1] = 1
  })
  const rows = { gaps: Float64Array.from(gaps), shares: Float64Array.from(counts, (count) => count / n) }
  const spread = edge - descending[n - 1]
  const knots = new Float64Array(knotCount).map((_, k) => Math.sinh(k * knotStep) / spread)
  const polynomials = new Float64Array(6 * (knotCount - 1))
  const [left, right] = [new Float64Array(3), new Float64Array(3)]
  evaluateExactly(rows, 0, right)
  for (let k = 0; k + 1 < knotCount; k++) {
    left.set(right)
    evaluateExactly(rows, knots[k + 1], right)
    const width = knots[k + 1] - knots[k]
    const [c0, c1, c2] = [left[0], left[1] * width, (left[2] * width * width) / 2]
    const [value, slope, bend] = [
      right[0] - c0 - c1 - c2,
      right[1] * width - c1 - 2 * c2,
      right[2] * width * width - 2 * c2,
    ]
    polynomials.set(
      [c0, c1, c2, 10 * value - 4 * slope + bend / 2, -15 * value + 7 * slope - bend, 6 * value - 3 * slope + bend / 2],
      6 * k,
    )
  }
  return { ...rows, edge, spread, knots, polynomials }
}

export function cumulantsOf(residuals: Vector): Cumulants {
  return { upper: sideOf(residuals), lower: sideOf(residuals.map((residual) => -residual)) }
}

/** Writes k, k' and k'' at z ≥ 0. */
export function evaluate(side: Side, z: number, into: Vector): void {
  const { knots, polynomials: c } = side
  const x = z * side.spread
  // Most genotypes are close to their mean, and so fall in the first interval.
  const k = z < knots[1] ? 0 : Math.floor(Math.log(x + Math.sqrt(x * x + 1)) / knotStep)
  if (!(k + 1 < knotCount)) return evaluateExactly(side, z, into)
  const perWidth = 1 / (knots[k + 1] - knots[k])
  const s = (z - knots[k]) * perWidth
  const at = 6 * k
  into[0] = c[at] + s * (c[at + 1] + s * (c[at + 2] + s * (c[at + 3] + s * (c[at + 4] + s * c[at + 5]))))
  into[1] = perWidth * (c[at + 1] + s * (2 * c[at + 2] + s * (3 * c[at + 3] + s * (4 * c[at + 4] + s * 5 * c[at + 5]))))
  into[2] =
    perWidth * perWidth * Math.max(0, 2 * c[at + 2] + s * (6 * c[at + 3] + s * (12 * c[at + 4] + s * 20 * c[at + 5])))
}

import { logSumExp } from '@main/numerics/logistic'
import type { Vector } from '@main/numerics/matrix'
import { logSaddlepointTail } from '@main/numerics/log-tails'
import { type Cumulants, evaluate } from './cumulants'

/** A variant's centred genotypes, with the number of rows at each value. Without `counts`, each is one row's. */
export interface Centered {
  values: Vector
  counts?: Vector
}

const point = new Float64Array(3)

/** log T(a), the upper tail of Σ a R at `score`, which is above 0. NaN if the search fails. */
function upperTail(
  { upper, lower }: Cumulants,
  { values, counts }: Centered,
  score: number,
  start: number,
): { log: number; root?: number } {
  let furthest = 0
  for (let i = 0; i < values.length; i++)
    furthest += (counts ? counts[i] : 1) * Math.abs(values[i]) * (values[i] > 0 ? upper : lower).edge
  if (score >= furthest * (1 - 1e-12)) return { log: -Infinity }
  let [t, low, high] = [start, 0, Infinity]
  for (let step = 0; step < 200; step++) {
    let cumulant = furthest * t
    let slope = furthest
    let curvature = 0
    for (let i = 0; i < values.length; i++) {
      const size = Math.abs(values[i])
      const count = counts ? counts[i] : 1
      evaluate(values[i] > 0 ? upper : lower, size * t, point)
      cumulant += count * point[0]
      slope += count * size * point[1]
      curvature += count * size * size * point[2]
    }
    const move = (score - slope) / curvature
    if (Math.abs(move) < 1e-6 * t || high - low < 1e-12 * t)
      return { log: logSaddlepointTail(score, t, cumulant, curvature), root: t }
    if (slope < score) low = t
    else high = t
    // K' can grow exponentially, and Newton's step for its logarithm then goes much further.
    const next = slope > 2 * score ? t - (slope * Math.log(slope / score)) / curvature : t + move
    t = next > low && next < Math.min(high, 4 * t) ? next : high === Infinity ? 4 * t : (low + high) / 2
  }
  return { log: NaN }
}

export interface TwoSided {
  logP: number
  /** Each tail's saddlepoint, where it has one. */
  roots?: (number | undefined)[]
}

/** The upper tail at |S| plus the lower tail at -|S| (Bi et al. 2020). The roots of a like problem make a good start. */
export function saddlepointP(
  cumulants: Cumulants,
  centered: Centered,
  score: number,
  variance: number,
  starts?: TwoSided['roots'],
): TwoSided {
  const mirrored = { upper: cumulants.lower, lower: cumulants.upper }
  const size = Math.abs(score)
  const tails = [cumulants, mirrored].map((each, k) => upperTail(each, centered, size, starts?.[k] ?? size / variance))
  return { logP: Math.min(0, logSumExp(tails.map(({ log }) => log))), roots: tails.map(({ root }) => root) }
}

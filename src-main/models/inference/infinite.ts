import type { Estimate } from '@shared/result'
import { chiSquareP } from '@main/numerics/chi-square'
import { divergences, type WorstConstraint } from '@main/numerics/cone'
import { criticalZ } from '@main/numerics/normal'
import { findRootFrom } from '@main/numerics/roots'

/** The positions of the coefficients that have no finite estimate, each with its sign (0: the data do not settle it). */
export function signsOfInfinite(p: number, worst: WorstConstraint): Map<number, number> {
  const signs = { up: 1, down: -1, either: 0 }
  const found = divergences(p, worst)
  return new Map(found.flatMap((divergence, j) => (divergence === 'finite' ? [] : [[j, signs[divergence]] as const])))
}

/**
 * An infinite estimate, with the profile limit on its finite side and the likelihood ratio test. `deviance` is twice the
 * drop of the supremum when the coefficient is held, and the search for the limit starts with a step of `stride`.
 */
export function infiniteEstimate(
  deviance: (held: number) => number,
  sign: number,
  level: number,
  stride: number,
): Estimate {
  const atZero = deviance(0)
  const p = Number.isNaN(atZero) ? null : chiSquareP(atZero, 1)
  if (sign === 0) return { estimate: null, se: Infinity, lower: -Infinity, upper: Infinity, p }
  const cutoff = criticalZ(level) ** 2
  const limit = findRootFrom((held) => deviance(held) - cutoff, 0, (atZero > cutoff ? sign : -sign) * stride, 1e-10)
  const [lower, upper] = sign > 0 ? [limit, Infinity] : [-Infinity, limit]
  return { estimate: sign * Infinity, se: Infinity, lower, upper, p }
}

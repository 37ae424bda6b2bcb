import { criticalZ, normalCdf, normalDensity, twoSidedNormalP } from '@main/numerics/normal'
import { findRootFrom } from '@main/numerics/roots'
import { extent, sum } from '@main/numerics/summaries'

// Inference on the place of a jump, in an exposure or in time, that was chosen among ordered candidates.

/** Log likelihoods this close are equal. */
const tie = 1e-8

/** The first candidate that has the highest log likelihood. */
export function firstBest(values: readonly number[]): number {
  const [, top] = extent(values)
  return values.findIndex((value) => value > top - tie)
}

/** How far the log likelihood falls at the limits of a jump's place (Siegmund 1988). The chi-square does not apply. */
export const jumpDrop = (level: number): number => -Math.log(1 - Math.sqrt(level))

/**
 * The positions of the limits among `count` candidates, given the first and the last that are within `jumpDrop` of the
 * top. A jump anywhere before the next candidate fits as the last one does, so the interval runs on to that.
 */
export function jumpLimits(
  first: number,
  last: number,
  count: number,
): { lower: number; upper: number; isOpen: boolean } {
  return { lower: first, upper: Math.min(count - 1, last + 1), isOpen: first === 0 || last === count - 1 }
}

/**
 * The chance that the largest |Z| of the candidates exceeds `z` when there is no jump (Siegmund and Yakir 2007).
 * `correlations` are those of neighbouring candidates' scores; NaN marks a pair with no information.
 */
export function jumpSearchP(z: number, correlations: readonly number[]): number {
  if (!(z > 0)) return 1
  const crossings = correlations
    .filter((correlation) => Math.abs(correlation) < 1 - 1e-12)
    .map((correlation) => {
      // Independent neighbours have an infinite distance, at which the term tends to 2/z².
      const distance = -2 * Math.log(Math.max(Math.abs(correlation), Number.MIN_VALUE))
      const h = (z * Math.sqrt(distance)) / 2
      const overshoot = (normalCdf(h) - 0.5) / (h * (h * normalCdf(h) + normalDensity(h)))
      return distance * overshoot
    })
  return -Math.expm1(Math.log1p(-twoSidedNormalP(z)) - z * normalDensity(z) * sum(crossings))
}

/** What takes the place of 1.96 in limits that allow for the search. */
export function jumpCriticalValue(level: number, correlations: readonly number[]): number {
  const plain = criticalZ(level)
  const excess = (z: number): number => jumpSearchP(z, correlations) - (1 - level)
  return excess(plain) > 1e-12 ? (findRootFrom(excess, plain, 0.5) ?? NaN) : plain
}

import gammaln from '@stdlib/math-base-special-gammaln'
import { normalCdf, normalQuantile } from '@main/numerics/normal'
import { findRoot } from '@main/numerics/roots'

export interface Plan {
  controlExposure: number
  controlsPerCase: number
  correlation: number
  alpha: number
  sides: number
}

/** What one matched set brings to the score test, at one odds ratio (Dupont 1988). */
export interface SetMoments {
  caseExposure: number
  discordantProportion: number
  /** How far the score's mean lies from 0. */
  shift: number
  /** The score's critical value, from its spread under no effect; and its true spread. */
  critical: number
  spread: number
}

function binomialProbability(k: number, trials: number, p: number): number {
  if (p === 0 || p === 1) return Number(k === p * trials)
  const logWays = gammaln(trials + 1) - gammaln(k + 1) - gammaln(trials - k + 1)
  return Math.exp(logWays + k * Math.log(p) + (trials - k) * Math.log1p(-p))
}

/** Undefined if no population has this correlation together with these proportions exposed. */
export function setMoments(plan: Plan, oddsRatio: number): SetMoments | undefined {
  const { controlExposure: p0, controlsPerCase: controls, correlation, alpha, sides } = plan
  const tilt = correlation * (oddsRatio - 1)
  const root = Math.sqrt(tilt * tilt + 4 * oddsRatio)
  // The root of the unmatched odds ratio, in the form that does not cancel.
  const r = tilt > 0 ? (2 * oddsRatio) / (root + tilt) : (root - tilt) / 2
  const [p1, q1] = [r * r * p0, 1 - p0].map((odds) => odds / (1 - p0 + r * r * p0))
  const covariance = correlation * Math.sqrt(p1 * q1 * p0 * (1 - p0))
  const [ifExposed, ifUnexposed] = [p0 + covariance / p1, p0 - covariance / q1]
  if (![ifExposed, ifUnexposed].every((p) => p >= 0 && p <= 1)) return undefined

  let [discordantProportion, shift, nullVariance, variance] = [0, 0, 0, 0]
  for (let k = 1; k <= controls; k++) {
    const share =
      p1 * binomialProbability(k - 1, controls, ifExposed) + q1 * binomialProbability(k, controls, ifUnexposed)
    const [atNull, atTruth] = [1, oddsRatio].map((ratio) => (k * ratio) / (k * ratio + controls + 1 - k))
    discordantProportion += share
    shift += share * (atTruth - atNull)
    nullVariance += share * atNull * (1 - atNull)
    variance += share * atTruth * (1 - atTruth)
  }
  const critical = -normalQuantile(alpha / sides) * Math.sqrt(nullVariance)
  return { caseExposure: p1, discordantProportion, shift: Math.abs(shift), critical, spread: Math.sqrt(variance) }
}

export function powerOf({ shift, critical, spread }: SetMoments, cases: number): number {
  return normalCdf((Math.sqrt(cases) * shift - critical) / spread)
}

/** Not rounded. */
export function casesFor({ shift, critical, spread }: SetMoments, power: number): number {
  return ((critical + normalQuantile(power) * spread) / shift) ** 2
}

/** Rounding error must not add a case to a number that is whole. */
export const wholeCases = (cases: number): number => Math.ceil(cases * (1 - 1e-12))

const searchStep = 0.05
const searchSteps = 200

/**
 * The odds ratio nearest to 1 on one side that has the power. The power need not keep rising, so the search is by small
 * steps. `impossible` means that a negative correlation rules out the odds ratios where it would lie.
 */
export function detectableOddsRatio(
  plan: Plan,
  cases: number,
  power: number,
  side: 1 | -1,
): number | 'unreached' | 'impossible' {
  const surplus = (distance: number): number => {
    const moments = setMoments(plan, Math.exp(side * distance))
    return moments ? powerOf(moments, cases) - power : NaN
  }
  let isEverImpossible = Number.isNaN(surplus(0))
  for (let step = 1; step <= searchSteps; step++) {
    const here = surplus(step * searchStep)
    isEverImpossible ||= Number.isNaN(here)
    if (!(here >= 0)) continue
    const distance = findRoot(surplus, (step - 1) * searchStep, step * searchStep)
    return distance === null ? 'impossible' : Math.exp(side * distance)
  }
  return isEverImpossible ? 'impossible' : 'unreached'
}

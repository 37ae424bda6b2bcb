import betainc from '@stdlib/math-base-special-betainc'
import type { Estimate } from '@shared/result'
import { wald } from '@main/models/inference/coefficients'
import { chiSquareQuantile } from '@main/numerics/chi-square-quantile'
import { exactLimits, tailWeights } from '@main/numerics/exact-limits'
import { gammaTail } from '@main/numerics/incomplete-gamma'
import { expit } from '@main/numerics/logistic'
import { extent, sum } from '@main/numerics/summaries'
import type { Tally } from './cells'

const gammaQuantile = (p: number, shape: number): number => (shape > 0 ? chiSquareQuantile(p, 2 * shape) / 2 : 0)

/** Garwood's limits of a Poisson mean. */
function poissonLimits(events: number, level: number): [lower: number, upper: number] {
  return [gammaQuantile((1 - level) / 2, events), gammaQuantile((1 + level) / 2, events + 1)]
}

export function rateOf({ events, time }: Tally, per: number, level: number): Estimate | undefined {
  if (time === 0) return undefined
  const [lower, upper] = poissonLimits(events, level).map((limit) => (per * limit) / time)
  return { estimate: (per * events) / time, se: (per * Math.sqrt(events)) / time, lower, upper }
}

/** On the log scale. */
export function smrOf(observed: number, expected: number, level: number): Estimate | undefined {
  if (expected === 0) return undefined
  const [lower, upper] = poissonLimits(observed, level).map((limit) => Math.log(limit / expected))
  const atMost = gammaTail(expected, observed + 1, 'upper')
  const atLeast = observed === 0 ? 1 : gammaTail(expected, observed, 'lower')
  return { estimate: Math.log(observed / expected), lower, upper, p: Math.min(1, 2 * Math.min(atMost, atLeast)) }
}

const hasRatio = (group: Tally, reference: Tally): boolean =>
  group.time > 0 && reference.time > 0 && group.events + reference.events > 0

const logRatio = (group: Tally, reference: Tally): number =>
  Math.log(group.events / group.time) - Math.log(reference.events / reference.time)

export function waldRatio(group: Tally, reference: Tally, level: number): Estimate | undefined {
  if (!hasRatio(group, reference)) return undefined
  return wald(logRatio(group, reference), Math.sqrt(1 / group.events + 1 / reference.events), level)
}

/** Given the events of both groups, those of one are binomial: these are Clopper and Pearson's limits. */
export function exactRatio(group: Tally, reference: Tally, level: number): Estimate | undefined {
  if (!hasRatio(group, reference)) return undefined
  const [a, b] = [group.events, reference.events]
  const offset = Math.log(group.time / reference.time)
  const model = {
    tails: (beta: number): { below: number; above: number } => ({
      below: b === 0 ? 1 : betainc(expit(-beta - offset), b, a + 1),
      above: a === 0 ? 1 : betainc(expit(beta + offset), a, b + 1),
    }),
    isLowest: a === 0,
    isHighest: b === 0,
    start: Math.log((a + 1) / (b + 1)) - offset,
    scale: Math.sqrt(1 / (a + 1) + 1 / (b + 1)),
  }
  return { estimate: logRatio(group, reference), ...exactLimits(model, tailWeights.exact, level) }
}

/** With no events the variance is 0, and limits would claim certainty. */
export function waldDifference(difference: number, variance: number, per: number, level: number): Estimate {
  return variance > 0 ? wald(per * difference, per * Math.sqrt(variance), level) : { estimate: per * difference }
}

export interface WeightedRate {
  rate: number
  variance: number
  /** The most that one further event could add to the rate. */
  largestStep: number
}

/** Every band must have time, and the weights add up to 1. */
export function weightedRate(bands: readonly Tally[], weights: readonly number[]): WeightedRate {
  const steps = bands.map(({ time }, band) => weights[band] / time)
  return {
    rate: sum(bands.map(({ events }, band) => events * steps[band])),
    variance: sum(bands.map(({ events }, band) => events * steps[band] ** 2)),
    largestStep: extent(steps)[1],
  }
}

/** Fay and Feuer (1997). */
export function gammaInterval({ rate, variance, largestStep }: WeightedRate, per: number, level: number): Estimate {
  const limit = (p: number, mean: number, spread: number): number =>
    mean > 0 ? (per * gammaQuantile(p, mean ** 2 / spread) * spread) / mean : 0
  return {
    estimate: per * rate,
    se: per * Math.sqrt(variance),
    lower: limit((1 - level) / 2, rate, variance),
    upper: limit((1 + level) / 2, rate + largestStep, variance + largestStep ** 2),
  }
}

export function weightedRatio(group: WeightedRate, reference: WeightedRate, level: number): Estimate | undefined {
  if (group.rate + reference.rate === 0) return undefined
  const variance = group.variance / group.rate ** 2 + reference.variance / reference.rate ** 2
  return wald(Math.log(group.rate / reference.rate), Math.sqrt(variance), level)
}

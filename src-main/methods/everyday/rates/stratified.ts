import type { Estimate } from '@shared/result'
import { wald } from '@main/models/inference/coefficients'
import { independentColumns, inverseQuadraticForm } from '@main/numerics/cholesky'
import { expit } from '@main/numerics/logistic'
import { range, submatrix, subvector } from '@main/numerics/matrix'
import { findRootFrom } from '@main/numerics/roots'
import { sum } from '@main/numerics/summaries'
import { type Tally, totalOf } from './cells'
import { waldDifference } from './intervals'

/** One stratum: a events in time y1 in a group, and b in y0 in the reference. Both times are above 0. */
export type Pair = Record<'a' | 'y1' | 'b' | 'y0', number>

/** A stratum's tallies, by the code of their group. A group with no rows there has no entry. */
export type ByGroup = ReadonlyMap<number, Tally>

export interface ChiSquare {
  chiSquare: number
  df: number
}

/** Greenland and Robins (1985). */
export function mantelHaenszel(
  pairs: readonly Pair[],
  per: number,
  level: number,
): { ratio?: Estimate; difference?: Estimate } {
  if (pairs.length === 0) return {}
  const total = (term: (pair: Pair, y: number) => number): number =>
    sum(pairs.map((pair) => term(pair, pair.y1 + pair.y0)))
  const above = total(({ a, y0 }, y) => (a * y0) / y)
  const below = total(({ b, y1 }, y) => (b * y1) / y)
  const ratioVariance = total(({ a, b, y1, y0 }, y) => ((a + b) * y1 * y0) / y ** 2) / (above * below)
  const weight = total(({ y1, y0 }, y) => (y1 * y0) / y)
  const differenceVariance = total(({ a, b, y1, y0 }, y) => (a * y0 ** 2 + b * y1 ** 2) / y ** 2) / weight ** 2
  return {
    ratio: above + below > 0 ? wald(Math.log(above / below), Math.sqrt(ratioVariance), level) : undefined,
    difference: waldDifference((above - below) / weight, differenceVariance, per, level),
  }
}

/** Pearson's test about the maximum likelihood common ratio. `smallShare` is the share of fitted counts below 5. */
export function homogeneity(given: readonly Pair[]): (ChiSquare & { smallShare: number }) | undefined {
  const pairs = given.filter(({ a, b }) => a + b > 0)
  if (pairs.length < 2 || pairs.every(({ a }) => a === 0) || pairs.every(({ b }) => b === 0)) return undefined
  const fitted = ({ a, b, y1, y0 }: Pair, logRatio: number): number[] => {
    const logOdds = logRatio + Math.log(y1 / y0)
    return [(a + b) * expit(logOdds), (a + b) * expit(-logOdds)]
  }
  const score = (logRatio: number): number => sum(pairs.map((pair) => pair.a - fitted(pair, logRatio)[0]))
  const common = score(0) === 0 ? 0 : findRootFrom(score, 0, Math.sign(score(0)))
  if (common === null) return undefined
  const counts = pairs.map((pair) => fitted(pair, common))
  return {
    chiSquare: sum(counts.map(([own, other], k) => (pairs[k].a - own) ** 2 * (1 / own + 1 / other))),
    df: pairs.length - 1,
    smallShare: counts.flat().filter((count) => count < 5).length / (2 * pairs.length),
  }
}

/** With equal rates, a stratum's events fall to the groups in these shares. */
function multinomials(
  strata: readonly ByGroup[],
): { total: number; groups: Record<'group' | 'events' | 'share', number>[] }[] {
  return strata.flatMap((stratum) => {
    const { events: total, time } = totalOf(stratum.values())
    if (total === 0 || time === 0) return []
    return {
      total,
      groups: Array.from(stratum, ([group, own]) => ({ group, events: own.events, share: own.time / time })),
    }
  })
}

/** That all groups have the same rate within strata. A group that is never beside another adds no degree of freedom. */
export function scoreTest(strata: readonly ByGroup[], groupCount: number): ChiSquare | undefined {
  const [excess, covariance] = [new Float64Array(groupCount), new Float64Array(groupCount ** 2)]
  for (const { total, groups } of multinomials(strata))
    for (const { group, events, share } of groups) {
      excess[group] += events - total * share
      for (const other of groups)
        covariance[group * groupCount + other.group] += total * share * (Number(other.group === group) - other.share)
    }
  // The group that the others determine must be the largest, or its rounding error could pass for information.
  const varianceOf = (group: number): number => covariance[group * (groupCount + 1)]
  const order = range(groupCount).sort((a, b) => varianceOf(a) - varianceOf(b))
  const kept = independentColumns(submatrix(covariance, order), 1e-8).map((place) => order[place])
  if (kept.length === 0) return undefined
  return { chiSquare: inverseQuadraticForm(submatrix(covariance, kept), subvector(excess, kept)), df: kept.length }
}

export function trendTest(strata: readonly ByGroup[], scores: readonly number[]): ChiSquare | undefined {
  let [excess, variance] = [0, 0]
  for (const { total, groups } of multinomials(strata)) {
    const meanScore = sum(groups.map(({ group, share }) => share * scores[group]))
    for (const { group, events, share } of groups) {
      excess += events * (scores[group] - meanScore)
      variance += total * share * (scores[group] - meanScore) ** 2
    }
  }
  return variance > 0 ? { chiSquare: excess ** 2 / variance, df: 1 } : undefined
}

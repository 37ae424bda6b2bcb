import { pickIntegers } from '@main/data/table'
import { range, type Vector } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { resample } from '@main/numerics/resampling'
import { selectPosition } from '@main/numerics/selection'
import { median, sum } from '@main/numerics/summaries'
import { defineTask } from '@main/models/task'
import { type ClusteredData, clusterCount, type Pairs, pairsOf, pairStarts, residualsOf } from './data'
import { fitNormal, partnersByPair } from './normal-fit'

interface McdSettings {
  keep: number
  reweight: boolean
  starts: number
}

export interface McdFit {
  theta: Vector
  determinant: number
  /** 1 for each pair of the last fit. */
  isKept: Vector
}

const reweightingShare = 0.975
/** That quantile of χ²₂. */
export const reweightingCutoff: number = -2 * Math.log1p(-reweightingShare)

/** The share over Pr(χ²₄ ≤ that quantile of χ²₂), which makes the variance of the innermost pairs consistent. */
export function consistencyFactor(share: number): number {
  return share < 1 ? share / (share + (1 - share) * Math.log1p(-share)) : 1
}

function distancesOf(data: ClusteredData, { first, second }: Pairs, theta: Vector): Vector {
  const [e, rho] = [residualsOf(data, theta), theta[data.p + 1]]
  const scale = theta[data.p] * (1 - rho * rho)
  const distances = new Float64Array(first.length)
  for (let pair = 0; pair < first.length; pair++) {
    const a = e[first[pair]]
    const b = e[second[pair]]
    distances[pair] = (a * a + b * b - 2 * rho * (a * b)) / scale
  }
  return distances
}

/** 1 for the `count` least values; ties go in order. */
function innermost(distances: Vector, count: number): Vector {
  const scratch = distances.slice()
  const limit = scratch[selectPosition(scratch, scratch.length, count)]
  const isKept = new Float64Array(distances.length)
  let room = count
  for (let pair = 0; pair < distances.length; pair++) if (distances[pair] < limit) room -= isKept[pair] = 1
  for (let pair = 0; room > 0 && pair < distances.length; pair++)
    if (distances[pair] === limit) room -= isKept[pair] = 1
  return isKept
}

/** The pairwise minimum covariance determinant (Lunardon 2012, chapter 6). Null if every start is singular. */
export function fitMcd(
  data: ClusteredData,
  pairs: Pairs,
  center: number,
  settings: McdSettings,
  random: Random,
): McdFit | null {
  const { p } = data
  const total = pairs.first.length
  const kept = Math.floor(settings.keep * total + 1e-9)
  const refit = (isKept?: Vector, start?: Vector): Vector | undefined =>
    fitNormal(data, partnersByPair(pairs, isKept), start)?.theta
  const concentrated = (start?: Vector): McdFit | null => {
    let best: McdFit | null = null
    for (let from = start; from;) {
      const isKept = innermost(distancesOf(data, pairs, from), kept)
      // The same pairs again would give the same fit, but for rounding.
      if (best?.isKept.every((value, pair) => value === isKept[pair])) break
      const theta = refit(isKept, from)
      if (!theta) return null
      const determinant = theta[p] ** 2 * (1 - theta[p + 1] ** 2)
      if (best && !(determinant < best.determinant)) break
      best = { theta, determinant, isKept }
      from = theta
    }
    return best
  }
  const flat = Float64Array.of(center, ...new Float64Array(p - 1), 1, 0)
  const randomStart = (): Vector | undefined => {
    const isDrawn = new Float64Array(total)
    for (const pair of random.permutation(total).subarray(0, 2 * (p + 1))) isDrawn[pair] = 1
    return refit(isDrawn, flat)
  }
  let raw: McdFit | null = null
  for (const start of [refit(undefined, flat), flat, ...range(settings.starts).map(randomStart)]) {
    const fit = concentrated(start)
    if (fit && (!raw || fit.determinant < raw.determinant)) raw = fit
  }
  if (!raw) return null
  raw.theta[p] *= consistencyFactor(kept / total)
  if (!settings.reweight) return raw
  const isKept = distancesOf(data, pairs, raw.theta).map((distance) => Number(distance <= reweightingCutoff))
  const theta = refit(isKept, raw.theta)
  if (!theta) return null
  theta[p] *= consistencyFactor(reweightingShare)
  return { ...raw, theta, isKept }
}

const span = (from: number, to: number): number[] => range(to - from).map((k) => from + k)

/** Whole clusters or, in a series, moving blocks of ⌈√M⌉ pairs. */
export const mcdResampleTask = defineTask(
  'pairwise-likelihood/mcd',
  ({ data, settings, seed }: { data: ClusteredData; settings: McdSettings; seed: number }) => {
    const [all, bounds] = [pairsOf(data), pairStarts(data)]
    const total = all.first.length
    const block = Math.ceil(Math.sqrt(total))
    const draw = (random: Random): { pairs: number[]; rows: number[] } => {
      if (data.isSeries) {
        const firsts = range(Math.ceil(total / block)).map(() => random.integer(total - block + 1))
        const pairs = firsts.flatMap((from) => span(from, from + block)).slice(0, total)
        return { pairs, rows: pairs }
      }
      const clusters = [...resample(random, clusterCount(data))]
      const within = (limits: ArrayLike<number>): number[] => clusters.flatMap((c) => span(limits[c], limits[c + 1]))
      return { pairs: within(bounds), rows: within(data.starts) }
    }
    return (index): Vector | null => {
      const random = new Random(seed, index)
      const { pairs, rows } = draw(random)
      const drawn = { first: pickIntegers(all.first, pairs), second: pickIntegers(all.second, pairs) }
      return fitMcd(data, drawn, median(rows.map((row) => data.y[row])), settings, random)?.theta ?? null
    }
  },
)

export const pairsKept = ({ isKept }: McdFit): number => sum(isKept)

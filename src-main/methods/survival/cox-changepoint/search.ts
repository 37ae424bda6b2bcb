import { range, type Vector } from '@main/numerics/matrix'
import { maximize } from '@main/numerics/maximize'
import { criticalZ, normalDensity, twoSidedNormalP } from '@main/numerics/normal'
import { findPeak, findRoot } from '@main/numerics/roots'
import { evenlySpaced } from '@main/numerics/summaries'
import { coxLikelihood } from '@main/models/cox/sweep'
import { fitAt, type ThresholdFit } from './fit'
import { mpplePoint } from './mpple'
import { type Problem, relativeRisks, sweepOf } from './relative-risk'

export interface Search {
  best: ThresholdFit
  grid: ThresholdFit[]
  lower: number
  upper: number
  isOpen: boolean
  noThresholdValue: number
  chiSquare: number
  p: number
}

type Profile = (threshold: number, tolerance?: number) => ThresholdFit

const highest = (fits: ThresholdFit[]): ThresholdFit =>
  fits.reduce((best, fit) => (fit.value > best.value ? fit : best))

/** Each fit starts on the line through the two nearest finite fits so far. */
function profileOf(problem: Problem, onFit: () => void): Profile {
  const solved: ThresholdFit[] = []
  return (threshold, tolerance = problem.form === 'mpple' ? 1e-7 : 1e-10) => {
    const distance = (fit?: ThresholdFit): number => (fit ? Math.abs(fit.threshold - threshold) : Infinity)
    let [nearest, next]: (ThresholdFit | undefined)[] = []
    for (const fit of solved)
      if (distance(fit) < distance(nearest)) [nearest, next] = [fit, nearest]
      else if (distance(fit) < distance(next)) next = fit
    const share = nearest && next ? (threshold - nearest.threshold) / (next.threshold - nearest.threshold) : NaN
    const start = nearest?.estimate.map((value, j) =>
      next && Math.abs(share) < 2 ? value + share * (next.estimate[j] - value) : value,
    )
    const fit = fitAt(problem, threshold, start, tolerance)
    if (!fit.drift) solved.push(fit)
    onFit()
    return fit
  }
}

/** The peak of a smooth profile is where its slope, which is the score for τ, is 0. */
function smoothPeak(problem: Problem, profile: Profile, grid: ThresholdFit[]): ThresholdFit {
  const slopeOf = ({ estimate, threshold }: ThresholdFit): number => {
    const settings = { withThreshold: true }
    const point =
      problem.form === 'mpple'
        ? mpplePoint(problem, estimate, threshold, settings)
        : sweepOf(problem, relativeRisks(problem, estimate, threshold, settings))
    return point.gradient[estimate.length]
  }
  const top = highest(grid)
  const neighbor = grid[grid.indexOf(top) + (slopeOf(top) > 0 ? 1 : -1)]
  if (!neighbor) return top
  const [low, high] = [top.threshold, neighbor.threshold].sort((a, b) => a - b)
  // The root is sought as a share of the cell, so that its precision does not depend on the exposure's origin.
  const root = findRoot((share) => slopeOf(profile(low + (share - 1) * (high - low), 1e-12)), 1, 2, 1e-6)
  const atRoot = root === null ? undefined : profile(low + (root - 1) * (high - low))
  if (atRoot && atRoot.value > top.value - 1e-6) return atRoot
  return highest([top, profile(findPeak((threshold) => profile(threshold).value, low, high, 1e-6).x)])
}

/** Between two data values the sides are fixed, and a jump κ at the midpoint t is the same model as a threshold at t - κ/ω. */
function peakInGap(problem: Problem, left: ThresholdFit, right: ThresholdFit): number | undefined {
  const middle = (left.threshold + right.threshold) / 2
  const unitChange = left.estimate.map((_, j) => (j === 1 ? -1 : 0))
  const { gradients, width } = relativeRisks(problem, unitChange, middle, { withThreshold: true })
  const likelihood = coxLikelihood({ sets: problem.sets, ties: problem.ties, x: gradients, p: width })
  const start = left.drift ? new Float64Array(width) : Float64Array.of(...left.estimate, 0)
  const { estimate, converged } = maximize(likelihood, start, {
    fixed: problem.fixed,
    tolerance: 1e-12,
    maxIterations: 40,
  })
  const peak = middle - estimate[width - 1] / estimate[1]
  return converged && peak > left.threshold && peak < right.threshold ? peak : undefined
}

const partsOfCell = 4

/**
 * The profile of a hinge has a corner at every data value. Cells near the best so far are cut at data values until
 * they hold none. The profile strays from a cell's chord by the 3/2 power of its width, so a margin that shrinks only
 * as the width does keeps every cell that could hold the peak.
 */
function corneredPeak(problem: Problem, profile: Profile, grid: ThresholdFit[], distinct: Vector): ThresholdFit {
  let best = highest(grid)
  let cells = grid.slice(1).map((right, g) => ({ left: grid[g], right, margin: 1 }))
  while (cells.length > 0) {
    const floor = best.value
    cells = cells.flatMap(({ left, right, margin }) => {
      if (Math.max(left.value, right.value) < floor - margin) return []
      const inside = distinct.filter((value) => value > left.threshold && value < right.threshold)
      if (inside.length === 0) {
        const peak = peakInGap(problem, left, right)
        if (peak !== undefined) best = highest([best, profile(peak)])
        return []
      }
      const cuts =
        inside.length < 2 * partsOfCell
          ? [...inside]
          : range(partsOfCell - 1).map((k) => inside[Math.floor(((k + 1) * inside.length) / partsOfCell)])
      const ends = [left, ...cuts.map((cut) => profile(cut)), right]
      best = highest([best, ...ends])
      const width = right.threshold - left.threshold
      return ends.slice(1).map((end, k) => ({
        left: ends[k],
        right: end,
        margin: (margin * (end.threshold - ends[k].threshold)) / width,
      }))
    })
  }
  return best
}

/** The crossing of the cut-off beyond the outermost point inside it; undefined at the end of the range. `outward` runs to that end. */
function limitOf(profile: Profile, outward: ThresholdFit[], cutoff: number): number | undefined {
  const last = outward.reduce((found, { value }, k) => (value >= cutoff ? k : found), 0)
  if (last === outward.length - 1) return undefined
  const [inside, outside] = [outward[last], outward[last + 1]]
  const at = (share: number): number => inside.threshold + (share - 1) * (outside.threshold - inside.threshold)
  const excess = (share: number): number =>
    (share === 1 ? inside : share === 2 ? outside : profile(at(share))).value - cutoff
  return at(findRoot(excess, 1, 2, 1e-6) ?? 2)
}

export const distinctValues = (ascending: Vector): Vector =>
  ascending.filter((value, k) => k === 0 || value > ascending[k - 1])

/** A slope on each side of the threshold needs two distinct values there. */
export const widestRange = (distinct: Vector): [number, number] => [distinct[1], distinct[distinct.length - 2]]

interface SearchSettings {
  limits: number[]
  /** The exposure's distinct values, in ascending order. */
  distinct: Vector
  gridPoints: number
  level: number
  progress: (fraction: number) => void
}

export function searchThreshold(problem: Problem, settings: SearchSettings): Search {
  const { distinct, gridPoints, level, progress } = settings
  const [low, high] = settings.limits
  let fits = 0
  // The grid counts as half. How many fits follow it is not known, and may be hundreds.
  const profile = profileOf(problem, () => progress(++fits / (fits + gridPoints)))
  const thresholds = [...evenlySpaced(low, high, gridPoints).slice(0, -1), high]
  // The middle of the range is the safest place to begin.
  const middle = gridPoints >> 1
  const upperHalf = thresholds.slice(middle).map((threshold) => profile(threshold))
  const grid = [
    ...thresholds
      .slice(0, middle)
      .reverse()
      .map((threshold) => profile(threshold))
      .reverse(),
    ...upperHalf,
  ]
  const peak =
    problem.form === 'hinge' ? corneredPeak(problem, profile, grid, distinct) : smoothPeak(problem, profile, grid)
  const best = profile(peak.threshold, 1e-14)

  const cutoff = best.value - criticalZ(level) ** 2 / 2
  const lower = limitOf(
    profile,
    [best, ...grid.filter(({ threshold }) => threshold < best.threshold).reverse()],
    cutoff,
  )
  const upper = limitOf(profile, [best, ...grid.filter(({ threshold }) => threshold > best.threshold)], cutoff)

  // Davies (1987): the largest Z, with an allowance for the total variation of Z along the grid.
  const noThresholdValue = fitAt(
    { ...problem, fixed: [...problem.fixed, 1] },
    thresholds[middle],
    undefined,
    1e-10,
  ).value
  const z = grid.map(
    ({ estimate, value }) => Math.sign(estimate[1]) * Math.sqrt(2 * Math.max(0, value - noThresholdValue)),
  )
  const largest = Math.max(...z.map(Math.abs))
  const variation = z.slice(1).reduce((total, value, g) => total + Math.abs(value - z[g]), 0)
  const p = Math.min(1, twoSidedNormalP(largest) + variation * normalDensity(largest))
  return {
    best,
    grid,
    lower: lower ?? low,
    upper: upper ?? high,
    isOpen: lower === undefined || upper === undefined,
    noThresholdValue,
    chiSquare: largest ** 2,
    p,
  }
}

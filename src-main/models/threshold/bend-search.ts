import { criticalZ, normalDensity, twoSidedNormalP } from '@main/numerics/normal'
import { findRoot } from '@main/numerics/roots'
import { evenlySpaced } from '@main/numerics/summaries'
import { type CorneredBend, corneredPeak, type Point, profileOf, type SmoothBend, smoothPeak } from './profile'
import { edgeOfBend, type Place, type Range, type Search, type SearchSettings, type SearchTest } from './search'

export const bendDrop = (level: number): number => criticalZ(level) ** 2 / 2

export const gridOver = ([low, high]: Range, count: number): number[] => [
  ...evenlySpaced(low, high, count).slice(0, -1),
  high,
]

/** Davies (1987): the largest Z, with an allowance for the total variation of Z along the grid. */
export function daviesTest(grid: readonly Point[], change: readonly number[], noThresholdValue: number): SearchTest {
  const z = grid.map(
    ({ effects, value }) =>
      (change.some((weight, k) => weight * effects[k] < 0) ? -1 : 1) *
      Math.sqrt(2 * Math.max(0, value - noThresholdValue)),
  )
  const largest = Math.max(...z.map(Math.abs))
  const variation = z.slice(1).reduce((total, value, g) => total + Math.abs(value - z[g]), 0)
  return { chiSquare: largest ** 2, p: Math.min(1, twoSidedNormalP(largest) + variation * normalDensity(largest)) }
}

/** The crossing of the cut-off beyond the outermost point inside it; undefined if `outward` ends inside. */
function crossingOf(valueAt: (threshold: number) => number, outward: Point[], cutoff: number): number | undefined {
  const last = outward.reduce((found, { value }, k) => (value >= cutoff ? k : found), 0)
  if (last === outward.length - 1) return undefined
  const [inside, outside] = [outward[last], outward[last + 1]]
  const at = (share: number): number => inside.threshold + (share - 1) * (outside.threshold - inside.threshold)
  const excess = (share: number): number =>
    (share === 1 ? inside.value : share === 2 ? outside.value : valueAt(at(share))) - cutoff
  return at(findRoot(excess, 1, 2, 1e-6) ?? 2)
}

/** A bend with its profile interval. `grid` ascends. */
export function placeOfBend(
  best: Point,
  grid: readonly Point[],
  valueAt: (threshold: number) => number,
  { range, level }: SearchSettings,
): Place {
  const below = grid.filter(({ threshold }) => threshold < best.threshold)
  const above = grid.filter(({ threshold }) => threshold > best.threshold)
  const cutoff = best.value - bendDrop(level)
  const lower = crossingOf(valueAt, [best, ...[...below].reverse()], cutoff)
  const upper = crossingOf(valueAt, [best, ...above], cutoff)
  return {
    estimate: best.threshold,
    lower: lower ?? (below[0] ?? best).threshold,
    upper: upper ?? (above.at(-1) ?? best).threshold,
    isOpen: lower === undefined || upper === undefined,
    edge: edgeOfBend(best.threshold, range),
    profile: [...below, best, ...above].map(({ threshold, value, effects, hasFiniteEffects }) => ({
      threshold,
      value,
      effects: hasFiniteEffects ? effects : undefined,
    })),
  }
}

export function searchBend(
  bend: CorneredBend | SmoothBend,
  noThresholdValue: number,
  settings: SearchSettings,
): Search & { best: Point } {
  const { range, distinct, gridPoints, level, runner } = settings
  let fits = 0
  // The grid counts as half. How many fits follow it is not known, and may be hundreds.
  const profile = profileOf(bend, undefined, () =>
    runner.progress('Searching for the threshold', ++fits / (fits + gridPoints)),
  )
  const thresholds = gridOver(range, gridPoints)
  // The middle of the range is the safest place to begin.
  const middle = gridPoints >> 1
  const [upperHalf, lowerHalf] = [thresholds.slice(middle), thresholds.slice(0, middle).reverse()].map((half) =>
    half.map((threshold) => profile(threshold)),
  )
  const grid = [...lowerHalf.reverse(), ...upperHalf]
  const peak = 'peakNear' in bend ? corneredPeak(bend, profile, grid, distinct) : smoothPeak(bend, profile, grid)
  const best = profile(peak.threshold, 1e-14)
  return {
    best,
    range,
    places: [placeOfBend(best, grid, (threshold) => profile(threshold).value, settings)],
    value: best.value,
    drop: bendDrop(level),
    noThresholdValue,
    test: daviesTest(grid, bend.change, noThresholdValue),
  }
}

import { dot, range, type Vector } from '@main/numerics/matrix'
import { findPeak, findRoot } from '@main/numerics/roots'
import { type Basis, jumpAt } from './shapes'
import type { Trial, Trials } from './trial'

// The profile likelihood of one bend, and its peak.

export interface Point extends Trial {
  threshold: number
}

interface Fitted {
  /** A costly likelihood stops early, unless it is given a `tolerance`. */
  fitAt(threshold: number, start?: Vector, tolerance?: number): Point
  /** The change of slope, as weights on the effects. */
  change: readonly number[]
}

/** Without error in the exposure, the profile has a corner at every data value. */
export interface CorneredBend extends Fitted {
  /** Where the profile would peak if no row changed sides. */
  peakNear(threshold: number, near: Point): number
}

export interface SmoothBend extends Fitted {
  /** The profile's derivative, which is the score for the threshold. */
  slopeAt(point: Point): number
}

export type Profile = (threshold: number, tolerance?: number) => Point

export const highest = <Each extends { value: number }>(points: readonly Each[]): Each =>
  points.reduce((best, point) => (point.value > best.value ? point : best))

/** The same coefficients, with zeros for further columns after the basis. */
export function withRoomFor(count: number, { effects, working }: Trial): Vector {
  return Float64Array.of(
    ...working.subarray(0, effects.length),
    ...new Float64Array(count),
    ...working.subarray(effects.length),
  )
}

export function corneredBend(
  trials: Trials,
  basisAt: (threshold: number) => Basis[],
  change: readonly number[],
): CorneredBend {
  return {
    change,
    fitAt: (threshold, start) => ({ ...trials.fit(basisAt(threshold), start), threshold }),
    // Between two data values, a bend at t with a jump κ is the same model as a bend at t - κ/ω.
    peakNear: (threshold, near) => {
      const { effects } = trials.fit([...basisAt(threshold), jumpAt(threshold)], withRoomFor(1, near))
      return threshold - effects[change.length] / dot(change, effects)
    },
  }
}

/** Each fit starts on the line through the two nearest settled fits so far. */
export function profileOf(bend: CorneredBend | SmoothBend, first?: Vector, onFit?: () => void): Profile {
  const settled: Point[] = []
  let latest = first
  return (threshold, tolerance) => {
    const distance = (point?: Point): number => (point ? Math.abs(point.threshold - threshold) : Infinity)
    let [nearest, next]: (Point | undefined)[] = []
    for (const point of settled)
      if (distance(point) < distance(nearest)) [nearest, next] = [point, nearest]
      else if (distance(point) < distance(next)) next = point
    const share = nearest && next ? (threshold - nearest.threshold) / (next.threshold - nearest.threshold) : NaN
    const start = nearest?.working.map((value, j) =>
      next && Math.abs(share) < 2 ? value + share * (next.working[j] - value) : value,
    )
    const point = bend.fitAt(threshold, start ?? latest, tolerance)
    if (point.isSettled) settled.push(point)
    // Only a concave likelihood is sure to find its way back from near a limit.
    if ('peakNear' in bend) latest = point.working
    onFit?.()
    return point
  }
}

export function smoothPeak({ slopeAt }: SmoothBend, profile: Profile, grid: Point[]): Point {
  const top = highest(grid)
  const neighbor = grid[grid.indexOf(top) + (slopeAt(top) > 0 ? 1 : -1)]
  if (!neighbor) return top
  const [low, high] = [top.threshold, neighbor.threshold].sort((a, b) => a - b)
  // The root is sought as a share of the cell, so that its precision does not depend on the exposure's origin.
  const root = findRoot((share) => slopeAt(profile(low + (share - 1) * (high - low), 1e-12)), 1, 2, 1e-6)
  const atRoot = root === null ? undefined : profile(low + (root - 1) * (high - low))
  if (atRoot && atRoot.value > top.value - 1e-6) return atRoot
  return highest([top, profile(findPeak((threshold) => profile(threshold).value, low, high, 1e-6).x)])
}

const partsOfCell = 4

/**
 * Cells near the best so far are cut at data values until they hold none. The profile strays from a cell's chord by the
 * 3/2 power of its width, so a margin that shrinks only as the width does keeps every cell that could hold the peak.
 */
export function corneredPeak({ peakNear }: CorneredBend, profile: Profile, grid: Point[], distinct: Vector): Point {
  let best = highest(grid)
  let cells = grid.slice(1).map((right, g) => ({ left: grid[g], right, margin: 1, values: distinct }))
  while (cells.length > 0) {
    const floor = best.value
    cells = cells.flatMap(({ left, right, margin, values }) => {
      if (Math.max(left.value, right.value) < floor - margin) return []
      const inside = values.filter((value) => value > left.threshold && value < right.threshold)
      if (inside.length === 0) {
        const peak = peakNear((left.threshold + right.threshold) / 2, left)
        if (peak > left.threshold && peak < right.threshold) best = highest([best, profile(peak)])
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
        values: inside,
      }))
    })
  }
  return best
}

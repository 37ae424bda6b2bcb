import { dot } from '@main/numerics/matrix'
import { defineTask } from '@main/models/task'
import { bendDrop, daviesTest, gridOver, placeOfBend } from './bend-search'
import type { ShapeData } from './outcome'
import { type CorneredBend, corneredBend, corneredPeak, highest, type Point, profileOf, withRoomFor } from './profile'
import type { Place, Range, Search, SearchSettings, SearchTest } from './search'
import { hingeAt, jumpAt, shapes } from './shapes'
import { type Trial, type Trials, trialsOf } from './trial'

/** 0 for the lower threshold, and 1 for the higher. */
type Which = 0 | 1

interface Pair extends Trial {
  thresholds: readonly number[]
}

const { basis, changes } = shapes['two-bends']

const leastDistance = ([low, high]: Range): number => (high - low) / 10
const areApart = ([first, second]: readonly number[], searched: Range): boolean =>
  second - first >= leastDistance(searched) * (1 - 1e-9)
const ordered = (which: Which, own: number, other: number): number[] => (which === 0 ? [own, other] : [other, own])

/** One threshold moves, and the other stays where it is. */
const movingOne = (trials: Trials, which: Which, other: number): CorneredBend =>
  corneredBend(trials, (own) => basis(ordered(which, own, other)), changes[which])

/** The fits with one threshold held, and the other at each of the given places that is far enough from it. */
function pairsWith(trials: Trials, moving: Which, held: number, places: readonly number[], searched: Range): Pair[] {
  const profile = profileOf(movingOne(trials, moving, held))
  return places
    .filter((own) => areApart(ordered(moving, own, held), searched))
    .map((own) => ({ ...profile(own), thresholds: ordered(moving, own, held) }))
}

const gridTask = defineTask(
  'threshold/pairs',
  ({ data, grid, searched }: { data: ShapeData; grid: number[]; searched: Range }) => {
    const trials = trialsOf(data)
    return (row: number): Pair[] => pairsWith(trials, 1, grid[row], grid, searched)
  },
)

/** The pairs within 1 of the best that no neighbour on the grid beats. Each row ends at the last grid point. */
function localPeaks(rows: readonly Pair[][]): Pair[] {
  const floor = highest(rows.flat()).value - 1
  const fromEnd = (row: number, k: number): number => rows[row]?.[rows[row].length - 1 - k]?.value ?? -Infinity
  const shifts = [-1, 0, 1]
  return rows.flatMap((pairs, row) =>
    pairs.filter(({ value }, at) => {
      const k = pairs.length - 1 - at
      // Of equal neighbours, as on a plateau, only the first counts.
      const beats = (down: number, back: number): boolean =>
        fromEnd(row + down, k + back) > value + (down < 0 || (down === 0 && back > 0) ? -1e-9 : 1e-9)
      return value >= floor && !shifts.some((down) => shifts.some((back) => beats(down, back)))
    }),
  )
}

/** A gain too small to tell from the error of the fits. Without it a flat profile would keep the thresholds moving. */
const leastGain = 1e-9

function bestMoveOf(trials: Trials, which: Which, from: Pair, grid: number[], settings: SearchSettings): Pair {
  const [own, other] = [from.thresholds[which], from.thresholds[1 - which]]
  const bend = movingOne(trials, which, other)
  const nearest = other + (which === 0 ? -1 : 1) * leastDistance(settings.range)
  const [low, high] = settings.range
  const places = [...new Set([...grid, own, Math.min(high, Math.max(low, nearest))])]
    .filter((place) => areApart(ordered(which, place, other), settings.range))
    .sort((a, b) => a - b)
  const profile = profileOf(bend, from.working)
  const peak = corneredPeak(
    bend,
    profile,
    places.map((place) => profile(place)),
    settings.distinct,
  )
  return peak.value > from.value + leastGain ? { ...peak, thresholds: ordered(which, peak.threshold, other) } : from
}

/** Where both lie between data values, moves of one at a time zigzag towards a peak that a jump at each finds at once. */
function bestMoveOfBoth(trials: Trials, from: Pair, { range: searched, distinct }: SearchSettings): Pair {
  if (from.thresholds.some((threshold) => distinct.includes(threshold))) return from
  const { effects } = trials.fit([...basis(from.thresholds), ...from.thresholds.map(jumpAt)], withRoomFor(2, from))
  const thresholds = from.thresholds.map((threshold, k) => threshold - effects[3 + k] / dot(changes[k], effects))
  if (!(thresholds[0] >= searched[0] && thresholds[1] <= searched[1] && areApart(thresholds, searched))) return from
  return highest([from, { ...trials.fit(basis(thresholds), from.working), thresholds }])
}

function climbedFrom(start: Pair, trials: Trials, grid: number[], settings: SearchSettings): Pair {
  let best = start
  for (let which: Which = 0, unmoved = 0; unmoved < 2; which = which === 0 ? 1 : 0) {
    const moved = bestMoveOf(trials, which, best, grid, settings)
    const next = moved === best ? best : bestMoveOfBoth(trials, moved, settings)
    // A threshold that has just moved alone is at its best already.
    unmoved = next === best ? unmoved + 1 : Number(next === moved)
    best = next
  }
  return best
}

/** A threshold's profile is the highest likelihood over the other's grid points and its estimate. */
function placeOf(
  which: Which,
  best: Pair,
  onGrid: Pair[],
  trials: Trials,
  grid: number[],
  settings: SearchSettings,
): Place {
  const { range: searched } = settings
  const other = best.thresholds[1 - which]
  const pairs = [...onGrid, ...pairsWith(trials, which, other, grid, searched)]
  const points = grid.flatMap((threshold): Point[] => {
    const own = pairs.filter(({ thresholds }) => thresholds[which] === threshold)
    return own.length > 0 ? [{ ...highest(own), threshold }] : []
  })
  const valueAt = (threshold: number): number =>
    Math.max(...pairsWith(trials, which === 0 ? 1 : 0, threshold, [...grid, other], searched).map(({ value }) => value))
  return placeOfBend({ ...best, threshold: best.thresholds[which] }, points, valueAt, settings)
}

/** Both models have a jump at the single bend, which stands for moving it. Without that the test is far too cautious. */
function testOfSecond(trials: Trials, single: number, grid: number[], searched: Range): SearchTest {
  const base = [...shapes.bend.basis([single]), jumpAt(single)]
  const change = [0, 0, 0, 1]
  const without = trials.fit(base)
  const profile = profileOf(
    corneredBend(trials, (own) => [...base, hingeAt(own)], change),
    withRoomFor(1, without),
  )
  const places = grid.filter((own) => areApart([0, Math.abs(own - single)], searched))
  return daviesTest(
    places.map((own) => profile(own)),
    change,
    without.value,
  )
}

/** `single` is the search for one bend, whose test against a straight line stands for two as well. */
export async function searchTwoBends(trials: Trials, single: Search, settings: SearchSettings): Promise<Search> {
  const { range: searched, gridPoints, level, runner } = settings
  const grid = gridOver(searched, gridPoints)
  const rows = await runner.map(gridTask, { data: trials.data, grid, searched }, gridPoints, {
    label: 'Trying pairs of thresholds',
  })
  const onGrid = rows.flat()
  const starts = [...new Set([highest(onGrid), ...localPeaks(rows)])]
  const progress = (done: number): void => runner.progress('Refining the thresholds', done / (starts.length + 2))
  const best = highest(
    starts.map((start, k) => {
      progress(k)
      return climbedFrom(start, trials, grid, settings)
    }),
  )
  const places = ([0, 1] as const).map((which) => {
    progress(starts.length + which)
    return placeOf(which, best, onGrid, trials, grid, settings)
  })
  const [first, second] = best.thresholds
  return {
    range: searched,
    places,
    value: best.value,
    drop: bendDrop(level),
    noThresholdValue: single.noThresholdValue,
    test: single.test,
    pair: {
      test: testOfSecond(trials, single.places[0].estimate, grid, searched),
      isTooClose: second - first <= leastDistance(searched) * (1 + 1e-6),
    },
  }
}

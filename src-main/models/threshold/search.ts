import type { Vector } from '@main/numerics/matrix'
import { quantileOfSorted, sorted } from '@main/numerics/summaries'
import type { Runner } from '@main/models/task'

export type End = 'lower' | 'upper'
export type Range = [low: number, high: number]

/** An estimated threshold. */
export interface Place {
  estimate: number
  lower: number
  upper: number
  /** The interval reaches an end of the range. */
  isOpen: boolean
  /** The end of the range at which the search stopped with the likelihood still rising, if it did. */
  edge?: End
  /** In ascending order, with the estimate among them. `effects` are the basis's coefficients, where all are finite. */
  profile: { threshold: number; value: number; effects?: Vector }[]
}

export interface SearchTest {
  chiSquare: number
  p: number
}

/** What a search found, in the exposure's own units. */
export interface Search {
  range: Range
  places: Place[]
  value: number
  /** How far the log likelihood falls at the limits of a place. */
  drop: number
  noThresholdValue: number
  test: SearchTest
  /** For a step: how many cut-points were tried, and the multiple of a standard error that allows for it. */
  step?: { candidates: number; criticalValue: number }
  /** For two bends: the test of the second, and whether they ended as near to each other as they may be. */
  pair?: { test: SearchTest; isTooClose: boolean }
}

export interface SearchSettings {
  range: Range
  /** The exposure's distinct values, in ascending order. */
  distinct: Vector
  gridPoints: number
  level: number
  runner: Runner
}

export const distinctValues = (values: Vector): Vector =>
  sorted(values).filter((value, k, ascending) => k === 0 || value > ascending[k - 1])

/** A slope on each side of a bend needs two distinct values there; a step needs one. */
export function widestRange(distinct: Vector, isStep: boolean): Range {
  return [distinct[isStep ? 0 : 1], distinct[distinct.length - 2]]
}

export function usualRange(exposure: Vector): Range {
  const ascending = sorted(exposure)
  return [quantileOfSorted(ascending, 0.1), quantileOfSorted(ascending, 0.9)]
}

/** The part of a range that can be searched; undefined if it has no room. */
export function searchableRange(wanted: Range, distinct: Vector, isStep: boolean): Range | undefined {
  const [least, most] = widestRange(distinct, isStep)
  const [low, high] = [Math.max(wanted[0], least), Math.min(wanted[1], most)]
  const hasRoom = isStep ? distinct.some((value) => value >= low && value <= high) : low < high
  return hasRoom ? [low, high] : undefined
}

/** A bend within this share of the range from an end is at that end. */
const edgeShare = 0.01

export function edgeOfBend(threshold: number, [low, high]: Range): End | undefined {
  const share = (threshold - low) / (high - low)
  return share <= edgeShare ? 'lower' : share >= 1 - edgeShare ? 'upper' : undefined
}

/** The range with one end moved out to where `fewest` of each group still lie at or beyond it; undefined if that is no wider. */
export function widerRange(
  [low, high]: Range,
  end: End,
  widest: Range,
  groups: readonly Vector[],
  fewest: number,
): Range | undefined {
  if (groups.some((values) => values.length < fewest)) return undefined
  const ascending = groups.map((values) => sorted(values))
  const wider: Range =
    end === 'lower'
      ? [Math.max(widest[0], ...ascending.map((values) => values[fewest - 1])), high]
      : [low, Math.min(widest[1], ...ascending.map((values) => values[values.length - fewest]))]
  return wider[1] - wider[0] > (high - low) * (1 + 1e-6) ? wider : undefined
}

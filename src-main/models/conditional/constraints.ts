import { coneTolerance, directionInCone, type WorstConstraint } from '@main/numerics/cone'
import { plus, times, type Vector } from '@main/numerics/matrix'
import { signsOfInfinite } from '@main/models/inference/infinite'
import type { ConditionalData } from './data'

// The estimate is infinite exactly when some γ has γ'(case - control) ≥ 0 in every set, and > 0 somewhere. Within a
// set only the lowest case and the highest control matter, so the pairs are never listed.

/** Calls `visit` with the lowest case and the highest control of each set that has rows in play. */
function forEachClosestPair(
  { starts, leading }: ConditionalData,
  scores: Vector,
  inPlay: Uint8Array | undefined,
  visit: (set: number, lowestCase: number, highestControl: number) => void,
): void {
  for (let set = 0; set < leading.length; set++) {
    let [lowest, highest] = [-1, -1]
    for (let k = starts[set]; k < starts[set + 1]; k++) {
      if (inPlay && !inPlay[k]) continue
      if (k >= starts[set] + leading[set]) highest = highest < 0 || scores[k] > scores[highest] ? k : highest
      else lowest = lowest < 0 || scores[k] < scores[lowest] ? k : lowest
    }
    if (lowest >= 0) visit(set, lowest, highest)
  }
}

function worstPair(data: ConditionalData, inPlay?: Uint8Array): WorstConstraint {
  const { x, p } = data
  return (direction) => {
    const scores = times(x, direction)
    let [least, caseRow, controlRow] = [Infinity, 0, 0]
    forEachClosestPair(data, scores, inPlay, (_, lowest, highest) => {
      if (scores[lowest] - scores[highest] < least)
        [least, caseRow, controlRow] = [scores[lowest] - scores[highest], lowest, highest]
    })
    return plus(x.subarray(caseRow * p, (caseRow + 1) * p), x.subarray(controlRow * p, (controlRow + 1) * p), -1)
  }
}

/** The sum over sets of the mean case less the mean control: positive along any direction that separates a pair. */
function meanDifference({ x, p, starts, leading }: ConditionalData, inPlay: Uint8Array): Vector {
  const total = new Float64Array(p)
  const addMean = (from: number, to: number, sign: number): void => {
    let count = 0
    for (let k = from; k < to; k++) count += inPlay[k]
    for (let k = from; k < to; k++) if (inPlay[k]) for (let j = 0; j < p; j++) total[j] += (sign * x[k * p + j]) / count
  }
  leading.forEach((cases, set) => {
    addMean(starts[set], starts[set] + cases, 1)
    addMean(starts[set] + cases, starts[set + 1], -1)
  })
  return total
}

/** Marks the rows that stay tied with a row of the other outcome along every separating direction; null if none separates. */
export function unseparatedRows(data: ConditionalData): Uint8Array | null {
  const inPlay = new Uint8Array(data.rows.length).fill(1)
  for (let isSeparated = false; ; isSeparated = true) {
    const direction = directionInCone(meanDifference(data, inPlay), worstPair(data, inPlay))
    const before = inPlay.slice()
    if (direction) {
      const scores = times(data.x, direction)
      forEachClosestPair(data, scores, before, (set, lowest, highest) => {
        for (let k = data.starts[set]; k < data.starts[set + 1]; k++) {
          const margin =
            k < data.starts[set] + data.leading[set] ? scores[k] - scores[highest] : scores[lowest] - scores[k]
          if (margin > coneTolerance) inPlay[k] = 0
        }
      })
    }
    if (inPlay.every((flag, k) => flag === before[k])) return isSeparated ? inPlay : null
  }
}

export const infiniteSigns = (data: ConditionalData): Map<number, number> => signsOfInfinite(data.p, worstPair(data))

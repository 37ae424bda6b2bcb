import { crossProducts } from '@main/numerics/cross-products'
import { plus, times, type Vector } from '@main/numerics/matrix'
import { type Constraints, isPushed } from '@main/models/inference/constraints'
import { type ConditionalData, keepingRows } from './data'

// The estimate is infinite exactly when some γ has γ'(case - control) ≥ 0 in every set, and > 0 somewhere. Within a
// set only the lowest case and the highest control matter, so the pairs are never listed.

function forEachClosestPair(
  { starts, leading }: ConditionalData,
  scores: Vector,
  visit: (set: number, lowestCase: number, highestControl: number) => void,
): void {
  for (let set = 0; set < leading.length; set++) {
    let [lowest, highest] = [starts[set], starts[set] + leading[set]]
    for (let k = starts[set]; k < starts[set + 1]; k++) {
      if (k >= starts[set] + leading[set]) highest = scores[k] > scores[highest] ? k : highest
      else lowest = scores[k] < scores[lowest] ? k : lowest
    }
    visit(set, lowest, highest)
  }
}

/** The sum over sets of the mean case less the mean control. */
function meanDifference({ x, p, starts, leading }: ConditionalData): Vector {
  const total = new Float64Array(p)
  const addMean = (from: number, to: number, sign: number): void => {
    for (let k = from; k < to; k++) for (let j = 0; j < p; j++) total[j] += (sign * x[k * p + j]) / (to - from)
  }
  leading.forEach((cases, set) => {
    addMean(starts[set], starts[set] + cases, 1)
    addMean(starts[set] + cases, starts[set + 1], -1)
  })
  return total
}

/** What is left far along such a direction: the rows that stay tied with a row of the other outcome. */
export function limitingData(data: ConditionalData, direction: Vector): ConditionalData {
  const { starts, leading } = data
  const scores = times(data.x, direction)
  const isTied = new Uint8Array(scores.length)
  forEachClosestPair(data, scores, (set, lowest, highest) => {
    for (let k = starts[set]; k < starts[set + 1]; k++)
      isTied[k] = Number(!isPushed(scores[k] - scores[k < starts[set] + leading[set] ? highest : lowest]))
  })
  return keepingRows(data, (k) => isTied[k] === 1)
}

export function conditionalConstraints(data: ConditionalData): Constraints {
  const { x, p } = data
  return {
    p,
    worst: (direction) => {
      const scores = times(x, direction)
      let [least, caseRow, controlRow] = [Infinity, 0, 0]
      forEachClosestPair(data, scores, (_, lowest, highest) => {
        if (scores[lowest] - scores[highest] < least)
          [least, caseRow, controlRow] = [scores[lowest] - scores[highest], lowest, highest]
      })
      return plus(x.subarray(caseRow * p, (caseRow + 1) * p), x.subarray(controlRow * p, (controlRow + 1) * p), -1)
    },
    tight: (direction) => {
      const limit = direction ? limitingData(data, direction) : data
      return {
        count: limit.rows.length,
        total: meanDifference(limit),
        span: () => ({ products: crossProducts(limit.x, p) }),
      }
    },
  }
}

import type { Labels } from '@main/data/table'
import { bucketOrder } from '@main/numerics/bucket-order'
import { dot, type Vector } from '@main/numerics/matrix'
import { sumByCluster } from '@main/numerics/sandwich'
import { sum } from '@main/numerics/summaries'
import type { RiskSets } from './risk-sets'

// Fenwick trees over the event times.
function addAt(tree: Vector, position: number, amount: number): void {
  for (let node = position + 1; node < tree.length; node += node & -node) tree[node] += amount
}

function sumBefore(tree: Vector, end: number): number {
  let sum = 0
  for (let node = end; node > 0; node &= node - 1) sum += tree[node]
  return sum
}

/** Follow-up in the order of the predictors, so that the sweep reads memory in sequence. */
interface Ranked {
  values: Vector
  from: Int32Array
  /** Twice the end of the times at which the row is a rival, plus 1 for an event, whose own time is that end. */
  ends: Int32Array
  weights?: Vector
}

function ranked(sets: RiskSets, predictor: Vector, ascending: Int32Array, weights?: Vector): Ranked {
  const { n, to, event } = sets
  const [values, packed, ends] = [new Float64Array(n), new Int32Array(n), new Int32Array(n)]
  for (let i = 0; i < n; i++) packed[i] = 2 * to[i] - event[i]
  for (let k = 0; k < n; k++) values[k] = predictor[ascending[k]]
  for (let k = 0; k < n; k++) ends[k] = packed[ascending[k]]
  const from = sets.strata || sets.isLate ? ascending.map((i) => sets.from[i]) : packed.fill(0)
  return { values, from, ends, weights: weights && values.map((_, k) => weights[ascending[k]]) }
}

/**
 * Rows enter two trees in the order of their predictors, so a row finds there the partners that lie below it. Its
 * balance is the rivals below it at its own event, less the events below it while it is a rival.
 */
function balances({ values, from, ends, weights }: Ranked, rivals: Vector, events: Vector): Vector {
  const n = values.length
  const balance = new Float64Array(n)
  const below = (k: number): number => {
    const end = ends[k] >> 1
    return (
      (ends[k] & 1 ? rivals[0] + sumBefore(rivals, end + 1) : 0) - sumBefore(events, end) + sumBefore(events, from[k])
    )
  }
  for (let first = 0, end = 1; first < n; first = end++) {
    while (end < n && values[end] === values[first]) end++
    for (let k = first; k < end; k++) balance[k] = below(k)
    for (let k = first; k < end; k++) {
      const weight = weights ? weights[k] : 1
      // The slot that a Fenwick tree leaves unused holds those who are rivals from the very first time.
      if (from[k] === 0) rivals[0] += weight
      else addAt(rivals, from[k], weight)
      addAt(rivals, ends[k] >> 1, -weight)
      if (ends[k] & 1) addAt(events, ends[k] >> 1, weight)
    }
    // Equal predictors score a half.
    if (end - first > 1) for (let k = first; k < end; k++) balance[k] = (balance[k] + below(k)) / 2
  }
  return balance
}

/** For each row, the weight of its pairs and their weighted score, in either place. */
function pairsByRow(rows: Ranked, timeCount: number): { scores: Vector; pairs: Vector } {
  const { from, ends, weights } = rows
  const [rivals, events] = [new Float64Array(timeCount + 1), new Float64Array(timeCount + 1)]
  const scores = balances(rows, rivals, events)
  const [allRivals, allEvents] = [rivals, events].map((tree) => tree.map((_, end) => tree[0] + sumBefore(tree, end)))
  const pairs = rows.values
  for (let k = 0; k < scores.length; k++) {
    const weight = weights ? weights[k] : 1
    const asRival = allEvents[ends[k] >> 1] - allEvents[from[k]]
    scores[k] = weight * (scores[k] + asRival)
    pairs[k] = weight * (asRival + (ends[k] & 1) * allRivals[(ends[k] + 1) >> 1])
  }
  return { scores, pairs }
}

/** Harrell's C, with the infinitesimal jackknife standard error. NaN if no pair can be compared. */
export function concordanceOf(
  sets: RiskSets,
  predictor: Vector,
  { weights, clusters, people }: { weights?: Vector; clusters?: Labels; people?: Labels } = {},
): { concordance: number; concordanceSe: number } {
  const ascending = bucketOrder(predictor)
  const { scores, pairs } = pairsByRow(ranked(sets, predictor, ascending, weights), sets.times.length)
  const total = sum(pairs)
  const concordance = sum(scores) / total
  for (let k = 0; k < sets.n; k++) scores[k] -= concordance * pairs[k]
  const { frequencies } = sets
  // The people of a row are independent, each with an equal share of its influence.
  if (frequencies && !clusters) for (let k = 0; k < sets.n; k++) scores[k] /= Math.sqrt(frequencies[ascending[k]])
  const units = clusters ?? people
  const influence = units
    ? sumByCluster(
        scores,
        1,
        ascending.map((i) => units.codes[i]),
        units.levels.length,
      )
    : scores
  // Each pair was counted from both of its rows.
  return { concordance, concordanceSe: Math.sqrt(dot(influence, influence)) / (total / 2) }
}

import type { Vector } from '@main/numerics/matrix'
import { logRootTwoPi } from '@main/numerics/normal'
import type { Rule } from '@main/numerics/quadrature'
import type { JointModel } from './model'
import { PseudoRow } from './pseudo-row'

/** Takes the pseudo-rows of each row in turn. */
export interface PseudoRowVisitor {
  /** One value of the continuous covariate, at which the pseudo-row now stands. */
  node(pseudo: PseudoRow, t: number, weight: number): void
  /** After the nodes of one combination of levels, with their total weight. */
  combination(pseudo: PseudoRow, weight: number, isOnlyOne: boolean): void
  row(row: number, isOnlyOne: boolean): void
}

/** Pseudo-rows with less weight change no sum. */
const leastWeight = 1e-22

/** Turns the first `count` logarithms into shares of their total, and returns the logarithm of that total. */
function normalize(weights: Vector, count: number): number {
  let [largest, total] = [-Infinity, 0]
  for (let at = 0; at < count; at++) largest = Math.max(largest, weights[at])
  for (let at = 0; at < count; at++) total += weights[at] = Math.exp(weights[at] - largest)
  for (let at = 0; at < count; at++) weights[at] /= total
  return Number.isFinite(largest) ? largest + Math.log(total) : largest
}

/**
 * Ibrahim's (1990) weights, with adaptive Gauss-Hermite quadrature for a missing continuous value. Pseudo-rows are made
 * as they are needed. Returns the log likelihood of the standardized data, short of -Σ log y!.
 */
export function eStep(model: JointModel, parameters: Vector, rule: Rule, visitor: PseudoRowVisitor): number {
  const pseudo = new PseudoRow(model, parameters)
  const logFactors = rule.nodes.map((node, q) => Math.log(rule.weights[q]) + (node * node) / 2 + logRootTwoPi)
  let values = new Float64Array(0)
  let weights = new Float64Array(0)
  let logLikelihood = 0
  for (let row = 0; row < model.n; row++) {
    const seen = model.continuous?.values[row] ?? 0
    const nodes = Number.isNaN(seen) ? rule.nodes.length : 1
    const combinations = pseudo.combinationsOf(row)
    const count = nodes * combinations
    if (count === 1) {
      pseudo.choose(row, 0)
      logLikelihood += pseudo.moveTo(seen)
      visitor.node(pseudo, seen, 1)
      visitor.combination(pseudo, 1, true)
      visitor.row(row, true)
      continue
    }
    if (values.length < count) [values, weights] = [new Float64Array(count), new Float64Array(count)]
    for (let combination = 0, at = 0; combination < combinations; combination++) {
      pseudo.choose(row, combination)
      if (nodes === 1) {
        weights[at] = pseudo.moveTo((values[at] = seen))
        at++
        continue
      }
      const { mode, spread } = pseudo.peak()
      const logSpread = Math.log(spread)
      for (let q = 0; q < nodes; q++, at++)
        weights[at] = pseudo.moveTo((values[at] = mode + spread * rule.nodes[q])) + logFactors[q] + logSpread
    }
    logLikelihood += normalize(weights, count)
    for (let combination = 0, at = 0; combination < combinations; combination++) {
      if (combinations > 1) pseudo.choose(row, combination)
      let total = 0
      for (let q = 0; q < nodes; q++, at++) {
        const weight = weights[at]
        if (!(weight > leastWeight)) continue
        pseudo.standAt(values[at])
        visitor.node(pseudo, values[at], weight)
        total += weight
      }
      visitor.combination(pseudo, total, false)
    }
    visitor.row(row, false)
  }
  return logLikelihood
}

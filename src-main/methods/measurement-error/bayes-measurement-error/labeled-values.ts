import type { Vector } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { type LabelTotals, type Mixture, mostComponents, tableBins, thresholdScale } from './mixture'

/** For each row, what is subtracted from its observations, and what they are then multiplied by. */
export interface Standardization {
  center: Vector
  scale: Vector
}

const halfBits = 2 ** 26

/** Uniforms of 26 bits, two from each of the generator's: a sweep needs several a row, and no finer ones. */
export function fillUniform(values: Vector, random: Random): Vector {
  for (let at = 0; at < values.length; at += 2) {
    const scaled = random.uniform() * halfBits
    const whole = scaled | 0
    values[at] = (whole + 0.5) / halfBits
    if (at + 1 < values.length) values[at + 1] = scaled - whole
  }
  return values
}

/**
 * Standardized values from a mixture, each with the label of its component: the outcome's errors, the readings' errors,
 * or the true exposures. They take part in a surrogate transition (Liu 2001) of each row's exposure and labels:
 *
 * 1. a Metropolis step on the exposure, with the labels summed out of the mixture's *table*;
 * 2. new labels from the table;
 * 3. a second Metropolis test that corrects for the table's coarseness, so that the posterior is exactly the model's.
 *
 * No step needs an exponential for each component, which is where a direct sampler spends its time.
 */
export class LabeledValues {
  readonly labels: Uint8Array
  readonly values: Vector
  /** Side by side: each value at the row's present exposure, and at the proposed one. */
  private readonly candidates: Vector
  private readonly newLabels: Uint8Array
  private readonly uniforms: Vector
  /** The few values outside the table wait here, since a call inside the main loops would slow every value. */
  private readonly deferred: Int32Array

  constructor(
    readonly mixture: Mixture,
    private readonly observed: Vector,
    readonly rowOf: Int32Array,
  ) {
    this.labels = new Uint8Array(observed.length)
    this.newLabels = new Uint8Array(observed.length)
    this.values = new Float64Array(observed.length)
    this.uniforms = new Float64Array(observed.length)
    this.deferred = new Int32Array(observed.length)
    this.candidates = new Float64Array(2 * observed.length)
  }

  /** Multiplies each row's odds of moving by the ratio of the tabulated densities. */
  weigh(present: Standardization, proposed: Standardization, odds: Vector): void {
    const { mixture, observed, rowOf, candidates, deferred } = this
    const { totals, tableLow } = mixture
    const binsInUnit = 1 / mixture.binWidth
    const { center, scale } = present
    const { center: newCenter, scale: newScale } = proposed
    let outside = 0
    for (let at = 0; at < observed.length; at++) {
      const row = rowOf[at]
      const from = ((candidates[2 * at] = (observed[at] - center[row]) * scale[row]) - tableLow) * binsInUnit
      const to = ((candidates[2 * at + 1] = (observed[at] - newCenter[row]) * newScale[row]) - tableLow) * binsInUnit
      if (from >= 0 && from < tableBins && to >= 0 && to < tableBins)
        odds[row] *= (totals[to | 0] * newScale[row]) / (totals[from | 0] * scale[row])
      else deferred[outside++] = at
    }
    for (let k = 0; k < outside; k++) {
      const at = deferred[k]
      const ratio = mixture.tabulatedDensity(candidates[2 * at + 1]) / mixture.tabulatedDensity(candidates[2 * at])
      odds[rowOf[at]] *= (ratio * newScale[rowOf[at]]) / scale[rowOf[at]]
    }
  }

  /** Draws labels where each row now stands, and adds to its log ratio of exact to tabulated density, new less old. */
  proposeLabels(hasMoved: Uint8Array, logRatios: Vector, random: Random): void {
    if (this.mixture.size > 1) this.drawLabels(hasMoved, fillUniform(this.uniforms, random))
    const { rowOf, candidates, labels, newLabels } = this
    const { tableLow, binWidth, means, halfPrecisions } = this.mixture
    const binsInUnit = 1 / binWidth
    for (let at = 0; at < labels.length; at++) {
      const row = rowOf[at]
      const before = candidates[2 * at]
      const after = candidates[2 * at + hasMoved[row]]
      const from = (before - tableLow) * binsInUnit
      const to = (after - tableLow) * binsInUnit
      // Each value's distance from the centre of its bin. Outside the table the density is exact.
      const oldOffset = from >= 0 && from < tableBins ? (from - (from | 0) - 0.5) * binWidth : 0
      const newOffset = to >= 0 && to < tableBins ? (to - (to | 0) - 0.5) * binWidth : 0
      const oldLabel = labels[at]
      const newLabel = newLabels[at]
      logRatios[row] +=
        halfPrecisions[oldLabel] * oldOffset * (2 * (before - means[oldLabel]) - oldOffset) -
        halfPrecisions[newLabel] * newOffset * (2 * (after - means[newLabel]) - newOffset)
    }
  }

  /** Keeps the accepted rows' proposals. `hasMoved` must by now be 0 in the others. */
  settle(isAccepted: Uint8Array, hasMoved: Uint8Array): LabelTotals {
    const { rowOf, candidates, labels, newLabels, values } = this
    const counts = new Float64Array(this.mixture.size)
    const sums = counts.slice()
    const squares = counts.slice()
    for (let at = 0; at < labels.length; at++) {
      const row = rowOf[at]
      if (isAccepted[row] === 1) labels[at] = newLabels[at]
      const value = (values[at] = candidates[2 * at + hasMoved[row]])
      const label = labels[at]
      counts[label]++
      sums[label] += value
      squares[label] += value * value
    }
    return { counts, sums, squares }
  }

  private drawLabels(hasMoved: Uint8Array, uniforms: Vector): void {
    const { mixture, rowOf, candidates, newLabels, deferred } = this
    const { thresholds, tableLow } = mixture
    const binsInUnit = 1 / mixture.binWidth
    let outside = 0
    for (let at = 0; at < newLabels.length; at++) {
      const position = (candidates[2 * at + hasMoved[rowOf[at]]] - tableLow) * binsInUnit
      if (position >= 0 && position < tableBins) {
        const first = (position | 0) * mostComponents
        const draw = (uniforms[at] * thresholdScale) | 0
        // A bisection of the ten thresholds by sign bits, since the processor could not predict a branch on the draw.
        let found = first + (5 & ((thresholds[first + 4] - draw) >> 31))
        found += 2 & ((thresholds[found + 1] - draw) >> 31)
        found -= (thresholds[found] - draw) >> 31
        newLabels[at] = found - first - ((thresholds[found] - draw) >> 31)
      } else deferred[outside++] = at
    }
    for (let k = 0; k < outside; k++) {
      const at = deferred[k]
      newLabels[at] = mixture.labelAt(candidates[2 * at + hasMoved[rowOf[at]]], uniforms[at])
    }
  }
}

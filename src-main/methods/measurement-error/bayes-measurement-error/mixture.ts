import type { Vector } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'

export const tableBins = 224
export const mostComponents = 10
export const thresholdScale = 2 ** 29

/** The count, sum and sum of squares of the values that carry each label. */
export interface LabelTotals {
  counts: Vector
  sums: Vector
  squares: Vector
}

/** A mixture of normals, with a table of its components' densities at the centres of equal bins. */
export class Mixture {
  readonly weights: Vector
  readonly means: Vector
  readonly variances: Vector
  readonly halfPrecisions: Vector
  /** By bin: the density, and the running share of it over `mostComponents` components, in `thresholdScale`ths. */
  readonly totals: Vector = new Float64Array(tableBins)
  readonly thresholds: Int32Array = new Int32Array(tableBins * mostComponents)
  private readonly heights: Vector = new Float64Array(tableBins * mostComponents)
  /** By component: the density at its mean, weight included. */
  private readonly peaks: Vector
  private readonly runningSums: Vector
  tableLow: number = 0
  binWidth: number = 1

  constructor(readonly size: number) {
    this.weights = new Float64Array(size).fill(1 / size)
    this.means = new Float64Array(size)
    this.variances = new Float64Array(size).fill(1)
    this.halfPrecisions = new Float64Array(size)
    this.peaks = new Float64Array(size)
    this.runningSums = new Float64Array(size)
  }

  /** The exact density at each of many values. */
  densities(values: Vector): Vector {
    this.refresh()
    const densities = new Float64Array(values.length)
    for (let at = 0; at < values.length; at++) densities[at] = this.density(values[at])
    return densities
  }

  private refresh(): void {
    for (let k = 0; k < this.size; k++) {
      this.peaks[k] = this.weights[k] / Math.sqrt(2 * Math.PI * this.variances[k])
      this.halfPrecisions[k] = 0.5 / this.variances[k]
    }
  }

  private density(value: number): number {
    let total = 1e-300
    for (let k = 0; k < this.size; k++) {
      const deviation = value - this.means[k]
      total += this.peaks[k] * Math.exp(-this.halfPrecisions[k] * deviation * deviation)
      this.runningSums[k] = total
    }
    return total
  }

  /** The table's density where it reaches, and the exact one beyond. */
  tabulatedDensity(value: number): number {
    const position = (value - this.tableLow) * (1 / this.binWidth)
    return position >= 0 && position < tableBins ? this.totals[position | 0] : this.density(value)
  }

  /** The component that a uniform draw picks, by the exact densities. */
  labelAt(value: number, uniform: number): number {
    const threshold = uniform * this.density(value)
    let label = 0
    while (this.runningSums[label] < threshold) label++
    return label
  }

  /** The variance, if the mean is 0. */
  meanSquare(): number {
    return this.weights.reduce((total, weight, k) => total + weight * (this.means[k] ** 2 + this.variances[k]), 0)
  }

  tabulate(low: number, high: number): void {
    const { size, heights, thresholds } = this
    const width = (this.binWidth = (high - low) / tableBins)
    this.tableLow = low
    this.refresh()
    heights.fill(0)
    for (let k = 0; k < size; k++) {
      const sd = Math.sqrt(this.variances[k])
      const step = width / sd
      const nearest = Math.max(0, Math.min(tableBins - 1, Math.floor((this.means[k] - low) / width)))
      const z = (low + (nearest + 0.5) * width - this.means[k]) / sd
      const top = this.peaks[k] * Math.exp((-z * z) / 2)
      const decay = Math.exp(-step * step)
      // On an even grid each ratio of neighbouring normal densities is a fixed multiple of the last.
      for (let direction = -1; direction <= 1; direction += 2) {
        let ratio = Math.exp(-direction * z * step - (step * step) / 2)
        for (let bin = nearest, height = top; bin >= 0 && bin < tableBins && height > 1e-200; bin += direction) {
          heights[bin * mostComponents + k] = height
          height *= ratio
          ratio *= decay
        }
      }
    }
    for (let bin = 0, first = 0; bin < tableBins; bin++, first += mostComponents) {
      let total = 1e-290
      for (let at = first; at < first + mostComponents; at++) heights[at] = total += heights[at]
      const share = thresholdScale / (this.totals[bin] = total)
      for (let at = first; at < first + mostComponents; at++) thresholds[at] = heights[at] * share
    }
  }
}

/** The weights of a truncated Dirichlet process, given how many values each component holds. */
export function drawStickWeights(counts: ArrayLike<number>, concentration: number, random: Random): number[] {
  let later = 0
  for (let k = 0; k < counts.length; k++) later += counts[k]
  let remaining = 1
  return Array.from(counts, (count, k) => {
    later -= count
    const weight = k === counts.length - 1 ? remaining : remaining * random.beta(1 + count, concentration + later)
    remaining -= weight
    return weight
  })
}

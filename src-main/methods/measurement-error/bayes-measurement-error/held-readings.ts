import type { Vector } from '@main/numerics/matrix'
import type { ErrorBlock } from './error-block'

/** The likelihood of each row's readings while their labels are held. However many they are, five sums then hold it. */
export class HeldReadings {
  /** Five to a row. With p and m its labels' precisions and means, and w its centred readings: Σp, Σpw, Σpw², Σpm, Σpmw. */
  private readonly sums: Vector
  /** 1 / √v of a reading, at each row's exposure and at its proposal. */
  private readonly scale: Vector
  private readonly newScale: Vector

  constructor(
    private readonly data: { readings: Vector; rowMeans: Vector; counts: Vector },
    private readonly readingError: ErrorBlock,
  ) {
    this.sums = new Float64Array(5 * data.counts.length)
    this.scale = new Float64Array(data.counts.length)
    this.newScale = new Float64Array(data.counts.length)
  }

  /** Call whenever the readings' labels, mixture or variance function have changed. */
  hold(x: Vector): void {
    const { readings, rowMeans } = this.data
    const { labels, rowOf, mixture } = this.readingError.errors
    const { halfPrecisions, means } = mixture
    const sums = this.sums.fill(0)
    for (let at = 0; at < readings.length; at++) {
      const first = 5 * rowOf[at]
      const w = readings[at] - rowMeans[rowOf[at]]
      const precision = 2 * halfPrecisions[labels[at]]
      const pull = precision * means[labels[at]]
      sums[first] += precision
      sums[first + 1] += precision * w
      sums[first + 2] += precision * w * w
      sums[first + 3] += pull
      sums[first + 4] += pull * w
    }
    this.readingError.variance.inverseSd(x, this.scale)
  }

  /** The sum of the precisions of a row's labels. */
  precisionOf(row: number): number {
    return this.sums[5 * row]
  }

  /** Multiplies each row's odds of moving by the ratio of its exact densities. */
  weigh(x: Vector, proposal: Vector, odds: Vector): void {
    const { sums, scale, newScale } = this
    const { rowMeans, counts } = this.data
    this.readingError.variance.inverseSd(proposal, newScale)
    for (let row = 0, first = 0; row < x.length; row++, first += 5) {
      const from = x[row] - rowMeans[row]
      const to = proposal[row] - rowMeans[row]
      const before = scale[row]
      const after = newScale[row]
      const squaresBefore = sums[first + 2] - from * (2 * sums[first + 1] - sums[first] * from)
      const squaresAfter = sums[first + 2] - to * (2 * sums[first + 1] - sums[first] * to)
      let ratio = Math.exp(
        after * (sums[first + 4] - sums[first + 3] * to - 0.5 * after * squaresAfter) -
          before * (sums[first + 4] - sums[first + 3] * from - 0.5 * before * squaresBefore),
      )
      const scaleRatio = after / before
      for (let left = counts[row] | 0; left > 0; left--) ratio *= scaleRatio
      odds[row] *= ratio
    }
  }

  settle(hasMoved: Uint8Array): void {
    const { scale, newScale } = this
    for (let row = 0; row < scale.length; row++)
      scale[row] = hasMoved[row] * newScale[row] + (1 - hasMoved[row]) * scale[row]
  }
}

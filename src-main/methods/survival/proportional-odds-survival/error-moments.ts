import type { Matrix, Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { forEachDifference, type Readings } from '@main/models/calibration/readings'

/** How the error inflates exp(βW), as a function of the exposure's coefficient β. */
export interface ErrorMoments {
  /** M and M' at β/m, for each distinct number of readings m. Empty where the variance is known. */
  moments: (slope: number) => Vector
  /** Each row's influence on them. */
  influence: (slope: number) => Matrix
  /** For each row: exp(βW)/γ is unbiased for exp(βX), and that times W - ρ for X exp(βX). */
  correction: (slope: number, moments: Vector) => { logGamma: Vector; rho: Vector }
}

export function normalMoments({ counts }: Readings, errorVariance: number): ErrorMoments {
  const none = (): Vector => new Float64Array(0)
  return {
    moments: none,
    influence: none,
    correction: (slope) => {
      const rho = counts.map((count) => (slope * errorVariance) / count)
      return { logGamma: rho.map((value) => (slope * value) / 2), rho }
    },
  }
}

/** From the differences between a row's readings, which needs only that the error is symmetric (equations 7 and 8). */
export function empiricalMoments(readings: Readings, pairs: 'both' | 'ordered'): ErrorMoments {
  const { counts } = readings
  const distinct = [...new Set(counts)].sort((a, b) => a - b)
  const positions = counts.map((count) => 2 * distinct.indexOf(count))
  const width = 2 * distinct.length
  const pairCounts = counts.map((count) => (count * (count - 1)) / 2)
  const pairTotal = sum(pairCounts)
  const [even, odd] = pairs === 'both' ? [Math.cosh, Math.sinh] : [Math.exp, Math.exp]
  const sumsByRow = (slope: number): Matrix => {
    const sums = new Float64Array(counts.length * width)
    forEachDifference(readings, (difference, i) =>
      distinct.forEach((count, k) => {
        sums[i * width + 2 * k] += even((slope * difference) / count)
        sums[i * width + 2 * k + 1] += difference * odd((slope * difference) / count)
      }),
    )
    return sums
  }
  const meansOf = (sums: Matrix): Vector => {
    const means = new Float64Array(width)
    sums.forEach((value, at) => (means[at % width] += value))
    return means.map((value) => value / pairTotal)
  }
  return {
    moments: (slope) => meansOf(sumsByRow(slope)),
    influence: (slope) => {
      const sums = sumsByRow(slope)
      const means = meansOf(sums)
      return sums.map((value, at) => (value - pairCounts[Math.floor(at / width)] * means[at % width]) / pairTotal)
    },
    correction: (_, moments) => ({
      logGamma: positions.map((at, i) => (counts[i] / 2) * Math.log(moments[at])),
      rho: positions.map((at) => moments[at + 1] / (2 * moments[at])),
    }),
  }
}

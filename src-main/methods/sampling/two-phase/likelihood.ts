import type { Matrix, Vector } from '@main/numerics/matrix'
import type { Objective } from '@main/numerics/maximize'
import { logRootTwoPi, normalCdf, normalDensity } from '@main/numerics/normal'
import { sum } from '@main/numerics/summaries'
import { type RowEvaluation, sumOverRows } from '@main/models/sampling/predictors'
import type { HalfLine } from './tail-models'

/** The sampled rows. A tail from which nobody was drawn is not listed. */
interface SampledRows {
  x: Matrix
  p: number
  y: Vector
  tails: { size: number; halfLines: HalfLine[] }[]
}

/** u, where Φ(u) is the chance of being eligible. Beyond ±40 that is exactly 0 or 1, and ∞ would give 0 × ∞. */
export function eligibility({ direction, threshold }: HalfLine, mean: number, sd: number): number {
  return Math.max(-40, Math.min(40, (direction * (mean - threshold)) / sd))
}

/**
 * The semiparametric likelihood of Zhou et al. (2014), equation 2.10 with its multipliers at their solution of 0. The
 * parameters are β, log σ, and the log of each tail's share π of the population.
 */
export function twoPhaseLikelihood(data: SampledRows): Objective<RowEvaluation> {
  const { p, y, tails } = data
  const n = y.length
  const firstPhase = n - sum(tails.map(({ size }) => size))
  const count = 2 + tails.length
  // The derivatives of D, the row's chance of being sampled up to a constant: first, and lower triangle of second.
  const [first, second] = [new Float64Array(count), new Float64Array(count * count)]
  return sumOverRows(data, [p, 1, ...tails.map(() => 1)], (row, predictors, slope, curvature) => {
    const sd = Math.exp(predictors[1])
    const e = (y[row] - predictors[0]) / sd
    let total = firstPhase
    let value = -logRootTwoPi - predictors[1] - (e * e) / 2
    first.fill(0)
    second.fill(0)
    for (let k = 0; k < tails.length; k++) {
      const { size, halfLines } = tails[k]
      const b = 2 + k
      const u = eligibility(halfLines[row], predictors[0], sd)
      const rate = size * Math.exp(-predictors[b])
      const mass = rate * normalCdf(u)
      const density = rate * normalDensity(u)
      const alongMean = (density * halfLines[row].direction) / sd
      total += mass
      value -= (size / n) * predictors[b]
      slope[b] = -size / n
      first[0] += alongMean
      first[1] -= density * u
      first[b] = -mass
      second[0] -= (density * u) / (sd * sd)
      second[count] += alongMean * (u * u - 1)
      second[count + 1] += density * u * (1 - u * u)
      second[b * count] = -alongMean
      second[b * count + 1] = density * u
      second[b * count + b] = mass
    }
    slope[0] = e / sd
    slope[1] = e * e - 1
    for (let b = 0; b < count; b++) {
      slope[b] -= first[b] / total
      for (let c = 0; c <= b; c++)
        curvature[b * count + c] = (second[b * count + c] - (first[b] * first[c]) / total) / total
    }
    curvature[0] += 1 / (sd * sd)
    curvature[count] += (2 * e) / sd
    curvature[count + 1] += 2 * e * e
    return value - Math.log(total)
  })
}

import { FitError } from '@shared/errors'
import { rowsWhere } from '@main/data/table'
import { dot, type Matrix, range, type Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import type { Runner } from '@main/models/task'
import { populationWeights, type Risk, type Sample } from './sample'
import { checkLoss, QuantileSimplex } from './simplex'

/** From the largest down, each half the one before. */
export const candidateBandwidths: number[] = range(10).map((k) => 2 ** (3 - k))

/** The smoothed columns row by row, each divided by its SD. */
export function positionsOf({ smoothed, counts }: Sample): Matrix {
  const [n, d] = [sum(counts), smoothed.length]
  const positions = new Float64Array(counts.length * d)
  smoothed.forEach((column, j) => {
    const center = dot(counts, column) / n
    const sd = Math.sqrt(column.reduce((total, value, row) => total + counts[row] * (value - center) ** 2, 0) / (n - 1))
    column.forEach((value, row) => (positions[row * d + j] = (value - center) / (sd || 1)))
  })
  return positions
}

/** The rows with a count, by exact cell and group: the key is twice the cell, plus 1 for cases. */
function rowsByCell({ cells, isCase, counts }: Sample): Map<number, number[]> {
  const byCell = new Map<number, number[]>()
  counts.forEach((count, row) => {
    const key = 2 * cells[row] + isCase[row]
    if (count > 0)
      byCell
        .set(key, byCell.get(key) ?? [])
        .get(key)
        ?.push(row)
  })
  return byCell
}

export function rowsWithoutCounterpart(sample: Sample): Int32Array {
  const byCell = rowsByCell(sample)
  return rowsWhere(sample.y.length, (row) => !byCell.has(2 * sample.cells[row] + 1 - sample.isCase[row]))
}

/**
 * The weights for each bandwidth (Wei et al. 2016, equations 9 to 11): each row hands the probability of the other group
 * to its neighbours there. A bandwidth that is half the one before needs no exponentials.
 */
export function kernelWeights(
  sample: Sample,
  positions: Matrix,
  { ofOwnGroup }: Risk,
  bandwidths: readonly number[],
): Vector[] {
  const { counts } = sample
  const d = sample.smoothed.length
  const weights = bandwidths.map(() => counts.map((count, row) => count * ofOwnGroup[row]))
  const byCell = rowsByCell(sample)
  for (const [key, givers] of byCell) {
    const takers = Int32Array.from(byCell.get(key ^ 1) ?? [])
    const size = takers.length
    if (size === 0) continue
    const [distances, kernel] = [new Float64Array(size), new Float64Array(size)]
    for (const giver of givers) {
      let nearest = Infinity
      for (let k = 0; k < size; k++) {
        let squares = 0
        for (let j = 0, at = takers[k] * d; j < d; j++) squares += (positions[at + j] - positions[giver * d + j]) ** 2
        distances[k] = squares
        if (squares < nearest) nearest = squares
      }
      for (let b = 0; b < bandwidths.length; b++) {
        const [rate, isHalved, received] = [1 / bandwidths[b], 2 * bandwidths[b] === bandwidths[b - 1], weights[b]]
        let total = 0
        for (let k = 0; k < size; k++) {
          // Measured from the nearest neighbour, or a small bandwidth would give 0/0.
          kernel[k] = isHalved ? kernel[k] * kernel[k] : Math.exp((nearest - distances[k]) * rate)
          total += counts[takers[k]] * kernel[k]
        }
        const share = (counts[giver] * (1 - ofOwnGroup[giver])) / total
        for (let k = 0; k < size; k++) received[takers[k]] += share * counts[takers[k]] * kernel[k]
      }
    }
  }
  return weights
}

export interface CrossValidation {
  bandwidth: number
  /** In the order of `candidateBandwidths`. */
  losses: number[]
}

/** For each quantile. The rows left out are scored with the population's weights, which do not change with the bandwidth. */
export function crossValidate(
  sample: Sample,
  risk: Risk,
  { prevalence, quantiles, folds }: { prevalence: number; quantiles: readonly number[]; folds: number },
  runner: Runner,
): CrossValidation[] {
  const seen = [0, 0]
  const foldOf = sample.isCase.map((group) => seen[group]++ % folds)
  const [positions, population] = [positionsOf(sample), populationWeights(sample, prevalence)]
  const losses = quantiles.map(() => candidateBandwidths.map(() => 0))
  const starts: (Vector | undefined)[] = []
  const foldCount = Math.min(folds, Math.max(...seen))
  for (let fold = 0; fold < foldCount; fold++) {
    runner.progress('Choosing the bandwidth', fold / foldCount)
    const training = { ...sample, counts: foldOf.map((own) => Number(own !== fold)) }
    const leftOut = { ...sample, weights: population.map((weight, row) => (foldOf[row] === fold ? weight : 0)) }
    const fits = kernelWeights(training, positions, risk, candidateBandwidths).map((weights) =>
      quantiles.map((tau, t) => {
        const beta = new QuantileSimplex({ ...sample, weights }, starts[t]).solve(tau)
        starts[t] = beta ?? starts[t]
        return beta
      }),
    )
    // A fold that holds every row of a rare level cannot be predicted with any bandwidth.
    if (fits.flat().includes(null)) continue
    fits.forEach((betas, b) =>
      betas.forEach((beta, t) => (losses[t][b] += beta ? checkLoss(leftOut, beta, quantiles[t]) : 0)),
    )
  }
  if (starts.every((start) => !start))
    throw new FitError('No fold could be fitted to choose the bandwidth. Give a bandwidth, or merge rare levels.')
  return losses.map((own) => ({
    bandwidth: candidateBandwidths[own.findIndex((loss) => loss <= Math.min(...own) * (1 + 1e-9))],
    losses: own,
  }))
}

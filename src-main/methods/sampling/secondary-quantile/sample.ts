import { FitError } from '@shared/errors'
import { quoted } from '@shared/text'
import { pickIntegers, pickNumbers, rowsWhere } from '@main/data/table'
import { independentColumns } from '@main/numerics/cholesky'
import { crossProducts } from '@main/numerics/cross-products'
import { expit, logit } from '@main/numerics/logistic'
import { dot, type Matrix, pickMatrixRows, range, times, type Vector } from '@main/numerics/matrix'
import { findRoot } from '@main/numerics/roots'
import { extent, sum } from '@main/numerics/summaries'
import { fitLogistic } from '@main/models/glm/plain'

/** The rows on a standard design, or those of one resample. Plain data, so that it can be sent to a thread. */
export interface Sample {
  x: Matrix
  p: number
  termLabels: string[]
  y: Vector
  /** All 0 without a group. */
  isCase: Vector
  /** How many times each row was drawn. */
  counts: Vector
  /** For the kernel: the columns in which neighbours are close, and the cells within which they must be. */
  smoothed: Vector[]
  cells: Int32Array
}

/** The rows with a count above 0. */
export function withCounts(sample: Sample, counts: Vector): Sample {
  const rows = rowsWhere(counts.length, (row) => counts[row] > 0)
  return {
    ...sample,
    x: pickMatrixRows(sample.x, sample.p, rows),
    y: pickNumbers(sample.y, rows),
    isCase: pickNumbers(sample.isCase, rows),
    counts: pickNumbers(counts, rows),
    smoothed: sample.smoothed.map((column) => pickNumbers(column, rows)),
    cells: pickIntegers(sample.cells, rows),
  }
}

export function countsOfGroup({ counts, isCase }: Sample, group: number): Vector {
  return counts.map((count, row) => (isCase[row] === group ? count : 0))
}

/** `where` completes "Among …", and `advice` follows "Remove the term". */
export function refuseCollinear({ x, p, termLabels }: Sample, weights: Vector, where: string, advice: string): void {
  const kept = independentColumns(crossProducts(x, p, weights))
  const lost = range(p).find((j) => !kept.includes(j))
  if (lost !== undefined)
    throw new FitError(
      `Among ${where}, ${quoted(termLabels[lost])} is constant or collinear with the terms before it. Remove the term, ${advice}.`,
    )
}

/** The weights that make the sample stand for the population. They add up to its size. */
export function populationWeights({ counts, isCase }: Sample, prevalence: number): Vector {
  const [n, cases] = [sum(counts), dot(counts, isCase)]
  return counts.map((count, row) => count * n * (isCase[row] ? prevalence / cases : (1 - prevalence) / (n - cases)))
}

export interface Risk {
  /** With the intercept calibrated to the prevalence. */
  coefficients: Vector
  /** Each row's probability, in the population, of the group that it is in. */
  ofOwnGroup: Vector
}

/** Equation 13 of Wei et al. (2016) or, averaged over the sample as it stands, equation 14. */
export function riskOf(sample: Sample, prevalence: number, calibration: 'weighted' | 'sample'): Risk {
  const { x, p, isCase, counts, termLabels } = sample
  const fit = fitLogistic({ x, p, y: isCase, weights: counts })
  if ('separatedAlong' in fit) {
    const sizes = fit.separatedAlong.map((part, j) => (j > 0 ? Math.abs(part) : 0))
    throw new FitError(
      `The model of disease has separation: ${quoted(termLabels[sizes.indexOf(Math.max(...sizes))])} tells some cases from ` +
        `controls without error. Remove the term, merge levels, or use inverse probability weighting (estimator "ipw").`,
    )
  }
  const coefficients = fit.estimate.map((value, j) => (j > 0 ? value : 0))
  const eta = times(x, coefficients)
  const weights = calibration === 'weighted' ? populationWeights(sample, prevalence) : counts
  const target = prevalence * sum(counts)
  const excess = (intercept: number): number => {
    let total = -target
    for (let row = 0; row < eta.length; row++) total += weights[row] * expit(intercept + eta[row])
    return total
  }
  const [least, most] = extent(eta)
  const intercept = fit.converged ? findRoot(excess, logit(prevalence) - most - 1, logit(prevalence) - least + 1) : null
  if (intercept === null)
    throw new FitError('The model of disease did not converge. Remove covariates that almost determine each other.')
  coefficients[0] = intercept
  return { coefficients, ofOwnGroup: eta.map((value, row) => expit((2 * isCase[row] - 1) * (intercept + value))) }
}

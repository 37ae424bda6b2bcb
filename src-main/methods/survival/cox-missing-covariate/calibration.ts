import { type Matrix, range, submatrix, times, type Vector } from '@main/numerics/matrix'
import { sumAtRisk } from '@main/models/cox/sums'
import type { ValidatedStudy } from '@main/models/validated-cox/study'
import { partialInverse } from '@main/models/validated-cox/working-model'

export interface CalibrationSettings {
  /** The predictors whose squares enter the model of the variance; absent for a constant variance. */
  squared?: number[]
  minValidation: number
}

/** The rows of one kind (validated or not) that are at risk at an event time. The array is reused by the next call. */
export type RowsAtRisk = (k: number) => Int32Array

/** The regressions of each exposure, and of each product of their residuals, in each risk set (Wang, Xie and Prentice 2001). */
export interface Calibration {
  study: ValidatedStudy
  /** The predictors and then the squares. The mean uses the first `predictorCount` columns, the variance `varianceCount`. */
  terms: Matrix
  width: number
  varianceCount: number
  /** How many rows of a resample each row stands for. */
  copies: Vector
  validated: RowsAtRisk
  others: RowsAtRisk
  /** The event times with enough validated people at risk. */
  usedTimes: number[]
  /** The pairs of exposures (a, b) with b ≤ a. */
  pairs: [number, number][]
  /** By event time, and then by exposure or by pair. */
  meanCoefficients: Vector[][]
  varianceCoefficients: Vector[][]
  /** By exposure, and then by event time. */
  residualVariances: Vector[]
  validatedAtRisk: Vector
  /** (D'D)⁻¹ and (Y'Y)⁻¹ at an event time. */
  inverses: (k: number) => [Matrix, Matrix]
}

/** The predictors with more than two distinct values. */
export function continuousPredictors({ predictors, predictorCount }: ValidatedStudy): number[] {
  return range(predictorCount).filter((j) => {
    const seen = new Set<number>()
    for (let at = j; at < predictors.length && seen.size < 3; at += predictorCount) seen.add(predictors[at])
    return seen.size > 2
  })
}

function rowsAtRisk({ sets }: ValidatedStudy, includes: (row: number) => boolean): RowsAtRisk {
  const { from, to, starts, isLate } = sets
  const rows = Int32Array.from(range(sets.n).filter((i) => to[i] > from[i] && includes(i))).sort(
    (a, b) => to[a] - to[b] || a - b,
  )
  const firstAfter = new Int32Array(sets.times.length + 1)
  for (const i of rows) firstAfter[to[i]]++
  for (let k = 1; k < firstAfter.length; k++) firstAfter[k] += firstAfter[k - 1]
  const stratumEnds = new Int32Array(sets.times.length)
  for (let s = 0; s + 1 < starts.length; s++) stratumEnds.fill(firstAfter[starts[s + 1]], starts[s], starts[s + 1])
  const entered = new Int32Array(rows.length)
  return (k) => {
    if (!isLate) return rows.subarray(firstAfter[k], stratumEnds[k])
    let count = 0
    for (let at = firstAfter[k]; at < stratumEnds[k]; at++) if (from[rows[at]] <= k) entered[count++] = rows[at]
    return entered.subarray(0, count)
  }
}

/** A regression's fitted value for one row. */
export function fittedValue(terms: Matrix, first: number, coefficients: Vector): number {
  let value = 0
  for (let j = 0; j < coefficients.length; j++) value += coefficients[j] * terms[first + j]
  return value
}

/** For each validated row, the outer product of its entries of `rows`; zeros for the others. */
export function outerProducts({ sets, isValidated }: ValidatedStudy, rows: Matrix, width: number): Matrix {
  const products = new Float64Array(sets.n * width * width)
  for (let i = 0; i < sets.n; i++)
    if (isValidated[i])
      for (let a = 0, at = i * width * width; a < width; a++)
        for (let b = 0; b < width; b++) products[at++] = rows[i * width + a] * rows[i * width + b]
  return products
}

export function calibrate(
  study: ValidatedStudy,
  { squared, minValidation }: CalibrationSettings,
  copies: Vector = new Float64Array(study.sets.n).fill(1),
): Calibration {
  const { sets, x, p, isValidated, predictors, predictorCount, exposureCount } = study
  const exposures = range(exposureCount)
  const pairs = exposures.flatMap((a) => range(a + 1).map((b): [number, number] => [a, b]))
  const width = predictorCount + (squared?.length ?? 0)
  const varianceCount = squared ? width : 1
  const terms = new Float64Array(sets.n * width)
  for (let i = 0; i < sets.n; i++) {
    for (let j = 0; j < predictorCount; j++) terms[i * width + j] = predictors[i * predictorCount + j]
    squared?.forEach((j, k) => (terms[i * width + predictorCount + k] = terms[i * width + j] ** 2))
  }
  const validated = rowsAtRisk(study, (i) => copies[i] > 0 && isValidated[i] === 1)
  const others = rowsAtRisk(study, (i) => copies[i] > 0 && isValidated[i] === 0)
  const validatedAtRisk = sumAtRisk(sets, isValidated)
  const products = sumAtRisk(sets, outerProducts(study, terms, width), width * width)
  const withExposures = exposures.map((a) =>
    sumAtRisk(
      sets,
      predictors,
      predictorCount,
      isValidated.map((is, i) => is * x[i * p + a]),
    ),
  )
  const inverses = (k: number): [Matrix, Matrix] => {
    const own = products.subarray(k * width * width, (k + 1) * width * width)
    return [partialInverse(submatrix(own, range(predictorCount))), partialInverse(submatrix(own, range(varianceCount)))]
  }
  const usedTimes = range(sets.times.length).filter((k) => validatedAtRisk[k] >= minValidation)
  const meanCoefficients: Vector[][] = []
  const varianceCoefficients: Vector[][] = []
  const residualVariances = exposures.map(() => validatedAtRisk.map(() => NaN))
  const residuals = exposures.map(() => new Float64Array(sets.n))
  const withProducts = new Float64Array(varianceCount)
  for (const k of usedTimes) {
    const [ofMean, ofVariance] = inverses(k)
    const rows = validated(k)
    meanCoefficients[k] = withExposures.map((sums, a) => {
      const [coefficients, own] = [
        times(ofMean, sums.subarray(k * predictorCount, (k + 1) * predictorCount)),
        residuals[a],
      ]
      for (let at = 0; at < rows.length; at++)
        own[at] = x[rows[at] * p + a] - fittedValue(terms, rows[at] * width, coefficients)
      return coefficients
    })
    varianceCoefficients[k] = pairs.map(([a, b]) => {
      const [left, right] = [residuals[a], residuals[b]]
      withProducts.fill(0)
      for (let at = 0; at < rows.length; at++) {
        const i = rows[at]
        const product = copies[i] * left[at] * right[at]
        for (let j = 0; j < varianceCount; j++) withProducts[j] += product * terms[i * width + j]
      }
      if (a === b) residualVariances[a][k] = withProducts[0] / validatedAtRisk[k]
      return times(ofVariance, withProducts)
    })
  }
  return {
    study,
    terms,
    width,
    varianceCount,
    copies,
    validated,
    others,
    usedTimes,
    pairs,
    meanCoefficients,
    varianceCoefficients,
    residualVariances,
    validatedAtRisk,
    inverses,
  }
}

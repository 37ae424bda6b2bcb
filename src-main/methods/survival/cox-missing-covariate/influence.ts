import { type Matrix, multiply, type Vector } from '@main/numerics/matrix'
import { type Calibration, fittedValue } from './calibration'
import { riskSetStates } from './likelihood'

/** Adds `factor` times the outer product of a vector and the first `columns` terms of a row. */
function addOuter(sum: Matrix, vector: Vector, factor: number, terms: Matrix, first: number, columns: number): void {
  for (let j = 0; j < vector.length; j++) {
    const scaled = factor * vector[j]
    for (let c = 0; c < columns; c++) sum[j * columns + c] += scaled * terms[first + c]
  }
}

/** K: each row’s share of the score, through the risk sets and, to first order, through the regressions in them. */
export function rowInfluence(calibration: Calibration, standIn: 'arr' | 0, beta: Vector): Matrix {
  const { study, terms, width, varianceCount } = calibration
  const { sets, x, p, predictorCount, exposureCount } = study
  const { risks, at } = riskSetStates(calibration, standIn)(beta)
  const influence = new Float64Array(sets.n * p)
  const deviation = new Float64Array(p)
  for (const k of calibration.usedTimes) {
    const { others, mimicked, trueTotal, shift, othersShare, mean } = at(k)
    const d = sets.counts[k]
    const failsNow = (i: number): number => (sets.to[i] === k + 1 ? sets.event[i] : 0)
    // T, Σ N D' and Σ N [u > 0] Y'.
    const [total, inMean, inVariance] = [1, predictorCount, varianceCount].map(
      (columns) => new Float64Array(p * columns),
    )
    const addRow = (i: number, vector: Vector, factor: number, spread: number): void => {
      addOuter(inMean, vector, factor, terms, i * width, predictorCount)
      if (spread > 0) addOuter(inVariance, vector, factor, terms, i * width, varianceCount)
    }
    const unmeasured = calibration.others(k)
    for (let position = 0; position < unmeasured.length; position++) {
      const i = unmeasured[position]
      const expected = d * othersShare * others.shares[position]
      const residual = failsNow(i) - expected
      for (let j = 0; j < p; j++) {
        deviation[j] = others.gradients[position * p + j] + shift[j] - mean[j]
        influence[i * p + j] += deviation[j] * residual
        total[j] += deviation[j] * expected
      }
      addRow(i, deviation, expected, others.spreads[position])
    }
    const rows = calibration.validated(k)
    if (mimicked)
      rows.forEach((i, position) => addRow(i, total, -mimicked.shares[position], mimicked.spreads[position]))
    const [ofMean, ofVariance] = calibration.inverses(k)
    const byRow = (matrix: Matrix, columns: number): Vector[] =>
      Array.from(beta, (_, j) => matrix.subarray(j * columns, (j + 1) * columns))
    const throughMean = byRow(multiply(inMean, ofMean, predictorCount), predictorCount)
    const throughVariance = byRow(multiply(inVariance, ofVariance, varianceCount), varianceCount)
    for (let position = 0; position < rows.length; position++) {
      const i = rows[position]
      const share = risks[i] / trueTotal
      const residual = failsNow(i) - d * (1 - othersShare) * share
      // β₁'e, the part of the log risk that the predictors miss.
      let error = 0
      for (let a = 0; a < exposureCount; a++)
        error += beta[a] * (x[i * p + a] - fittedValue(terms, i * width, calibration.meanCoefficients[k][a]))
      for (let j = 0; j < p; j++) {
        let part = (x[i * p + j] - mean[j]) * residual - error * fittedValue(terms, i * width, throughMean[j])
        if (mimicked)
          part -=
            ((error * error - mimicked.spreads[position]) / 2) * fittedValue(terms, i * width, throughVariance[j]) +
            (share - mimicked.shares[position]) * total[j]
        influence[i * p + j] += part
      }
    }
  }
  return influence
}

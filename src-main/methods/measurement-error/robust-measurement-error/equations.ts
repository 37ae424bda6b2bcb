import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { expit } from '@main/numerics/logistic'
import { dot, type Matrix, multiply, plus, times, transpose, type Vector } from '@main/numerics/matrix'
import type { CalibrationData, Psi } from './calibration'

/**
 * The stacked equations of Wang and Carroll (1996), on standardised columns. The parameters are an intercept for each
 * group, the slopes of the covariates and of the exposures, and then each exposure's calibration coefficients.
 */
export interface System {
  isCase: Vector
  groups: { rows: number[]; isPredicted: boolean }[]
  covariates: Vector[]
  exposures: Vector[]
  /** The covariates, then the surrogates. A calibration has an intercept and case status before them. */
  predictors: Vector[]
  validated: number[]
  calibrations: (CalibrationData & { sigma: number })[]
  psi: Psi
  /** φ2, by validation row. */
  leverage: Vector
  isJoint: boolean
}

export const logisticSize = ({ groups, covariates, exposures }: System): number =>
  groups.length + covariates.length + exposures.length

export function calibrationOf(system: System, parameters: Vector, exposure: number): Vector {
  const start = logisticSize(system) + exposure * (system.predictors.length + 2)
  return parameters.subarray(start, start + system.predictors.length + 2)
}

/** The columns T. A prediction leaves out the case term, which would put the outcome into its own predictor. */
export function logisticColumns(system: System, parameters: Vector): Vector[] {
  const { isCase, groups, covariates, exposures, predictors } = system
  const intercepts = groups.map(({ rows }) => {
    const column = new Float64Array(isCase.length)
    for (const row of rows) column[row] = 1
    return column
  })
  const predicted = groups.find(({ isPredicted }) => isPredicted)?.rows ?? []
  const filled = exposures.map((values, j) => {
    const [column, slopes] = [values.slice(), calibrationOf(system, parameters, j).subarray(2)]
    for (const row of predicted) column[row] = predictors.reduce((total, each, k) => total + slopes[k] * each[row], 0)
    return column
  })
  return [...intercepts, ...covariates, ...filled]
}

interface Stacked {
  score: Vector
  /** G and L of the covariance G⁻¹LG⁻ᵀ. */
  bread: Matrix
  meat: Matrix
}

/** `weights` are φ1 and φ3, by row. */
export function stackedEquations(system: System, parameters: Vector, weights: Vector): Stacked {
  const { isCase, groups, predictors, validated, calibrations, psi, leverage, isJoint } = system
  const [n, size, p] = [isCase.length, parameters.length, logisticSize(system)]
  const columns = logisticColumns(system, parameters)
  const beta = parameters.subarray(0, p)
  const exposureSlopes = beta.subarray(p - system.exposures.length)
  const firstOf = (exposure: number): number => p + exposure * (predictors.length + 2)

  // Row by row: (T, A), the derivative of the linear predictor, and R, by which the equations multiply D - H.
  const derivatives = new Float64Array(n * size)
  const [residuals, variances] = [new Float64Array(n), new Float64Array(n)]
  for (const { rows, isPredicted } of groups)
    for (const row of rows) {
      const own = derivatives.subarray(row * size, (row + 1) * size)
      columns.forEach((column, j) => (own[j] = column[row]))
      if (isPredicted)
        exposureSlopes.forEach((slope, j) =>
          predictors.forEach((each, k) => (own[firstOf(j) + 2 + k] = slope * each[row])),
        )
      const probability = expit(dot(beta, own))
      residuals[row] = weights[row] * (isCase[row] - probability)
      variances[row] = weights[row] * probability * (1 - probability)
    }
  const multipliers = isJoint ? derivatives : derivatives.map((value, at) => (at % size < p ? value : 0))
  const weighted = multipliers.map((value, at) => value * variances[Math.floor(at / size)])
  const bread = multiply(transpose(weighted, size), derivatives, n)
  let meat = crossProducts(
    multipliers,
    size,
    variances.map((value, row) => value * weights[row]),
  )
  // The numbers of cases and controls are fixed by the design.
  for (const { rows } of groups) {
    const cases = rows.reduce((total, row) => total + isCase[row], 0)
    if (cases === 0 || cases === rows.length) continue
    const total = new Float64Array(size)
    for (const row of rows) for (let j = 0; j < size; j++) total[j] += weighted[row * size + j]
    meat = plus(meat, crossProducts(total, size), -(1 / cases + 1 / (rows.length - cases)))
  }

  // F is divided by σ², so that it has the units of the logistic equations that it may be added to.
  const [own, logistic] = [0, 1].map(() => new Float64Array(validated.length * size))
  calibrations.forEach(({ x, p: width, y, sigma }, j) => {
    const standardized = plus(y, times(x, calibrationOf(system, parameters, j)), -1).map((value) => value / sigma)
    const curvatures = standardized.map((r, i) => (leverage[i] * psi.slope(r)) / sigma ** 2)
    crossProducts(x, width, curvatures).forEach((value, at) => {
      bread[(firstOf(j) + Math.floor(at / width)) * size + firstOf(j) + (at % width)] += value
    })
    standardized.forEach((r, i) => {
      for (let k = 0; k < width; k++)
        own[i * size + firstOf(j) + k] = (leverage[i] * x[i * width + k] * r * psi.weight(r)) / sigma
    })
  })
  validated.forEach((row, i) => {
    for (let j = 0; j < size; j++) logistic[i * size + j] = multipliers[row * size + j] * residuals[row]
  })
  const mixed = multiply(transpose(logistic, size), own, validated.length)
  const ones = validated.map(() => 1)
  return {
    score: plus(crossVector(multipliers, size, residuals), crossVector(own, size, ones)),
    bread,
    meat: [crossProducts(own, size), mixed, transpose(mixed)].reduce((total, part) => plus(total, part), meat),
  }
}

import { FitError } from '@shared/errors'
import { embedded, matrixOf, onesOf } from '@main/numerics/columns'
import { invert } from '@main/numerics/decompositions'
import { numericJacobian } from '@main/numerics/derivatives'
import {
  dot,
  type Matrix,
  maxAbs,
  plus,
  range,
  scaled,
  submatrix,
  subvector,
  times,
  type Vector,
} from '@main/numerics/matrix'
import { transformCovariance } from '@main/numerics/sandwich'
import { meanAndSd, type Scaling, standardizedColumn, toOwnUnits, unscaledColumn } from '@main/numerics/scaling'
import { fitStandardized } from '@main/models/glm/ordinary'
import type { Separation } from '@main/models/glm/separated-columns'
import { hampel, leastSquares, plainCalibration, robustCalibration } from './calibration'
import { type Distances, robustDistances, triweight } from './distances'
import { calibrationOf, logisticColumns, logisticSize, stackedEquations, type System } from './equations'
import type { RobustContext, RobustStudy } from './study'

export interface CalibratedFit {
  system: System
  /** As `System` orders them: on its standardised columns, and then in the columns' own units. */
  parameters: Vector
  estimate: Vector
  covariance: Matrix
  /** φ1 and φ3 by row, with the distances that they come from. */
  weights: Vector
  distances: Vector
  /** By validation row. */
  calibrationDistances?: Distances
  exposureScales: Scaling[]
  separation?: Separation
}

type Options = RobustContext['options']

const mostJointSteps = 1000

/** Steps 1 and 2: the calibration of each exposure, and the parameters with the logistic ones still at 0. */
function calibrated(
  study: RobustStudy,
  options: Options,
  isRobust: boolean,
): Pick<CalibratedFit, 'system' | 'parameters' | 'calibrationDistances' | 'exposureScales'> {
  const { isCase, validated, measured, predicted } = study
  const isNeeded = predicted.length > 0
  const exposureScales = study.exposures.map(({ values }) => meanAndSd(subvector(values, validated)))
  const exposures = study.exposures.map(({ values }, j) => standardizedColumn(values, exposureScales[j]))
  const predictors = [...study.covariates, ...study.surrogates].map(({ values }) => standardizedColumn(values))
  const inValidation = predictors.map((values) => subvector(values, validated))
  const distances =
    isNeeded && isRobust
      ? robustDistances(inValidation, validated.length, options.leverageCutoff, 'the validation rows')
      : undefined
  const leverage = distances?.k
    ? distances.squared.map((squared) => Math.min(1, (options.calibrationCutoff ?? distances.k) / squared))
    : onesOf(validated.length)
  const x = matrixOf([onesOf(validated.length), subvector(isCase, validated), ...inValidation])
  const calibrations = (isNeeded ? exposures : []).map((values, j) => {
    const data = { name: study.exposures[j].name, x, p: predictors.length + 2, y: subvector(values, validated) }
    return { ...data, ...(isRobust ? robustCalibration(data, leverage, options.hampel) : plainCalibration(data)) }
  })
  const system: System = {
    isCase,
    groups: [
      { rows: measured, isPredicted: false },
      { rows: predicted, isPredicted: true },
    ].filter(({ rows }) => rows.length > 0),
    covariates: predictors.slice(0, study.covariates.length),
    exposures,
    predictors,
    validated,
    calibrations,
    psi: isRobust ? hampel(options.hampel) : leastSquares,
    leverage,
    isJoint: isNeeded && options.jointCalibration,
  }
  const coefficients = calibrations.flatMap(({ estimate }) => [...estimate])
  const parameters = Float64Array.of(...new Float64Array(logisticSize(system)), ...coefficients)
  return { system, parameters, calibrationDistances: distances, exposureScales }
}

/** Step 4, within each group. */
function leverageWeights(
  { groups, isCase }: System,
  columns: Vector[],
  cutoff: number,
): { weights: Vector; distances: Vector } {
  const [weights, distances] = [onesOf(isCase.length), new Float64Array(isCase.length)]
  for (const { rows, isPredicted } of groups) {
    const own = columns.map((values) => subvector(values, rows))
    const subject = isPredicted ? 'the rows with a predicted exposure' : 'the rows with a measured exposure'
    const { squared, k } = robustDistances(own, rows.length, cutoff, subject)
    rows.forEach((row, i) => {
      distances[row] = Math.sqrt(squared[i])
      if (k > 0) weights[row] = triweight(Math.sqrt(squared[i] / k), cutoff)
    })
  }
  return { weights, distances }
}

/** The maps from the standardised parameters, and from the columns T, to the columns' own units. */
function unitsOf(
  study: RobustStudy,
  system: System,
  exposureScales: Scaling[],
): { parameters: (parameters: Vector) => Vector; columns: (parameters: Vector) => Vector[] } {
  const { groups, covariates, calibrations } = system
  const predictorScales = [...study.covariates, ...study.surrogates].map(({ values }) => meanAndSd(values))
  const slopeScales = [...predictorScales.slice(0, covariates.length), ...exposureScales]
  const calibrationMap = toOwnUnits([unscaledColumn, ...predictorScales])
  const origin = predictorScales.map(({ center, scale }) => center / scale)
  // What a standardised column lacks of its own values. A prediction has no intercept in either form.
  const shiftsOf = (parameters: Vector, isPredicted: boolean): number[] =>
    slopeScales.map(({ center, scale }, j) =>
      isPredicted && j >= covariates.length
        ? dot(origin, calibrationOf(system, parameters, j - covariates.length).subarray(2))
        : center / scale,
    )
  return {
    parameters: (parameters) => {
      const slopes = parameters.subarray(groups.length, logisticSize(system))
      const coefficients = calibrations.flatMap((_, j) => {
        const own = scaled(times(calibrationMap, calibrationOf(system, parameters, j)), exposureScales[j].scale)
        return [own[0] + exposureScales[j].center, ...own.subarray(1)]
      })
      return Float64Array.of(
        ...groups.map(({ isPredicted }, g) => parameters[g] - dot(slopes, shiftsOf(parameters, isPredicted))),
        ...slopes.map((slope, j) => slope / slopeScales[j].scale),
        ...coefficients,
      )
    },
    columns: (parameters) => {
      const columns = logisticColumns(system, parameters)
      const shifts = groups.map(({ isPredicted }) => shiftsOf(parameters, isPredicted))
      return columns.map((column, j) =>
        j < groups.length
          ? column
          : shifts.reduce((own, shift, g) => plus(own, columns[g], shift[j - groups.length]), column),
      )
    },
  }
}

function inverseOn(bread: Matrix, free: number[], size: number): Matrix {
  const inverse = invert(submatrix(bread, free))
  if (inverse) return embedded(inverse, free, size)
  throw new FitError(
    'The estimating equations are singular: too few validation rows keep their full weight. Use fewer covariates, or regression calibration.',
  )
}

/** Equations 11 and 12, from the two-step estimate, with σ and the leverage weights held. */
function jointRoot(system: System, start: Vector, weights: Vector, free: number[]): Vector {
  let parameters = start
  for (let iteration = 0; iteration < mostJointSteps; iteration++) {
    const { score, bread } = stackedEquations(system, parameters, weights)
    const step = times(inverseOn(bread, free, start.length), score)
    // Full steps can circle a bend of ψ for ever.
    parameters = plus(parameters, step, iteration < 50 ? 1 : 0.3)
    if (maxAbs(step) < 1e-11) return parameters
    if (!(maxAbs(plus(parameters, start, -1)) < 20)) break
  }
  throw new FitError(
    'The joint equations have no root near the two-step estimate. Turn off the joint calibration (jointCalibration).',
  )
}

export function fitCalibrated(study: RobustStudy, options: Options, isRobust: boolean): CalibratedFit {
  const first = calibrated(study, options, isRobust)
  const { system, exposureScales } = first
  const n = study.frame.n
  const units = unitsOf(study, system, exposureScales)
  const columns = logisticColumns(system, first.parameters)
  const { weights, distances } = isRobust
    ? leverageWeights(system, columns, options.leverageCutoff)
    : { weights: onesOf(n), distances: new Float64Array(n) }
  const data = { x: matrixOf(columns), p: columns.length, y: study.isCase, weights }
  const { estimate, separation } = fitStandardized('logistic', data, () => units.columns(first.parameters))
  const twoStep = first.parameters.map((value, j) => (j < estimate.length ? estimate[j] : value))

  const [size, remaining] = [twoStep.length, separation?.weights ?? weights]
  const free = range(size).filter((j) => !separation?.held.includes(j))
  const parameters = system.isJoint ? jointRoot(system, twoStep, remaining, free) : twoStep
  const { bread, meat } = stackedEquations(system, parameters, remaining)
  // The map is quadratic, so central differences are exact at any step.
  const toOwn = numericJacobian(units.parameters, parameters, 0.5)
  const covariance = transformCovariance(toOwn, transformCovariance(inverseOn(bread, free, size), meat))
  return { ...first, parameters, estimate: units.parameters(parameters), covariance, weights, distances, separation }
}

import { type Matrix, mirrorLower, plus, range, type Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { conditionalLikelihood } from '@main/models/conditional/likelihood'
import type { ExposureLikelihood } from './likelihood'
import { residualSquares } from './scalar-likelihood'

/** A profile's row of some regressors, after a 1. */
function readRow(row: Vector, regressors: Matrix, profile: number): void {
  const width = row.length - 1
  row[0] = 1
  for (let j = 0; j < width; j++) row[1 + j] = regressors[profile * width + j]
}

/** ∇η of a cell's members. */
function writeSlopesOfEta(likelihood: ExposureLikelihood, cell: number, variance: number, row: Vector): void {
  const { data, layout, controlMeans, caseMeans, slopes } = likelihood
  const { z, v, w, xWidth, zWidth, vWidth, wWidth } = data
  const own = data.profile[cell]
  const isNormal = data.distribution === 'normal'
  for (let j = 0; j < zWidth; j++) row[j] = z[own * zWidth + j]
  layout.intercepts.forEach((intercept, level) => {
    const caseMean = caseMeans[cell * xWidth + level]
    const shift = isNormal ? slopes[own] : caseMean - controlMeans[cell * xWidth + level]
    row[layout.exposure + level] = caseMean
    for (let j = 0; j < vWidth; j++) row[layout.exposure + (1 + j) * xWidth + level] = caseMean * v[own * vWidth + j]
    row[intercept] = shift
    for (let j = 0; j < wWidth; j++) row[intercept + 1 + j] = shift * w[own * wWidth + j]
  })
  if (isNormal) row[layout.logSd] = slopes[own] ** 2 * variance
}

/** The conditional covariance of Σ∇η over the cases: conditional logistic regression's information, with ∇η as the design. */
function selectionInformation(likelihood: ExposureLikelihood, variance: number): Matrix {
  const { data, layout, weights } = likelihood
  const { members, casesInSet } = data
  const p = layout.size
  const n = sum(members)
  const [x, offset, starts] = [new Float64Array(n * p), new Float64Array(n), new Int32Array(data.starts.length)]
  const slopesOfEta = new Float64Array(p)
  let [row, largestSet] = [0, 0]
  for (let set = 0; set < casesInSet.length; set++) {
    for (let cell = data.starts[set]; cell < data.starts[set + 1]; cell++) {
      writeSlopesOfEta(likelihood, cell, variance, slopesOfEta)
      for (let copy = 0; copy < members[cell]; copy++, row++) {
        x.set(slopesOfEta, row * p)
        offset[row] = Math.log(Math.max(weights[cell], Number.MIN_VALUE))
      }
    }
    // The kernel takes each set's rows as differences from its first.
    for (let each = row - 1; each >= starts[set]; each--) {
      offset[each] -= offset[starts[set]]
      for (let j = 0; j < p; j++) x[each * p + j] -= x[starts[set] * p + j]
    }
    starts[set + 1] = row
    largestSet = Math.max(largestSet, row - starts[set])
  }
  const unused = { rows: new Int32Array(0), columns: [], scales: new Float64Array(0) }
  return conditionalLikelihood({ x, p, offset, starts, leading: casesInSet, largestSet, ...unused })(
    new Float64Array(p),
  ).information
}

/** The slopes of a linear predictor in the parameters at some places. */
interface Block {
  values: Vector
  places: number[]
}

/** Adds weight × ab'. */
function addBlock(matrix: Matrix, p: number, weight: number, a: Block, b: Block): void {
  for (let i = 0; i < a.places.length; i++)
    for (let j = 0; j < b.places.length; j++)
      matrix[a.places[i] * p + b.places[j]] += weight * a.values[i] * b.values[j]
}

/** Minus the Hessian of the seen exposures' densities, less Σ r ∇²η. */
function exposureInformation(likelihood: ExposureLikelihood, variance: number): Matrix {
  const { data, layout, controlMeans, caseMeans, expected } = likelihood
  const { distribution, xWidth, profile, cases, seenControls, seenCases, controlTotal, caseTotal } = data
  const { size: p, exposure, intercepts, logSd } = layout
  const information = new Float64Array(p * p)
  const [modifiers, predictors] = [data.vWidth, data.wWidth].map((width) => new Float64Array(1 + width))
  const ofSlope = range(xWidth).map((level) => ({
    values: modifiers,
    places: range(modifiers.length).map((j) => exposure + j * xWidth + level),
  }))
  const ofNatural = intercepts.map((first) => ({
    values: predictors,
    places: range(predictors.length).map((j) => first + j),
  }))
  const ofSd = { values: Float64Array.of(1), places: [logSd] }
  const add = (weight: number, a: Block, b: Block): void => addBlock(information, p, weight, a, b)
  const covarianceAt = (means: Vector, a: number, b: number): number =>
    distribution === 'count' ? means[a] : means[a] * (Number(a === b) - means[b])

  const addDiscrete = (cell: number, surprise: number): void => {
    const first = cell * xWidth
    for (let a = 0; a < xWidth; a++)
      for (let b = 0; b < xWidth; b++) {
        const ofCases = (seenCases[cell] - surprise) * covarianceAt(caseMeans, first + a, first + b)
        const ofControls = (seenControls[cell] + surprise) * covarianceAt(controlMeans, first + a, first + b)
        add(ofCases, ofSlope[a], ofSlope[b])
        add(ofCases, ofNatural[a], ofSlope[b])
        if (b <= a) add(ofCases + ofControls, ofNatural[a], ofNatural[b])
      }
  }
  const addNormal = (cell: number, surprise: number): void => {
    const slope = likelihood.slopes[profile[cell]]
    const ofCases = caseTotal[cell] - seenCases[cell] * caseMeans[cell]
    const residual = ofCases + controlTotal[cell] - seenControls[cell] * controlMeans[cell]
    // Without modifiers b²σ²/2 is the same throughout a set, and is no part of η.
    const ofSquare = data.vWidth > 0 ? surprise : 0
    add((seenCases[cell] - ofSquare) * variance, ofSlope[0], ofSlope[0])
    add(seenCases[cell] - surprise, ofNatural[0], ofSlope[0])
    add((seenControls[cell] + seenCases[cell]) / variance, ofNatural[0], ofNatural[0])
    add((2 * residual) / variance + 2 * seenCases[cell] * slope, ofSd, ofNatural[0])
    add(2 * (seenCases[cell] - ofSquare) * variance * slope, ofSd, ofSlope[0])
    add(4 * slope * (ofCases + (seenCases[cell] - ofSquare / 2) * variance * slope), ofSd, ofSd)
  }
  const addCell = distribution === 'normal' ? addNormal : addDiscrete
  for (let cell = 0; cell < data.starts[data.starts.length - 1]; cell++) {
    readRow(modifiers, data.v, profile[cell])
    readRow(predictors, data.w, profile[cell])
    addCell(cell, cases[cell] - expected[cell])
  }
  if (distribution === 'normal') information[logSd * p + logSd] += (2 * residualSquares(likelihood)) / variance
  return mirrorLower(information)
}

/** The observed information, after the likelihood has been evaluated at the parameters. */
export function informationOf(likelihood: ExposureLikelihood, parameters: Vector): Matrix {
  const variance = likelihood.data.distribution === 'normal' ? Math.exp(2 * parameters[likelihood.layout.logSd]) : 1
  return plus(exposureInformation(likelihood, variance), selectionInformation(likelihood, variance))
}

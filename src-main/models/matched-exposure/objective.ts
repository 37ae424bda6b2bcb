import { addCrossProducts } from '@main/numerics/cross-products'
import { type Matrix, mirrorLower, plus, type Vector } from '@main/numerics/matrix'
import type { Objective } from '@main/numerics/maximize'
import { sum } from '@main/numerics/summaries'
import { conditionalLikelihood } from '@main/models/conditional/likelihood'
import { type ExposureData, layoutOf } from './data'
import { ExposureLikelihood } from './likelihood'

/** The conditional covariance of Σ∇η over the cases: conditional logistic regression's information, with ∇η as the design. */
function selectionInformation(
  { data, layout, weights, controlMeans, caseMeans }: ExposureLikelihood,
  at: Vector,
): Matrix {
  const { z, w, zWidth, wWidth, profile, members, casesInSet } = data
  const { size: p, exposure, intercept } = layout
  const n = sum(members)
  const [x, offset, starts] = [new Float64Array(n * p), new Float64Array(n), new Int32Array(data.starts.length)]
  let [row, largestSet] = [0, 0]
  for (let set = 0; set < casesInSet.length; set++) {
    for (let cell = data.starts[set]; cell < data.starts[set + 1]; cell++) {
      const own = profile[cell]
      const slope = data.distribution === 'normal' ? at[exposure] : caseMeans[cell] - controlMeans[cell]
      for (let copy = 0; copy < members[cell]; copy++, row++) {
        for (let j = 0; j < zWidth; j++) x[row * p + j] = z[own * zWidth + j]
        x[row * p + exposure] = caseMeans[cell]
        x[row * p + intercept] = slope
        for (let j = 0; j < wWidth; j++) x[row * p + intercept + 1 + j] = slope * w[own * wWidth + j]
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

/** Minus the Hessian of the seen exposures' densities, less Σ r ∇²η. */
function exposureInformation(likelihood: ExposureLikelihood, at: Vector): Matrix {
  const { data, layout, controlMeans, caseMeans, expected } = likelihood
  const { distribution, w, wWidth, profile, cases, seenControls, seenCases, controlTotal, caseTotal } = data
  const { size: p, exposure, intercept, logSd } = layout
  const information = new Float64Array(p * p)
  const design = new Float64Array(p)
  const weight = new Float64Array(1)
  const variance = distribution === 'normal' ? Math.exp(2 * at[logSd]) : 1
  const varianceAt = (mean: number): number => (distribution === 'binary' ? mean * (1 - mean) : mean)
  for (let cell = 0; cell < data.starts[data.starts.length - 1]; cell++) {
    design[intercept] = 1
    for (let j = 0; j < wWidth; j++) design[intercept + 1 + j] = w[profile[cell] * wWidth + j]
    const surprise = cases[cell] - expected[cell]
    let crossed = seenCases[cell] - surprise
    if (distribution === 'normal') {
      const ofCases = caseTotal[cell] - seenCases[cell] * caseMeans[cell]
      const residual = ofCases + controlTotal[cell] - seenControls[cell] * controlMeans[cell]
      const withSd = (2 * residual) / variance + 2 * seenCases[cell] * at[exposure]
      weight[0] = (seenControls[cell] + seenCases[cell]) / variance
      information[exposure * p + exposure] += seenCases[cell] * variance
      for (let j = intercept; j < logSd; j++) information[logSd * p + j] += withSd * design[j]
      information[logSd * p + exposure] += 2 * seenCases[cell] * variance * at[exposure]
      information[logSd * p + logSd] += 4 * at[exposure] * (ofCases + seenCases[cell] * variance * at[exposure])
    } else {
      crossed *= varianceAt(caseMeans[cell])
      weight[0] = crossed + (seenControls[cell] + surprise) * varianceAt(controlMeans[cell])
      information[exposure * p + exposure] += crossed
    }
    for (let j = intercept; j < logSd; j++) information[j * p + exposure] += crossed * design[j]
    addCrossProducts(information, design, p, 1, weight)
  }
  if (distribution === 'normal') information[logSd * p + logSd] += (2 * likelihood.residualSquares()) / variance
  return mirrorLower(information)
}

/** The log likelihood with one intercept for all sets (Satten and Carroll 2000). */
export function constantEffectLikelihood(data: ExposureData): Objective {
  const likelihood = new ExposureLikelihood(data)
  const oneSlot = new Int32Array(data.casesInSet.length)
  return (parameters) => {
    const gradient = new Float64Array(parameters.length)
    const value = likelihood.evaluate(parameters, oneSlot, gradient)
    const information = plus(exposureInformation(likelihood, parameters), selectionInformation(likelihood, parameters))
    return { value, gradient, information }
  }
}

/** No effects, and the exposure at its overall mean and spread. */
export function startingValues(data: ExposureData): Vector {
  const { size, intercept, logSd } = layoutOf(data)
  const seen = sum(data.seenControls) + sum(data.seenCases)
  const mean = (sum(data.controlTotal) + sum(data.caseTotal)) / seen
  const start = new Float64Array(size)
  start[intercept] = { binary: Math.log(mean / (1 - mean)), count: Math.log(mean), normal: mean }[data.distribution]
  if (data.distribution === 'normal') start[logSd] = Math.log(data.constantTotal / seen - mean * mean) / 2
  return start
}

import { addCrossProducts } from '@main/numerics/cross-products'
import { type Matrix, mirrorLower, type Vector } from '@main/numerics/matrix'
import type { Evaluation, Objective } from '@main/numerics/maximize'
import type { ConditionalData } from './data'
import { severalCases } from './several-cases'

/** Rows are gathered over many small sets before their cross-products are taken. */
const rowsInBatch = 256

/** Above this, a set's predictors are shifted so that none of their exponentials overflows. */
const safePredictor = 30

/** For rows of one-case sets: each row's probability of being the case, and its covariates less their expectation. */
export interface RowBuffer {
  probabilities: Vector
  deviations: Matrix
}

export function rowBuffer({ p, largestSet }: ConditionalData): RowBuffer {
  return {
    probabilities: new Float64Array(rowsInBatch + largestSet),
    deviations: new Float64Array((rowsInBatch + largestSet) * p),
  }
}

/**
 * Writes a one-case set to the buffer from row `at`, and returns its log likelihood. The first deviation is the set's
 * score. Since the case's own row is all zeros, neither loses digits when its probability nears 1.
 */
export function oneCase(data: ConditionalData, set: number, beta: Vector, buffer: RowBuffer, at: number): number {
  const { x, p, offset, starts } = data
  const { probabilities, deviations } = buffer
  const first = starts[set]
  const size = starts[set + 1] - first
  let shift = 0
  for (let k = 1, from = (first + 1) * p; k < size; k++) {
    let eta = offset === undefined ? 0 : offset[first + k]
    for (let j = 0; j < p; j++) eta += x[from++] * beta[j]
    probabilities[at + k] = eta
    if (eta > safePredictor) shift = Math.max(shift, eta)
  }
  const caseWeight = shift === 0 ? 1 : Math.exp(-shift)
  let others = 0
  for (let k = 1; k < size; k++) others += probabilities[at + k] = Math.exp(probabilities[at + k] - shift)
  const normalizer = 1 / (caseWeight + others)
  probabilities[at] = caseWeight
  for (let k = 0; k < size; k++) probabilities[at + k] *= normalizer
  const end = (first + size) * p
  const toBuffer = (at - first) * p
  // Two columns at once halve the short loops. An odd one at the end is taken twice.
  for (let top = first * p, last = top + p - 1; top <= last; top += 2) {
    const aside = top < last ? 1 : 0
    let mean = 0
    let meanAside = 0
    for (let from = top + p, k = at + 1; from < end; from += p, k++) {
      mean += probabilities[k] * x[from]
      meanAside += probabilities[k] * x[from + aside]
    }
    for (let from = top; from < end; from += p) {
      deviations[from + toBuffer] = x[from] - mean
      deviations[from + toBuffer + aside] = x[from + aside] - meanAside
    }
  }
  return shift === 0 ? -Math.log1p(others) : -shift - Math.log(caseWeight + others)
}

/** Adds the sets from `first` on until the buffer is full, and returns the next. */
function addBatch(
  total: Evaluation,
  data: ConditionalData,
  beta: Vector,
  buffer: RowBuffer,
  first: number,
  skippedSet: number,
): number {
  const { p, starts, leading } = data
  const { gradient, information } = total
  const { deviations } = buffer
  let { value } = total
  let filled = 0
  let set = first
  for (; set < leading.length && filled < rowsInBatch; set++) {
    if (set === skippedSet) continue
    if (leading[set] > 1) {
      const own = severalCases(data, set, beta)
      value += own.value
      for (let j = 0; j < p; j++) gradient[j] += own.gradient[j]
      for (let at = 0; at < p * p; at++) information[at] += own.information[at]
      continue
    }
    value += oneCase(data, set, beta, buffer, filled)
    for (let j = 0, at = filled * p; j < p; j++) gradient[j] += deviations[at++]
    filled += starts[set + 1] - starts[set]
  }
  total.value = value
  addCrossProducts(information, deviations, p, filled, buffer.probabilities)
  return set
}

/** The conditional log likelihood in the data's scaled columns, optionally without one set. */
export function conditionalLikelihood(data: ConditionalData, skippedSet: number = -1): Objective {
  const { p, leading } = data
  const buffer = rowBuffer(data)
  return (beta) => {
    const total = { value: 0, gradient: new Float64Array(p), information: new Float64Array(p * p) }
    for (let set = 0; set < leading.length;) set = addBatch(total, data, beta, buffer, set, skippedSet)
    mirrorLower(total.information)
    return total
  }
}

/**
 * Visits each set's own log likelihood, score and information (lower triangle) and, for a one-case set, its rows'
 * probabilities. The arrays are reused from set to set.
 */
export function forEachSet(
  data: ConditionalData,
  beta: Vector,
  visit: (set: number, own: Evaluation, probabilities?: Vector) => void,
): void {
  const { p, starts, leading } = data
  const buffer = rowBuffer(data)
  const own = { value: 0, gradient: buffer.deviations.subarray(0, p), information: new Float64Array(p * p) }
  for (let set = 0; set < leading.length; set++) {
    if (leading[set] > 1) {
      visit(set, severalCases(data, set, beta))
      continue
    }
    own.value = oneCase(data, set, beta, buffer, 0)
    addCrossProducts(own.information.fill(0), buffer.deviations, p, starts[set + 1] - starts[set], buffer.probabilities)
    visit(set, own, buffer.probabilities)
  }
}

/** Each set's score, one a row. */
export function setScores(data: ConditionalData, beta: Vector): Matrix {
  const scores = new Float64Array(data.leading.length * data.p)
  forEachSet(data, beta, (set, { gradient }) => scores.set(gradient, set * data.p))
  return scores
}

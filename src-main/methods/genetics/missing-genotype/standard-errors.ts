import { invertSymmetric } from '@main/numerics/cholesky'
import { matrixOf } from '@main/numerics/columns'
import { crossProducts } from '@main/numerics/cross-products'
import { numericInformation } from '@main/numerics/derivatives'
import { dot, type Matrix, range, subvector, type Vector } from '@main/numerics/matrix'
import { addRowProducts } from '@main/numerics/dense/products'
import { precisionTerms, unrotated } from '@main/models/genetics/rotation'
import { boundOf } from '@main/models/genetics/linear-mixed'
import type { EmFit } from './em'
import { boundGradient, type Parameters, pointOf, type Problem, rotatedResiduals, settledBeliefs } from './likelihood'

/** In the order of `boundGradient`. */
export function packed({ beta, residualVariance, ratio, frequency }: Parameters): Vector {
  return Float64Array.of(...beta, Math.log(residualVariance), Math.log(ratio), ...frequency)
}

export function unpacked(values: Vector, q: number): Parameters {
  return {
    beta: values.slice(0, q),
    residualVariance: Math.exp(values[q]),
    ratio: Math.exp(values[q + 1]),
    frequency: values.slice(q + 2),
  }
}

/** NaN where the information is not positive definite. */
function seOfEffect(information: Matrix, size: number, position: number): number {
  return Math.sqrt(invertSymmetric(information)?.[position * (size + 1)] ?? NaN)
}

/** From the curvature of the likelihood. Its gradient is that of F, once the weights have settled afresh. */
export function jointSe(problem: Problem, { point, beliefs }: EmFit): number {
  const q = point.beta.length
  const all = packed(point)
  const free = range(all.length).filter((j) => j !== q + 1 || !boundOf(point.ratio))
  const gradient = (values: Vector): Vector => {
    const moved = all.slice()
    free.forEach((j, k) => (moved[j] = values[k]))
    const there = pointOf(problem, unpacked(moved, q))
    const settled = settledBeliefs(problem, there, beliefs)
    return settled ? subvector(boundGradient(problem, there, settled), free) : values.map(() => NaN)
  }
  return seOfEffect(numericInformation(gradient, subvector(all, free), 1e-4), free.length, q - 1)
}

/** Σ Ω_ik² v_i v_k over pairs of different people, to which only the untyped add. */
function pairedSpread({ spectrum, untyped }: Problem, precisions: Vector, variances: Vector): number {
  if (!spectrum) return 0
  const [n, count] = [precisions.length, untyped.length]
  const rows = new Float64Array(count * n)
  const scales = variances.map(Math.sqrt)
  precisions.forEach((precision, k) => {
    const root = Math.sqrt(precision)
    for (let row = 0; row < count; row++)
      rows[row * n + k] = root * scales[untyped[row]] * spectrum.vectors[k * n + untyped[row]]
  })
  const products = addRowProducts(new Float64Array(count * count), rows, rows, n, true)
  let total = 0
  for (let i = 0; i < count; i++) for (let k = 0; k < i; k++) total += 2 * products[i * count + k] ** 2
  return total
}

/** Louis's formula for the coefficients alone (Onifade 2024, section 3.4.3), with exact moments. */
export function marginalSe(problem: Problem, { point, beliefs }: EmFit): number {
  const { spectrum, untyped } = problem
  const { precisions, effect } = point
  const { weights, means, variances } = beliefs
  const columns = [...problem.rotatedBasis, beliefs.rotatedMeans]
  const q = columns.length
  const information = crossProducts(matrixOf(columns), q, precisions)
  const weightedColumns = columns.map((column) =>
    unrotated(
      spectrum,
      column.map((value, k) => value * precisions[k]),
    ),
  )
  const [weighted, diagonal] = precisionTerms(spectrum, precisions, rotatedResiduals(point, beliefs))
  for (const i of untyped)
    for (let j = 0; j < 3; j++) {
      const deviation = j - means[i]
      const score = weightedColumns.map((column) => -effect * deviation * column[i])
      score[q - 1] += weighted[i] * deviation - effect * diagonal[i] * (deviation ** 2 - variances[i])
      for (let at = 0; at < q * q; at++)
        information[at] -= weights[3 * i + j] * score[Math.floor(at / q)] * score[at % q]
    }
  information[q * q - 1] += dot(diagonal, variances) - 2 * effect ** 2 * pairedSpread(problem, precisions, variances)
  return seOfEffect(information, q, q - 1)
}

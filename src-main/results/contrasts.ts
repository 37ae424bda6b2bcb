import type { Coefficient, Estimate } from '@shared/result'
import { chiSquareP } from '@main/numerics/chi-square'
import { inverseQuadraticForm } from '@main/numerics/cholesky'
import { dot, type Matrix, quadraticForm, submatrix } from '@main/numerics/matrix'
import { type Pivot, wald } from '@main/models/inference/coefficients'
import type { Test } from './tables'

/** Coefficients with their covariance matrix, in the same order. */
export interface JointEstimates {
  coefficients: readonly Coefficient[]
  covariance: Matrix
}

/** Undefined unless all the terms have finite estimates. */
function select({ coefficients, covariance }: JointEstimates, terms: string[]): [Float64Array, Matrix] | undefined {
  const positions = terms.map((term) => coefficients.findIndex((each) => each.term === term))
  const estimates = Float64Array.from(positions, (j) => coefficients[j]?.estimate ?? NaN)
  return estimates.every(Number.isFinite) ? [estimates, submatrix(covariance, positions)] : undefined
}

/** A weighted sum of coefficients, with Wald limits. */
export function estimateContrast(
  joint: JointEstimates,
  contrast: Record<string, number>,
  pivot: number | Pivot,
): Estimate | undefined {
  const selected = select(joint, Object.keys(contrast))
  const weights = Float64Array.from(Object.values(contrast))
  return selected && wald(dot(weights, selected[0]), Math.sqrt(quadraticForm(selected[1], weights)), pivot)
}

/** The Wald test that all the terms are 0. */
export function waldTest(
  joint: JointEstimates,
  terms: string[],
  label: string,
  pivot?: number | Pivot,
): Test | undefined {
  const selected = select(joint, terms)
  const chiSquare = selected ? inverseQuadraticForm(selected[1], selected[0]) : NaN
  const df = terms.length
  const tail = (typeof pivot === 'object' && pivot.jointP) || chiSquareP
  return Number.isNaN(chiSquare) || df === 0 ? undefined : { label, chiSquare, df, p: tail(chiSquare, df) }
}

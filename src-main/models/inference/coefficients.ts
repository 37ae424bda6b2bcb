import type { Coefficient, Estimate } from '@shared/result'
import { diagonal, type Matrix } from '@main/numerics/matrix'
import { criticalZ, twoSidedNormalP } from '@main/numerics/normal'

export interface FTest {
  f: number
  denominatorDf: number
  p: number
}

/** The distribution that estimate / se is referred to. */
export interface Pivot {
  critical: number
  /** Of Student's t. Absent for the normal distribution. */
  df?: number
  twoSidedP: (statistic: number) => number
  /** The p-value of a Wald test of several terms, where it is not that of the chi-square. */
  jointP?: (chiSquare: number, df: number) => number
  /** Where such a test is reported as an F, and not as a chi-square. Undefined if there are too many terms for one. */
  jointF?: (chiSquare: number, df: number) => FTest | undefined
  /** Says so under a table of such tests. */
  jointNote?: string
  /** Where the degrees of freedom depend on what is estimated, as after imputation: the pivot of the term at a position. */
  ofTerm?: (j: number) => Pivot
  /** The same for a weighted sum of named terms. */
  ofContrast?: (contrast: Record<string, number>) => Pivot
  /** Where the test of several named terms does not follow from their chi-square. */
  testOf?: (terms: readonly string[]) => FTest | undefined
}

export function normalPivot(level: number): Pivot {
  return { critical: criticalZ(level), twoSidedP: twoSidedNormalP }
}

/** Limits and p from a standard error. `pivot` is a confidence level for the normal distribution, or another one. */
export function wald(estimate: number, se: number, pivot: number | Pivot): Estimate {
  if (!Number.isFinite(estimate + se)) return { estimate, se: null, lower: null, upper: null, p: null }
  const { critical, twoSidedP } = typeof pivot === 'number' ? normalPivot(pivot) : pivot
  return { estimate, se, lower: estimate - critical * se, upper: estimate + critical * se, p: twoSidedP(estimate / se) }
}

export function waldCoefficients(
  terms: readonly (string | { name: string })[],
  estimates: ArrayLike<number>,
  covariance: Matrix,
  pivot: number | Pivot,
): Coefficient[] {
  const variances = diagonal(covariance)
  return terms.map((term, j) => ({
    term: typeof term === 'string' ? term : term.name,
    ...wald(estimates[j], Math.sqrt(variances[j]), pivot),
  }))
}

/** A coefficient of a column that was divided by `scale`, in the column's own units. */
export function unscaled<E extends Estimate>(value: E, scale: number): E {
  const divided = (number: number | null | undefined): number | null | undefined =>
    typeof number === 'number' ? number / scale : number
  const { estimate, se, lower, upper } = value
  return { ...value, estimate: divided(estimate), se: divided(se), lower: divided(lower), upper: divided(upper) }
}

/** The covariance of such coefficients, in the columns' own units. */
export function unscaledCovariance(covariance: Matrix, scales: ArrayLike<number>): Matrix {
  const p = scales.length
  return covariance.map((value, at) => value / (scales[Math.floor(at / p)] * scales[at % p]))
}

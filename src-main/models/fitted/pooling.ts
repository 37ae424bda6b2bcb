import { invertSymmetric, inverseQuadraticForm } from '@main/numerics/cholesky'
import { crossProducts } from '@main/numerics/cross-products'
import {
  dot,
  type Matrix,
  plus,
  quadraticForm,
  range,
  scaled,
  submatrix,
  subvector,
  type Vector,
} from '@main/numerics/matrix'
import { fisherP } from '@main/numerics/student'
import type { FTest, Pivot } from '@main/models/inference/coefficients'
import type { Solution } from '@main/models/inference/solution'
import { studentPivot } from '@main/models/inference/student-pivot'

/** What is kept of the fit of one completed copy of the data. */
export interface CopyEstimates {
  terms: string[]
  estimate: Vector
  covariance: Matrix
}

/** What the missing values cost one estimate. */
export interface MissingInformation {
  df: number
  /** The fraction of missing information. */
  fmi: number
  monteCarloError: number
}

export interface Pooling {
  imputations: number
  /** The degrees of freedom if nothing were missing. */
  completeDf: number
  /** By term. Undefined for one that some copy has no finite estimate of. */
  byTerm: (MissingInformation | undefined)[]
  /** The same for a weighted sum of named terms. */
  ofContrast(contrast: Record<string, number>): MissingInformation | undefined
}

/** The limit that the degrees of freedom reach when the copies agree. */
const adjustedDf = (completeDf: number): number => (completeDf * (completeDf + 1)) / (completeDf + 3)

/** Barnard and Rubin (1999), from the mean variance within the copies and the variance between them. */
export function missingInformation(within: number, between: number, m: number, completeDf: number): MissingInformation {
  const added = (1 + 1 / m) * between
  const share = added === 0 ? 0 : added / (within + added)
  const df = 1 / (share ** 2 / (m - 1) + 1 / (adjustedDf(completeDf) * (1 - share)))
  return { df, fmi: share + (2 * (1 - share)) / (df + 3), monteCarloError: Math.sqrt(between / m) }
}

/** Of the test of k terms whose variance the missing values raise by the share r (Reiter 2007; Li et al. 1991). */
function denominatorDfOf(k: number, r: number, m: number, completeDf: number): number {
  const [t, most] = [k * (m - 1), adjustedDf(completeDf)]
  const a = (r * t) / (t - 2)
  const [c, d] = [most - 2 * (1 + a), most - 4 * (1 + a)]
  if (t <= 4 || d <= 0) return Math.min(most, (t * (1 + 1 / k) * (1 + 1 / r) ** 2) / 2)
  const series =
    c / ((1 + a) ** 2 * d) +
    (8 * c) / ((1 + a) * d ** 2) +
    4 / ((1 + a) * d) +
    4 / (c * d) +
    (16 * c) / d ** 3 +
    8 / d ** 2
  return 4 + 1 / (1 / d + (a ** 2 / (t - 4)) * series)
}

/**
 * Rubin's rules for the named terms. No copy is left out, so a term that one of them lacks, or has no finite estimate
 * of, has none.
 */
export function pool(
  copies: readonly CopyEstimates[],
  terms: readonly string[],
  completeDf: number,
  level: number,
): Solution & { covariance: Matrix; pooling: Pooling } {
  const [m, p] = [copies.length, terms.length]
  const aligned = copies.map((copy) => {
    const places = terms.map((term) => copy.terms.indexOf(term))
    const estimate = Float64Array.from(places, (j) => (Number.isFinite(copy.estimate[j]) ? copy.estimate[j] : NaN))
    const covariance = submatrix(copy.covariance, places)
    return {
      estimate,
      covariance: covariance.map((value, at) => value + 0 * estimate[at % p] * estimate[(at / p) | 0]),
    }
  })
  const average = (parts: Vector[]): Vector =>
    scaled(
      parts.reduce((a, b) => plus(a, b)),
      1 / m,
    )
  const estimate = average(aligned.map((copy) => copy.estimate))
  const within = average(aligned.map((copy) => copy.covariance))
  const deviations = Float64Array.from(aligned.flatMap((copy) => [...plus(copy.estimate, estimate, -1)]))
  const between = scaled(crossProducts(deviations, p), 1 / (m - 1))

  const along = (positions: number[], weights: Vector): MissingInformation | undefined => {
    const [u, b] = [within, between].map((matrix) => quadraticForm(submatrix(matrix, positions), weights))
    return u > 0 && b >= 0 ? missingInformation(u, b, m, completeDf) : undefined
  }
  const byTerm = range(p).map((j) => along([j], Float64Array.of(1)))
  const ofContrast: Pooling['ofContrast'] = (contrast) =>
    along(
      Object.keys(contrast).map((name) => terms.indexOf(name)),
      Float64Array.from(Object.values(contrast)),
    )
  const pivotOf = (found?: MissingInformation): Pivot => studentPivot(level, found?.df ?? adjustedDf(completeDf))
  const testOf = (names: readonly string[]): FTest | undefined => {
    const positions = names.map((name) => terms.indexOf(name))
    const [k, own] = [positions.length, submatrix(within, positions)]
    const precision = invertSymmetric(own)
    if (!precision) return undefined
    const r = ((1 + 1 / m) * dot(submatrix(between, positions), precision)) / k
    const f = inverseQuadraticForm(own, subvector(estimate, positions)) / (k * (1 + r))
    const denominatorDf = k === 1 ? (byTerm[positions[0]]?.df ?? NaN) : denominatorDfOf(k, r, m, completeDf)
    return { f, denominatorDf, p: fisherP(f, k, denominatorDf) }
  }
  const pivot: Pivot = {
    // A reader that names no term gets the widest limits.
    ...pivotOf(byTerm.reduce((least, each) => (each && (!least || each.df < least.df) ? each : least))),
    jointNote:
      'Each is an F test that combines the imputations (Li et al. 1991), with the degrees of freedom of Reiter (2007).',
    ofTerm: (j) => pivotOf(byTerm[j]),
    ofContrast: (contrast) => pivotOf(ofContrast(contrast)),
    testOf,
  }
  const pooling = { imputations: m, completeDf, byTerm, ofContrast }
  return { estimate, covariance: plus(within, between, 1 + 1 / m), pivot, pooling }
}

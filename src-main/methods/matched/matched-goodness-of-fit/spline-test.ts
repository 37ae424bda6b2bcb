import { chiSquareP } from '@main/numerics/chi-square'
import { cholesky, independentColumns, solveFactored, solveLower } from '@main/numerics/cholesky'
import { symmetricEigen } from '@main/numerics/decompositions'
import {
  diagonal,
  dot,
  identity,
  type Matrix,
  maxAbs,
  range,
  scaled,
  sizeOf,
  submatrix,
  times,
  type Vector,
} from '@main/numerics/matrix'
import { findRoot } from '@main/numerics/roots'
import { sum } from '@main/numerics/summaries'

/** The wide model's columns are the model's `p`, then `degree` powers, then the knots. */
export interface Layout {
  p: number
  degree: number
}

/** Combinations of the wide model's scores that are uncorrelated and have variance 1. */
export interface Directions {
  model: Vector[]
  powers: Vector[]
  /** Each with its eigenvalue s, which decides how far the penalty shrinks it. */
  knots: { direction: Vector; eigenvalue: number }[]
}

/** Undefined if the model's own information is singular. */
export function directionsOf(information: Matrix, { p, degree }: Layout): Directions | undefined {
  const width = sizeOf(information)
  const polynomial = independentColumns(submatrix(information, range(p + degree)), 1e-9).filter((j) => j >= p)
  const fixed = [...range(p), ...polynomial]
  const knotColumns = range(width).slice(p + degree)
  const factor = cholesky(submatrix(information, fixed))
  if (!factor) return undefined
  const widened = (
    columns: readonly number[],
    values: ArrayLike<number>,
    into: Vector = new Float64Array(width),
  ): Vector => {
    columns.forEach((column, k) => (into[column] = values[k]))
    return into
  }
  const units = identity(fixed.length)
  const inverseColumns = fixed.map((_, k) =>
    solveLower(factor, units.subarray(k * fixed.length, (k + 1) * fixed.length)),
  )
  const standardized = fixed.map((_, row) =>
    widened(
      fixed,
      inverseColumns.map((column) => column[row]),
    ),
  )
  const directions: Directions = { model: standardized.slice(0, p), powers: standardized.slice(p), knots: [] }
  if (knotColumns.length === 0) return directions

  const own = submatrix(information, knotColumns)
  const explained = knotColumns.map((column) => solveLower(factor, submatrix(information, fixed, [column])))
  const remaining = own.map(
    (entry, at) => entry - dot(explained[Math.floor(at / explained.length)], explained[at % explained.length]),
  )
  const { values, vectors } = symmetricEigen(remaining)
  const cross = submatrix(information, fixed, knotColumns)
  values.forEach((eigenvalue, k) => {
    if (!(eigenvalue > 1e-10 * maxAbs(diagonal(own)))) return
    const adjustment = scaled(solveFactored(factor, times(cross, vectors[k])), -1)
    const direction = widened(knotColumns, vectors[k], widened(fixed, adjustment))
    directions.knots.push({ direction: scaled(direction, eigenvalue ** -0.5), eigenvalue })
  })
  return directions
}

/** The test statistic is Σ δ (direction'U)², over the powers and then the knots (Sun 2010, equation 4.4). */
interface Penalized {
  penalty: number
  directions: Vector[]
  weights: number[]
  df: number
  /** Turns the statistic into a chi-square on `df`. */
  scale: number
  /** The wanted degrees of freedom lay outside those that can be reached. */
  isAdjusted: boolean
}

/** Undefined if nothing is left to test. */
export function penalizedTo({ powers, knots }: Directions, wantedDf: number): Penalized | undefined {
  if (powers.length + knots.length === 0) return undefined
  const eigenvalues = knots.map(({ eigenvalue }) => eigenvalue)
  const at = (penalty: number): Omit<Penalized, 'isAdjusted'> => {
    const weights = [...powers.map(() => 1), ...eigenvalues.map((eigenvalue) => eigenvalue / (eigenvalue + penalty))]
    const scale = sum(weights) / dot(weights, weights)
    return {
      penalty,
      directions: [...powers, ...knots.map(({ direction }) => direction)],
      weights,
      df: scale * sum(weights),
      scale,
    }
  }
  // With no power left all weights vanish together, and df falls only to (Σs)²/Σs². A vast penalty gives that limit.
  const vast = 1e20 * Math.max(...eigenvalues)
  const [loosest, stiffest] = [at(0), at(powers.length > 0 ? Infinity : vast)]
  const end = wantedDf >= loosest.df - 1e-12 ? loosest : wantedDf <= stiffest.df + 1e-12 ? stiffest : undefined
  if (end) return { ...end, isAdjusted: Math.abs(end.df - wantedDf) > 1e-9 }
  const logPenalty = findRoot(
    (value) => at(Math.exp(value)).df - wantedDf,
    Math.log(1e-20 * Math.min(...eigenvalues)),
    Math.log(vast),
  )
  if (logPenalty === null) throw new Error('The penalty of the spline test was not found.')
  return { ...at(Math.exp(logPenalty)), isAdjusted: false }
}

export function scoreTest(
  { directions, weights, df, scale }: Penalized,
  score: Vector,
): { statistic: number; chiSquare: number; p: number } {
  const statistic = dot(
    weights,
    directions.map((direction) => dot(direction, score) ** 2),
  )
  return { statistic, chiSquare: statistic * scale, p: chiSquareP(statistic * scale, df) }
}

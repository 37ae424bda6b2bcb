import type { Coefficient } from '@shared/result'
import { matrixOf } from '@main/numerics/columns'
import { identity, times, type Vector } from '@main/numerics/matrix'
import { isPushed } from '@main/models/inference/constraints'
import { separationOf } from '@main/models/inference/separation'
import { binaryConstraints } from './plain'

/** What is left of a regression some of whose coefficients are infinite. */
export interface Separation {
  /** The rows' weights, with 0 for those that are fitted exactly in the limit. */
  weights: Vector
  /** Columns that the remaining rows cannot tell from earlier ones. A fit holds them at 0. */
  held: number[]
  /** By column: ±Infinity, or null where the data do not settle the sign. */
  limits: Map<number, number | null>
}

/** `columns` are in their own units, with any intercept. A `y` between 0 and 1 is a row that cannot be separated. */
export function separationIn(columns: readonly Vector[], y: Vector, given: Vector): Separation | undefined {
  const p = columns.length
  const x = matrixOf(columns)
  const { constraints, sizes } = binaryConstraints({ x, p, y, weights: given })
  const separation = separationOf(constraints, identity(p))
  if (!separation) return undefined
  const margins = times(
    x,
    separation.direction.map((part, j) => part / sizes[j]),
  )
  const limits = [...separation.infinite].map(([j, sign]) => [j, sign === 0 ? null : sign * Infinity] as const)
  const weights = margins.map((margin, i) => (isPushed(margin) ? 0 : given[i]))
  return { weights, held: separation.redundant, limits: new Map(limits) }
}

/** The coefficients with the infinite ones in place of the values that a fit held them at. */
export function withLimits(coefficients: readonly Coefficient[], separation?: Separation): Coefficient[] {
  return coefficients.map((coefficient, j) => {
    const estimate = separation?.limits.get(j)
    if (estimate === undefined) return coefficient
    return { term: coefficient.term, estimate, se: null, lower: null, upper: null, p: null }
  })
}

import { independentColumns, invertSymmetric } from '@main/numerics/cholesky'
import { coneTolerance, directionInCone } from '@main/numerics/cone'
import { dot, type Matrix, plus, range, scaled, submatrix, subvector, times, type Vector } from '@main/numerics/matrix'
import { type Constraints, isPushed } from './constraints'

// Infinite estimates are decided here for every concave likelihood: by the geometry of the data, never by size.

export interface Separation {
  /** Strict for every constraint that can be. */
  direction: Vector
  /** The parameters that the limit of the likelihood does not need. */
  redundant: number[]
  /** The reported terms that have no finite estimate, each with its sign (0: either). */
  infinite: Map<number, number>
}

/** Some direction along which the likelihood rises without end; null if there is none. */
export function risingDirection({ worst, tight }: Constraints): Vector | null {
  return directionInCone(tight().total, worst)
}

/** A direction that keeps every constraint, and strictly all that can be so kept. Undefined if none can. */
export function strictDirection({ p, worst, tight }: Constraints): Vector | undefined {
  if (p === 0) return undefined
  let strict: Vector | undefined
  for (let open = tight(); ;) {
    const direction = directionInCone(open.total, worst)
    if (!direction) return strict
    const further: Vector = strict ? plus(strict, direction) : direction
    const left = tight(further)
    if (left.count >= open.count) return strict
    strict = further
    open = left
  }
}

/** What the constraints that stay tight along a direction leave open: a basis of it, and one parameter for each. */
export function leftOpen({ p, tight }: Constraints, direction?: Vector): { redundant: number[]; basis: Vector[] } {
  const { products, sizes } = tight(direction).span()
  // A column of mere rounding errors would pass a test that is relative to its own size.
  const present = range(p).filter((j) => isPushed(Math.sqrt(products[j * p + j])))
  const kept = independentColumns(submatrix(products, present), undefined, sizes && subvector(sizes, present)).map(
    (k) => present[k],
  )
  const inverse = invertSymmetric(submatrix(products, kept)) ?? new Float64Array(kept.length ** 2)
  const redundant = range(p).filter((j) => !kept.includes(j))
  const basis = redundant.map((j) => {
    const vector = new Float64Array(p)
    vector[j] = 1
    times(inverse, submatrix(products, kept, [j])).forEach((part, k) => (vector[kept[k]] = -part))
    return vector
  })
  return { redundant, basis }
}

/** Each row of `toReported` makes one reported term from the parameters. */
export function separationOf(constraints: Constraints, toReported: Matrix): Separation | undefined {
  const { p, worst } = constraints
  const direction = strictDirection(constraints)
  if (!direction) return undefined
  const { redundant, basis } = leftOpen(constraints, direction)
  const infinite = new Map<number, number>()
  for (let j = 0; j < toReported.length / p; j++) {
    const row = toReported.subarray(j * p, (j + 1) * p)
    const term = scaled(row, 1 / Math.sqrt(dot(row, row)))
    if (basis.every((open) => Math.abs(dot(term, open)) < coneTolerance)) continue
    const [down, up] = [-1, 1].map((sign) => {
      const reaches = (along: Vector | null): boolean => along !== null && sign * dot(term, along) > coneTolerance
      return reaches(direction) || reaches(directionInCone(scaled(term, sign), worst))
    })
    if (down || up) infinite.set(j, Number(up) - Number(down))
  }
  return { direction, redundant, infinite }
}

import { dot, plus, scaled, type Vector } from './matrix'

// Separation is a question about the cone of directions γ with z'γ ≥ 0 for every constraint z. Projecting on that cone
// (Lawson and Hanson's 1974 active-set method) answers it like a linear programme would, but holds at most p
// constraints at a time, so the others never have to be listed.

/** The constraint z with the smallest z'γ. Entries should be of order 1. */
export type WorstConstraint = (direction: Vector) => Vector

/** For a direction of length 1, a z'γ below this counts as 0. */
export const coneTolerance = 1e-8

const norm = (vector: Vector): number => Math.sqrt(dot(vector, vector))

/** The shortest target + Σ λₖzₖ and its λ, by Gram-Schmidt, twice over for accuracy. */
function shortestSum(target: Vector, constraints: Vector[]): { sum: Vector; weights: number[] } {
  const basis: Vector[] = []
  const split = (vector: Vector): { rest: Vector; parts: number[] } => {
    const parts = basis.map(() => 0)
    let rest = vector
    for (let pass = 0; pass < 2; pass++)
      basis.forEach((unit, k) => {
        const part = dot(unit, rest)
        parts[k] += part
        rest = plus(rest, unit, -part)
      })
    return { rest, parts }
  }
  const triangle = constraints.map((constraint) => {
    const { rest, parts } = split(constraint)
    basis.push(scaled(rest, 1 / norm(rest)))
    return [...parts, norm(rest)]
  })
  const { rest, parts } = split(target)
  const weights = parts.map((part) => -part)
  for (let k = weights.length - 1; k >= 0; k--) {
    weights[k] /= triangle[k][k]
    for (let j = 0; j < k; j++) weights[j] -= triangle[k][j] * weights[k]
  }
  return { sum: rest, weights }
}

/** The direction in the cone, of length 1, that is closest to the target; null if none has a positive product with it. */
export function directionInCone(target: Vector, worst: WorstConstraint): Vector | null {
  if (norm(target) === 0) return null
  const aim = scaled(target, 1 / norm(target))
  let active: Vector[] = []
  let weights: number[] = []
  let projection = aim
  for (let round = 0; round < 1000 + 100 * target.length; round++) {
    if (!(norm(projection) > 1e-10)) return null
    const direction = scaled(projection, 1 / norm(projection))
    const constraint = worst(direction)
    if (dot(constraint, direction) >= -coneTolerance / 100) return direction
    active.push(constraint)
    weights.push(0)
    for (;;) {
      const unconstrained = shortestSum(aim, active)
      const shares = weights.map((weight, k) =>
        unconstrained.weights[k] > 0 ? Infinity : weight / (weight - unconstrained.weights[k]) || 0,
      )
      const share = Math.min(...shares)
      if (share === Infinity) {
        ;({ sum: projection, weights } = unconstrained)
        break
      }
      const stays = (_: unknown, k: number): boolean => shares[k] > share
      weights = weights.map((weight, k) => weight + share * (unconstrained.weights[k] - weight)).filter(stays)
      active = active.filter(stays)
    }
  }
  return null
}

import { symmetricEigen } from './decompositions'
import type { Vector } from './matrix'
import { remembered } from './remembered'

export interface Rule {
  nodes: Vector
  weights: Vector
}

/**
 * Golub and Welsch (1969), for a symmetric weight function of total 1. The weights come from the orthonormal
 * polynomials and not from the eigenvectors, which would lose the tiny ones in the tails.
 */
function gaussRule(points: number, offDiagonal: (k: number) => number): Rule {
  const jacobi = new Float64Array(points * points)
  for (let k = 1; k < points; k++) jacobi[k * points + k - 1] = jacobi[(k - 1) * points + k] = offDiagonal(k)
  const nodes = symmetricEigen(jacobi).values
  const weights = nodes.map((x) => {
    let [before, current, sumOfSquares] = [0, 1, 1]
    for (let k = 1; k < points; k++) {
      ;[before, current] = [current, (x * current - (k > 1 ? offDiagonal(k - 1) : 0) * before) / offDiagonal(k)]
      sumOfSquares += current * current
    }
    return 1 / sumOfSquares
  })
  return { nodes, weights }
}

/** Gauss-Hermite, scaled so that Σ w f(x) is the mean of f over a standard normal. Make it once, outside loops. */
export function normalRule(points: number): Rule {
  return gaussRule(points, Math.sqrt)
}

/** Gauss-Legendre: Σ w f(x) is the integral of f from `low` to `high`. Make it once, outside loops. */
export function legendreRule(points: number, low: number = -1, high: number = 1): Rule {
  const { nodes, weights } = gaussRule(points, (k) => k / Math.sqrt(4 * k * k - 1))
  return {
    nodes: nodes.map((x) => low + ((high - low) * (x + 1)) / 2),
    weights: weights.map((weight) => weight * (high - low)),
  }
}

/** The Gauss-Legendre rule from 0 to 1. Each size is made once and shared, so it must not be changed. */
export const unitLegendreRule: (points: number) => Rule = remembered((points: number) => legendreRule(points, 0, 1))

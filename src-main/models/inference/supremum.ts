import type { Estimate } from '@shared/result'
import { addCrossProducts } from '@main/numerics/cross-products'
import { symmetricEigen } from '@main/numerics/decompositions'
import { dot, type Matrix, maxAbs, mirrorLower, plus, times, type Vector } from '@main/numerics/matrix'
import { type Control, type Evaluation, type Maximum, maximize, type Objective } from '@main/numerics/maximize'
import { transformCovariance } from '@main/numerics/sandwich'
import { wald } from './coefficients'
import type { OwnUnits } from '@main/numerics/scaling'

// Likelihoods that sum over missing values are not concave, and an empty cell can put their top at infinity. The
// parameters here belong to standardized columns, so that one threshold serves them all.

/** Less curvature than this is a standard error above 1,000 for one SD: the data do not hold the direction. */
const leastCurvature = 1e-6
/** A parameter with a smaller share in the flat directions is determined in spite of them. */
const leastShare = 1e-4
/** A fit that has gone this far along a flat direction was driven there, and did not merely start there. */
const leastFlight = 3

const scoreTolerance = 1e-14

/** Newton's method, in steps too short to leap on to a plateau. */
export function climb<E extends Evaluation>(objective: Objective<E>, start: Vector, control: Control = {}): Maximum<E> {
  const shorten = (step: Vector, from: Vector): number => Math.min(1, (2 + maxAbs(from) / 4) / maxAbs(step))
  return maximize(objective, start, { tolerance: scoreTolerance, maxIterations: 300, shorten, ...control })
}

export interface Curvature {
  /** Orthonormal directions in which the likelihood does not bend. */
  flat: Vector[]
  /** The inverse of the information in all other directions. */
  inverse: Matrix
  /** Whether the point is a top, though perhaps a flat one. */
  isTop: boolean
}

export function curvatureOf({ value, gradient, information }: Evaluation): Curvature {
  const inverse = new Float64Array(information.length)
  if (!Number.isFinite(value + maxAbs(information))) return { flat: [], inverse, isTop: false }
  const { values, vectors } = symmetricEigen(information)
  const flat = vectors.filter((_, k) => values[k] < leastCurvature)
  vectors.forEach((vector, k) => {
    if (values[k] >= leastCurvature) addCrossProducts(inverse, vector, vector.length, 1, Float64Array.of(1 / values[k]))
  })
  mirrorLower(inverse)
  const isTop =
    values[0] > -leastCurvature &&
    dot(gradient, times(inverse, gradient)) < 100 * scoreTolerance &&
    flat.every((direction) => Math.abs(dot(direction, gradient)) < leastCurvature)
  return { flat, inverse, isTop }
}

/** Wald estimates in the columns' own units. One that the data do not hold is infinite, or null if it has no direction. */
export function estimatesAtTop(
  point: Vector,
  { flat, inverse }: Curvature,
  { map, shift }: OwnUnits,
  level: number,
): { estimates: Estimate[]; covariance: Matrix } {
  const size = point.length
  const covariance = transformCovariance(map, inverse)
  const estimates = Array.from(plus(times(map, point), shift), (estimate, j): Estimate => {
    const row = map.subarray(j * size, (j + 1) * size)
    const length = Math.hypot(...row)
    const loadings = flat.map((direction) => dot(row, direction) / length)
    const share = Math.hypot(...loadings)
    if (share < leastShare) return wald(estimate, Math.sqrt(covariance[j * shift.length + j]), level)
    const flight =
      dot(
        loadings,
        flat.map((direction) => dot(direction, point)),
      ) / share
    const isInfinite = Math.abs(flight) > leastFlight
    return { estimate: isInfinite ? flight * Infinity : null, se: null, lower: null, upper: null, p: null }
  })
  return { estimates, covariance }
}

export const hasNoFiniteEstimate = ({ estimate }: Estimate): boolean => !Number.isFinite(estimate)

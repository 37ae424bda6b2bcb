import { type Matrix, pickColumns, plus, range, times, type Vector } from '@main/numerics/matrix'
import { transformCovariance } from '@main/numerics/sandwich'
import {
  meanAndSd,
  type OwnUnits,
  restoreRegression,
  type Scaling,
  standardized,
  unscaledColumn,
} from '@main/numerics/scaling'

/** Estimates and their covariance. */
export interface Joint {
  estimate: Vector
  covariance: Matrix
}

/** A design matrix whose columns, after the intercept, have mean 0 and SD 1. */
export interface StandardDesign {
  x: Matrix
  p: number
  /** Of the columns after the intercept. */
  scalings: Scaling[]
}

export function standardDesign({ x, p }: { x: Matrix; p: number }): StandardDesign {
  const scalings = range(p - 1).map((j) => meanAndSd(pickColumns(x, p, [j + 1])))
  return { x: standardized(x, [unscaledColumn, ...scalings]), p, scalings }
}

/** For several regressions on one standard design, one after the other, each with the scaling of its response. */
export function ownUnitsOf({ p, scalings }: StandardDesign, responses: readonly Scaling[]): OwnUnits {
  const size = p * responses.length
  const units = { map: new Float64Array(size * size), shift: new Float64Array(size) }
  responses.forEach((response, k) => restoreRegression(units, k * p, scalings, response))
  return units
}

export function estimateInOwnUnits({ map, shift }: OwnUnits, estimate: Vector): Vector {
  return plus(times(map, estimate), shift)
}

export function inOwnUnits(units: OwnUnits, { estimate, covariance }: Joint): Joint {
  return { estimate: estimateInOwnUnits(units, estimate), covariance: transformCovariance(units.map, covariance) }
}

import { type Matrix, pickColumns, range, type Vector } from './matrix'
import { isZeroOrOne, mean, observed, standardDeviation } from './summaries'

export interface Scaling {
  center: number
  scale: number
}

export const unscaledColumn: Scaling = { center: 0, scale: 1 }

/** Fits work on (value - center) / scale, so that no tolerance or step depends on a column's units. */
export function meanAndSd(values: Vector): Scaling {
  return { center: mean(values), scale: standardDeviation(values) || 1 }
}

/** The same of the values that are there. A column of 0 and 1 is left as it is. */
export function scalingOf(values: Vector): Scaling {
  const seen = observed(values)
  return isZeroOrOne(seen) ? unscaledColumn : meanAndSd(seen)
}

export function columnScalings(x: Matrix, p: number): Scaling[] {
  return range(p).map((j) => scalingOf(pickColumns(x, p, [j])))
}

export function standardized(x: Matrix, scalings: readonly Scaling[]): Matrix {
  return x.map((value, at) => (value - scalings[at % scalings.length].center) / scalings[at % scalings.length].scale)
}

/** From the parameters of a fit to standardized columns, to the columns' own units: `map` × parameters + `shift`. */
export interface OwnUnits {
  map: Matrix
  shift: Vector
}

/** Fills in one regression, whose intercept is parameter `first` and whose slopes follow it. */
export function restoreRegression(
  { map, shift }: OwnUnits,
  first: number,
  predictors: readonly Scaling[],
  response: Scaling = unscaledColumn,
): void {
  const size = shift.length
  map[first * size + first] = response.scale
  shift[first] = response.center
  predictors.forEach(({ center, scale }, j) => {
    const slope = first + 1 + j
    map[slope * size + slope] = response.scale / scale
    map[first * size + slope] = (-center * response.scale) / scale
  })
}

export function standardizedColumn(values: Vector, { center, scale }: Scaling = meanAndSd(values)): Vector {
  return values.map((value) => (value - center) / scale)
}

/** The matrix that takes an intercept and the slopes of standardised columns to those of the columns themselves. */
export function toOwnUnits(scales: readonly Scaling[]): Matrix {
  const p = scales.length + 1
  const units = { map: new Float64Array(p * p), shift: new Float64Array(p) }
  restoreRegression(units, 0, scales)
  return units.map
}

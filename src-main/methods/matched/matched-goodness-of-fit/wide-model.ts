import type { Vector } from '@main/numerics/matrix'
import { evenlySpaced, mean, quantileOfSorted, sorted, standardDeviation } from '@main/numerics/summaries'
import { type ConditionalData, orientedColumns } from '@main/models/conditional/data'
import type { FiniteMatchedFit } from '@main/study/matched-model'
import type { Layout } from './spline-test'

/** The fitted model, with the powers and knot columns of one tested number added. */
export interface WideModel extends Layout {
  data: ConditionalData
  /** The fitted coefficients, and zeros. */
  beta: Vector
  knotCount: number
  /** The added columns at a value of the number. */
  basis: (value: number) => number[]
}

/** Standardised values this close are one point: a quantile's position is itself rounded. */
const samePoint = 1e-9

function knotsOf(ascending: Vector, count: number): number[] {
  const probabilities = count === 1 ? [0.5] : count <= 5 ? evenlySpaced(0.3, 0.7, count) : evenlySpaced(0.2, 0.8, count)
  const points = probabilities.map((probability) => quantileOfSorted(ascending, probability))
  const most = ascending[ascending.length - 1]
  return points.filter(
    (point, k) => point - (k === 0 ? ascending[0] : points[k - 1]) > samePoint && most - point > samePoint,
  )
}

export function wideModel(
  { data, sets, beta }: FiniteMatchedFit,
  values: Vector,
  { knots: wanted, degree }: { knots: number; degree: number },
): WideModel {
  const [center, spread] = [mean(values), standardDeviation(values) || 1]
  const standardized = (value: number): number => (value - center) / spread
  const knots = knotsOf(sorted(values).map(standardized), wanted)
  const basis = (value: number): number[] => {
    const z = standardized(value)
    const columns = []
    for (let power = 1; power <= degree; power++) columns.push(z ** power)
    for (const knot of knots) columns.push(z > knot ? (z - knot) ** degree : 0)
    return columns
  }
  const { p } = data
  const added = degree + knots.length
  const byRow = new Float64Array(values.length * added)
  values.forEach((value, row) => byRow.set(basis(value), row * added))
  const arranged = orientedColumns(byRow, added, data, sets.isCase)
  const x = new Float64Array(values.length * (p + added))
  for (let k = 0, at = 0; k < values.length; k++) {
    for (let j = 0; j < p; j++) x[at++] = data.x[k * p + j]
    for (let j = 0; j < added; j++) x[at++] = arranged[k * added + j]
  }
  const start = new Float64Array(p + added)
  start.set(beta)
  return { p, degree, data: { ...data, x, p: p + added }, beta: start, knotCount: knots.length, basis }
}

import { independentColumns } from '@main/numerics/cholesky'
import { type Matrix, pickColumns, range, submatrix, subvector, type Vector } from '@main/numerics/matrix'
import { mean } from '@main/numerics/summaries'
import { coxLikelihood, type CoxModel, type Sweep } from './sweep'

/** A model whose columns are all estimable, and of order 1: `means` were taken from them, and they were divided by `scales`. */
export interface CoxData extends CoxModel {
  /** Where each column stood among those given. */
  columns: number[]
  means: Vector
  scales: Vector
  /** What was taken from the offset to centre it. */
  offsetMean: number
  atZero: Sweep
}

/** Variation this small beside the values themselves is the rounding of a formula. */
const roundingNoise = 1e-13

interface Standardized {
  x: Matrix
  means: Vector
  scales: Vector
}

/** Each column's mean and standard deviation, which is 0 for a constant one. */
function momentsOf(x: Matrix, p: number): { means: Vector; spreads: Vector } {
  const n = x.length / p
  const sums = new Float64Array(p)
  const squares = new Float64Array(p)
  // A block of rows stays in the cache while each column goes through it.
  for (let first = 0; first < x.length; first += 256 * p)
    for (let j = 0, end = Math.min(x.length, first + 256 * p); j < p; j++)
      addMoments(x, p, first + j, end, sums, squares)
  const means = sums.map((sum, j) => x[j] + sum / n)
  const spreads = squares.map((square, j) => Math.sqrt(Math.max(0, square / n - (sums[j] / n) ** 2)))
  return { means, spreads: spreads.map((spread, j) => (spread > roundingNoise * Math.abs(means[j]) ? spread : 0)) }
}

/** Moments about the first row lose no digits to a large mean. */
function addMoments(x: Matrix, p: number, first: number, end: number, sums: Vector, squares: Vector): void {
  const origin = x[first % p]
  let sum = 0
  let square = 0
  for (let at = first; at < end; at += p) {
    sum += x[at] - origin
    square += (x[at] - origin) * (x[at] - origin)
  }
  sums[first % p] += sum
  squares[first % p] += square
}

/** Columns with mean 0 and standard deviation 1. A constant column becomes zeros, with a scale of 1. */
export function standardized(x: Matrix, p: number, { means, spreads } = momentsOf(x, p)): Standardized {
  const factors = spreads.map((spread) => (spread > 0 ? 1 / spread : 0))
  const scaled = new Float64Array(x.length)
  for (let at = 0; at < x.length;) for (let j = 0; j < p; j++, at++) scaled[at] = (x[at] - means[j]) * factors[j]
  return { x: scaled, means, scales: spreads.map((spread) => spread || 1) }
}

/** The same, except that columns which are all near 0 and of order 1 already are not copied. */
function wellScaled(x: Matrix, p: number): Standardized {
  const moments = momentsOf(x, p)
  const isFine = moments.spreads.every(
    (spread, j) => spread > 0.25 && spread < 4 && Math.abs(moments.means[j]) < 2 * spread,
  )
  return isFine ? { x, means: new Float64Array(p), scales: new Float64Array(p).fill(1) } : standardized(x, p, moments)
}

/** The columns that vary within the risk sets in a way that earlier ones do not. */
function estimableColumns({ information, steps, model: { p, sets } }: Sweep): number[] {
  // The information is a difference of two sums, and what is left of a constant column is the rounding of this one.
  const subtracted = new Float64Array(p)
  for (let k = 0; k < sets.counts.length; k++)
    for (let j = 0; j < p; j++) subtracted[j] += steps.weight[k] * sets.counts[k] * steps.mean[k * p + j] ** 2
  const varying = range(p).filter((j) => information[j * p + j] > 1e-11 * subtracted[j])
  return independentColumns(submatrix(information, varying), 1e-10).map((k) => varying[k])
}

export function coxData(given: CoxModel): CoxData {
  const { x, means, scales } = wellScaled(given.x, given.p)
  const { sets, ties, weights } = given
  const offsetMean = given.offset ? mean(given.offset) : 0
  const whole = { sets, ties, weights, x, p: given.p, offset: given.offset?.map((value) => value - offsetMean) }
  const atZero = coxLikelihood(whole)(new Float64Array(whole.p))
  const columns = estimableColumns(atZero)
  const described = { columns, offsetMean, means: subvector(means, columns), scales: subvector(scales, columns) }
  if (columns.length === whole.p) return { ...whole, ...described, atZero }
  const model = { ...whole, x: pickColumns(x, whole.p, columns), p: columns.length }
  return { ...model, ...described, atZero: coxLikelihood(model)(new Float64Array(model.p)) }
}

/** The model of the other columns, with some coefficients held at given values. */
export function withHeld(model: CoxModel, held: ReadonlyMap<number, number>): CoxData {
  const { x, p, sets } = model
  const offset = model.offset?.slice() ?? new Float64Array(sets.n)
  for (const [j, value] of held) for (let i = 0; i < sets.n; i++) offset[i] += value * x[i * p + j]
  const free = range(p).filter((j) => !held.has(j))
  return coxData({ ...model, x: pickColumns(x, p, free), p: free.length, offset })
}

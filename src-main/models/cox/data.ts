import { independentColumns } from '@main/numerics/cholesky'
import { pickColumns, range, submatrix, subvector, type Vector } from '@main/numerics/matrix'
import { mean } from '@main/numerics/summaries'
import { coxLikelihood, type CoxModel, type Sweep } from './sweep'
import { wellScaled } from '@main/models/inference/coordinates'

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

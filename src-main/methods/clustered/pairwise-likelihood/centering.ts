import { independentColumns } from '@main/numerics/cholesky'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { dot, type Matrix, type Vector } from '@main/numerics/matrix'
import type { ClusteredData } from './data'
import { fitterOf, type Inference, modelOf } from './inference'

// A column far from 0 would cost digits, so fits use centred ones. That changes the intercept alone.

function columnMeans(x: Matrix, p: number): Vector {
  const n = x.length / p
  return crossVector(x, p, new Float64Array(n).fill(1 / n)).fill(0, 0, 1)
}

function centeredColumns(x: Matrix, p: number): Matrix {
  const means = columnMeans(x, p)
  return x.map((value, at) => value - means[at % p])
}

export function centered(data: ClusteredData): ClusteredData {
  const { x, p, huber } = data
  return {
    ...data,
    x: centeredColumns(x, p),
    huber: huber && { ...huber, instruments: centeredColumns(huber.instruments, p) },
  }
}

/** From the parameters of a fit to the centred columns, to those of the columns as they were given. */
export function restored({ x, p }: ClusteredData, theta: Vector, ...covariances: Matrix[]): [Vector, ...Matrix[]] {
  const size = theta.length
  const weights = columnMeans(x, p).map((mean, j) => (j > 0 ? -mean : 1))
  // Only the coefficients enter, so a correlation without a variance (NaN) does not spread.
  const intercept = (values: Vector): number => dot(weights, values)
  const moved = (covariance: Matrix): Matrix => {
    const result = covariance.slice()
    for (let i = 0; i < size; i++) result[i * size] = intercept(covariance.subarray(i * size))
    for (let j = 0; j < size; j++) result[j] = intercept(theta.map((_, i) => result[i * size + j]))
    return result
  }
  return [theta.map((value, j) => (j > 0 ? value : intercept(theta))), ...covariances.map(moved)]
}

/** The same fit, for holding these parameters. The intercept needs the columns as given; null if they lie too far from 0. */
export function forHolding(inference: Inference, given: ClusteredData, fixed: readonly number[]): Inference | null {
  if (!fixed.includes(0)) return inference
  if (independentColumns(crossProducts(given.x, given.p)).length < given.p) return null
  const [theta, bread, covariance] = restored(given, inference.fit.theta, inference.bread, inference.covariance)
  const model = inference.model && modelOf(given)
  return { data: given, model, fitter: model ?? fitterOf(given), fit: { ...inference.fit, theta }, bread, covariance }
}

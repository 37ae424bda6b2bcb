import { matrixOf } from '@main/numerics/columns'
import { type Basis, residualOf } from '@main/numerics/dense/basis'
import { dot, identity, type Matrix, scaled, times, transpose, type Vector } from '@main/numerics/matrix'
import { type Control, maximize, type Objective } from '@main/numerics/maximize'
import { transformCovariance } from '@main/numerics/sandwich'
import { mappedConstraints } from './constraints'
import { fitMaximumLikelihood } from './maximum-likelihood'
import type { MaximizedFit, Model } from './model'

const rowOf = (square: Matrix, p: number, j: number): Vector => square.subarray(j * p, (j + 1) * p)

/** Orthonormal columns that span the parameters at which the given terms are 0. */
function basisWithout({ p, toReported }: Model, terms: readonly number[]): Matrix {
  const axes = identity(p)
  const candidates = [
    ...terms.map((j) => rowOf(toReported, p, j)),
    ...Array.from({ length: p }, (_, j) => rowOf(axes, p, j)),
  ]
  const basis: Basis = []
  for (const candidate of candidates) {
    const residual = residualOf(residualOf(candidate, basis), basis)
    const size = dot(residual, residual)
    if (basis.length < terms.length || (basis.length < p && size > 1e-6))
      basis.push(scaled(residual, Math.sqrt(p / size)))
  }
  return scaled(matrixOf(basis.slice(terms.length)), 1 / Math.sqrt(p))
}

/**
 * The highest value of what a fit maximised, with some reported terms at 0, whether or not the others are then finite.
 * NaN if it cannot be found.
 */
export function topWithout(model: Model, { maximized, separation }: MaximizedFit, terms: readonly number[]): number {
  const width = model.p - terms.length
  if (width === 0) return (separation ? model.likelihood() : maximized.objective)(new Float64Array(model.p)).value
  const basis = basisWithout(model, terms)
  const back = transpose(basis, width)
  const within =
    (objective: Objective): Objective =>
    (phi) => {
      const { value, gradient, information } = objective(times(basis, phi))
      return { value, gradient: times(back, gradient), information: transformCovariance(back, information) }
    }
  const controlOf = ({ shorten, ...control }: Control): Control => ({
    ...control,
    shorten: shorten && ((step, from) => shorten(times(basis, step), times(basis, from))),
  })
  if (!separation) {
    const control = { ...controlOf(maximized.control), tolerance: 1e-11 }
    for (const start of [maximized.maximum.estimate, model.start]) {
      const top = maximize(within(maximized.objective), times(back, start), control)
      if (top.converged) return top.value
    }
    return NaN
  }
  const { fit } = fitMaximumLikelihood({
    p: width,
    toReported: identity(width),
    start: times(back, model.start),
    control: controlOf(model.control),
    likelihood: (direction) => within(model.likelihood(direction && times(basis, direction))),
    constraints: () => mappedConstraints(model.constraints(), basis, width),
  })
  return fit?.maximized.maximum.value ?? NaN
}

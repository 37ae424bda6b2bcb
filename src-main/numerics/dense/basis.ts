import { dot, type Vector } from '@main/numerics/matrix'

/**
 * Orthogonal columns, each with a mean square of 1. No genetic test reports the covariates' own coefficients, so only
 * the space that they span matters, and this form of it is free of their units.
 */
export type Basis = Vector[]

/** The residual of least squares on the basis. */
export function residualOf(values: Vector, basis: Basis): Vector {
  const residual = values.slice()
  for (const column of basis) {
    const slope = dot(column, residual) / residual.length
    for (let i = 0; i < residual.length; i++) residual[i] -= slope * column[i]
  }
  return residual
}

export function centered(values: Vector): Vector {
  return residualOf(values, [new Float64Array(values.length).fill(1)])
}

/** Whether the values are, but for rounding, a linear function of a basis that begins with the intercept. */
export function isSpanned(values: Vector, basis: Basis, residual: Vector = residualOf(values, basis)): boolean {
  const deviations = residualOf(values, basis.slice(0, 1))
  return dot(residual, residual) <= 1e-10 * dot(deviations, deviations) + 1e-24 * dot(values, values)
}

/** The intercept, and then each column that those before it do not determine. */
export function basisOf(n: number, columns: readonly Vector[]): Basis {
  const basis: Basis = [new Float64Array(n).fill(1)]
  for (const column of columns) {
    // The second pass removes what rounding left of the first.
    const residual = residualOf(residualOf(column, basis), basis)
    if (isSpanned(column, basis, residual)) continue
    const size = Math.sqrt(dot(residual, residual) / n)
    basis.push(residual.map((value) => value / size))
  }
  return basis
}

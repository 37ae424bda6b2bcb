import { crossProducts } from '@main/numerics/cross-products'
import { invert } from '@main/numerics/decompositions'
import { range, times, type Vector } from '@main/numerics/matrix'

/** The multiples of the error variance that are added (Cook and Stefanski 1994). */
export const simexLambdas: readonly number[] = [0, 0.5, 1, 1.5, 2]

/** A least-squares polynomial in λ, as weights on the values at each λ, so that one fit serves estimates and influences alike. */
export interface Extrapolant {
  lambdas: readonly number[]
  /** The estimate is the value at -1. */
  valueAt: (lambda: number) => Vector
  slopeAt: (lambda: number) => Vector
}

export function extrapolant(degree: number, lambdas: readonly number[] = simexLambdas): Extrapolant {
  const powers = range(degree + 1)
  const design = Float64Array.from(lambdas.flatMap((lambda) => powers.map((power) => lambda ** power)))
  const inverse = invert(crossProducts(design, degree + 1))
  if (!inverse) throw new Error('There are too few values of lambda for the polynomial.')
  const weights = (term: (power: number) => number): Vector =>
    times(design, times(inverse, Float64Array.from(powers, term)))
  return {
    lambdas,
    valueAt: (lambda) => weights((power) => lambda ** power),
    slopeAt: (lambda) => weights((power) => (power === 0 ? 0 : power * lambda ** (power - 1))),
  }
}

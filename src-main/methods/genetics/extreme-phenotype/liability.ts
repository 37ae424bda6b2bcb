import { FitError } from '@shared/errors'
import { dot, type Matrix, maxAbs, plus, scaled, times, type Vector } from '@main/numerics/matrix'
import { logRootTwoPi, normalQuantile } from '@main/numerics/normal'
import { logNormalCdf } from '@main/numerics/log-tails'

/** A⁻¹b by conjugate gradients, for a positive definite A that is known by its products. */
function solve(timesMatrix: (vector: Vector) => Vector, b: Vector): Vector {
  let [solution, residual, direction]: Vector[] = [new Float64Array(b.length), b, b]
  for (let step = 0, size = dot(b, b); step < 2 * b.length && size > 1e-26 * dot(b, b); step++) {
    const image = timesMatrix(direction)
    const length = size / dot(direction, image)
    solution = plus(solution, direction, length)
    residual = plus(residual, image, -length)
    direction = plus(residual, direction, dot(residual, residual) / size)
    size = dot(residual, residual)
  }
  return solution
}

/** Each person's most probable liability, given who is a case (Weissbrod et al. 2015). */
export function liabilitiesOf(y: Vector, kinship: Matrix, heritability: number, prevalence: number): Vector {
  const threshold = -normalQuantile(prevalence)
  const signs = y.map((status) => (2 * status - 1) / Math.sqrt(1 - heritability))
  const timesCovariance = (vector: Vector): Vector => scaled(times(kinship, vector), heritability)
  let genetic: Vector = new Float64Array(y.length)
  for (let round = 0; round < 200; round++) {
    const x = genetic.map((u, i) => signs[i] * (u - threshold))
    const mills = x.map((each) => Math.exp(-(each * each) / 2 - logRootTwoPi - logNormalCdf(each)))
    const roots = x.map((each, i) => Math.abs(signs[i]) * Math.sqrt(mills[i] * (each + mills[i])))
    const target = genetic.map((u, i) => roots[i] ** 2 * u + signs[i] * mills[i])
    // (I + WC)⁻¹ = I - W½(I + W½CW½)⁻¹W½C, whose inner matrix is symmetric.
    const timesRoots = (vector: Vector): Vector => vector.map((value, i) => value * roots[i])
    const inner = solve(
      (vector) => plus(vector, timesRoots(timesCovariance(timesRoots(vector)))),
      timesRoots(timesCovariance(target)),
    )
    const next = timesCovariance(plus(target, timesRoots(inner), -1))
    const move = maxAbs(plus(next, genetic, -1))
    genetic = next
    if (move < 1e-8) return genetic.map((u, i) => (y[i] ? Math.max(u, threshold) : Math.min(u, threshold)))
  }
  throw new FitError('The liabilities did not converge. Check the kinship matrix, or lower the heritability.')
}

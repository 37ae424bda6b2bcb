import { chiSquareQuantile } from '@main/numerics/chi-square-quantile'
import { symmetricEigen } from '@main/numerics/decompositions'
import { dot, plus, scaled, times, type Vector } from '@main/numerics/matrix'
import { maximize, type Objective } from '@main/numerics/maximize'
import { transformCovariance } from '@main/numerics/sandwich'
import { orientedColumns } from '@main/models/conditional/data'
import { controlOf } from '@main/models/conditional/model'
import { conditionalLikelihood } from '@main/models/conditional/likelihood'
import type { FiniteMatchedFit } from '@main/study/matched-model'
import { directionsOf, penalizedTo } from './spline-test'
import type { WideModel } from './wide-model'

/** The series' error is about the exponential of minus this. */
const damping = 20
const seriesTerms = 2000
const averagedTerms = 20

/**
 * P(Σ Xₖ² > threshold), for independent normal Xₖ. It inverts the Laplace transform of the distribution function by a
 * Fourier series with Euler summation (Abate and Whitt 1995).
 */
export function sumOfSquaresTail(threshold: number, means: ArrayLike<number>, variances: ArrayLike<number>): number {
  const real = damping / (2 * threshold)
  const partialSums: number[] = []
  for (let term = 0, total = 0; term < seriesTerms; term++) {
    const imaginary = (term * Math.PI) / threshold
    let logModulus = damping / 2 - Math.log(threshold * Math.hypot(real, imaginary))
    let phase = -Math.atan2(imaginary, real)
    for (let k = 0; k < means.length; k++) {
      const [a, b] = [1 + 2 * variances[k] * real, 2 * variances[k] * imaginary]
      const squaredModulus = a * a + b * b
      logModulus -= Math.log(squaredModulus) / 4 + (means[k] ** 2 * (real * a + imaginary * b)) / squaredModulus
      phase -= Math.atan2(b, a) / 2 + (means[k] ** 2 * (imaginary * a - real * b)) / squaredModulus
    }
    total += (term === 0 ? 0.5 : (-1) ** term) * Math.exp(logModulus) * Math.cos(phase)
    partialSums.push(total)
  }
  let averages = partialSums.slice(-averagedTerms)
  while (averages.length > 1) averages = averages.slice(1).map((value, k) => (value + averages[k]) / 2)
  return Math.min(1, Math.max(0, 1 - averages[0]))
}

/**
 * The spline test's power if the true log odds are the fitted ones plus `departure` (Sun 2010, section 4.6). Undefined
 * if the departure is so large that the fit would tend to no finite value.
 */
export function splinePower(
  { data, sets, beta }: FiniteMatchedFit,
  wide: WideModel,
  departure: Vector,
  { df, level }: { df: number; level: number },
): number | undefined {
  const shift = orientedColumns(departure, 1, data, sets.isCase)
  const truth = conditionalLikelihood({ ...wide.data, offset: data.offset ? plus(data.offset, shift) : shift })(
    wide.beta,
  )
  // The observed outcomes cancel in a difference of two scores, which leaves the expected score.
  const trueScore = truth.gradient.subarray(0, data.p)
  const likelihood = conditionalLikelihood(data)
  const expected: Objective = (point) => {
    const { value, gradient, information } = likelihood(point)
    return { value: value - dot(trueScore, point), gradient: plus(gradient, trueScore, -1), information }
  }
  const limit = maximize(expected, beta, controlOf(data))
  if (!limit.converged) return undefined
  const point = wide.beta.slice()
  point.set(limit.estimate)
  const { gradient, information } = conditionalLikelihood(wide.data)(point)
  const directions = directionsOf(information, wide)
  const test = directions && penalizedTo(directions, df)
  if (!test) return undefined

  const contrasts = Float64Array.from(
    test.directions.flatMap((direction, k) => [...scaled(direction, Math.sqrt(test.weights[k] * test.scale))]),
  )
  const center = times(contrasts, plus(gradient, truth.gradient, -1))
  const { values, vectors } = symmetricEigen(transformCovariance(contrasts, truth.information))
  return sumOfSquaresTail(
    chiSquareQuantile(level, test.df),
    vectors.map((vector) => dot(vector, center)),
    values.map((variance) => Math.max(0, variance)),
  )
}

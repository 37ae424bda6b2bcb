import type { Coefficient } from '@shared/result'
import { dot, type Matrix, range, sizeOf, submatrix, type Vector } from '@main/numerics/matrix'
import { transformCovariance } from '@main/numerics/sandwich'
import { wald } from '@main/models/inference/coefficients'
import type { Estimation } from './estimators'
import { driftingStep } from './fit'

export const terms = {
  below: '(Slope below)',
  change: '(Slope change)',
  above: '(Slope above)',
  threshold: '(Threshold)',
} as const

/** A reported term: a sum of parameters, and the factor that puts it in the user's units. */
export interface Reported {
  term: string
  label: string
  weights: Vector
  factor: number
}

export function reportedTerms(
  exposureLabel: string,
  slopeFactor: number,
  isFlatBelow: boolean,
  covariates: { term: string; label: string; scale: number }[],
): Reported[] {
  const sumOf = (...positions: number[]): Vector =>
    Float64Array.from(range(covariates.length + 2), (j) => Number(positions.includes(j)))
  const slope = (term: string, where: string, weights: Vector): Reported => ({
    term,
    label: `${exposureLabel}: ${where}`,
    weights,
    factor: slopeFactor,
  })
  return [
    ...(isFlatBelow ? [] : [slope(terms.below, 'below the threshold', sumOf(0))]),
    slope(terms.change, 'change at the threshold', sumOf(1)),
    slope(terms.above, 'above the threshold', sumOf(0, 1)),
    ...covariates.map(({ term, label, scale }, j) => ({ term, label, weights: sumOf(j + 2), factor: 1 / scale })),
  ]
}

/** The covariance leaves out the threshold, which comes last. */
export function coefficientsOf(
  { fit, covariance, search }: Estimation,
  reported: Reported[],
  scale: number,
  level: number,
): { coefficients: Coefficient[]; covariance: Matrix } {
  const p = fit.estimate.length
  const contrasts = Float64Array.from(
    reported.flatMap(({ weights, factor }) => [...weights.map((weight) => weight * factor)]),
  )
  const joint = transformCovariance(
    contrasts,
    covariance ? submatrix(covariance, range(p)) : new Float64Array(p * p).fill(NaN),
  )
  const coefficients = reported.map(({ term, weights, factor }, j): Coefficient => {
    const drift = fit.drift ? dot(weights, fit.drift) : 0
    const value = Math.abs(drift) > driftingStep ? drift * Infinity : factor * dot(weights, fit.estimate)
    return { term, ...wald(value, Math.sqrt(joint[j * reported.length + j]), level) }
  })
  if (search) {
    const se = covariance && !fit.drift ? scale * Math.sqrt(covariance[sizeOf(covariance) ** 2 - 1]) : null
    coefficients.push({
      term: terms.threshold,
      estimate: scale * fit.threshold,
      se,
      lower: scale * search.lower,
      upper: scale * search.upper,
    })
  }
  return { coefficients, covariance: joint }
}

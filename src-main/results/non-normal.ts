import { formatNumber } from '@shared/format'
import type { Vector } from '@main/numerics/matrix'
import { shapeOf } from '@main/numerics/shape'

/** How far from normal a method can bear, as a skewness and an excess kurtosis. */
export interface Tolerance {
  skewness: number
  kurtosis: number
}

/**
 * "skewed (skewness 3.10)", if the values are further from normal than both chance and the tolerance allow. A large
 * sample fails any test alone, and a small one any tolerance.
 */
export function departureFromNormal(values: Vector, tolerance: Tolerance): string | undefined {
  const { skewness, excessKurtosis, p } = shapeOf(values)
  if (!(p < 0.01)) return undefined
  if (Math.abs(skewness) > tolerance.skewness) return `skewed (skewness ${formatNumber(skewness, 'statistic')})`
  if (excessKurtosis > tolerance.kurtosis)
    return `heavy-tailed (excess kurtosis ${formatNumber(excessKurtosis, 'statistic')})`
  return undefined
}

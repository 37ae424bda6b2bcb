import type { Warning } from '@shared/result'
import { listed } from '@shared/text'
import { diagonal, type Matrix, type Vector } from '@main/numerics/matrix'
import type { Report } from './report'

/** A bias of half a standard error brings a 95% interval's coverage down to 92%. */
const tolerableBias = 0.5

/** `biases` holds the approximate bias of regression calibration in each coefficient. */
export function warnOfCalibrationBias(
  report: Report,
  labels: readonly string[],
  covariance: Matrix,
  biases: Vector,
  fix: Warning['fix'],
): void {
  const variances = diagonal(covariance)
  const biased = labels.filter((_, j) => Math.abs(biases[j]) > tolerableBias * Math.sqrt(variances[j]))
  if (biased.length === 0) return
  report.warn(
    'calibration-biased',
    `Regression calibration is approximate. With an effect this strong and this much of the exposure unexplained, its bias for ${listed(biased)} is likely to be over half a standard error, so the limits miss the true value too often.`,
    { isSummary: true, fix },
  )
}

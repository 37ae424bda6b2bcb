import type { Warning } from '@shared/result'
import type { Vector } from '@main/numerics/matrix'
import { expit } from '@main/numerics/logistic'
import { criticalZ } from '@main/numerics/normal'
import type { Report } from '@main/results/report'
import { type ExposureRows, layoutOf } from '@main/models/matched-exposure/data'

/** A score test of whether residual exposures are alike within sets; about standard normal if sets do not differ. */
export function heterogeneityZ(given: ExposureRows, parameters: Vector): number {
  const { distribution, rows, starts, isCase, exposure, w, wWidth } = given
  const layout = layoutOf(given)
  const dispersion = distribution === 'normal' ? Math.exp(2 * parameters[layout.logSd]) : 1
  let [products, spread] = [0, 0]
  for (let set = 0; set + 1 < starts.length; set++) {
    let [residuals, variances] = [0, 0]
    for (const row of rows.subarray(starts[set], starts[set + 1])) {
      if (Number.isNaN(exposure[row])) continue
      let natural = parameters[layout.intercept] + isCase[row] * dispersion * parameters[layout.exposure]
      for (let j = 0; j < wWidth; j++) natural += w[row * wWidth + j] * parameters[layout.intercept + 1 + j]
      const mean = distribution === 'binary' ? expit(natural) : distribution === 'count' ? Math.exp(natural) : natural
      const variance = distribution === 'binary' ? mean * (1 - mean) : distribution === 'count' ? mean : dispersion
      products += (exposure[row] - mean) * residuals
      spread += variance * variances
      residuals += exposure[row] - mean
      variances += variance
    }
  }
  return products / Math.sqrt(spread)
}

export function warnIfSetsDiffer(report: Report, exposureLabel: string, z: number, fix: Warning['fix']): void {
  if (z > criticalZ(0.9))
    report.warn(
      'set-heterogeneity',
      `Members of a set are more alike in ${exposureLabel} than the exposure model explains (z = ${z.toFixed(2)}), so the odds ` +
        `ratio may be pulled towards the unmatched one. Add the matching variables to the predictors of the exposure, or ` +
        `use the Bayesian analysis in which sets may differ.`,
      { fix },
    )
}

import { shortNumber } from '@shared/format'
import { listed } from '@shared/text'
import { plus, scaled, type Vector } from '@main/numerics/matrix'
import { type Chains, pooled } from '@main/numerics/mcmc-diagnostics'
import { standardDeviation } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'
import type { ExposureStudy } from '@main/study/matched-exposure/study'
import type { Priors } from './priors'

/** The disease model's draws on the scale of the priors. Their map to the user's units is upper triangular. */
function standardizedDraws({ units: { map, shift } }: ExposureStudy, disease: Chains[]): Vector[] {
  const draws = disease.map(pooled)
  for (let j = draws.length - 1; j >= 0; j--) {
    const weights = map.subarray(j * shift.length)
    for (let k = j + 1; k < draws.length; k++) if (weights[k] !== 0) draws[j] = plus(draws[j], draws[k], -weights[k])
    draws[j] = scaled(draws[j], 1 / weights[j])
  }
  return draws
}

/** `disease` is in the order of the parameters. */
export function warnOfPriorWeight(report: Report, study: ExposureStudy, priors: Priors, disease: Chains[]): void {
  const labels = standardizedDraws(study, disease).flatMap((draws, j) =>
    standardDeviation(draws) > Math.sqrt(priors.priorVariance) / 2 ? study.terms[j].label : [],
  )
  if (labels.length > 0)
    report.warn(
      'prior-sensitive',
      `The data say little about ${listed(labels)}: the posterior is over half as wide as the prior. Report the prior ` +
        `with the result, and see how another prior variance changes it.`,
      { isSummary: true },
    )
}

/** `overall` are the intercepts that the seen exposures suggest. A prior far from one drags the odds ratio along. */
export function warnOfPriorConflict(report: Report, study: ExposureStudy, priors: Priors, overall: number[]): void {
  const [furthest] = [...overall].sort((a, b) => Math.abs(b - priors.baseMean) - Math.abs(a - priors.baseMean))
  const distance = Math.abs(furthest - priors.baseMean) / Math.sqrt(priors.baseVariance)
  if (distance > 3)
    report.warn(
      'prior-conflict',
      `The level of ${study.exposureLabel} in the data is ${distance.toFixed(1)} prior SDs from the prior mean of a set's intercept, which can ` +
        `distort the odds ratios. Move that mean towards ${shortNumber(furthest, 3)}, or raise its variance.`,
      { isSummary: true, severity: distance > 5 ? 'serious' : 'caution' },
    )
}

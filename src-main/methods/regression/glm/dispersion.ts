import { shortNumber } from '@shared/format'
import { chiSquareP } from '@main/numerics/chi-square'
import { crossProducts } from '@main/numerics/cross-products'
import { dot } from '@main/numerics/matrix'
import { criticalZ } from '@main/numerics/normal'
import { isZeroOrOne, sum } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'
import { type GlmFit, residualDfOf, type VarianceName } from './fits'
import type { GlmRows } from './log-link'

/** A variance that is too small by less than this narrows the limits by under a tenth. */
const mostInflation = 1.2

const useRobustErrors = { label: 'Use robust standard errors', options: { variance: 'sandwich' } }

/** Why Pearson's statistic says nothing of the variance in these data, if it does not. */
export function whyDispersionMisleads({ y, weights }: GlmRows, { means }: GlmFit): string | undefined {
  if (isZeroOrOne(y)) return 'each row has at most one event'
  const small = dot(
    weights,
    means.map((mean) => Number(mean < 1)),
  )
  return 2 * small > sum(weights) ? 'most rows expect less than one event' : undefined
}

/**
 * How many times the Poisson variance the counts have, if Dean and Lawless's (1989) score test finds an excess at 1%.
 * It divides by no expected count, so rows that expect almost nothing cannot sway it.
 */
function provenInflation({ y, weights }: GlmRows, { means, residuals }: GlmFit): number | undefined {
  const [[squares], [squaredMeans]] = [residuals, means].map((each) => crossProducts(each, 1, weights))
  const z = (squares - dot(weights, y)) / Math.sqrt(2 * squaredMeans)
  const inflation = squares / dot(weights, means)
  return z > criticalZ(0.98) && inflation > mostInflation ? inflation : undefined
}

/** A Poisson count adds 2 + 1/μ to the variance of Pearson's statistic, where the chi-square distribution allows for 2. */
function pearsonTailWithSmallCounts(rows: GlmRows, { means, pearson = NaN }: GlmFit): number {
  const inverses = means.map((mean) => (mean > 0 ? 1 / mean : 0))
  const stretch = 1 + dot(rows.weights, inverses) / (2 * sum(rows.weights))
  return chiSquareP(pearson / stretch, residualDfOf(rows) / stretch)
}

/** Of a Poisson model: errors that are too small for its counts, or that are scaled by a statistic that means nothing. */
export function warnOfDispersion(report: Report, rows: GlmRows, fitted: GlmFit, variance: VarianceName): void {
  if (variance === 'sandwich') return
  const [residualDf, pearson] = [residualDfOf(rows), fitted.pearson ?? NaN]
  const reason = whyDispersionMisleads(rows, fitted)
  if (variance === 'scaled') {
    if (reason)
      report.warn(
        'scaling-unreliable',
        `The standard errors are scaled by a dispersion of ${shortNumber(pearson / residualDf, 3)}, but ${reason}, and the ` +
          `dispersion can then be far from 1 in a correct model. Do not report these limits. Robust errors need no dispersion.`,
        { severity: 'serious', isSummary: true, fix: useRobustErrors },
      )
    return
  }
  const inflation = isZeroOrOne(rows.y) ? undefined : provenInflation(rows, fitted)
  const isPearsonHigh =
    !reason &&
    chiSquareP(pearson, residualDf) < 0.05 &&
    (inflation !== undefined || pearsonTailWithSmallCounts(rows, fitted) < 0.05)
  const finding = (times: number): string =>
    `The counts vary ${shortNumber(times, 3)} times as much as a Poisson model expects, so the limits may be too narrow.`
  if (isPearsonHigh)
    report.warn('overdispersion', `${finding(pearson / residualDf)} A covariate or an interaction may be missing.`, {
      isSummary: true,
      fix: { label: 'Scale the standard errors', options: { variance: 'scaled' } },
    })
  else if (reason && inflation !== undefined)
    report.warn('events-clump', `${finding(inflation)} Events come together in some rows, as when they recur.`, {
      isSummary: true,
      fix: useRobustErrors,
    })
}

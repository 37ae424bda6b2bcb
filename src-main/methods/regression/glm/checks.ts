import { shortNumber } from '@shared/format'
import { counted } from '@shared/text'
import { crossProducts } from '@main/numerics/cross-products'
import { dot, plus } from '@main/numerics/matrix'
import { extent, sum } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'
import { quantityTable } from '@main/results/tables'
import { warnOfDispersion, whyDispersionMisleads } from './dispersion'
import { type GlmFit, type ModelName, residualDfOf, type VarianceName } from './fits'
import type { GlmRows } from './log-link'

/** About the mean or, with no intercept, about 0. */
export function totalSumOfSquares({ y, offset, weights, hasIntercept }: GlmRows): number {
  const values = plus(y, offset, -1)
  const center = hasIntercept ? dot(weights, values) / sum(weights) : 0
  return crossProducts(
    values.map((value) => value - center),
    1,
    weights,
  )[0]
}

/** Whether the residuals are no more than the rounding of the outcome. */
export function isExactFit({ y, weights }: GlmRows, { residuals }: GlmFit): boolean {
  return crossProducts(residuals, 1, weights)[0] <= 1e-27 * crossProducts(y, 1, weights)[0]
}

export function reportFit(report: Report, rows: GlmRows, fitted: GlmFit, model: ModelName, clusters?: number): void {
  const { pearson = NaN, logLikelihood, deviance } = fitted
  const residualDf = residualDfOf(rows)
  const meanSquare = residualDf > 0 ? pearson / residualDf : undefined
  const isLinear = model === 'linear'
  const residualSd = isLinear ? Math.sqrt(meanSquare ?? NaN) : undefined
  const rSquared = isLinear ? 1 - pearson / totalSumOfSquares(rows) : undefined
  const dispersion = model === 'poisson' ? meanSquare : undefined
  const aic = 2 * (rows.p + Number(isLinear) - (logLikelihood ?? NaN))
  const events = isLinear ? undefined : dot(rows.weights, rows.y)
  report.addStatistics({ events, residualDf, logLikelihood, deviance, aic })
  report.addStatistics({ residualSd, rSquared, dispersion, iterations: fitted.fit.iterations })
  const reason = dispersion === undefined ? undefined : whyDispersionMisleads(rows, fitted)
  const footnotes = reason ? [`The dispersion is no sign of a poor fit here, since ${reason}.`] : undefined
  report.tables.push(
    quantityTable({ id: 'fit', title: 'Model fit', section: 'diagnostics', footnotes }, [
      ['Residual SD', residualSd],
      [rows.hasIntercept ? 'R²' : 'R², about 0', rSquared],
      ['Dispersion', dispersion],
      ['Residual degrees of freedom', residualDf, 'count'],
      ['Clusters', clusters, 'count'],
      ['Log likelihood', logLikelihood, 'statistic'],
      [isLinear ? 'Residual sum of squares' : 'Deviance', deviance, isLinear ? 'number' : 'statistic'],
      ['AIC', aic, 'statistic'],
    ]),
  )
}

export function warnOfFit(
  report: Report,
  rows: GlmRows,
  fitted: GlmFit,
  model: ModelName,
  variance: VarianceName,
): void {
  if (model === 'poisson') warnOfDispersion(report, rows, fitted, variance)
  const [, highest] = extent(fitted.means)
  if (model === 'log-binomial' && highest > 1 - 1e-6)
    report.warn(
      'boundary',
      'The fit rests on a risk of 1 for some rows, so its limits and p-values are unreliable. Modified Poisson regression has no such bound.',
      {
        isSummary: true,
        severity: 'serious',
        fix: { label: 'Use modified Poisson regression', options: { model: 'modified-poisson' } },
      },
    )
  const aboveOne = model === 'modified-poisson' ? fitted.means.filter((risk) => risk > 1 + 1e-7).length : 0
  if (aboveOne > 0)
    report.warn(
      'risk-above-one',
      `${counted(aboveOne, 'row has', 'rows have')} a fitted risk above 1 (up to ${shortNumber(highest, 3)}). ` +
        `Read the ratios as averages, and do not predict risks from this model.`,
    )
}

import { levelText } from '@shared/format'
import type { XyPlot } from '@shared/plot'
import type { Estimate, TableRow } from '@shared/result'
import type { Labels } from '@main/data/table'
import { plus, type Vector } from '@main/numerics/matrix'
import { transformCovariance } from '@main/numerics/sandwich'
import { coxData } from '@main/models/cox/data'
import { fitCox, partialLikelihood } from '@main/models/cox/model'
import { scoreResiduals } from '@main/models/cox/residuals'
import type { RiskSets } from '@main/models/cox/risk-sets'
import { scoresToTerms } from '@main/models/fitted/influence'
import { wald } from '@main/models/inference/coefficients'
import { workingCovariance } from '@main/models/inference/solution'
import type { BandedCurve } from '@main/models/kaplan-meier'
import { influenceOnArea, influenceOnSurvival, type WeightedCurves } from '@main/models/propensity/curves'
import { scoreCovariance } from '@main/models/propensity/weights'
import type { Report } from '@main/results/report'
import { chiSquareTest, reportTests, type Test } from '@main/results/tables'
import type { PropensityWeights } from '@main/study/context'
import { type Cohort, timeText } from '@main/study/follow-up'
import { restrictedMeanOf, survivalAt } from './estimates'

/** The curves of the unexposed and of the exposed, under propensity weights. */
export type Weighted = PropensityWeights & WeightedCurves

const errorOf = ({ error }: Weighted, influences: Vector): number =>
  Math.sqrt(scoreCovariance(influences, 1, { error })[0])

export function weightedAreaOf(weighted: Weighted, group: number, horizon: number, level: number): Estimate {
  const { estimate } = restrictedMeanOf(weighted.curves[group], horizon, level)
  const { p, ...limits } = wald(estimate ?? NaN, errorOf(weighted, influenceOnArea(weighted, group, horizon)), level)
  return limits
}

/** Undefined past the end of either group's follow-up. A curve at 0 has no variance, and so the difference has no limits. */
function differenceAt(weighted: Weighted, curves: BandedCurve[], time: number, level: number): Estimate | undefined {
  const [unexposed, exposed] = curves.map((curve) => survivalAt(curve, time)?.estimate ?? NaN)
  if (Number.isNaN(exposed + unexposed)) return undefined
  const influences = plus(influenceOnSurvival(weighted, 1, time), influenceOnSurvival(weighted, 0, time), -1)
  const se = exposed * unexposed > 0 ? errorOf(weighted, influences) : 0
  return wald(exposed - unexposed, se || NaN, level)
}

export const asWeighted = (plot: XyPlot, { population }: Weighted): XyPlot => ({
  ...plot,
  title: `${plot.title}, weighted`,
  caption:
    `Weighted by the propensity score, to describe ${population}.${plot.atRisk ? ' The numbers at risk are not weighted.' : ''} ${plot.caption ?? ''}`.trim(),
})

export interface Differences {
  cohort: Cohort
  groups: { name: string; curve: BandedCurve }[]
  times: number[]
  /** The times were asked for, and so each has a term. */
  isChosen: boolean
  level: number
}

export function reportDifferences(report: Report, weighted: Weighted, spec: Differences): void {
  const { cohort, groups, times, isChosen, level } = spec
  const curves = groups.map(({ curve }) => curve)
  const rows = times.flatMap((at): TableRow[] => {
    const value = differenceAt(weighted, curves, at, level)
    const time = timeText(cohort, at, 10)
    if (!value) return isChosen ? [{ cells: { time, difference: 'Past the end of follow-up' } }] : []
    if (isChosen) report.addCoefficients([{ term: `survivalDifference@${at}`, ...value }])
    const [estimate, lower, upper] = [value.estimate, value.lower, value.upper].map((each) =>
      typeof each === 'number' ? 100 * each : null,
    )
    return [{ cells: { time, difference: { estimate, lower, upper }, p: value.p } }]
  })
  if (rows.length === 0) return
  report.tables.push({
    id: 'survival-differences',
    isSummary: true,
    title: `Difference in the share event-free, in ${weighted.population}`,
    columns: [
      { key: 'time', label: cohort.timeAxis.label, format: 'text' },
      { key: 'difference', label: `Percentage points (${levelText(level)} CI)`, format: 'statistic' },
      { key: 'p', label: 'p', format: 'p' },
    ],
    rows,
    footnotes: [
      `The exposed (${groups[1].name}) less the unexposed (${groups[0].name}), with Wald limits. ${weighted.footnote}`,
    ],
  })
}

/** The chi-square of the group in a weighted Cox model. NaN if its hazard ratio is not finite. */
function coxChiSquare({ weights, error }: Weighted, sets: RiskSets, { codes }: Labels): number {
  if (sets.eventRows.length === 0) return NaN
  const data = coxData({ sets, x: Float64Array.from(codes), p: 1, ties: 'efron', weights })
  if (data.p === 0) return NaN
  const partial = partialLikelihood(data)
  const fit = fitCox(partial)
  if (fit.separation) return NaN
  const { maximum } = fit.maximized
  const toTerms = scoresToTerms(partial.toReported, fit, workingCovariance(fit, maximum.information))
  const [variance] = transformCovariance(toTerms, scoreCovariance(scoreResiduals(maximum), 1, { error }))
  return (partial.toReported[0] * fit.theta[0]) ** 2 / variance
}

/** In place of the log-rank test, which takes weights as counts. */
export function weightedTestOf(weighted: Weighted, sets: RiskSets, groups: Labels): Test | undefined {
  const chiSquare = coxChiSquare(weighted, sets, groups)
  return Number.isFinite(chiSquare)
    ? chiSquareTest('wald', 'Wald test from a weighted Cox model', chiSquare, 1)
    : undefined
}

export function reportWeightedTest(report: Report, { footnote }: Weighted, test?: Test): void {
  if (!test)
    return report.warn(
      'test-unavailable',
      'One group had no event while the other was at risk, so the weighted hazard ratio is not finite and has no Wald test.',
      { isSummary: true },
    )
  reportTests(
    report,
    { id: 'wald-test', title: 'Test that the groups have the same survival', footnotes: [footnote] },
    [test],
  )
  report.sentences.push(
    report.about(
      ['wald-test', '#test'],
      `Groups were compared by a ${test.label}, with the same kind of standard error.`,
    ),
  )
}

import type { PointSeries, XyPlot } from '@shared/plot'
import type { Dataset } from '@shared/result'
import { firstRows } from '@main/data/groups'
import { twoCodesOf } from '@main/data/suspect-codes'
import { pickNumbers } from '@main/data/table'
import { multiply, pickColumns, transpose, type Vector } from '@main/numerics/matrix'
import { evenlySpaced, extent, sum } from '@main/numerics/summaries'
import { thinned } from '@main/results/plots'
import type { Report } from '@main/results/report'
import { scoresToTerms } from '@main/models/fitted/influence'
import { workingCovariance } from '@main/models/inference/solution'
import { devianceResiduals, martingaleResiduals, schoenfeldResiduals, scoreResiduals } from '@main/models/cox/residuals'
import { sumByCluster } from '@main/numerics/sandwich'
import { timeText } from '@main/study/follow-up'
import type { FittedCox } from './estimate'
import { smoothed } from '@main/results/smoother'

const mostPoints = 1000

function scatter(x: ArrayLike<number>, y: Vector, keepExtremes: boolean = false): PointSeries {
  const shown = thinned(y.length, mostPoints, keepExtremes ? y.map(Math.abs) : undefined)
  return { kind: 'points', x: shown.map((i) => x[i]), y: shown.map((i) => y[i]), color: 'muted' }
}

function diagnostic(
  id: string,
  title: string,
  label: string,
): Pick<XyPlot, 'kind' | 'id' | 'title' | 'section' | 'group'> {
  return { kind: 'xy', id, title: `${title}: ${label}`, section: 'diagnostics', group: { title, label } }
}

/** `transformed` is the test's time scale at each event time. */
export function reportResiduals(report: Report, model: FittedCox, transformed: Vector): void {
  const { frame, design, fit, study } = model
  const { maximum } = fit.maximized
  const { sets, p, weights } = maximum.model
  const inverse = transpose(scoresToTerms(study.partial.toReported, fit, workingCovariance(fit, maximum.information)))
  const { people } = study.cohort
  const scores = scoreResiduals(maximum)
  const dfbetas = multiply(people ? sumByCluster(scores, p, people.codes, people.levels.length) : scores, inverse, p)
  const schoenfeld = multiply(schoenfeldResiduals(maximum), inverse, p)
  const eventWeights = weights && pickNumbers(weights, sets.eventRows)
  const eventWeight = eventWeights ? sum(eventWeights) : sets.eventRows.length
  const g = Float64Array.from(sets.eventRows, (i) => transformed[sets.to[i] - 1])
  const [least, most] = extent(g)
  const marks = evenlySpaced(least, most, 5).map((value) =>
    transformed.reduce((best, each, k) => (Math.abs(each - value) < Math.abs(transformed[best] - value) ? k : best), 0),
  )
  const ticks = [...new Set(marks)].map((k) => ({
    value: transformed[k],
    label: timeText(study.cohort, sets.times[k], 3),
  }))
  const martingale = martingaleResiduals(maximum)
  const rowNumbers = Float64Array.from(frame.table.rowNumbers)
  const columns = [
    { name: 'Row', values: rowNumbers },
    { name: 'Martingale residual', values: martingale },
    { name: 'Deviance residual', values: devianceResiduals(maximum) },
  ]
  const unit = people ? 'person' : 'row'
  const unitRows = people
    ? Float64Array.from(firstRows({ codes: people.codes, count: people.levels.length }), (row) => rowNumbers[row])
    : rowNumbers
  const influences: Dataset['columns'] = people ? [{ name: people.label, values: people.levels }] : columns

  model.terms.forEach((term, j) => {
    const [{ label }, estimate] = [term, model.estimate[j]]
    if (!Number.isFinite(estimate)) return
    const overTime = pickColumns(schoenfeld, p, [j]).map((value) => estimate + eventWeight * value)
    const dfbeta = pickColumns(dfbetas, p, [j])
    influences.push({ name: `Dfbeta of ${label}`, values: dfbeta })
    report.plots.push(
      {
        ...diagnostic(`schoenfeld/${term.name}`, 'Scaled Schoenfeld residuals', label),
        caption:
          'The curve follows the log hazard ratio through time. Under proportional hazards it stays near the dashed line.',
        x: { label: study.cohort.timeAxis.label, ticks },
        y: { label: 'Log hazard ratio' },
        series: [scatter(g, overTime), smoothed(g, overTime, eventWeights)],
        rules: [{ axis: 'y', value: estimate, label: 'Estimate' }],
      },
      {
        ...diagnostic(`dfbeta/${term.name}`, `Influence of each ${unit}`, label),
        caption: `About how much each ${unit} raises the log hazard ratio (dfbeta). Check the data of ${people ? 'people who' : 'rows that'} stand out.`,
        x: { label: people ? 'First row of the person' : 'Row' },
        y: { label: 'Change in the log hazard ratio' },
        series: [scatter(unitRows, dfbeta, true)],
        rules: [{ axis: 'y', value: 0 }],
      },
    )
  })
  for (const coding of design.codings.values()) {
    if (coding.kind === 'category' || (coding.kind === 'number' && coding.isIndicator)) continue
    const values = frame.numbers(coding.column)
    if (twoCodesOf(values)) continue
    report.plots.push({
      ...diagnostic(`martingale/${coding.column}`, 'Martingale residuals', coding.label),
      caption: 'A curve that bends away from 0 suggests a transformation or a spline.',
      x: { label: coding.label },
      y: { label: 'Observed minus expected events' },
      series: [scatter(values, martingale), smoothed(values, martingale, weights)],
      rules: [{ axis: 'y', value: 0 }],
    })
  }
  report.datasets.push({ id: 'residuals', title: `Residuals ${people ? '' : 'and influence '}of each row`, columns })
  if (people) report.datasets.push({ id: 'influence', title: 'Influence of each person', columns: influences })
}

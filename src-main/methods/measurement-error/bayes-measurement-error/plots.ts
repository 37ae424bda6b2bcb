import { levelText } from '@shared/format'
import type { CurveSeries, PointSeries, XyPlot } from '@shared/plot'
import { range } from '@main/numerics/matrix'
import { type Chains, pooled } from '@main/numerics/mcmc-diagnostics'
import { normalDensity } from '@main/numerics/normal'
import { mean, quantiles } from '@main/numerics/summaries'
import { histogram, thinned } from '@main/results/plots'
import type { CurveDraws } from './chain'
import type { ObservedStudy } from './study'

export interface NamedDraws {
  label: string
  draws: CurveDraws
}

function band(x: number[], byPoint: Chains[], level: number): CurveSeries {
  const all = byPoint.map(pooled)
  const limits = all.map((draws) => quantiles(draws, [(1 - level) / 2, (1 + level) / 2]))
  return {
    kind: 'curve',
    x,
    y: all.map(mean),
    lower: limits.map(([lower]) => lower),
    upper: limits.map(([, upper]) => upper),
    color: 0,
  }
}

function dots(rows: number[], xOf: (row: number) => number, yOf: (row: number) => number): PointSeries {
  const shown = thinned(rows.length).map((k) => rows[k])
  return { kind: 'points', color: 'muted', x: shown.map(xOf), y: shown.map(yOf) }
}

/** Figure 4 of Sarkar, Mallick and Carroll (2014). The first of `fits` is the main one. */
export function curvePlots(study: ObservedStudy, fits: NamedDraws[], isNaive: boolean, level: number): XyPlot[] {
  const { exposureLabel, outcomeLabel, readings, y } = study
  const { points, asked, errorPoints } = study.sampled
  const { draws, label } = fits[0]
  const x = points.slice(asked)
  const along = (byPoint: Chains[]): CurveSeries => band(x, byPoint.slice(asked), level)
  const xAxis = { label: `${exposureLabel} (${isNaive ? 'mean reading' : 'true value'})` }
  const rows = range(y.length)
  const place = (id: string, short: string, title: string, caption: string): Omit<XyPlot, 'x' | 'y' | 'series'> => ({
    kind: 'xy',
    id,
    title,
    caption,
    section: 'diagnostics',
    group: { title: 'The exposure and the errors', label: short },
  })
  const shapePlot = (id: string, what: string, byPoint: Chains[]): XyPlot => ({
    ...place(id, `${what}: shape`, `${what}: shape`, 'Scaled to a variance of 1, beside a normal curve.'),
    x: { label: 'Error, in SDs' },
    y: { label: 'Density' },
    series: [
      { ...band(errorPoints, byPoint, level), name: 'Fitted' },
      {
        kind: 'curve',
        name: 'Normal',
        color: 'muted',
        dashed: true,
        x: errorPoints,
        y: errorPoints.map(normalDensity),
      },
    ],
  })
  const variancePlot = (id: string, what: string, sds: Chains[], caption: string, behind: PointSeries[]): XyPlot => ({
    ...place(id, `${what}: variance`, `${what}: variance`, caption),
    x: xAxis,
    y: { label: 'Variance', min: 0 },
    series: [...behind, along(sds.map((chains) => chains.map((chain) => chain.map((sd) => sd * sd))))],
  })
  const replicated = rows.filter((row) => readings.counts[row] > 1)
  const rowVariances = dots(
    replicated,
    (row) => readings.means[row],
    (row) => readings.sumsOfSquares[row] / (readings.counts[row] - 1),
  )
  return [
    {
      kind: 'xy',
      id: 'curve',
      title: `${outcomeLabel} by ${exposureLabel}`,
      caption: `The posterior mean with its ${levelText(level)} credible band. Each point is a person, at their ${isNaive ? 'mean reading' : 'estimated true exposure'}.`,
      x: xAxis,
      y: { label: outcomeLabel },
      series: [
        dots(
          rows,
          (row) => draws.exposures[row],
          (row) => y[row],
        ),
        { ...along(draws.curve), name: label },
        ...fits.slice(1).map((other, k): CurveSeries => ({
          kind: 'curve',
          name: other.label,
          color: k + 1,
          dashed: true,
          x,
          y: along(other.draws.curve).y,
        })),
      ],
    },
    {
      ...place(
        'exposure-density',
        'Exposure',
        `Distribution of ${exposureLabel}`,
        'Error makes the mean readings more spread out than the true values.',
      ),
      x: { label: exposureLabel },
      y: { label: 'Density' },
      series: [
        { ...histogram(readings.means, { density: true }), name: 'Mean readings', color: 'muted' },
        { ...along(draws.density), name: 'Fitted' },
      ],
    },
    ...(isNaive
      ? []
      : [
          shapePlot('reading-error-shape', 'Error of a reading', draws.errorShape),
          variancePlot(
            'reading-error-variance',
            'Error of a reading',
            draws.errorSd,
            "Each point is the mean and the variance of one person's readings.",
            replicated.length > 0 ? [rowVariances] : [],
          ),
        ]),
    shapePlot('outcome-error-shape', 'Scatter of the outcome', draws.outcomeShape),
    variancePlot(
      'outcome-error-variance',
      'Scatter of the outcome',
      draws.outcomeSd,
      'The variance of the outcome about the curve.',
      [],
    ),
  ]
}

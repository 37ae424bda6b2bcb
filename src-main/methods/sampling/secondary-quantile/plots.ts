import { levelText, shortNumber } from '@shared/format'
import type { Series, XyPlot } from '@shared/plot'
import type { Coding } from '@main/data/coding'
import { codingIn, designRow } from '@main/data/design'
import { dot, range } from '@main/numerics/matrix'
import { order, quantileOfSorted, sorted } from '@main/numerics/summaries'
import { type Estimation, refitted } from './estimation'
import { candidateBandwidths } from './kernel'
import type { Study } from './study'

const plottedQuantiles = range(19).map((k) => (k + 1) / 20)
const mostCurves = 6
const mostPlotDraws = 10

/** Each slope against the quantile. The first estimation is the main one. */
export function slopePlots({ design, sample, quantiles }: Study, estimations: Estimation[], level: number): XyPlot[] {
  if (quantiles.length < 2) return []
  return range(design.p)
    .slice(1)
    .map((j) => {
      const label = sample.termLabels[j]
      const series = estimations.map(({ byQuantile }, k): Series => {
        const along = (part: 'estimate' | 'lower' | 'upper'): number[] =>
          byQuantile.map(({ coefficients }) => coefficients[j][part] ?? NaN)
        const band = k === 0 &&
          along('lower').every(Number.isFinite) && { lower: along('lower'), upper: along('upper') }
        return { kind: 'curve', name: byQuantile[0].label, x: quantiles, y: along('estimate'), dashed: k > 0, ...band }
      })
      return {
        kind: 'xy',
        id: `slope/${design.terms[j].name}`,
        isSummary: true,
        title: `Effect by quantile: ${label}`,
        caption: `The band joins the ${levelText(level)} intervals of the main estimator. A level line means that the whole distribution shifts alike.`,
        group: { title: 'Effect by quantile', label },
        x: { label: 'Quantile' },
        y: { label: 'Difference in the quantile' },
        series,
        rules: [{ axis: 'y', value: 0 }],
      }
    })
}

/** The values of the first covariate to draw, as `designRow` takes them. */
function exposureValues(
  { frame }: Study,
  coding: Coding,
  chosen?: readonly number[],
): { value: number; name: string }[] {
  if (coding.kind === 'category') return coding.levels.slice(0, mostCurves).map((name, value) => ({ value, name }))
  const ascending = sorted(frame.numbers(coding.column))
  const distinct = new Set(ascending)
  const usual =
    distinct.size <= 3
      ? [...distinct]
      : [0.1, 0.5, 0.9].map((share) => Number(shortNumber(quantileOfSorted(ascending, share))))
  return [...new Set(chosen?.length ? chosen : usual)].map((value) => ({ value, name: String(value) }))
}

/** Figure 1 of Wei et al. (2016): the fitted quantile function at a few values of the first covariate. */
export function quantileFunctionPlot(study: Study, main: Estimation, seed: number, chosen?: readonly number[]): XyPlot {
  const { design, frame, outcomeLabel } = study
  const { quantiles, bandwidths, draws } = main.plan
  const nearest = (tau: number): number => order(quantiles.map((each) => Math.abs(each - tau)))[0]
  const change = {
    quantiles: plottedQuantiles,
    bandwidths: plottedQuantiles.map((tau) => bandwidths[nearest(tau)]),
    draws: Math.min(draws, mostPlotDraws),
    starts: undefined,
  }
  const betas = refitted(study, main, change, seed)
  const exposure = design.covariates.length > 0 ? codingIn(design, design.covariates[0].columns[0]) : undefined
  const typical = (column: string): number =>
    codingIn(design, column).kind === 'category' ? 0 : sorted(frame.numbers(column))[(frame.n - 1) >> 1]
  const series = (exposure ? exposureValues(study, exposure, chosen) : [{ value: 0, name: '' }]).map(
    ({ value, name }): Series => {
      const row = designRow(design, (column) => (column === exposure?.column ? value : typical(column)))
      return {
        kind: 'curve',
        name: exposure && `${exposure.label}: ${name}`,
        x: plottedQuantiles,
        y: betas.map((beta) => dot(row, beta)),
      }
    },
  )
  return {
    kind: 'xy',
    id: 'quantile-functions',
    title: `Fitted quantiles of ${outcomeLabel}`,
    caption: `Fitted at every fifth percentile${design.codings.size > 1 ? ', with other numbers at their medians and other categories at their references' : ''}.`,
    x: { label: 'Quantile', min: 0, max: 1 },
    y: { label: outcomeLabel },
    series,
  }
}

export function crossValidationPlots({ quantiles }: Study, { crossValidation }: Estimation): XyPlot[] {
  if (!crossValidation) return []
  const series = crossValidation.map(({ losses }, t): Series => ({
    kind: 'curve',
    name: `Quantile ${quantiles[t]}`,
    x: [...candidateBandwidths].reverse(),
    y: losses.map((loss) => 100 * (loss / Math.min(...losses) - 1) || 0).reverse(),
  }))
  return [
    {
      kind: 'xy',
      id: 'cross-validation',
      title: 'Choice of the bandwidth',
      caption: 'The curves are usually flat and jagged, so do not read much into the bandwidth that was chosen.',
      section: 'diagnostics',
      x: { label: 'Bandwidth', log: true },
      y: { label: 'Cross-validated loss, % above its least', min: 0 },
      series,
    },
  ]
}

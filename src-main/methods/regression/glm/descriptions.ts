import type { XyPlot } from '@shared/plot'
import type { ResultTable, TableColumn, TableRow } from '@shared/result'
import { capitalized, grouped } from '@shared/text'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import type { Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { thinned } from '@main/results/plots'
import { normalPlot } from '@main/results/normal-plot'
import { totalByPattern } from '@main/models/glm/patterns'
import type { GlmFit } from './fits'

/** What the events are out of. */
type Denominator = 'person-time' | 'people' | 'observations'

/** Events, their denominator and the quotient, in all and at each level of each category or 0/1 column. */
export function crudeTable(
  frame: Frame,
  design: Design,
  events: Vector,
  base: Vector,
  kind: Denominator,
  timeUnit?: string,
): ResultTable {
  const overall = sum(events) / sum(base)
  const unit = kind === 'person-time' && overall > 0 ? 10 ** Math.max(0, Math.ceil(-Math.log10(overall))) : 1
  const cellsOf = (label: string, count: number, outOf: number): TableRow['cells'] => ({
    label,
    count,
    outOf,
    quotient: (unit * count) / outOf,
  })
  const rows = [...design.codings.values()].flatMap((coding): TableRow[] => {
    if (coding.kind === 'spline' || (coding.kind === 'number' && !coding.isIndicator)) return []
    const { codes, levels } = frame.labels(coding.column)
    const [counts, bases] = [events, base].map((byRow) => totalByPattern({ of: codes, count: levels.length }, byRow))
    return [
      { cells: { label: coding.label }, style: 'heading' },
      ...levels.map((level, k) => ({ cells: cellsOf(level, counts[k], bases[k]), indented: true })),
    ]
  })
  const per = unit === 1 ? timeUnit?.slice(0, -1) : [grouped(unit), timeUnit ?? []].flat().join(' ')
  const rateLabel = per ? `Rate per ${per}` : 'Rate'
  const [title, baseLabel, quotientLabel] = {
    'person-time': ['Crude rates', capitalized(timeUnit ?? 'person-time'), rateLabel],
    people: ['Crude risks', 'People', 'Risk'],
    observations: ['Crude mean counts', 'Observations', 'Mean count'],
  }[kind]
  const columns: TableColumn[] = [
    { key: 'label', label: 'Variable', format: 'text' },
    { key: 'count', label: 'Events', format: 'count' },
    { key: 'outOf', label: baseLabel, format: kind === 'person-time' && sum(base) < 1000 ? 'number' : 'count' },
    { key: 'quotient', label: quotientLabel, format: kind === 'people' ? 'percent' : 'number' },
  ]
  return {
    id: 'levels',
    isSummary: true,
    title,
    columns,
    rows: [...rows, { cells: cellsOf('All', sum(events), sum(base)), style: 'total' }],
  }
}

/** A normal plot would give a weighted row the place of one person, so weighted data have none. */
export function residualPlots({ means, residuals }: GlmFit, outcomeLabel: string, weights?: Vector): XyPlot[] {
  const shown = thinned(means.length, 2000, residuals.map(Math.abs))
  const pick = (values: Vector): number[] => shown.map((row) => values[row])
  const thinning = shown.length < means.length ? ' The largest residuals are shown, with a sample of the rest.' : ''
  const againstFitted: XyPlot = {
    kind: 'xy',
    id: 'residuals',
    title: 'Residuals against fitted values',
    caption: `A curve suggests a spline or a transformation; a funnel suggests robust standard errors.${thinning}`,
    section: 'diagnostics',
    x: { label: `Fitted ${outcomeLabel}` },
    y: { label: 'Residual' },
    series: [{ kind: 'points', x: pick(means), y: pick(residuals), size: weights && pick(weights) }],
    rules: [{ axis: 'y', value: 0 }],
  }
  if (weights) return [againstFitted]
  const normal = {
    ...normalPlot('residuals-normal', 'Residual', residuals),
    title: 'Normal plot of the residuals',
    caption: 'Normal residuals lie near the line. A departure matters most in a small study.',
    group: undefined,
  }
  return [againstFitted, normal]
}

import type { Plot, XyPlot } from '@shared/plot'
import type { Frame } from '@main/data/frame'
import { labelsOf } from '@main/data/labels'
import { cellsOf, plainName } from '@main/data/lineage/derivation'
import type { Vector } from '@main/numerics/matrix'
import { extent, observed } from '@main/numerics/summaries'
import { histogram } from '@main/results/plots'

/** `copies` holds each imputation's cells. */
export function imputedValuesPlot(frame: Frame, name: string, copies: readonly Vector[], isOrdered: boolean): Plot {
  const [column, label] = [frame.column(name), frame.label(name)]
  const cells = cellsOf(column)
  const imputed = new Float64Array(copies.length * copies[0].length)
  copies.forEach((copy, k) => imputed.set(copy, k * copy.length))
  const groups = [
    { name: 'Observed', values: observed(cells) },
    { name: 'Imputed', values: imputed },
  ]
  const common = {
    id: `imputed/${plainName(name)}`,
    title: `Observed and imputed values of ${label}`,
    caption:
      'All imputations together. The two may rightly differ: people with a gap often differ from the others in what was recorded. Look for values that make no sense.',
    section: 'diagnostics' as const,
    group: { title: 'Observed and imputed values', label },
  }
  const { codes, levels } = labelsOf(column)
  if (column.type === 'category' || levels.length <= 2 || isOrdered) {
    const ofLevel = levels.map((_, code) => cells[codes.indexOf(code)])
    const series = groups.map(({ name: own, values }) => ({
      name: own,
      values: ofLevel.map((cell) => (100 * values.filter((value) => value === cell).length) / values.length),
    }))
    return { ...common, kind: 'bars', categoryLabel: label, categories: levels, y: { label: 'Share (%)' }, series }
  }
  const limits = extent(groups.flatMap(({ values }) => extent(values)))
  const bins = Math.min(30, levels.length, Math.ceil(Math.sqrt(groups[0].values.length)) + 2)
  return {
    ...common,
    kind: 'xy',
    x: { label, ...(column.type === 'date' && { isDate: true }) },
    y: { label: 'Density' },
    series: groups.map(({ name: own, values }) => ({
      ...histogram(values, { bins, limits, density: true }),
      name: own,
    })),
  }
}

const chainsDrawn = 10

export function tracePlot(id: string, label: string, axis: string, traces: readonly Vector[]): XyPlot {
  const x = Array.from(traces[0], (_, cycle) => cycle + 1)
  return {
    kind: 'xy',
    id: `trace/${id}`,
    title: `${label}, by cycle`,
    caption: `A line for each of ${traces.length > chainsDrawn ? `the first ${chainsDrawn}` : 'the'} imputations. After the first cycles they should mingle, with no common trend.`,
    section: 'diagnostics',
    group: { title: 'Traces of the imputations', label },
    x: { label: 'Cycle' },
    y: { label: axis },
    series: traces.slice(0, chainsDrawn).map((trace) => ({ kind: 'curve', x, y: [...trace], thin: true })),
  }
}

import { levelText } from '@shared/format'
import type { HistogramSeries, XyPlot } from '@shared/plot'
import type { Measure } from '@shared/result'
import { range } from '@main/numerics/matrix'
import { criticalZ } from '@main/numerics/normal'
import { evenlySpaced, extent, order } from '@main/numerics/summaries'

/** Indices of at most `most` of `count` points, evenly spread. With `priority`, half of them are its largest values. */
export function thinned(count: number, most: number = 2000, priority?: ArrayLike<number>): number[] {
  if (count <= most) return range(count)
  const spread = evenlySpaced(0, count - 1, priority ? Math.ceil(most / 2) : most).map(Math.round)
  if (!priority) return spread
  return [...new Set([...spread, ...largest(priority, Math.floor(most / 2))])].sort((a, b) => a - b)
}

/** The indices of the `count` largest values, largest first. NaN is never among them. */
export function largest(values: ArrayLike<number>, count: number): number[] {
  const ascending = Float64Array.from(values).sort()
  const known = ascending.includes(NaN) ? ascending.findIndex(Number.isNaN) : ascending.length
  const least = ascending[Math.max(0, known - count)]
  const candidates: number[] = []
  for (let i = 0; i < values.length; i++) if (values[i] >= least) candidates.push(i)
  return Array.from(order(candidates.map((i) => -values[i])), (k) => candidates[k]).slice(0, count)
}

/** Counts, or with `density` heights of total area 1. Give two histograms the same `limits` and `bins` to overlay them. */
export function histogram(
  values: ArrayLike<number>,
  settings: { bins?: number; limits?: [number, number]; density?: boolean } = {},
): HistogramSeries {
  const { bins = Math.min(40, Math.max(5, Math.ceil(Math.sqrt(values.length)))), limits = extent(values) } = settings
  const [low, high] = limits[0] < limits[1] ? limits : [limits[0] - 0.5, limits[0] + 0.5]
  const share = settings.density ? bins / (values.length * (high - low)) : 1
  const heights = new Array<number>(bins).fill(0)
  for (let i = 0; i < values.length; i++)
    if (values[i] >= low && values[i] <= high)
      heights[Math.min(bins - 1, Math.floor((bins * (values[i] - low)) / (high - low)))] += share
  return { kind: 'histogram', edges: evenlySpaced(low, high, bins + 1), heights }
}

export interface ProfilePlotSpec {
  term: string
  label: string
  /** From `profileCurve`, with x on the coefficient scale in the column's own units. */
  curve: { x: number[]; drop: number[] }
  measure: Measure
  level: number
  isPenalized?: boolean
}

/** One term's profile curve. The curves of a result share one place on the screen. */
export function profilePlot({ term, label, curve, measure, level, isPenalized }: ProfilePlotSpec): XyPlot {
  // A ratio beyond e³⁰ cannot be drawn, as for a number in very small units.
  const asRatio = measure.scale === 'ratio' && curve.x.every((value) => Math.abs(value) < 30)
  return {
    kind: 'xy',
    id: `profile/${term}`,
    isSummary: true,
    title: `Profile ${isPenalized ? 'penalised ' : ''}likelihood: ${label}`,
    caption:
      'The profile limits lie where the curve meets the dashed line. If the curve is lopsided, prefer them to Wald limits.',
    section: 'diagnostics',
    group: { title: 'Profile likelihood', label },
    x: asRatio ? { label: measure.name, log: true } : { label: 'Coefficient' },
    y: { label: 'Log likelihood, relative to its top', max: 0 },
    series: [{ kind: 'curve', x: asRatio ? curve.x.map(Math.exp) : curve.x, y: curve.drop.map((drop) => -drop) }],
    rules: [{ axis: 'y', value: -(criticalZ(level) ** 2) / 2, label: `${levelText(level)} limits` }],
  }
}

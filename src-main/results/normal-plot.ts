import type { XyPlot } from '@shared/plot'
import { normalQuantile } from '@main/numerics/normal'
import { extent, mean, sorted, standardDeviation } from '@main/numerics/summaries'
import { thinned } from './plots'

/** Values against the quantiles of a normal distribution. The plots of a result share one place on the screen. */
export function normalPlot(id: string, label: string, values: ArrayLike<number>): XyPlot {
  const ascending = sorted(values)
  const n = ascending.length
  const shown = thinned(
    n,
    1000,
    ascending.map((_, k) => Math.abs(k - n / 2)),
  )
  const x = shown.map((k) => normalQuantile((k + 0.5) / n))
  const [center, spread] = [mean(values), standardDeviation(values)]
  return {
    kind: 'xy',
    id,
    title: `Normal plot: ${label}`,
    caption:
      'The correction assumes that these are normal, and so lie near the line. If they curve away, transform the exposure.',
    section: 'diagnostics',
    group: { title: 'Normal plots', label },
    x: { label: 'Normal quantile' },
    y: { label },
    series: [
      { kind: 'points', x, y: shown.map((k) => ascending[k]), color: 0 },
      { kind: 'curve', x: extent(x), y: extent(x).map((z) => center + spread * z), color: 'muted', dashed: true },
    ],
  }
}

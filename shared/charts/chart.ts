import type { Plot } from '@shared/plot'
import { barChart } from './bars'
import { flowChart } from './flow'
import { forestChart } from './forest'
import { heatMapChart } from './heat-map'
import type { Chart, Look } from './look'
import { xyChart } from './xy'

function chartOfKind(plot: Plot, look: Look): Chart {
  if (plot.kind === 'forest') return forestChart(plot, look)
  if (plot.kind === 'flow') return flowChart(plot, look)
  if (plot.kind === 'xy') return xyChart(plot, look)
  return plot.kind === 'bars' ? barChart(plot, look) : heatMapChart(plot, look)
}

/** A plot's ECharts options, and the height that it needs at the given width. The title is the caller's to set. */
export function chartOf(plot: Plot, look: Look): Chart {
  const { option, height } = chartOfKind(plot, look)
  return { option: { ...option, animation: false }, height: Math.ceil(height) }
}

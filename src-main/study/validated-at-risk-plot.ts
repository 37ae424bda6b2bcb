import type { XyPlot } from '@shared/plot'
import { thinned } from '@main/results/plots'
import type { Cohort } from './follow-up'

const mostStrataDrawn = 12

/** A quantity at each event time, with a line for each stratum. Times where it is NaN are skipped. */
export function byEventTimePlot(
  { sets, stratumLabels, timeAxis }: Cohort,
  values: ArrayLike<number>,
  plot: Pick<XyPlot, 'id' | 'title' | 'caption' | 'y' | 'group' | 'rules'>,
): XyPlot {
  const series = stratumLabels.slice(0, mostStrataDrawn).map((name, s) => {
    const shown = thinned(sets.starts[s + 1] - sets.starts[s], 500)
      .map((k) => sets.starts[s] + k)
      .filter((k) => !Number.isNaN(values[k]))
    return { kind: 'curve', name, x: shown.map((k) => sets.times[k]), y: shown.map((k) => values[k]) } as const
  })
  const rest = stratumLabels.length > mostStrataDrawn ? ` Only the first ${mostStrataDrawn} strata are drawn.` : ''
  return { ...plot, kind: 'xy', x: timeAxis, section: 'diagnostics', caption: `${plot.caption}${rest}`, series }
}

import { withoutEmptyColumns } from '@shared/effects'
import { levelText } from '@shared/format'
import type { XyPlot } from '@shared/plot'
import { listed } from '@shared/text'
import { diagonal, scaled, type Vector } from '@main/numerics/matrix'
import { criticalZ } from '@main/numerics/normal'
import { evenlySpaced } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'
import type { Runner } from '@main/models/task'
import { normalPlot } from '@main/results/normal-plot'
import { forEachDifference } from '@main/models/calibration/readings'
import { unlessFailed } from '@main/results/roots'
import type { ErrorSource, MarkerError } from './error-source'
import type { Estimator } from './estimators'
import { errorShareWithinSets, type MatchedStudy } from './study'

/** By marker: the share of the variance within sets that is not error. */
export function reliabilitiesOf({ matched }: MatchedStudy, { within }: MarkerError): Vector {
  const share = errorShareWithinSets(matched)
  return diagonal(within).map((variance, j) => 1 - (share * variance) / matched.withinSetSd[j] ** 2)
}

export function reportError(
  report: Report,
  study: MatchedStudy,
  { error, variability, replicates }: ErrorSource,
): void {
  const { markers, matched } = study
  const reliabilities = reliabilitiesOf(study, error)
  const components = variability?.components
  const rows = markers.map(({ name, label, scale }, j) => {
    const inOwnUnits = (values?: Vector): number | undefined => values && values[j] * scale ** 2
    const quantities = {
      errorVariance: inOwnUnits(diagonal(error.within)),
      occasionVariance: inOwnUnits(components && diagonal(components.occasion)),
      assayVariance: inOwnUnits(components?.assay),
      batchVariance: inOwnUnits(components || error.batch.some(Boolean) ? error.batch : undefined),
      reliability: reliabilities[j],
    }
    for (const [key, value] of Object.entries(quantities)) report.addStatistics({ [`${key}/${name}`]: value })
    return { cells: { label, ...quantities, withinSets: (matched.withinSetSd[j] * scale) ** 2 } }
  })
  const pairs = markers.flatMap((first, i) =>
    markers.slice(i + 1).map((second, k) => {
      const [at, scale] = [i * matched.q + i + 1 + k, first.scale * second.scale]
      const errorVariance = error.within[at] * scale
      report.addStatistics({ [`errorCovariance/${first.name}:${second.name}`]: errorVariance })
      return { cells: { label: `${first.label} with ${second.label} (covariance)`, errorVariance } }
    }),
  )
  report.tables.push(
    withoutEmptyColumns({
      id: 'error',
      isSummary: true,
      title: 'Variances of the markers',
      columns: [
        { key: 'label', label: 'Marker', format: 'text' },
        { key: 'withinSets', label: 'Seen within sets', format: 'number' },
        { key: 'errorVariance', label: 'Error of a reading', format: 'number' },
        { key: 'occasionVariance', label: 'Occasion', format: 'number' },
        { key: 'assayVariance', label: 'Assay', format: 'number' },
        { key: 'batchVariance', label: 'Batch', format: 'number' },
        { key: 'reliability', label: 'Reliability', format: 'ratio' },
      ],
      rows: [...rows, ...pairs],
      footnotes: [
        'The error of a reading is its occasion and assay variance. A batch effect is shared by a set, and cancels within it.',
      ],
    }),
  )
  const weak = markers.filter((_, j) => reliabilities[j] < 0.5).map(({ label }) => label)
  if (weak.length > 0)
    report.warn(
      'large-error',
      `Error makes up more than half of the variation within sets of ${listed(weak)}. The correction is large and unsteady.`,
      { isSummary: true, severity: reliabilities.some((value) => value <= 0) ? 'serious' : 'caution' },
    )
  if (replicates)
    for (const { name, label, readings } of markers) {
      const differences: number[] = []
      forEachDifference(readings, (difference) => differences.push(difference))
      if (differences.length > 2)
        report.plots.push(normalPlot(`normal/${name}`, `Differences between readings of ${label}`, differences))
    }
}

/** The sensitivity analysis that McShane et al. advise: the estimate as V is scaled from 0 to 2 times. */
export function sensitivityPlots(
  { markers, matched, naive }: MatchedStudy,
  { solve, sandwich }: Estimator,
  { within, batch }: MarkerError,
  level: number,
  runner: Runner,
): XyPlot[] {
  const points: { multiple: number; estimate: Vector; se?: Vector }[] = []
  const multiples = evenlySpaced(0, 2, 21)
  for (const multiple of multiples) {
    runner.progress('Varying the error variance', multiple / 2)
    const error = { within: scaled(within, multiple), batch }
    const point = unlessFailed(() => {
      const { estimate } = solve(error, naive.estimate)
      return { multiple, estimate, se: sandwich && diagonal(sandwich(error, estimate)).map(Math.sqrt) }
    })
    if (!point) break
    points.push(point)
  }
  if (points.length < 2) return []
  return markers.map(({ name, labelWithUnit }, j): XyPlot => {
    const curve = (side: number): number[] =>
      points.map(
        ({ estimate, se }) => (estimate[j] + side * criticalZ(level) * (se?.[j] ?? 0)) / matched.data.scales[j],
      )
    // A ratio beyond e³⁰ cannot be drawn.
    const asRatio = [...curve(-1), ...curve(1)].every((value) => Math.abs(value) < 30)
    const shown = (side: number): number[] => (asRatio ? curve(side).map(Math.exp) : curve(side))
    return {
      kind: 'xy',
      id: `sensitivity/${name}`,
      isSummary: true,
      title: `If the error were smaller or larger: ${labelWithUnit}`,
      caption:
        'The corrected estimate with the error variance multiplied by 0 to 2.' +
        (sandwich ? ` The band has ${levelText(level)} sandwich limits, which take that variance as known.` : '') +
        (points.length < multiples.length ? ' The curve ends where there is no longer a root.' : ''),
      group: { title: 'If the error were smaller or larger', label: labelWithUnit },
      x: { label: 'Error variance, as a multiple of the one used', min: 0, max: 2 },
      y: asRatio ? { label: 'Odds ratio', log: true } : { label: 'Log odds ratio' },
      series: [
        {
          kind: 'curve',
          x: points.map(({ multiple }) => multiple),
          y: shown(0),
          ...(sandwich && { lower: shown(-1), upper: shown(1) }),
        },
      ],
      rules: [
        { axis: 'x', value: 1, label: 'As used' },
        { axis: 'y', value: asRatio ? 1 : 0 },
      ],
    }
  })
}

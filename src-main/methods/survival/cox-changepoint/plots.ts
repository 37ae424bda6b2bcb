import { levelText } from '@shared/format'
import type { CurveSeries, XyPlot } from '@shared/plot'
import { dot, sizeOf } from '@main/numerics/matrix'
import { criticalZ } from '@main/numerics/normal'
import { evenlySpaced, quantiles } from '@main/numerics/summaries'
import { simexPlot } from '@main/results/correction'
import { edgeMark, edgeOf } from './edge'
import type { Answer } from './estimators'
import type { Search } from './search'
import type { Study } from './study'

/** The hazard ratio against the exposure, relative to the main estimator's threshold. */
function hazardRatioPlot({ context, scale, exposure: { label } }: Study, main: Answer, uncorrected?: Answer): XyPlot {
  const { level } = context.options
  const reference = main.fit.threshold
  const rug = quantiles(main.problem.exposure.mean, evenlySpaced(0.01, 0.99, 99))
  const points = [
    ...evenlySpaced(rug[0], rug[98], 100),
    reference,
    ...(uncorrected ? [uncorrected.fit.threshold] : []),
  ].sort((a, b) => a - b)
  const curve = ({ fit, covariance, label: name }: Answer, z: number): CurveSeries => ({
    kind: 'curve',
    name,
    x: points.map((x) => x * scale),
    y: points.map((x) => {
      const [linear, hinge] = [x - reference, Math.max(0, x - fit.threshold) - Math.max(0, reference - fit.threshold)]
      const variance = covariance
        ? linear ** 2 * covariance[0] +
          2 * linear * hinge * covariance[1] +
          hinge ** 2 * covariance[sizeOf(covariance) + 1]
        : 0
      return Math.exp(fit.estimate[0] * linear + fit.estimate[1] * hinge + z * Math.sqrt(Math.max(0, variance)))
    }),
  })
  return {
    kind: 'xy',
    id: 'hazard-ratio-curve',
    title: `Hazard ratio by ${label}`,
    caption: `Compared with the threshold. The ${levelText(level)} band ${main.search ? 'does not allow for where the threshold lies' : 'is pointwise'}. Ticks mark the percentiles of the exposure.`,
    x: { label },
    y: { label: 'Hazard ratio', log: true },
    series: [
      {
        ...curve(main, 0),
        ...(main.covariance && { lower: curve(main, -criticalZ(level)).y, upper: curve(main, criticalZ(level)).y }),
      },
      ...(uncorrected && !uncorrected.fit.drift ? [{ ...curve(uncorrected, 0), dashed: true }] : []),
      { kind: 'rug', x: rug.map((x) => x * scale), color: 'muted' },
    ],
    rules: [
      { axis: 'y', value: 1 },
      { axis: 'x', value: reference * scale, label: edgeOf(main.search) ? `Threshold ${edgeMark}` : 'Threshold' },
    ],
  }
}

function thresholdProfilePlot({ context, scale, exposure: { label } }: Study, { best, grid }: Search): XyPlot {
  const { level } = context.options
  const fits = [...grid, best].sort((a, b) => a.threshold - b.threshold)
  return {
    kind: 'xy',
    id: 'threshold-profile',
    title: 'Profile likelihood of the threshold',
    caption:
      'Thresholds above the dashed line agree with the data. A flat curve, or one with several peaks, means that the threshold is poorly located.',
    x: { label: `Threshold of ${label}` },
    y: { label: 'Log likelihood, relative to its top', max: 0 },
    series: [
      {
        kind: 'curve',
        x: fits.map(({ threshold }) => threshold * scale),
        y: fits.map(({ value }) => Math.min(0, value - best.value)),
      },
    ],
    rules: [{ axis: 'y', value: -(criticalZ(level) ** 2) / 2, label: `${levelText(level)} limits` }],
  }
}

function simexPlots({ reported }: Study, { simex }: Answer): XyPlot[] {
  if (!simex) return []
  return reported.map(({ term, label, weights, factor }) =>
    simexPlot(
      term,
      label,
      simex.curve,
      simex.means.map((each) => factor * dot(weights, each)),
    ),
  )
}

export function reportPlots(study: Study, main: Answer, others: readonly Answer[]): void {
  const { plots } = study.context.report
  const uncorrected = others.find(({ name }) => name === 'naive')
  plots.unshift(
    ...(main.fit.drift ? [] : [hazardRatioPlot(study, main, uncorrected)]),
    ...(main.search ? [thresholdProfilePlot(study, main.search)] : []),
  )
  plots.push(...[main, ...others].flatMap((answer) => simexPlots(study, answer)))
}

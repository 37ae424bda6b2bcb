import { levelText } from '@shared/format'
import type { XyPlot } from '@shared/plot'
import { maxAbs } from '@main/numerics/matrix'
import { criticalZ } from '@main/numerics/normal'
import { evenlySpaced, extent } from '@main/numerics/summaries'
import { histogram, thinned } from '@main/results/plots'
import type { Curve, CurveSettings, Shrinkage } from './curve'
import { logPrior, priorQuantile } from './prior'

export function curvePlot({ at }: Curve, { mMin, mMax }: CurveSettings, shrinkage: Shrinkage, level: number): XyPlot {
  const x = evenlySpaced(Math.log(mMin), Math.log(mMax), 120).map(Math.exp)
  return {
    kind: 'xy',
    id: 'marginal',
    isSummary: true,
    title: 'Marginal likelihood of m',
    caption:
      'The upright line marks the estimate. Its limits lie where the curve meets the level line. A larger m means smaller effects.',
    x: { label: 'm', log: mMax > 50 * mMin },
    y: { label: 'Log likelihood, relative to its top', max: 0 },
    series: [{ kind: 'curve', x, y: x.map((m) => Math.min(0, at(m) - shrinkage.marginalLogLikelihood)) }],
    rules: [
      { axis: 'y', value: -(criticalZ(level) ** 2) / 2, label: `${levelText(level)} limits` },
      { axis: 'x', value: shrinkage.m },
    ],
  }
}

/** Log odds ratios of the variants whose maximum likelihood estimate is finite. */
export interface Pairs {
  ml: number[]
  shrunk: number[]
  /** How many variants are not among them. */
  omitted: number
}

const omission = ({ omitted }: Pairs): string =>
  omitted === 0 ? '' : ` Variants with no finite unshrunk estimate (${omitted}) are not shown.`

export function priorPlot(m: number, pairs: Pairs): XyPlot {
  const reach = 1.05 * Math.max(maxAbs(pairs.ml), priorQuantile(m, 0.99))
  const [x, prior] = [evenlySpaced(-reach, reach, 161), logPrior(m)]
  const bins = 2 * Math.min(20, Math.ceil(Math.sqrt(pairs.ml.length))) + 1
  return {
    kind: 'xy',
    id: 'prior',
    isSummary: true,
    title: 'The fitted prior and the unshrunk estimates',
    caption: `The estimates also hold sampling error, so they should spread more widely than the prior.${omission(pairs)}`,
    x: { label: 'Log odds ratio' },
    y: { label: 'Density', min: 0 },
    series: [
      {
        ...histogram(pairs.ml, { bins, limits: [-reach, reach], density: true }),
        name: 'Maximum likelihood',
        color: 'muted',
      },
      { kind: 'curve', name: 'Fitted prior', x, y: x.map((beta) => Math.exp(prior(beta))), color: 0 },
    ],
  }
}

export function shrinkagePlot(pairs: Pairs): XyPlot {
  const shown = thinned(pairs.ml.length, 2000, pairs.ml.map(Math.abs))
  const ends = extent([...pairs.ml, 0]).map(Math.exp)
  return {
    kind: 'xy',
    id: 'shrinkage',
    isSummary: true,
    title: 'Shrunk against unshrunk odds ratios',
    caption: `The less the data say about a variant, the further it is pulled from the dashed line towards 1.${omission(pairs)}`,
    x: { label: 'Maximum likelihood odds ratio', log: true },
    y: { label: 'Shrunk odds ratio', log: true },
    series: [
      {
        kind: 'points',
        x: shown.map((k) => Math.exp(pairs.ml[k])),
        y: shown.map((k) => Math.exp(pairs.shrunk[k])),
        color: 0,
      },
      { kind: 'curve', x: ends, y: ends, color: 'muted', dashed: true },
    ],
  }
}

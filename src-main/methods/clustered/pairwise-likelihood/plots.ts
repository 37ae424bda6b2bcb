import { levelText } from '@shared/format'
import type { PointSeries, XyPlot } from '@shared/plot'
import type { ResultTable } from '@shared/result'
import { range } from '@main/numerics/matrix'
import { criticalZ } from '@main/numerics/normal'
import { evenlySpaced, sum } from '@main/numerics/summaries'
import { largest, thinned } from '@main/results/plots'
import { pairsOf, pairStarts, residualsOf } from './data'
import type { InvertedTest, TestCurve } from './intervals'
import { type McdFit, reweightingCutoff } from './mcd'
import { testLabels } from './statistics'
import type { Parameter, Study } from './study'

const mostClustersShown = 10

/** The test's statistic against the value tested, out to a little past the limits. */
export function profilePlot({ name, label }: Parameter, curve: TestCurve, test: InvertedTest, level: number): XyPlot {
  const cutoff = criticalZ(level) ** 2
  const [left, right] = [-1, 1].map((side) => {
    const points: [number, number][] = []
    for (let k = 1, statistic = 0; k <= 20 && statistic < 1.5 * cutoff; k++) {
      const value = curve.valueAt((side * k * Math.sqrt(cutoff)) / 7)
      statistic = curve.statisticAt(value)
      if (Number.isFinite(statistic)) points.push([value, statistic])
    }
    return points
  })
  const points = [...left.reverse(), [curve.valueAt(0), 0], ...right]
  return {
    kind: 'xy',
    id: `profile/${name}`,
    isSummary: true,
    title: `Profile: ${label}`,
    caption:
      'The test accepts the values at which the curve lies below the dashed line. If it is lopsided, Wald limits are doubtful.',
    section: 'diagnostics',
    group: { title: 'Profile', label },
    x: { label },
    y: { label: testLabels[test], min: 0 },
    series: [{ kind: 'curve', x: points.map(([value]) => value), y: points.map(([, statistic]) => statistic) }],
    rules: [{ axis: 'y', value: cutoff, label: `${levelText(level)} limits` }],
  }
}

/** Each pair's two residuals, with the ellipse that holds 97.5% of the fitted distribution. */
export function pairPlot({ data }: Study, theta: Float64Array, isKept?: McdFit['isKept']): XyPlot {
  const [e, { first, second }] = [residualsOf(data, theta), pairsOf(data)]
  const points = (kept: number, name: string): PointSeries[] => {
    const own = range(first.length).filter((pair) => (isKept?.[pair] ?? 1) === kept)
    const shown = thinned(
      own.length,
      1500,
      own.map((pair) => Math.hypot(e[first[pair]], e[second[pair]])),
    ).map((k) => own[k])
    const [x, y] = [first, second].map((rows) => shown.map((pair) => e[rows[pair]]))
    return own.length > 0 ? [{ kind: 'points', name, color: 1 - kept, x, y }] : []
  }
  const [radius, phase] = [Math.sqrt(reweightingCutoff * theta[data.p]), Math.acos(theta[data.p + 1])]
  const angles = evenlySpaced(0, 2 * Math.PI, 121)
  const [x, y] = [0, phase].map((shift) => angles.map((angle) => radius * Math.cos(angle + shift)))
  return {
    kind: 'xy',
    id: 'pairs',
    title: 'Residuals of the pairs',
    caption:
      'Under the model, the ellipse holds 97.5% of the pairs. An outlying row shows as a line of points, one for each of its partners.',
    section: isKept ? 'main' : 'diagnostics',
    x: { label: 'Residual of the first row' },
    y: { label: 'Residual of the second row' },
    series: [
      ...points(1, isKept ? 'Kept' : 'Pairs'),
      ...points(0, 'Set aside'),
      { kind: 'curve', name: '97.5% ellipse', color: 'muted', x, y },
    ],
  }
}

export function lostPairsTable({ data, frame }: Study, { isKept }: McdFit, cluster: string): ResultTable[] {
  const bounds = pairStarts(data)
  const { codes, levels } = frame.labels(cluster)
  const sizes = data.pairWeights.map((_, c) => bounds[c + 1] - bounds[c])
  const lost = sizes.map((size, c) => size - sum(isKept.subarray(bounds[c], bounds[c + 1])))
  const rows = largest(lost, mostClustersShown)
    .filter((c) => lost[c] > 0)
    .map((c) => ({
      cells: { label: levels[codes[data.starts[c]]], pairs: sizes[c], lost: lost[c], share: lost[c] / sizes[c] },
    }))
  const columns: ResultTable['columns'] = [
    { key: 'label', label: frame.label(cluster), format: 'text' },
    { key: 'pairs', label: 'Pairs', format: 'count' },
    { key: 'lost', label: 'Set aside', format: 'count' },
    { key: 'share', label: 'Share', format: 'percent' },
  ]
  return rows.length > 0
    ? [{ id: 'lost-pairs', title: 'Clusters that lost the most pairs', showsRows: true, columns, rows }]
    : []
}

import { shapeNames } from '@shared/methods/threshold-fields'
import type { CurveSeries, XyPlot } from '@shared/plot'
import type { Action, ResultTable } from '@shared/result'
import { listed } from '@shared/text'
import { median } from '@main/numerics/summaries'
import type { Rival } from '@main/models/threshold/comparison'
import type { Report } from '@main/results/report'
import { edgeFootnote, edgeMark } from './place'
import { areDrawable, cornersOfStep, pointsOfCurves } from './plots'
import { exposureText, type Subject } from './subject'

const rivalNames = {
  line: 'A straight line',
  spline: 'A smooth curve (spline)',
  ...shapeNames,
  step: 'High against low',
}

export const offerOfShapes: Action = { label: 'Set the shapes side by side', options: { compareShapes: true } }

function shapesTable(subject: Subject, rivals: readonly Rival[], leftOut: readonly Rival['name'][]): ResultTable {
  const lowest = Math.min(...rivals.map(({ aic }) => aic))
  const isSearched = rivals.some(({ search }) => search)
  const placesOf = ({ thresholds, search }: Rival): string =>
    listed(thresholds.map((value, k) => exposureText(subject, value) + (search?.places[k].edge ? ` ${edgeMark}` : '')))
  return {
    id: 'shapes',
    isSummary: true,
    title: 'Shapes side by side',
    columns: [
      { key: 'label', label: 'Shape', format: 'text' },
      { key: 'threshold', label: 'Threshold', format: 'text' },
      { key: 'parameters', label: 'Parameters', format: 'count' },
      { key: 'logLikelihood', label: 'Log likelihood', format: 'statistic' },
      { key: 'aic', label: 'AIC', format: 'statistic' },
      { key: 'excess', label: 'Above the lowest', format: 'statistic' },
    ],
    rows: rivals.map((rival) => {
      const { name, parameters, value, aic } = rival
      return {
        cells: {
          label: rivalNames[name],
          threshold: placesOf(rival),
          parameters,
          logLikelihood: value,
          aic,
          excess: aic - lowest,
        },
      }
    }),
    footnotes: [
      "AIC, Akaike's information criterion: lower is better, and shapes within 2 of each other cannot be told apart. No p-value here allows for choosing among the shapes.",
      `Parameters are the exposure's${isSearched ? ', with 1 for each estimated bend and 3 for an estimated cut-point' : '; every shape has the threshold that was given'}. AIC also counts the model's other terms.`,
      ...(leftOut.length > 0
        ? [
            `The exposure has too few distinct values for: ${listed(leftOut.map((name) => rivalNames[name].toLowerCase()))}.`,
          ]
        : []),
      ...(rivals.some(({ search }) => search?.places.some(({ edge }) => edge)) ? [edgeFootnote] : []),
    ],
  }
}

function shapesPlot(subject: Subject, rivals: readonly Rival[]): XyPlot {
  const { measure, values, axis, label } = subject
  const points = pointsOfCurves(
    values,
    rivals.flatMap(({ thresholds }) => thresholds),
  )
  const reference = median(values)
  const series = rivals.flatMap(({ name, thresholds, curve }): CurveSeries[] => {
    if (!curve) return []
    const { x, at } = name === 'step' ? cornersOfStep(points, thresholds[0]) : { x: points, at: points }
    const y = at.map((exposure) => Math.exp(curve(exposure) - curve(reference)))
    if (!areDrawable(y)) return []
    return [
      { kind: name === 'step' ? 'steps' : 'curve', name: rivalNames[name], x, y, dashed: thresholds.length === 0 },
    ]
  })
  return {
    kind: 'xy',
    id: 'shapes',
    title: `The shapes fitted to ${label}`,
    caption:
      `Each is compared with the median, ${exposureText(subject, reference)}.` +
      (series.length < rivals.length ? ' A shape with no finite estimate is not drawn.' : ''),
    x: axis,
    y: { label: measure.name, log: true },
    series,
    rules: [{ axis: 'y', value: 1 }],
  }
}

export function compared(
  subject: Subject,
  rivals: readonly Rival[],
  leftOut: readonly Rival['name'][],
): { table: ResultTable; plot: XyPlot; statistics: Record<string, number> } {
  return {
    table: shapesTable(subject, rivals, leftOut),
    plot: shapesPlot(subject, rivals),
    statistics: Object.fromEntries(rivals.map(({ name, aic }) => [`shape=${name}/aic`, aic])),
  }
}

export function warnOfLine(report: Report, line: Rival, chosen: Rival, isTableShown: boolean): void {
  if (line.aic > chosen.aic) return
  report.warn(
    'line-fits-as-well',
    `A straight line with no threshold fits these data at least as well (AIC ${line.aic.toFixed(1)} against ${chosen.aic.toFixed(1)}). ` +
      'The test here is against no effect at all, so even a small p is no evidence of a threshold.',
    { isSummary: true, fix: isTableShown ? undefined : offerOfShapes },
  )
}

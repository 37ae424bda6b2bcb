import { levelText } from '@shared/format'
import { counted } from '@shared/text'
import type { Report } from '@main/results/report'
import { quantityTable } from '@main/results/tables'
import { normalPlot } from '@main/results/normal-plot'
import { forEachDifference } from '@main/models/calibration/readings'
import type { Estimation, EstimatorName, Study } from './estimators'

const corrections: Record<Exclude<EstimatorName, 'naive'>, string> = {
  rc1: 'regression calibration of the exposure (RC1)',
  rc2: 'regression calibration of the exposure and of its excess over the threshold (RC2)',
  rr1: 'the induced relative risk (RR1)',
  rr2: 'the induced relative risk with a bootstrap bias correction (RR2)',
  mpple: 'maximum pseudo partial likelihood (MPPLE)',
  simex: 'simulation and extrapolation (SIMEX)',
}

export function reportErrorModel(report: Report, { source, scale }: Study): void {
  const model = source?.estimated?.model
  if (!model || !(model.exposureVariance > 0)) return
  const [errorVariance, exposureVariance] = [model.errorVariance, model.exposureVariance].map(
    (value) => value * scale ** 2,
  )
  const { reliability } = model
  report.addStatistics({ errorVariance, exposureVariance, reliability })
  report.tables.push(
    quantityTable({ id: 'error', title: 'Measurement error', footnotes: [`With ${source.description}.`] }, [
      ['Error variance of one reading', errorVariance],
      ['Variance of the true exposure about its predicted mean', exposureVariance],
      ['Reliability of one reading', reliability],
    ]),
  )
  report.plots.push(
    normalPlot(
      'normal/residuals',
      'Readings minus their predicted mean',
      model.residuals.map((value) => value * scale),
    ),
  )
  const differences: number[] = []
  if (source.replicated) forEachDifference(source.replicated, (difference) => differences.push(difference * scale))
  if (differences.length > 1)
    report.plots.push(normalPlot('normal/differences', 'Differences between repeated readings', differences))
}

export function reportThresholds(
  report: Report,
  shown: (Estimation & { label: string })[],
  scale: number,
  level: number,
): void {
  const [{ search }] = shown
  if (!search) return
  report.addStatistics({
    noThresholdLogLikelihood: search.noThresholdValue,
    thresholdTestChiSquare: search.chiSquare,
    thresholdTestP: search.p,
  })
  report.tables.splice(1, 0, {
    id: 'threshold',
    isSummary: true,
    title: 'The threshold',
    columns: [
      { key: 'label', label: 'Estimator', format: 'text' },
      { key: 'threshold', label: `Threshold (${levelText(level)} CI)`, format: 'number' },
      { key: 'chiSquare', label: 'Largest chi-square', format: 'statistic', group: 'Test of no threshold' },
      { key: 'p', label: 'p', format: 'p', group: 'Test of no threshold' },
    ],
    rows: shown.flatMap(({ label, search: own }) =>
      own
        ? [
            {
              cells: {
                label,
                threshold: { estimate: own.best.threshold * scale, lower: own.lower * scale, upper: own.upper * scale },
                chiSquare: own.chiSquare,
                p: own.p,
              },
            },
          ]
        : [],
    ),
    footnotes: [
      'CI, profile likelihood interval, which takes the size of the error as known and stops at the ends of the range searched. ' +
        "The p-value allows for the search (Davies' bound).",
    ],
  })
}

export function describe({ context: { options }, source }: Study, name: EstimatorName, main: Estimation): string {
  const { bootstrap, draws, extrapolant, variance, threshold, level } = options
  const where = threshold === 'estimate' ? 'a threshold estimated by profile likelihood' : `a threshold of ${threshold}`
  const detail =
    name === 'rr2'
      ? `, from ${counted(bootstrap, 'resample')}`
      : name === 'simex'
        ? `, from ${counted(draws + (draws % 2), 'draw')} and a ${extrapolant} curve`
        : ''
  const correction =
    name === 'naive'
      ? 'with no correction for measurement error'
      : `corrected for measurement error by ${corrections[name]}${detail}, with ${source?.description}`
  const errors = name === 'mpple' || (variance === 'model' && name !== 'simex') ? 'model-based' : 'sandwich'
  return (
    `Cox regression with ${options.slopeBelow === 'zero' ? 'no effect below' : 'a change of slope at'} ${where}, ${correction}. ` +
    `Ties were handled by ${main.problem.ties === 'efron' ? "Efron's" : "Breslow's"} method, and the ${levelText(level)} Wald limits are from ${errors} standard errors`
  )
}

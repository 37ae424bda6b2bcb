import { formatNumber, levelText, shortNumber } from '@shared/format'
import type { CurveSeries, XyPlot } from '@shared/plot'
import type { Interval, ResultTable, TableColumn } from '@shared/result'
import type { Vector } from '@main/numerics/matrix'
import { criticalZ } from '@main/numerics/normal'
import { sum } from '@main/numerics/summaries'
import { wilson } from '@main/numerics/wilson'
import {
  areaUnderCurve,
  brierScore,
  classify,
  type Fraction,
  hosmerLemeshow,
  type RiskGroup,
  riskGroups,
  type RiskTally,
  rocCurve,
  tallyRisks,
} from '@main/models/contrasts/roc'
import type { FittedModel } from '@main/models/fitted/fitted-model'
import { thinned } from '@main/results/plots'
import { chiSquareTest, quantityTable, testStatistics } from '@main/results/tables'
import { type Asking, warnUnavailable } from './asking'

const references = {
  deLong:
    'DeLong ER, DeLong DM, Clarke-Pearson DL (1988). Comparing the areas under two or more correlated receiver operating characteristic curves: a nonparametric approach. Biometrics 44, 837-845.',
  calibration:
    'Hosmer DW, Lemeshow S (1980). Goodness of fit tests for the multiple logistic regression model. Communications in Statistics: Theory and Methods 9, 1043-1069.',
}

const caseControlNote = "In a case-control study the risks and predictive values are not the population's."
const fewestInSummary = 5
/** With 25 cases and an AUC of 0.92, 95% limits cover about 91%. */
const [fewPeople, highAuc] = [50, 0.8]

const classificationLabels = {
  sensitivity: 'Sensitivity',
  specificity: 'Specificity',
  positivePredictiveValue: 'Positive predictive value',
  negativePredictiveValue: 'Negative predictive value',
}

/** Every row goes through the same arithmetic, so equal covariates give equal risks, bit for bit. */
function fittedRisks(model: FittedModel): Vector | undefined {
  const predictor = model.predictor?.()
  const { x, n, p } = model.design
  const gradient = new Float64Array(p)
  return (
    predictor &&
    new Float64Array(n).map((_, row) => predictor.at(x.subarray(row * p, (row + 1) * p), row, gradient).value)
  )
}

function wilsonInterval([part, whole]: Fraction, level: number): Interval & { lower: number; upper: number } {
  const { risk, down, up } = wilson(part, whole - part, criticalZ(level))
  return { estimate: risk, lower: Math.max(0, risk - down), upper: Math.min(1, risk + up) }
}

const diagonalTo = (end: number): CurveSeries => ({
  kind: 'curve',
  x: [0, end],
  y: [0, end],
  dashed: true,
  color: 'muted',
})

function rocPlot(tally: RiskTally, auc: number): XyPlot {
  const { falsePositive, truePositive } = rocCurve(tally)
  const kept = thinned(falsePositive.length)
  const [x, y] = [falsePositive, truePositive].map((shares) => kept.map((k) => shares[k]))
  return {
    kind: 'xy',
    id: 'roc',
    // Each step may be one person.
    isSummary: false,
    title: 'ROC curve',
    caption: `The area under the curve is ${formatNumber(auc, 'probability')}, in the data that fitted the model. The dashed line is chance.`,
    x: { label: '1 − specificity', min: 0, max: 1 },
    y: { label: 'Sensitivity', min: 0, max: 1 },
    series: [diagonalTo(1), { kind: 'curve', x, y, color: 0 }],
  }
}

function reportCalibration({ model, report }: Asking, groups: RiskGroup[]): void {
  const isSummary = groups.every(({ people }) => people >= fewestInSummary)
  const risks = groups.map(({ expected, people }) => expected / people)
  const shares = groups.map(({ observed, people }) => wilsonInterval([observed, people], model.level))
  const limits = `${levelText(model.level)} Wilson limits`
  const grouping = 'People are grouped by tenths of fitted risk, and equal risks stay together.'
  const end = Math.min(1, 1.05 * Math.max(...risks, ...shares.map(({ upper }) => upper)))
  report.tables.push({
    id: 'calibration',
    isSummary,
    section: 'diagnostics',
    title: 'Calibration',
    columns: [
      { key: 'label', label: 'Group', format: 'text' },
      { key: 'people', label: 'n', format: 'count' },
      { key: 'observed', label: 'Events', format: 'count' },
      { key: 'expected', label: 'Expected', format: 'number' },
      { key: 'risk', label: 'Mean fitted risk', format: 'percent' },
      { key: 'share', label: `Observed risk (${levelText(model.level)} CI)`, format: 'percent' },
    ],
    rows: groups.map((group, k) => ({ cells: { label: String(k + 1), ...group, risk: risks[k], share: shares[k] } })),
    footnotes: [`CI, confidence interval (Wilson). ${grouping} ${caseControlNote}`],
  })
  report.plots.push({
    kind: 'xy',
    id: 'calibration',
    isSummary,
    title: 'Calibration',
    caption: `${grouping} Each group's observed risk, with ${limits}, should lie near the dashed line. ${caseControlNote}`,
    x: { label: 'Mean fitted risk', min: 0, max: end },
    y: { label: 'Observed risk', min: 0, max: end },
    series: [
      diagonalTo(end),
      ...shares.map(({ lower, upper }, k): CurveSeries => ({
        kind: 'curve',
        x: [risks[k], risks[k]],
        y: [lower, upper],
        color: 0,
      })),
      {
        kind: 'points',
        x: risks,
        y: shares.map(({ estimate }) => estimate ?? NaN),
        color: 0,
      },
    ],
  })
}

function reportCutoffs({ contrasts, report }: Asking, tally: RiskTally): void {
  const cutoffs = [...new Set(contrasts.cutoffs)].sort((a, b) => a - b)
  if (cutoffs.length === 0) return
  const rows = cutoffs.map((cutoff): ResultTable['rows'][number] => {
    const shares = Object.entries(classify(tally, cutoff)).map(([name, [part, whole]]) => [name, part / whole] as const)
    report.addStatistics(Object.fromEntries(shares.map(([name, share]) => [`${name}@${cutoff}`, share])))
    const cells = shares.map(([name, share]) => [name, Number.isNaN(share) ? { estimate: null } : share])
    return { cells: { label: `${shortNumber(100 * cutoff, 8)}%`, ...Object.fromEntries(cells) } }
  })
  report.tables.push({
    id: 'cutoffs',
    title: 'Classification by fitted risk',
    columns: [
      { key: 'label', label: 'Positive if the risk is at least', format: 'text' },
      ...Object.entries(classificationLabels).map(([key, label]): TableColumn => ({ key, label, format: 'percent' })),
    ],
    rows,
    footnotes: [`In the data that fitted the model, so optimistic. ${caseControlNote}`],
  })
}

export async function reportRoc(asking: Asking): Promise<void> {
  const { model, report } = asking
  const { people, events } = model.counts()
  const risks = fittedRisks(model)
  if (!risks || !events) return warnUnavailable(asking, 'The ROC curve')
  if (sum(events) === 0 || sum(events) === sum(people))
    return warnUnavailable(asking, 'The ROC curve', 'Every outcome is the same.')
  const tally = tallyRisks(risks, events, people)
  const { auc, se } = areaUnderCurve(tally)
  const hasLimits = !model.clusters && Number.isFinite(se)
  const reach = criticalZ(model.level) * se
  const [lower, upper] = hasLimits ? [Math.max(0, auc - reach), Math.min(1, auc + reach)] : []
  const heldOut = await model.heldOutRisks?.()
  const cvAuc = heldOut && areaUnderCurve(tallyRisks(heldOut, events, people)).auc
  const [brier, groups] = [brierScore(tally), riskGroups(tally)]
  const fit = hosmerLemeshow(groups)
  const test = fit && chiSquareTest('hosmerLemeshow', '', fit.chiSquare, fit.df)
  report.addStatistics({ auc, aucSe: hasLimits ? se : undefined, aucLower: lower, aucUpper: upper, cvAuc, brier })
  if (test) report.addStatistics(testStatistics(test))

  const isSmall = Math.min(sum(tally.cases), sum(tally.controls)) < fewPeople && auc > highAuc
  const footnotes = [
    `AUC, area under the ROC curve${hasLimits ? "; CI, confidence interval, by DeLong's method" : ''}. The Brier score is the mean squared error of the fitted risks.`,
    hasLimits && isSmall && 'With so few in one group, the limits of a high AUC are too narrow.',
    model.clusters &&
      'People in a cluster are not independent, so the AUC has no limits and the test of calibration is only rough.',
    test
      ? 'A small p says that fitted and observed risks disagree.'
      : 'There are fewer than three groups of risk, and so no test of calibration.',
  ]
  const interval = hasLimits ? ` (${levelText(model.level)} CI)` : ''
  report.tables.push(
    quantityTable(
      { id: 'roc', title: 'Discrimination and calibration', footnotes: [footnotes.filter(Boolean).join(' ')] },
      [
        [
          `AUC${interval}, in the data that fitted the model, so optimistic`,
          { estimate: auc, lower, upper },
          'probability',
        ],
        ['AUC, cross-validated', cvAuc, 'probability'],
        ['Brier score', brier, 'probability'],
        ['Hosmer-Lemeshow chi-square', test?.chiSquare, 'statistic'],
        ['Hosmer-Lemeshow df', test?.df, 'count'],
        ['Hosmer-Lemeshow p', test?.p, 'p'],
      ],
    ),
  )
  if (!model.heldOutRisks)
    report.actions.push({ label: 'Cross-validate the AUC', beside: 'roc', options: { crossValidate: true } })
  reportCutoffs(asking, tally)
  report.plots.push(rocPlot(tally, auc))
  reportCalibration(asking, groups)
  report.sentences.push(
    report.about(
      ['roc', 'cutoffs'],
      `Discrimination was measured by the area under the ROC curve in the data that fitted the model` +
        (hasLimits ? ', with nonparametric limits (DeLong et al. 1988)' : '') +
        (cvAuc === undefined ? '.' : ', and in the held-out folds together.'),
    ),
    report.about(
      ['roc', 'calibration'],
      `Calibration was assessed by comparing observed with fitted risks in ${groups.length === 1 ? 'one group' : `${groups.length} groups`}` +
        (test ? ' (Hosmer and Lemeshow 1980).' : '.'),
    ),
  )
  report.references.push(...(hasLimits ? [references.deLong] : []), ...(test ? [references.calibration] : []))
}

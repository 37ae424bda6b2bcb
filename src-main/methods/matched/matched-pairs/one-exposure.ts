import { shownInterval } from '@shared/effects'
import { FitError } from '@shared/errors'
import { levelText } from '@shared/format'
import type { Estimate, ResultTable, TableColumn } from '@shared/result'
import { counted, grouped } from '@shared/text'
import type { Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { wald } from '@main/models/inference/coefficients'
import { measures } from '@main/results/measures'
import type { Report } from '@main/results/report'
import { chiSquareTest, quantityTable, testsTable } from '@main/results/tables'
import { type ExposureNames, headlineEffect } from '@main/study/binary-exposure'
import { changLiang, deltaCovariance, kalish, liangZeger, pooled, type TableEstimate } from './compromises'
import { discordantEstimates } from './discordant'

export const sensitivityCaveat =
  'The compromise estimates accept bias for precision, and their limits cover too seldom. The pooled estimate ignores the matching.'

interface Line {
  estimator: string
  label: string
  value: Estimate
  weight?: number
}

function sensitivityLines(observed: Vector, level: number): Line[] {
  const [, b, c] = observed
  const adjusted = b * c === 0 ? observed.map((count, k) => count + (k === 1 || k === 2 ? 0.5 : 0)) : observed
  const compromise = (estimator: string, label: string, { beta, gradient, weight }: TableEstimate): Line => ({
    estimator,
    label,
    value: wald(beta, Math.sqrt(deltaCovariance(adjusted, gradient, gradient)), level),
    weight,
  })
  const peopleOf = ([a, b, c, d]: Vector): number[] => [a + b, b + d, a + c, c + d]
  const unmatched = peopleOf(observed).includes(0) ? adjusted : observed
  const woolfSe = Math.sqrt(sum(peopleOf(unmatched).map((count) => 1 / count)))
  return [
    compromise('liang-zeger', 'Liang-Zeger', liangZeger(adjusted)),
    compromise('kalish', 'Kalish', kalish(adjusted)),
    compromise('chang-liang', 'Chang-Liang', changLiang(adjusted)),
    { estimator: 'pooled', label: 'Pooled', value: wald(pooled(unmatched).beta, woolfSe, level), weight: 1 },
  ]
}

function estimatesTable(
  id: string,
  title: string,
  lines: readonly Line[],
  level: number,
  footnote: string,
): ResultTable {
  const weight: TableColumn = { key: 'weight', label: 'Weight on pooled', format: 'percent' }
  return {
    id,
    title,
    isSummary: true,
    columns: [
      { key: 'label', label: 'Estimator', format: 'text' },
      { key: 'effect', label: `OR (${levelText(level)} CI)`, format: 'ratio' },
      { key: 'p', label: 'p', format: 'p' },
      ...(lines[0].weight === undefined ? [] : [weight]),
    ],
    rows: lines.map(({ label, value, weight }) => ({
      cells: { label, effect: shownInterval(value, measures.oddsRatio), p: value.p, weight },
    })),
    footnotes: [`OR, odds ratio; CI, confidence interval. ${footnote}`],
  }
}

function pairsTable([a, b, c, d]: Vector, { label, exposed, unexposed }: ExposureNames): ResultTable {
  const marked = (count: number): ResultTable['rows'][number]['cells'][string] => ({
    pattern: '{0}*',
    values: [count],
    formats: ['count'],
  })
  const group = `${label} of the control`
  return {
    id: 'pairs',
    isSummary: true,
    title: 'Pairs',
    columns: [
      { key: 'label', label: `${label} of the case`, format: 'text' },
      { key: 'exposed', label: exposed, format: 'count', group },
      { key: 'unexposed', label: unexposed, format: 'count', group },
      { key: 'total', label: 'Total', format: 'count' },
    ],
    rows: [
      { cells: { label: exposed, exposed: a, unexposed: marked(b), total: a + b } },
      { cells: { label: unexposed, exposed: marked(c), unexposed: d, total: c + d } },
      { cells: { label: 'Total', exposed: a + c, unexposed: b + d, total: a + b + c + d }, style: 'total' },
    ],
    footnotes: ['* Discordant pairs. The conditional odds ratio and the tests use only these.'],
  }
}

function reportMcNemar(report: Report, b: number, c: number, exactP?: number | null, midP?: number | null): void {
  const tests = [
    chiSquareTest('mcnemar', "McNemar's test", (b - c) ** 2 / (b + c), 1),
    chiSquareTest(
      'mcnemarCorrected',
      "McNemar's test with continuity correction",
      Math.max(0, Math.abs(b - c) - 1) ** 2 / (b + c),
      1,
    ),
  ]
  for (const { name, chiSquare, p } of tests) report.addStatistics({ [`${name}ChiSquare`]: chiSquare, [`${name}P`]: p })
  report.addStatistics({ exactP, midP })
  report.tables.push(
    testsTable({ id: 'tests', title: 'Tests of no association' }, [
      { label: 'Mid-p test', p: midP },
      { label: 'Exact test', p: exactP },
      ...tests,
    ]),
  )
}

/** `counts` are the pairs in which both, only the case, only the control and neither are exposed. */
export function reportOneExposure(report: Report, counts: Vector, exposure: ExposureNames, level: number): void {
  const [a, b, c, d] = counts
  if (b + c === 0)
    throw new FitError(
      'There are no discordant pairs, in which only one member is exposed, so no odds ratio can be estimated.',
    )
  const hasZero = b * c === 0
  if (hasZero)
    report.warn(
      'zero-cell',
      `In no pair is only the ${b === 0 ? 'case' : 'control'} exposed, so the conditional odds ratio is ${b === 0 ? '0' : 'infinite'}. ` +
        `Report its ${b === 0 ? 'upper' : 'lower'} limit, or Firth's estimate. The sensitivity analysis adds 0.5 to both discordant counts.`,
      { isSummary: true },
    )
  const standard = discordantEstimates(b, c, level)
  const standardLabels = {
    'mid-p': 'Conditional, mid-p limits',
    exact: 'Conditional, exact limits',
    conditional: hasZero ? 'Conditional, exact in place of Wald limits' : 'Conditional, Wald limits',
    firth: "Firth's correction, profile limits",
  }
  const main = (['mid-p', 'exact', 'conditional', 'firth'] as const).map((estimator): Line => ({
    estimator,
    label: standardLabels[estimator],
    value: standard[estimator],
  }))
  const sensitivity = sensitivityLines(counts, level)
  for (const { estimator, value } of [...main, ...sensitivity])
    report.addCoefficients([{ term: exposure.term, ...value }], estimator)
  const [liangZegerWeight, kalishWeight, changLiangWeight] = sensitivity.map(({ weight }) => weight)
  const [pairs, matchingLogOddsRatio] = [sum(counts), Math.log((a * d) / (b * c))]
  report.addStatistics({ n: 2 * pairs, sets: pairs, both: a, caseOnly: b, controlOnly: c, neither: d })
  report.addStatistics({ liangZegerWeight, kalishWeight, changLiangWeight, matchingLogOddsRatio })

  report.effects = headlineEffect(exposure, standard['mid-p'], level)
  report.tables.push(
    estimatesTable('effects', exposure.contrast, main, level, 'The first line is the one to report.'),
    pairsTable(counts, exposure),
  )
  reportMcNemar(report, b, c, standard.exact.p, standard['mid-p'].p)
  report.tables.push(
    estimatesTable(
      'sensitivity',
      'Sensitivity analysis: using the concordant pairs too',
      sensitivity,
      level,
      sensitivityCaveat,
    ),
  )
  if (!Number.isNaN(matchingLogOddsRatio))
    report.tables.push(
      quantityTable(
        {
          id: 'matching',
          isSummary: true,
          title: 'How much the matching mattered',
          section: 'diagnostics',
          footnotes: [
            'This is log(ad/bc) in the table of pairs. Near 0, the members of a pair are no more alike in exposure than strangers.',
          ],
        },
        [['Log odds ratio between the exposures within a pair', matchingLogOddsRatio, 'statistic']],
      ),
    )
  const forestRows = (heading: string, lines: Line[]): { label: string; style?: 'heading' }[] => [
    { label: heading, style: 'heading' },
    ...lines.map(({ label, value, weight }) => ({
      label: weight === undefined ? label : `${label}, weight ${weight.toFixed(2)}`,
      indented: true,
      ...shownInterval(value, measures.oddsRatio),
    })),
  ]
  report.plots.push({
    kind: 'forest',
    id: 'forest',
    isSummary: true,
    title: exposure.contrast,
    caption: `A weight is the share given to the pooled side. ${sensitivityCaveat}`,
    axis: { label: `Odds ratio (${levelText(level)} CI)`, log: true },
    rows: [...forestRows('Discordant pairs only', main), ...forestRows('Sensitivity analysis', sensitivity)],
  })
  report.sentences.push(
    `In ${counted(pairs, 'matched pair')}, of which ${grouped(b + c)} ${b + c === 1 ? 'was' : 'were'} discordant, we estimated the odds ratio (${exposure.contrast}) by conditional maximum likelihood, with ${levelText(level)} mid-p limits and the mid-p version of McNemar's test.`,
    'As a sensitivity analysis we used the concordant pairs too, by the estimators of Liang and Zeger, Kalish, and Chang and Liang.',
  )
}

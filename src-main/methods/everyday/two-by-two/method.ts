import { levelText } from '@shared/format'
import type { twoByTwo } from '@shared/methods/everyday/two-by-two'
import { counted, listed } from '@shared/text'
import { chiSquareP } from '@main/numerics/chi-square'
import type { Report } from '@main/results/report'
import { chiSquareTest, type Test, testsTable } from '@main/results/tables'
import type { Context } from '@main/study/context'
import { headlineEffect } from '@main/study/binary-exposure'
import { hasBothExposures, newcombeDifference, oddsRatio, pearsonChiSquare, riskDifference, riskRatio } from './crude'
import { countsTable, type Finding, findingsTable, forestPlots, strataTable } from './display'
import { conditionalOddsRatio } from '@main/models/exact-tables'
import { homogeneity, mantelHaenszel } from './mantel-haenszel'
import { type Study, studyOf } from './study'

interface Answer {
  findings: Finding[]
  tests: (Pick<Test, 'label'> & Partial<Pick<Test, 'chiSquare' | 'df'>> & { p?: number | null })[]
  footnotes: string[]
}

function crudeAnswer(report: Report, { cells, level, hasRisks, stratified }: Study): Answer {
  const [a, b, c, d] = cells
  const n = a + b + c + d
  const conditional = conditionalOddsRatio(cells, level)
  const pearson = chiSquareTest('pearson', "Crude association: Pearson's test", pearsonChiSquare(cells), 1)
  report.addStatistics({
    n,
    exposedCases: a,
    exposedNoncases: b,
    unexposedCases: c,
    unexposedNoncases: d,
    pearsonChiSquare: pearson.chiSquare,
    pearsonP: pearson.p,
    fisherP: conditional.exact.p,
    midP: conditional['mid-p'].p,
  })
  if (cells.includes(0))
    report.warn(
      'zero-cell',
      `A cell of the table is empty, so the odds ratio is ${a * d === 0 ? '0' : 'infinite'}. Report its exact or mid-p limits. Nothing was added to the cells.`,
      { isSummary: true },
    )
  if (hasRisks && !stratified && Math.min(...cells) < 5)
    report.warn(
      'small-cell',
      "A cell of the table is below 5, so the Wald limits of the risk difference may be too narrow. Report Newcombe's.",
      { isSummary: true },
    )
  const isSparse = (Math.min(a + b, c + d) * Math.min(a + c, b + d)) / n < 5
  return {
    findings: [
      { estimator: 'crude', quantity: 'oddsRatio', value: oddsRatio(cells, level) },
      { estimator: 'exact', quantity: 'oddsRatio', value: conditional.exact },
      { estimator: 'mid-p', quantity: 'oddsRatio', value: conditional['mid-p'] },
      { estimator: 'crude', quantity: 'riskRatio', value: riskRatio(cells, level) },
      { estimator: 'crude', quantity: 'riskDifference', value: riskDifference(cells, level) },
      { estimator: 'newcombe', quantity: 'riskDifference', value: newcombeDifference(cells, level) },
    ],
    tests: [
      pearson,
      { label: "Crude association: Fisher's exact test", p: conditional.exact.p },
      { label: 'Crude association: mid-p test', p: conditional['mid-p'].p },
    ],
    footnotes: isSparse ? ["An expected count is below 5, so prefer the exact or mid-p test to Pearson's."] : [],
  }
}

function adjustedAnswer(report: Report, { stratified, level }: Study): Answer {
  const answer: Answer = { findings: [], tests: [], footnotes: [] }
  if (!stratified) return answer
  const used = stratified.strata.map(({ cells }) => cells).filter(hasBothExposures)
  const dropped = stratified.strata.filter(({ cells }) => !hasBothExposures(cells)).map(({ label }) => label)
  report.addStatistics({ strata: used.length })
  if (dropped.length > 0)
    report.warn(
      'strata-dropped',
      `${counted(dropped.length, 'stratum lacks', 'strata lack')} either exposed or unexposed people, and ` +
        `${dropped.length === 1 ? 'counts' : 'count'} only in the crude table: ${listed(dropped)}.`,
    )
  const { chiSquare, ...estimates } = mantelHaenszel(used, level)
  if (estimates.oddsRatio.estimate === null)
    report.warn(
      'estimator-unavailable',
      'There is no adjusted odds ratio, since no stratum has both levels of the exposure and both of the outcome. Use wider strata.',
      { isSummary: true, severity: 'serious' },
    )
  else if (!Number.isFinite(estimates.oddsRatio.estimate))
    report.warn(
      'separation',
      `Every stratum has an empty cell on the same diagonal, so the adjusted odds ratio is ${estimates.oddsRatio.estimate < 0 ? '0' : 'infinite'} ` +
        `and has no limits. Conditional logistic regression on the rows, with the strata as sets, gives a finite limit.`,
      { isSummary: true },
    )
  for (const quantity of ['oddsRatio', 'riskRatio', 'riskDifference'] as const)
    if (estimates[quantity].estimate !== null)
      answer.findings.push({ estimator: 'mantel-haenszel', quantity, value: estimates[quantity] })
  if (Number.isFinite(chiSquare)) {
    const test = chiSquareTest('mantelHaenszel', 'Association within strata: Mantel-Haenszel test', chiSquare, 1)
    report.addStatistics({ mantelHaenszelChiSquare: chiSquare, mantelHaenszelP: test.p })
    answer.tests.push(test)
  }
  const equality = homogeneity(used, estimates.oddsRatio.estimate)
  if (!equality) return answer
  const { breslowDay, tarone, df, smallShare } = equality
  const test = chiSquareTest('tarone', 'Equal odds ratios in all strata: Breslow-Day-Tarone test', tarone, df)
  report.addStatistics({
    breslowDayChiSquare: breslowDay,
    breslowDayP: chiSquareP(breslowDay, df),
    taroneChiSquare: tarone,
    taroneP: test.p,
    homogeneityDf: df,
  })
  answer.tests.push(test)
  if (smallShare > 0.2)
    answer.footnotes.push(
      'Over a fifth of the fitted counts in the strata are below 5, so the test of equal odds ratios is only rough.',
    )
  return answer
}

function describe({ exposure, stratified, hasRisks, level }: Study, { statistics }: Report): string {
  const quantities = hasRisks ? 'the odds ratio, risk ratio and risk difference' : 'the odds ratio'
  const limits = `Wald, exact and mid-p for the odds ratio${hasRisks ? "; Wald for the risk ratio; Wald and Newcombe's for the risk difference" : ''}`
  const variances = hasRisks
    ? 'variances of Robins, Breslow and Greenland, of Greenland and Robins, and of Sato'
    : 'variance of Robins, Breslow and Greenland'
  return (
    `We estimated ${quantities} (${exposure.contrast}) among ${counted(statistics.n, 'person', 'people')}, with ${levelText(level)} confidence limits (${limits}).` +
    (stratified && statistics.strata > 0
      ? ` We adjusted for ${stratified.by} (${counted(statistics.strata, 'stratum', 'strata')}) by the Mantel-Haenszel method, with the ${variances}.`
      : '')
  )
}

export function fit(context: Context<typeof twoByTwo>): void {
  const { report } = context
  const study = studyOf(context)
  const [crude, adjusted] = [crudeAnswer(report, study), adjustedAnswer(report, study)]
  const findings = [...adjusted.findings, ...crude.findings].filter(
    ({ quantity }) => study.hasRisks || quantity === 'oddsRatio',
  )
  for (const { estimator, quantity, value } of findings)
    report.addCoefficients([{ term: quantity, ...value }], estimator)
  const headline = (study.stratified ? adjusted : crude).findings.find(({ quantity }) => quantity === 'oddsRatio')
  if (headline) report.effects = headlineEffect(study.exposure, headline.value, study.level)
  if (study.hasRisks)
    report.notes.push(
      report.summary(
        'Risks, and their ratio and difference, have no meaning in a case-control study. If this is one, change the study design.',
      ),
    )

  const byStratum = strataTable(study)
  const footnotes = ['No test has a continuity correction.', ...adjusted.footnotes, ...crude.footnotes]
  report.tables.push(
    findingsTable(study, findings),
    countsTable(study),
    ...(byStratum ? [byStratum] : []),
    testsTable({ id: 'tests', title: 'Tests', footnotes }, [...adjusted.tests, ...crude.tests]),
  )
  report.plots.push(...forestPlots(study, findings))
  report.sentences.push(describe(study, report))
  if ('taroneP' in report.statistics)
    report.sentences.push(
      report.about(
        ['tests'],
        "Homogeneity of the odds ratios was assessed by the Breslow-Day test with Tarone's correction.",
      ),
    )
}

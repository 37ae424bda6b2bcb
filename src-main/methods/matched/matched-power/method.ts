import { formatNumber, levelText, noValue, shortNumber } from '@shared/format'
import type { matchedPower } from '@shared/methods/matched/matched-power'
import type { CurveSeries, XyPlot } from '@shared/plot'
import type { ResultTable, TableColumn } from '@shared/result'
import { counted, listed } from '@shared/text'
import { evenlySpaced } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'
import { type Quantity, quantityTable } from '@main/results/tables'
import type { Context } from '@main/study/context'
import { type Answer, answerIfAny, answerOf, type Given } from './answer'
import { casesFor, type Plan, powerOf, setMoments } from './dupont'

const fewestDiscordantSets = 20

const withOwn = (usual: number[], own: number): number[] => [...new Set([...usual, own])].sort((a, b) => a - b)

function protocolSentence(plan: Plan, given: Given, { cases, power, oddsRatio, protectiveOddsRatio }: Answer): string {
  const { controlExposure, controlsPerCase, correlation, alpha, sides } = plan
  const found = [oddsRatio, protectiveOddsRatio].flatMap((ratio) =>
    ratio === undefined ? [] : [shortNumber(ratio, 3)],
  )
  const powerText =
    given.power !== undefined ? levelText(given.power) : power > 0.999 ? 'over 99.9%' : formatNumber(power, 'percent')
  return (
    `A study of ${counted(cases, 'case')}, each matched to ${counted(controlsPerCase, 'control')}, has ${powerText} power to detect ` +
    `an odds ratio of ${given.oddsRatio ?? listed(found, 2, 'or')} with a ${sides === 1 ? 'one' : 'two'}-sided test at the ${levelText(alpha)} level, ` +
    `if ${levelText(controlExposure)} of controls are exposed and the correlation between the exposures of a case and a matched control is ${correlation} ` +
    `(score test with no continuity correction; Dupont 1988).`
  )
}

function answerTable(plan: Plan, given: Given, answer: Answer): ResultTable {
  const { cases, power, oddsRatio, protectiveOddsRatio, effect, moments } = answer
  const isDetectable = given.oddsRatio === undefined
  const size: Quantity[] = [
    [given.cases === undefined ? 'Cases needed' : 'Cases', cases, 'count'],
    ['Controls', cases * plan.controlsPerCase, 'count'],
    ['People in all', cases * (plan.controlsPerCase + 1), 'count'],
  ]
  const ratios: Quantity[] = [
    [isDetectable ? 'Detectable odds ratio above 1' : 'Odds ratio', oddsRatio, 'ratio'],
    ['Detectable odds ratio below 1', protectiveOddsRatio, 'ratio'],
  ]
  const chance: Quantity = ['Power', power, 'percent']
  const ordered = isDetectable
    ? [...ratios, chance, ...size]
    : given.power
      ? [...size, chance, ...ratios]
      : [chance, ...size, ...ratios]
  const at = isDetectable ? `, at an odds ratio of ${shortNumber(effect, 3)}` : ''
  return quantityTable({ id: 'plan', title: 'The planned study' }, [
    ...ordered,
    [`Cases exposed${at}`, moments.caseExposure, 'percent'],
    [`Sets discordant for exposure${at}`, moments.discordantProportion, 'percent'],
  ])
}

function correlationTable(plan: Plan, given: Given): ResultTable {
  const sought: (TableColumn & { key: Exclude<keyof Answer, 'moments'> })[] =
    given.oddsRatio === undefined
      ? [
          { key: 'oddsRatio', label: 'Odds ratio above 1', format: 'ratio' },
          { key: 'protectiveOddsRatio', label: 'Odds ratio below 1', format: 'ratio' },
        ]
      : [
          given.cases === undefined
            ? { key: 'cases', label: 'Cases needed', format: 'count' }
            : { key: 'power', label: 'Power', format: 'percent' },
        ]
  return {
    id: 'correlations',
    isSummary: true,
    title: 'The answer at other correlations',
    columns: [{ key: 'correlation', label: 'Correlation', format: 'statistic' }, ...sought],
    rows: withOwn([0, 0.1, 0.2, 0.3], plan.correlation).map((correlation) => {
      const answer = answerIfAny({ ...plan, correlation }, given)
      return { cells: { correlation, ...Object.fromEntries(sought.map(({ key }) => [key, answer?.[key] ?? noValue])) } }
    }),
    footnotes: [
      'The correlation is between the exposures of a case and a matched control.' +
        (plan.controlsPerCase > 1
          ? ' With several controls, the figures for a correlation above 0 are optimistic.'
          : ''),
    ],
  }
}

function powerPlot(plan: Plan, { cases, power, effect, moments }: Answer): XyPlot {
  const most = Math.max(10, 1.25 * cases, casesFor(setMoments({ ...plan, controlsPerCase: 1 }, effect) ?? moments, 0.9))
  const x = [...new Set(evenlySpaced(most / 50, most, 80).map(Math.ceil))]
  const curves = withOwn([1, 2, 3, 4, 5], plan.controlsPerCase).map((controlsPerCase): CurveSeries => {
    const own = setMoments({ ...plan, controlsPerCase }, effect) ?? moments
    return { kind: 'curve', name: `1:${controlsPerCase}`, x, y: x.map((count) => 100 * powerOf(own, count)) }
  })
  return {
    kind: 'xy',
    id: 'power',
    isSummary: true,
    title: `Power to detect an odds ratio of ${shortNumber(effect, 3)}`,
    caption: 'Each curve is for one number of controls per case. The dashed lines cross at the planned study.',
    x: { label: 'Cases', min: 0 },
    y: { label: 'Power (%)', min: 0, max: 100 },
    series: curves,
    rules: [
      { axis: 'x', value: cases },
      { axis: 'y', value: 100 * power },
    ],
  }
}

function warn(
  report: Report,
  plan: Plan,
  given: Given,
  { cases, moments, oddsRatio, protectiveOddsRatio }: Answer,
): void {
  if (plan.controlsPerCase > 1 && plan.correlation > 0)
    report.warn(
      'power-overstated',
      "With several controls and a positive correlation this method overstates power, since it treats a set's controls as " +
        'independent given their case. It can be several percentage points lower than shown, so plan for more cases.',
      { isSummary: true },
    )
  const discordant = cases * moments.discordantProportion
  if (discordant < fewestDiscordantSets)
    report.warn(
      'few-discordant-sets',
      `The study expects only ${shortNumber(discordant, 2)} discordant sets, so the normal approximation behind these figures is rough.`,
      { isSummary: true },
    )
  if (given.oddsRatio === undefined && (oddsRatio === undefined || protectiveOddsRatio === undefined))
    report.warn(
      'one-direction-only',
      `No odds ratio ${oddsRatio === undefined ? 'above' : 'below'} 1 was found that has this power under these assumptions.`,
      { isSummary: true },
    )
}

export function fit({ options, report }: Context<typeof matchedPower>): void {
  const answer = answerOf(options, options)
  const { cases, power, unroundedCases, oddsRatio, protectiveOddsRatio, moments } = answer
  const controls = cases * options.controlsPerCase
  report.addStatistics({ oddsRatio, protectiveOddsRatio, cases, unroundedCases, controls, n: cases + controls, power })
  if (oddsRatio !== undefined)
    report.addStatistics({ caseExposure: moments.caseExposure, discordantProportion: moments.discordantProportion })
  warn(report, options, options, answer)
  const sentence = protocolSentence(options, options, answer)
  report.notes.push(report.summary(sentence))
  report.sentences.push(sentence)
  report.tables.push(answerTable(options, options, answer), correlationTable(options, options))
  report.plots.push(powerPlot(options, answer))
}

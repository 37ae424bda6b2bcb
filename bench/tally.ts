import { mean, median, standardDeviation } from '@main/numerics/summaries'
import type { Estimate, Result } from '@shared/result'
import { grouped, listed } from '@shared/text'
import { escaped, markdownTable } from './pages'
import { stamp } from './stamp'
import type { Simulation, Tracked } from './study'

/** What is kept of one simulated data set's result. */
export type Outcome = Pick<Result, 'coefficients' | 'statistics' | 'warnings'>

const lowestCoverage = 0.92
const highestSize = 0.08
const mostFalseAlarms = 0.1

const fixed = (value: number | undefined): string =>
  value === undefined || Number.isNaN(value) ? '' : value.toFixed(3).replace(/^-(0\.000)$/, '$1')
const percent = (share: number | undefined): string => (share === undefined ? '' : (100 * share).toFixed(1))
const besidePaper = (ours: string, paper: string): string => (paper === '' ? ours : `${ours} [${paper}]`)

/** A share with its Monte Carlo error, in bold if it is wrong by more than twice that. */
function shareText(hits: boolean[], isWrong: (share: number, margin: number) => boolean): string {
  if (hits.length === 0) return ''
  const share = mean(hits.map(Number))
  const error = Math.sqrt((share * (1 - share)) / hits.length)
  const text = `${percent(share)} ± ${percent(error)}`
  return isWrong(share, 2 * error) ? `**${text}**` : text
}

function estimateIn({ coefficients, statistics }: Outcome, term: string): Estimate | undefined {
  const coefficient = coefficients.find((each) => each.term === term)
  if (coefficient || !(term in statistics)) return coefficient
  const [estimate, se, lower, upper] = ['', 'Se', 'Lower', 'Upper'].map((suffix) => statistics[term + suffix])
  return { estimate, se, lower, upper }
}

function robustSpreadOf(estimates: number[]): number {
  const middle = median(estimates)
  return median(estimates.map((each) => Math.abs(each - middle))) / 0.6745
}

function termRow({ term, truth, published = {} }: Extract<Tracked, { term: string }>, outcomes: Outcome[]): string[] {
  const found = outcomes.flatMap((outcome) => estimateIn(outcome, term) ?? [])
  const finite = (field: 'estimate' | 'se'): number[] =>
    found.flatMap((each) => (typeof each[field] === 'number' && Number.isFinite(each[field]) ? each[field] : []))
  const estimates = finite('estimate')
  const spread = standardDeviation(estimates)
  const covers = found.flatMap(({ lower, upper }) =>
    typeof lower === 'number' && typeof upper === 'number' ? lower <= truth && truth <= upper : [],
  )
  const bias = `${fixed(mean(estimates) - truth)} ± ${fixed(spread / Math.sqrt(estimates.length))}`
  return [
    `\`${term}\`${estimates.length < outcomes.length ? ` (finite in ${grouped(estimates.length)})` : ''}`,
    fixed(truth),
    besidePaper(bias, fixed(published.bias)),
    fixed(median(estimates) - truth),
    published.robustSpread === undefined
      ? besidePaper(fixed(spread), fixed(published.spread))
      : besidePaper(`${fixed(spread)}; robust ${fixed(robustSpreadOf(estimates))}`, fixed(published.robustSpread)),
    besidePaper(fixed(mean(finite('se'))), fixed(published.se)),
    besidePaper(
      shareText(covers, (share, margin) => share + margin < lowestCoverage),
      percent(published.coverage),
    ),
  ]
}

function testRow({ test, isNull, published }: Extract<Tracked, { test: string }>, outcomes: Outcome[]): string[] {
  const rejects = outcomes.flatMap(({ statistics, coefficients }) => {
    const p = statistics[test] ?? coefficients.find(({ term }) => term === test)?.p
    return typeof p === 'number' ? p < 0.05 : []
  })
  const share = shareText(rejects, (rate, margin) => isNull && rate - margin > highestSize)
  return [
    `\`${test}\`${rejects.length < outcomes.length ? ` (given in ${grouped(rejects.length)})` : ''}`,
    isNull ? 'Size' : 'Power',
    besidePaper(share, percent(published)),
  ]
}

function warningRow({ warning, isFalseAlarm }: Extract<Tracked, { warning: string }>, outcomes: Outcome[]): string[] {
  const raised = outcomes.map(({ warnings }) => warnings.some(({ code }) => code === warning))
  const share = shareText(raised, (rate) => isFalseAlarm && rate > mostFalseAlarms)
  return [`\`${warning}\``, isFalseAlarm ? 'False alarms' : 'Detection', share]
}

/** The warnings that have no row of their own. */
function warningsText(outcomes: Outcome[], tracked: Tracked[]): string {
  const codes = outcomes.flatMap(({ warnings }) => [
    ...new Set(warnings.filter(({ severity }) => severity !== 'note').map(({ code }) => code)),
  ])
  const isTracked = (code: string): boolean => tracked.some((each) => 'warning' in each && each.warning === code)
  const shares = [...new Set(codes)]
    .filter((code) => !isTracked(code))
    .map((code) => `\`${code}\` in ${percent(codes.filter((each) => each === code).length / outcomes.length)}%`)
  return shares.length === 0 ? '' : ` Warned ${listed(shares)}.`
}

/** One design's figures as Markdown. `refused` counts the data sets for which the method gave no result. */
export function tally({ name, tracked }: Simulation, outcomes: Outcome[], refused: number): string {
  const terms = tracked.flatMap((each) => ('term' in each ? [termRow(each, outcomes)] : []))
  const tests = tracked.flatMap((each) => ('test' in each ? [testRow(each, outcomes)] : []))
  const warnings = tracked.flatMap((each) => ('warning' in each ? [warningRow(each, outcomes)] : []))
  const count = `${grouped(outcomes.length + refused)} data sets${refused > 0 ? `, ${grouped(refused)} with no result` : ''}`
  return [
    `**${escaped(name)}.** ${count}.${warningsText(outcomes, tracked)} ${stamp}.`,
    terms.length > 0 &&
      markdownTable(['Term', 'Truth', 'Bias', 'Median bias', 'Spread', 'Mean SE', 'Coverage, %'], terms),
    tests.length > 0 && markdownTable(['Test', 'Shows', 'p < 0.05, %'], tests),
    warnings.length > 0 && markdownTable(['Warning', 'Shows', 'Raised, %'], warnings),
  ]
    .filter(Boolean)
    .join('\n\n')
}

import { InputError } from '@shared/errors'
import { findLevel } from '@shared/levels'
import type { descriptiveTable } from '@shared/methods/everyday/descriptive-table'
import { counted, listed, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { labelsOf, levelValuesOf, rowsByLevel } from '@main/data/labels'
import { rowsWhere } from '@main/data/table'
import { sum } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'
import type { Context } from '@main/study/context'
import { domainOf, reportDomain } from '@main/study/survey'
import { differencesPlot, type Layout, summaryTable } from './display'
import { matchedTests } from './matched-tests'
import { type Group, unweighted } from './summaries'
import { designTests, referencesOfTests, weightedSummaries } from './survey'
import { independentTests } from './tests'
import { warnOfTwoCodes } from './two-codes'
import { describeVariable, type Plan, type Variable } from './variables'
import { footnoteOf, sentencesOf, testsNote, testsUsed } from './words'

const mostGroups = 60

/** The groups that `order` leaves out follow those that it lists. One that has no rows, as in a subgroup, is passed over. */
function groupsOf(frame: Frame, name: string, order: readonly string[] = []): Group[] {
  const labels = labelsOf(frame.column(name))
  if (labels.levels.length > mostGroups)
    throw new InputError(
      `Column ${quoted(name)} would give ${counted(labels.levels.length, 'group')}, and the table has room for ${mostGroups}. ` +
        `Cut it into groups, merge its levels, or choose another column.`,
    )
  const { rows, starts } = rowsByLevel(labels)
  const { levels } = labels
  const values = levelValuesOf(frame.column(name), levels)
  const first = order.map((level) => findLevel(levels, level, values)).filter((k) => k >= 0)
  return [...new Set([...first, ...levels.keys()])].map((k) => ({
    key: `group${k}`,
    label: levels[k],
    prefix: `${name}=${levels[k]}/`,
    rows: rows.subarray(starts[k], starts[k + 1]),
  }))
}

function reportStatistics(report: Report, variable: Variable, columns: readonly Group[]): void {
  const { name, difference, test } = variable
  columns.forEach(({ prefix, rows }, k) => {
    const add = (statistic: string, value: number, subject: string = name): void =>
      report.addStatistics({ [`${prefix}${statistic}/${subject}`]: value })
    const { n } = variable.summaries[k]
    add('n', n)
    add('missing', rows.length - n)
    if (variable.type !== 'category') Object.entries(variable.summaries[k]).forEach(([key, value]) => add(key, value))
    else
      variable.summaries[k].counts.forEach((count, level) => {
        const { weights, errors } = variable.summaries[k]
        add('count', count, `${name}=${variable.levels[level]}`)
        add('percent', (100 * weights[level]) / sum(weights), `${name}=${variable.levels[level]}`)
        if (errors) add('percentSe', 100 * errors[level], `${name}=${variable.levels[level]}`)
      })
  })
  if (variable.type === 'number') report.addStatistics({ [`skewness/${name}`]: variable.skewness })
  report.addStatistics({ [`standardizedDifference/${name}`]: difference, [`p/${name}`]: test?.p })
}

export function fit(context: Context<typeof descriptiveTable>): void {
  const { report, options } = context
  const { covariates, group, set } = context.variables
  const frame = context.frame({ keepMissing: ['covariates', 'set'] })
  const groups = group === undefined ? [] : groupsOf(frame, group, options.order)
  const everyone = { key: `group${groups.length}`, label: 'All', prefix: '', rows: rowsWhere(frame.n, () => true) }
  const columns = [...groups, everyone]
  const tests = group === undefined ? 'none' : options.tests
  const isMatched = group !== undefined && tests !== 'none' && set.length > 0
  const domain = domainOf(frame)
  const designDf = domain && reportDomain(report, domain)
  const unmatched = domain ? designTests(domain, groups) : independentTests(groups)
  const tester = isMatched ? matchedTests(frame, groups, group, set) : unmatched
  const summarizer = domain ? weightedSummaries(domain) : unweighted
  const isForJournal = options.layout === 'journal'
  const plan: Plan = { frame, columns, summarizer, tester, tests, isForJournal }
  const choices = new Map(Object.entries(options.summaries ?? {}))
  const variables = covariates.map((name) => describeVariable(plan, name, choices.get(name)))
  for (const { prefix, rows } of groups) report.addStatistics({ [`${prefix}n`]: rows.length })
  for (const variable of variables) reportStatistics(report, variable, columns)

  // The engine's warning speaks of an effect, and this table has none.
  report.warnings.splice(0, Infinity, ...report.warnings.filter(({ code }) => code !== 'two-codes'))
  warnOfTwoCodes(report, context.allRows(), variables, options.summaries ?? {})
  const sparse = variables.filter(({ test }) => test?.hasSmallCounts).map(({ label }) => label)
  if (sparse.length > 0)
    report.warn(
      'small-expected-counts',
      `An expected count is below 5 for ${listed(sparse)}, so Pearson's test is only rough. Merge rare levels` +
        (tests === 'parametric'
          ? `; or, for two levels in two groups, choose tests of ranks, which use Fisher's exact test.`
          : '.'),
      { isSummary: true },
    )
  const layout: Layout = {
    columns,
    shown: columns.filter((each) => group === undefined || options.show.includes(each.prefix ? 'groups' : 'overall')),
    groupLabel: group && frame.label(group),
    isForJournal,
    showsDifference: groups.length > 1 && options.show.includes('difference'),
    missing: options.missing,
    designDf,
    spread: domain ? options.spread : 'sd',
  }
  report.tables.push(
    summaryTable(variables, layout, footnoteOf(variables, layout), testsNote(variables, layout, tester)),
  )
  if (layout.showsDifference && variables.some(({ difference }) => !Number.isNaN(difference)))
    report.plots.push(differencesPlot(variables))
  if (tester.note && testsUsed(variables)) report.notes.push(report.summary(tester.note))
  report.references.push(...referencesOfTests(testsUsed(variables)))
  report.sentences.push(...sentencesOf(report, variables, layout, isMatched))
}

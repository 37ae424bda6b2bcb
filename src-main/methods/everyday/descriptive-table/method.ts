import { InputError } from '@shared/errors'
import type { descriptiveTable } from '@shared/methods/everyday/descriptive-table'
import { counted, listed, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { labelsOf, rowsByLevel } from '@main/data/labels'
import { rowsWhere } from '@main/data/table'
import type { Report } from '@main/results/report'
import type { Context } from '@main/study/context'
import { differencesPlot, summaryTable, testsUsed } from './display'
import { describeVariable, type Group, type Variable } from './variables'

const mostGroups = 60

function groupsOf(frame: Frame, name: string): Group[] {
  const labels = labelsOf(frame.column(name))
  if (labels.levels.length > mostGroups)
    throw new InputError(
      `Column ${quoted(name)} would give ${counted(labels.levels.length, 'group')}, and the table has room for ${mostGroups}. ` +
        `Cut it into groups, merge its levels, or choose another column.`,
    )
  const { rows, starts } = rowsByLevel(labels)
  return labels.levels.map((label, k) => ({
    label,
    prefix: `${name}=${label}/`,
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
        add('count', count, `${name}=${variable.levels[level]}`)
        add('percent', (100 * count) / n, `${name}=${variable.levels[level]}`)
      })
  })
  report.addStatistics({ [`standardizedDifference/${name}`]: difference, [`p/${name}`]: test?.p })
}

export function fit(context: Context<typeof descriptiveTable>): void {
  const { report, options } = context
  const { covariates, group } = context.variables
  const frame = context.frame({ keepMissing: ['covariates'] })
  const groups = group === undefined ? [] : groupsOf(frame, group)
  const columns = [...groups, { label: 'All', prefix: '', rows: rowsWhere(frame.n, () => true) }]
  const variables = covariates.map((name) =>
    describeVariable(frame, name, columns, groups.length > 0 ? options.tests : 'none'),
  )
  for (const { prefix, rows } of groups) report.addStatistics({ [`${prefix}n`]: rows.length })
  for (const variable of variables) reportStatistics(report, variable, columns)

  const sparse = variables.filter(({ test }) => test?.hasSmallCounts).map(({ label }) => label)
  if (sparse.length > 0)
    report.warn(
      'small-expected-counts',
      `An expected count is below 5 for ${listed(sparse)}, so Pearson's test is only rough. Merge rare levels; ` +
        `or, for two levels in two groups, choose tests of ranks, which use Fisher's exact test.`,
      { isSummary: true },
    )
  const groupLabel = group && frame.label(group)
  report.tables.push(summaryTable(variables, columns, groupLabel))
  const isCompared = variables.some(({ difference }) => !Number.isNaN(difference))
  if (isCompared) report.plots.push(differencesPlot(variables))

  const tests = testsUsed(variables)
  if (tests)
    report.notes.push(
      report.summary('The tests treat rows as independent, so they do not allow for matching or clusters.'),
    )
  report.sentences.push(
    'We summarised numbers by the mean and standard deviation and by the median and quartiles, and categories by counts and percentages, using every row with a value for the variable.',
    ...(isCompared ? [`Groups defined by ${groupLabel} were compared by absolute standardised differences.`] : []),
    ...(tests ? [`We used ${tests}.`] : []),
  )
}

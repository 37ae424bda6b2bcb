import { withoutEmptyColumns } from '@shared/effects'
import { areYears, decimalsOfSpread, noValue } from '@shared/format'
import type { ForestPlot } from '@shared/plot'
import type { Cell, NumberFormat, ResultTable, TableColumn, TableRow } from '@shared/result'
import { grouped, listed } from '@shared/text'
import { dateText } from '@main/data/labels'
import type { Group, NumberSummary, Variable } from './variables'

const fewestRowsToShare = 5

const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value)

function line(label: string, cells: readonly Cell[]): TableRow {
  return { cells: { label, ...Object.fromEntries(cells.map((cell, k) => [`group${k}`, cell])) }, indented: true }
}

function decimalsFor({ sd, lowerQuartile, upperQuartile }: NumberSummary): number | undefined {
  // A long tail must not round the median away.
  return decimalsOfSpread(Math.min(sd, upperQuartile - lowerQuartile || sd))
}

function summaryLines(variable: Variable): TableRow[] {
  if (variable.type === 'category')
    return variable.levels.map((level, k) =>
      line(
        level,
        variable.summaries.map(({ n, counts }) =>
          n === 0
            ? noValue
            : { pattern: '{0} ({1})', values: [counts[k], counts[k] / n], formats: ['count', 'percent'] },
        ),
      ),
    )
  const { type, summaries } = variable
  const everyone = summaries[summaries.length - 1]
  const format: NumberFormat = areYears(everyone.minimum, everyone.maximum) ? 'year' : 'number'
  const figures = (label: string, pattern: string, keys: (keyof NumberSummary)[]): TableRow => {
    const areWhole = summaries.every(
      (summary) => summary.n === 0 || keys.every((key) => Number.isInteger(summary[key])),
    )
    const decimals = areWhole && keys.includes('median') ? 0 : decimalsFor(everyone)
    return line(
      label,
      summaries.map((summary): Cell => {
        if (summary.n === 0) return noValue
        const values = keys.map((key) => summary[key])
        if (type === 'date') return pattern.replace(/\{(\d)\}/g, (_, k: string) => dateText(Math.floor(values[+k])))
        return { pattern, values: values.map(orNull), formats: keys.map(() => format), decimals }
      }),
    )
  }
  const middle = figures('Median (quartiles)', '{0} ({1} to {2})', ['median', 'lowerQuartile', 'upperQuartile'])
  return type === 'date'
    ? [middle, figures('Range', '{0} to {1}', ['minimum', 'maximum'])]
    : [figures('Mean (SD)', '{0} ({1})', ['mean', 'sd']), middle]
}

function variableRows(variable: Variable, columns: readonly Group[]): TableRow[] {
  const { label, type, summaries, difference, test } = variable
  const missing = summaries.map(({ n }, k) => columns[k].rows.length - n)
  const heading = {
    label: type === 'category' ? `${label}, n (%)` : label,
    difference: columns.length > 2 ? (orNull(difference) ?? noValue) : null,
    p: test && (orNull(test.p) ?? noValue),
  }
  return [
    { cells: heading, style: 'heading' },
    ...summaryLines(variable),
    ...(missing.some((count) => count > 0) ? [line('Missing', missing)] : []),
  ]
}

/** "Welch's t test for age; Pearson's chi-square test for sex and race". Empty if nothing was tested. */
export function testsUsed(variables: readonly Variable[]): string {
  const tested = variables.filter(({ test }) => test && !Number.isNaN(test.p))
  const names = [...new Set(tested.map(({ test }) => test?.name))]
  const labelsOf = (name?: string): string[] =>
    tested.filter(({ test }) => test?.name === name).map(({ label }) => label)
  return names.map((name) => `${name} for ${listed(labelsOf(name), Infinity)}`).join('; ')
}

/** `columns` are the groups, and then everyone. */
export function summaryTable(
  variables: readonly Variable[],
  columns: readonly Group[],
  groupLabel?: string,
): ResultTable {
  const tests = testsUsed(variables)
  const footnotes = [
    variables.some(({ type }) => type !== 'category') &&
      'SD, standard deviation. Quartiles are interpolated as in R (type 7); Stata, SPSS and SAS use other rules by default.',
    variables.some(({ type }) => type === 'category') && 'Percentages are of the rows that have a value.',
    columns.length > 2 &&
      `SMD, absolute standardised difference${columns.length > 3 ? ', averaged over all pairs of groups' : ''}.`,
    tests && `Tests, with no continuity correction: ${tests}.`,
  ]
  return withoutEmptyColumns({
    id: 'characteristics',
    // The range of a date is two people's own dates, and the quartiles of a tiny group give away its values.
    isSummary:
      variables.every(({ type }) => type !== 'date') && columns.every(({ rows }) => rows.length >= fewestRowsToShare),
    title: groupLabel ? `Characteristics by ${groupLabel}` : 'Characteristics of the sample',
    columns: [
      { key: 'label', label: 'Characteristic', format: 'text' },
      ...columns.map(({ label, prefix, rows }, k): TableColumn => ({
        key: `group${k}`,
        label: `${label} (n = ${grouped(rows.length)})`,
        format: 'count',
        group: prefix ? groupLabel : undefined,
      })),
      { key: 'difference', label: 'SMD', format: 'statistic' },
      { key: 'p', label: 'p', format: 'p' },
    ],
    rows: variables.flatMap((variable) => variableRows(variable, columns)),
    footnotes: [footnotes.filter(Boolean).join(' ')],
  })
}

export function differencesPlot(variables: readonly Variable[]): ForestPlot {
  return {
    kind: 'forest',
    id: 'standardized-differences',
    isSummary: true,
    title: 'Standardised differences between the groups',
    caption: 'A variable to the right of the line at 0.1 is usually taken to be out of balance.',
    axis: { label: 'Absolute standardised difference', min: 0 },
    ruleAt: 0.1,
    rows: variables
      .filter(({ difference }) => !Number.isNaN(difference))
      .sort((a, b) => b.difference - a.difference)
      .map(({ label, difference }) => ({ label, estimate: difference })),
  }
}

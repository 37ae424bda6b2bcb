import { withoutEmptyColumns } from '@shared/effects'
import { areYears, decimalsOfSpread, magnitudeOf, noValue } from '@shared/format'
import { usualLevel } from '@shared/methods/everyday/summary-choice'
import type { ForestPlot } from '@shared/plot'
import type { Cell, NumberFormat, ResultTable, TableColumn, TableRow } from '@shared/result'
import { grouped, uncapitalized } from '@shared/text'
import { dateText } from '@main/data/labels'
import { sum } from '@main/numerics/summaries'
import type { Group, NumberSummary } from './summaries'
import type { CategoryVariable, NumberVariable, Variable } from './variables'

export interface Layout {
  /** The groups, and then everyone. */
  columns: readonly Group[]
  /** Those of them that the table has. */
  shown: readonly Group[]
  groupLabel?: string
  /** A variable with one line of figures takes one line of the table. */
  isForJournal: boolean
  showsDifference: boolean
  missing: 'lines' | 'column' | 'footnote'
  /** Of a table that a survey design weights. */
  designDf?: number
  /** What stands beside a mean. */
  spread: 'sd' | 'se'
}

/** `cells` has one entry a group, and then one for everyone. */
interface Line {
  label: string
  cells: Cell[]
}

const fewestRowsToShare = 5

const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value)

function decimalsFor({ sd, lowerQuartile, upperQuartile }: NumberSummary): number | undefined {
  // A long tail must not round the median away.
  return decimalsOfSpread(Math.min(sd, upperQuartile - lowerQuartile || sd))
}

/** A standard error is far smaller than the spread, and must not be rounded to 0. */
function decimalsWithError(everyone: NumberSummary): number | undefined {
  const [usual, { meanSe = NaN }] = [decimalsFor(everyone), everyone]
  return usual === undefined || !(meanSe > 0) ? usual : Math.min(usual + 3, Math.max(usual, 1 - magnitudeOf(meanSe)))
}

function levelLines({ levels, summaries, onlyLevel }: CategoryVariable): Line[] {
  const lines = levels.map((label, k) => ({
    label,
    cells: summaries.map(({ n, counts, weights }): Cell =>
      n === 0
        ? noValue
        : { pattern: '{0} ({1})', values: [counts[k], weights[k] / sum(weights)], formats: ['count', 'percent'] },
    ),
  }))
  return onlyLevel === undefined ? lines : [lines[onlyLevel]]
}

function numberLines({ type, summaries, shown }: NumberVariable, { spread }: Layout): Line[] {
  const everyone = summaries[summaries.length - 1]
  const format: NumberFormat = areYears(everyone.minimum, everyone.maximum) ? 'year' : 'number'
  const figures = (label: string, pattern: string, keys: (keyof NumberSummary)[]): Line => {
    const areWhole = summaries.every(
      (summary) => summary.n === 0 || keys.every((key) => Number.isInteger(summary[key])),
    )
    const usual = keys.includes('meanSe') ? decimalsWithError(everyone) : decimalsFor(everyone)
    const decimals = areWhole && keys.includes('median') ? 0 : usual
    const cells = summaries.map((summary): Cell => {
      if (summary.n === 0) return noValue
      const values = keys.map((key) => summary[key] ?? NaN)
      if (type === 'date') return pattern.replace(/\{(\d)\}/g, (_, k: string) => dateText(Math.floor(values[+k])))
      return { pattern, values: values.map(orNull), formats: keys.map(() => format), decimals }
    })
    return { label, cells }
  }
  const average = (): Line =>
    spread === 'se'
      ? figures('Mean (SE)', '{0} ({1})', ['mean', 'meanSe'])
      : figures('Mean (SD)', '{0} ({1})', ['mean', 'sd'])
  if (shown === 'mean') return [average()]
  if (shown === 'range') return [figures('Median (range)', '{0} ({1} to {2})', ['median', 'minimum', 'maximum'])]
  const middle = figures('Median (quartiles)', '{0} ({1} to {2})', ['median', 'lowerQuartile', 'upperQuartile'])
  if (shown === 'median') return [middle]
  return type === 'date' ? [middle, figures('Range', '{0} to {1}', ['minimum', 'maximum'])] : [average(), middle]
}

/** What a variable is called where one line holds it: "Age, mean (SD)", "Smoker, n (%)" or "Sex: female, n (%)". */
function oneLineLabel(variable: Variable, line: Line, counts: string): string {
  const { label } = variable
  if (variable.type !== 'category') return `${label}, ${uncapitalized(line.label)}`
  // Beside 2, or beside 0 and 2, a 1 need not mean yes.
  const isYes = line.label === '1' ? usualLevel(variable.levels) === '1' : /^(y|yes|true)$/i.test(line.label)
  return isYes ? `${label}, ${counts}` : `${label}: ${line.label}, ${counts}`
}

function variableRows(variable: Variable, layout: Layout): TableRow[] {
  const { columns, isForJournal, showsDifference, missing, designDf } = layout
  const counts = designDf === undefined ? 'n (%)' : 'n (weighted %)'
  const { label, type, summaries, difference, test } = variable
  const cellsOf = ({ cells }: Line): TableRow['cells'] =>
    Object.fromEntries(cells.map((cell, k) => [columns[k].key, cell]))
  const under = (line: Line): TableRow => ({ cells: { label: line.label, ...cellsOf(line) }, indented: true })
  const gaps = summaries.map(({ n }, k) => columns[k].rows.length - n)
  const hasGaps = gaps.some((count) => count > 0)
  const beside = {
    ...(missing === 'column' && { missing: gaps[gaps.length - 1] }),
    difference: showsDifference ? (orNull(difference) ?? noValue) : null,
    p: test && (orNull(test.p) ?? noValue),
  }
  const lines = type === 'category' ? levelLines(variable) : numberLines(variable, layout)
  const last = missing === 'lines' && hasGaps ? [under({ label: 'Missing', cells: gaps })] : []
  if (type === 'category' ? variable.onlyLevel !== undefined : isForJournal && lines.length === 1)
    return [{ cells: { label: oneLineLabel(variable, lines[0], counts), ...cellsOf(lines[0]), ...beside } }, ...last]
  const heading = { label: type === 'category' ? `${label}, ${counts}` : label, ...beside }
  // Among lines that stand alone, a bold heading would seem to matter more.
  return [{ cells: heading, ...(!isForJournal && { style: 'heading' as const }) }, ...lines.map(under), ...last]
}

export function summaryTable(
  variables: readonly Variable[],
  layout: Layout,
  ofSummaries: string,
  ofTests: string,
): ResultTable {
  const footnote = [ofSummaries, ofTests].filter(Boolean).join(' ')
  const { columns, shown, groupLabel } = layout
  const rows = variables.flatMap((variable) => variableRows(variable, layout))
  const hasGaps = rows.some(({ cells }) => cells.missing)
  return withoutEmptyColumns({
    id: 'characteristics',
    // A range is two people's own values, and the quartiles of a tiny group give away its values.
    isSummary:
      variables.every((each) => each.type === 'category' || (each.type === 'number' && each.shown !== 'range')) &&
      columns.every(({ rows }) => rows.length >= fewestRowsToShare),
    title: groupLabel ? `Characteristics by ${groupLabel}` : 'Characteristics of the sample',
    columns: [
      { key: 'label', label: 'Characteristic', format: 'text' },
      ...shown.map(({ key, label, prefix, rows }): TableColumn => ({
        key,
        label: `${label} (n = ${grouped(rows.length)})`,
        format: 'count',
        group: prefix ? groupLabel : undefined,
      })),
      ...(hasGaps ? [{ key: 'missing', label: 'Missing, n', format: 'count' as const }] : []),
      { key: 'difference', label: 'SMD', format: 'statistic' },
      { key: 'p', label: 'p', format: 'p', note: ofTests },
    ],
    rows,
    footnotes: footnote ? [footnote] : [],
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

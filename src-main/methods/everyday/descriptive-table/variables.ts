import { InputError } from '@shared/errors'
import { counted, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { labelsOf } from '@main/data/labels'
import { type Labels, pickNumbers } from '@main/data/table'
import type { Vector } from '@main/numerics/matrix'
import { mean, observed, quantileOfSorted, standardDeviation, sum } from '@main/numerics/summaries'
import { fisherExactP } from '@main/models/exact-tables'
import { categoryDifference, kruskalWallisP, meanOverPairs, numberDifference, pearsonTest, welchP } from './comparisons'

export type Tests = 'none' | 'parametric' | 'nonparametric'

/** The rows behind one column of the table. */
export interface Group {
  label: string
  /** Of its statistics; empty for everyone. */
  prefix: string
  rows: Int32Array
}

/** A figure that does not exist is NaN. */
export type NumberSummary = Record<
  'n' | 'mean' | 'sd' | 'median' | 'lowerQuartile' | 'upperQuartile' | 'minimum' | 'maximum',
  number
>

interface Described {
  name: string
  label: string
  difference: number
  test?: { name: string; p: number; hasSmallCounts?: boolean }
}

/** `summaries` has one entry a group, and then one for everyone. */
export type Variable =
  | (Described & { type: 'number' | 'date'; summaries: NumberSummary[] })
  | (Described & { type: 'category'; levels: string[]; summaries: { n: number; counts: number[] }[] })

/** A longer list is nearly always an id or a number that was read as a category. */
const mostLevels = 500

function summaryOf(ascending: Vector): NumberSummary {
  const n = ascending.length
  const [minimum, lowerQuartile, median, upperQuartile, maximum] = [0, 0.25, 0.5, 0.75, 1].map((probability) =>
    n === 0 ? NaN : quantileOfSorted(ascending, probability),
  )
  // Rounding in the mean would give a constant a spread, and the spread a p-value.
  const isConstant = minimum === maximum
  const sd = n < 2 ? NaN : isConstant ? 0 : standardDeviation(ascending)
  return { n, mean: isConstant ? minimum : mean(ascending), sd, median, lowerQuartile, upperQuartile, minimum, maximum }
}

function describeNumber(
  values: Vector,
  columns: readonly Group[],
  tests: Tests,
): Pick<Described, 'difference' | 'test'> & { summaries: NumberSummary[] } {
  const sortedValues = columns.map(({ rows }) => observed(pickNumbers(values, rows)).sort())
  const summaries = sortedValues.map(summaryOf)
  const compared = summaries.slice(0, -1).filter(({ n }) => n > 0)
  const described = { summaries, difference: meanOverPairs(compared, numberDifference) }
  if (tests === 'none') return described
  const isPair = compared.length === 2
  const test =
    tests === 'parametric'
      ? { name: isPair ? "Welch's t test" : "Welch's analysis of variance", p: welchP(compared) }
      : {
          name: isPair ? 'the Wilcoxon rank-sum test' : 'the Kruskal-Wallis test',
          p: kruskalWallisP(sortedValues.slice(0, -1).filter(({ length }) => length > 0)),
        }
  return { ...described, test }
}

function categoryTest(counts: number[][], tests: Tests): Described['test'] {
  if (tests === 'none') return undefined
  const name = "Pearson's chi-square test"
  if (counts.length < 2 || counts[0].length < 2) return { name, p: NaN }
  if (tests === 'nonparametric' && counts.length === 2 && counts[0].length === 2) {
    const [[a, b], [c, d]] = counts
    return { name: "Fisher's exact test", p: fisherExactP([a, b, c, d]) }
  }
  const { p, leastExpected } = pearsonTest(counts)
  return { name, p, hasSmallCounts: leastExpected < 5 }
}

function countLevels({ codes, levels }: Labels, { rows }: Group): { n: number; counts: number[] } {
  const counts = levels.map(() => 0)
  for (const row of rows) if (codes[row] >= 0) counts[codes[row]]++
  return { n: sum(counts), counts }
}

/** `columns` are the groups, and then everyone. */
export function describeVariable(frame: Frame, name: string, columns: readonly Group[], tests: Tests): Variable {
  const column = frame.column(name)
  const named = { name, label: frame.label(name) }
  if (column.type !== 'category') {
    const { type, values, isTypeChosen } = column
    const isYesNo =
      type === 'number' && !isTypeChosen && values.every((value) => value === 0 || value === 1 || Number.isNaN(value))
    if (!isYesNo) return { ...named, type, ...describeNumber(values, columns, tests) }
  }
  const labels = labelsOf(column.type === 'category' ? column : { ...column, written: undefined })
  if (labels.levels.length > mostLevels)
    throw new InputError(
      `Column ${quoted(name)} is a category with ${counted(labels.levels.length, 'level')}, and the table lists at most ${mostLevels}. ` +
        `If it is an id, remove it; if it is a number, set its type to number; otherwise merge its levels.`,
    )
  const summaries = columns.map((group) => countLevels(labels, group))
  const compared = summaries.slice(0, -1).flatMap(({ n, counts }) => (n > 0 ? [counts] : []))
  const difference = meanOverPairs(compared, categoryDifference)
  return {
    ...named,
    type: 'category',
    levels: labels.levels,
    summaries,
    difference,
    test: categoryTest(compared, tests),
  }
}

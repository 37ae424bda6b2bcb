import type { XyPlot } from '@shared/plot'
import type { Dataset, ResultTable } from '@shared/result'
import { counted, listed } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { logSumExp } from '@main/numerics/logistic'
import { range } from '@main/numerics/matrix'
import { observed } from '@main/numerics/summaries'
import { histogram } from '@main/results/plots'
import type { ContinuousColumn, IncompleteColumns } from './incomplete-columns'
import type { EmFit } from './maximize'
import type { JointModel, Outcome } from './model'
import { PseudoRow } from './pseudo-row'

const mostPatternsShown = 30

export function patternsTable({ all }: IncompleteColumns, { y, kind }: Outcome, outcomeLabel: string): ResultTable {
  const patterns = new Map<string, { rows: number; total: number }>()
  y.forEach((outcome, row) => {
    const lacking = all.filter(({ values }) => Number.isNaN(values[row])).map(({ label }) => label)
    const label = lacking.length === 0 ? 'Nothing' : listed(lacking, all.length)
    const { rows, total } = patterns.get(label) ?? { rows: 0, total: 0 }
    patterns.set(label, { rows: rows + 1, total: total + outcome })
  })
  const rarer = patterns.size - mostPatternsShown
  return {
    id: 'missing-patterns',
    isSummary: true,
    title: 'Patterns of missing values',
    columns: [
      { key: 'label', label: 'What is missing', format: 'text' },
      { key: 'rows', label: 'Rows', format: 'count' },
      { key: 'share', label: 'Share of rows', format: 'percent' },
      kind === 'logistic' || kind === 'cox'
        ? { key: 'mean', label: `${outcomeLabel}, share`, format: 'percent' }
        : { key: 'mean', label: `${outcomeLabel}, mean`, format: 'number' },
    ],
    rows: [...patterns]
      .sort(([a, first], [b, second]) => second.rows - first.rows || (a < b ? -1 : 1))
      .slice(0, mostPatternsShown)
      .map(([label, { rows, total }]) => ({ cells: { label, rows, share: rows / y.length, mean: total / rows } })),
    footnotes: [
      'If the outcome differs much between patterns, the complete-case estimates may be biased.',
      ...(rarer > 0 ? [`${counted(rarer, 'rarer pattern is', 'rarer patterns are')} not listed.`] : []),
    ],
  }
}

export function seenValuesPlot({ name, label, values }: ContinuousColumn, position: number): XyPlot {
  return {
    kind: 'xy',
    id: position === 0 ? 'seen-values' : `seen-values/${name}`,
    title: `Known values of ${label}`,
    caption:
      'The model takes this covariate to be normal, given the others. If it is clearly skewed, use its logarithm.',
    section: 'diagnostics',
    x: { label },
    y: { label: 'Rows' },
    series: [histogram(observed(values))],
  }
}

/** What the fit says of each row's covariates, given all that is known of the row. A known value stands as it is. */
export function expectedValuesDataset(
  frame: Frame,
  { categorical, continuous }: IncompleteColumns,
  model: JointModel,
  { expansion, at }: EmFit,
): Dataset {
  const probabilities = categorical.map(({ levels }) => levels.map(() => new Float64Array(frame.n)))
  const means = continuous.map(() => new Float64Array(frame.n))
  const pseudo = new PseudoRow(model, expansion, at.point)
  for (let row = 0; row < frame.n; row++) {
    const count = pseudo.enter(row)
    // The fit passed over a row that another stood for.
    const rowLog =
      expansion.counts[row] > 0 ? at.rowLogs[row] : logSumExp(range(count).map((index) => pseudo.place(index)))
    for (let index = 0; index < count; index++) {
      const weight = Math.exp(pseudo.place(index) - rowLog)
      if (weight === 0) continue
      for (let k = 0; k < categorical.length; k++) probabilities[k][pseudo.chain.levels[k]][row] += weight
      for (let k = 0; k < continuous.length; k++) means[k][row] += weight * pseudo.numbers[k]
    }
  }
  const columns: Dataset['columns'] = [
    { name: 'Row', values: Float64Array.from(frame.table.rowNumbers) },
    ...categorical.flatMap(({ levels, values }, k) =>
      levels.map(({ label }, level) => ({
        name: `Probability of ${label}`,
        values: values.map((value, row) =>
          Number.isNaN(value) ? probabilities[k][level][row] : Number(value === level),
        ),
      })),
    ),
    ...continuous.map(({ label, values, scaling }, k) => ({
      name: `Expected ${label}`,
      values: values.map((value, row) =>
        Number.isNaN(value) ? scaling.center + scaling.scale * means[k][row] : value,
      ),
    })),
  ]
  return { id: 'expected-values', title: 'Expected values of the missing covariates', columns }
}

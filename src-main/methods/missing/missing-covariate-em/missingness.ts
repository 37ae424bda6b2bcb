import type { XyPlot } from '@shared/plot'
import type { Dataset, ResultTable } from '@shared/result'
import { counted, listed } from '@shared/text'
import type { Frame } from '@main/data/frame'
import type { Vector } from '@main/numerics/matrix'
import { normalRule } from '@main/numerics/quadrature'
import { observed } from '@main/numerics/summaries'
import { histogram } from '@main/results/plots'
import { eStep } from './e-step'
import type { ContinuousColumn, IncompleteColumns } from './incomplete-columns'
import type { JointModel, Outcome } from './model'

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
      kind === 'logistic'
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

export function seenValuesPlot({ label, values }: ContinuousColumn): XyPlot {
  return {
    kind: 'xy',
    id: 'seen-values',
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
  estimate: Vector,
  quadraturePoints: number,
): Dataset {
  const probabilities = categorical.map(({ levels }) => levels.map(() => new Float64Array(frame.n)))
  const means = new Float64Array(frame.n)
  let row = 0
  eStep(model, estimate, normalRule(quadraturePoints), {
    node: (_, t, weight) => (means[row] += weight * t),
    combination: ({ levels }, weight) => levels.forEach((level, k) => (probabilities[k][level][row] += weight)),
    row: () => row++,
  })
  const columns: Dataset['columns'] = [
    { name: 'Row', values: Float64Array.from(frame.table.rowNumbers) },
    ...categorical.flatMap(({ levels }, k) =>
      levels.map(({ label }, level) => ({ name: `Probability of ${label}`, values: probabilities[k][level] })),
    ),
  ]
  if (continuous) {
    const { label, values, scaling } = continuous
    const expected = values.map((value, each) =>
      Number.isNaN(value) ? scaling.center + scaling.scale * means[each] : value,
    )
    columns.push({ name: `Expected ${label}`, values: expected })
  }
  return { id: 'expected-values', title: 'Expected values of the missing covariates', columns }
}

import { withoutEmptyColumns } from '@shared/effects'
import { levelText } from '@shared/format'
import type { matchedGoodnessOfFit } from '@shared/methods/matched/matched-goodness-of-fit'
import type { ResultTable, TableRow } from '@shared/result'
import type { Context } from '@main/study/context'

export type FitContext = Context<typeof matchedGoodnessOfFit>

/** One line of the table of tests. */
export interface Check {
  /** The heading that it stands under. */
  subject: string
  test: string
  /** What a small p points to. */
  alarm: string
  /** Absent where the model leaves nothing to test. */
  outcome?: { statistic: number; df?: number; p: number; power?: number }
}

export const wholeModel = 'The whole model'

export function checksTable(checks: readonly Check[], level: number, footnotes: string[]): ResultTable {
  const subjects = [...new Set(checks.map(({ subject }) => subject))]
  const rowOf = ({ test, alarm, outcome }: Check): TableRow => ({
    cells: {
      label: test,
      ...outcome,
      // The degrees of freedom were solved for, and are whole but for rounding.
      df: outcome?.df && Number(outcome.df.toFixed(6)),
      reading: !outcome ? 'Nothing to test' : outcome.p < 1 - level ? alarm : 'No sign of misfit',
    },
    indented: true,
  })
  return withoutEmptyColumns({
    id: 'tests',
    isSummary: true,
    title: 'Tests of fit',
    columns: [
      { key: 'label', label: 'Test', format: 'text' },
      { key: 'statistic', label: 'Statistic', format: 'statistic' },
      { key: 'df', label: 'df', format: 'count' },
      { key: 'p', label: 'p', format: 'p' },
      { key: 'power', label: 'Power', format: 'percent' },
      { key: 'reading', label: 'Reading', format: 'text' },
    ],
    rows: subjects.flatMap((label): TableRow[] => [
      { cells: { label }, style: 'heading' },
      ...checks.filter(({ subject }) => subject === label).map(rowOf),
    ]),
    footnotes: [
      `Each test is read at the ${levelText(1 - level)} level, with no allowance for their number. No sign of misfit is not proof of fit. A statistic with df is a chi-square.`,
      ...footnotes,
    ],
  })
}

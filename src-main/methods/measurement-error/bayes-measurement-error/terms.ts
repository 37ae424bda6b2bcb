import { levelText } from '@shared/format'
import type { Interval, ResultTable } from '@shared/result'
import { summarize, type Summarized } from '@main/results/posterior'
import type { CurveDraws } from './chain'
import type { ObservedStudy } from './study'

/** One estimator's named results: a term for each exposure asked for, and a polynomial's coefficients. */
export type CurveTerms = Record<'curve' | 'errorSd' | 'outcomeSd' | 'density' | 'polynomial', Summarized[]>

export function curveTerms(study: ObservedStudy, draws: CurveDraws, isNaive: boolean, level: number): CurveTerms {
  const { exposureLabel, outcomeLabel, sampled } = study
  const termsOf = (name: Exclude<keyof CurveTerms, 'polynomial'>, words: string): Summarized[] =>
    sampled.points
      .slice(0, sampled.asked)
      .map((x, k) =>
        summarize({ term: `${name}@${x}`, label: `${words} at ${x}`, chains: draws[name][k] }, level, 'equal-tailed'),
      )
  const powers = [
    { term: '(Intercept)', label: 'Intercept' },
    { term: '(Exposure)', label: exposureLabel },
    { term: '(Exposure)^2', label: `${exposureLabel}, squared` },
  ]
  return {
    curve: termsOf('curve', `Mean ${outcomeLabel}`),
    errorSd: isNaive ? [] : termsOf('errorSd', 'SD of a reading'),
    outcomeSd: termsOf('outcomeSd', `SD of ${outcomeLabel}`),
    density: termsOf('density', 'Density'),
    polynomial: draws.polynomial.map((chains, power) => summarize({ ...powers[power], chains }, level, 'equal-tailed')),
  }
}

interface TermColumn {
  label: string
  terms: Summarized[]
}

const intervalOf = ({ posterior: { estimate, lower, upper } }: Summarized): Interval => ({ estimate, lower, upper })

/** Columns of posterior means with their limits. Each row also carries the diagnostics of its first column. */
export function posteriorTable(
  table: Pick<ResultTable, 'id' | 'title' | 'footnotes' | 'section'>,
  stub: { label: string; rows: string[] },
  given: TermColumn[],
  level: number,
): ResultTable {
  const columns = given.filter(({ terms }) => terms.length > 0)
  return {
    ...table,
    isSummary: true,
    columns: [
      { key: 'label', label: stub.label, format: 'text' },
      ...columns.map(({ label }, k) => ({
        key: `value${k}`,
        label: `${label} (${levelText(level)} CrI)`,
        format: 'number' as const,
      })),
    ],
    rows: stub.rows.map((label, row) => {
      const { rHat, essBulk, essTail, mcse } = columns[0].terms[row].posterior
      const values = Object.fromEntries(columns.map(({ terms }, k) => [`value${k}`, intervalOf(terms[row])]))
      return { cells: { label, ...values, rHat, essBulk, essTail, mcse } }
    }),
  }
}

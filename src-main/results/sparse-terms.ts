import { listed, quoted } from '@shared/text'
import type { Design } from '@main/data/design'
import { range, type Vector } from '@main/numerics/matrix'
import type { Report } from './report'
import { termLabel } from './term-labels'

/** With fewer on one side of a comparison, 95% sandwich limits cover under 92% of the time. */
const fewestUnits = 10

/** The independent units: clusters if there are any, or else matched sets, or else rows, each as often as its weight. */
interface Units {
  clusters?: ArrayLike<number>
  sets?: ArrayLike<number>
  weights?: Vector
}

/** A sandwich is blind to the variance of a term that few units inform: with one, that unit's score is 0. */
export function warnOfSparseTerms(report: Report, design: Design, { clusters, sets, weights }: Units): void {
  const units = clusters ?? sets
  const { x, n, p } = design
  const areFew = (isCounted: (row: number) => boolean): boolean => {
    const seen = new Set<number>()
    let count = 0
    for (let row = 0; row < n && count < fewestUnits; row++)
      if (isCounted(row)) count = units ? seen.add(units[row]).size : count + (weights?.[row] ?? 1)
    return count < fewestUnits
  }
  // Then the whole study is small, which has a warning of its own.
  if (areFew(() => true)) return
  // Two groups may be coded by any two numbers. Of a column's first two values, one is then the common one.
  const isNearlyConstant = (j: number): boolean => {
    let other = 0
    while (other < n - 1 && x[other * p + j] === x[j]) other++
    return [0, x[j], x[other * p + j]].some((usual) => areFew((row) => x[row * p + j] !== usual))
  }
  // A matched set informs a term only if its members differ in it.
  const rarelyVaries = (j: number, within: ArrayLike<number>): boolean => {
    const firstRows = new Map<number, number>()
    for (let row = n - 1; row >= 0; row--) firstRows.set(within[row], row)
    return areFew((row) => x[row * p + j] !== x[(firstRows.get(within[row]) ?? row) * p + j])
  }
  const sparse = design.covariates.flatMap(({ name, columns }) => {
    const own = range(p).filter((j) => design.terms[j].covariate === name)
    const isCategory = columns.every((column) => design.codings.get(column)?.kind === 'category')
    const isReferenceSparse = isCategory && areFew((row) => own.every((j) => x[row * p + j] === 0))
    return own.filter((j) => isReferenceSparse || isNearlyConstant(j) || (sets && rarelyVaries(j, sets)))
  })
  if (sparse.length === 0) return
  const labels = listed(sparse.map((j) => quoted(termLabel(design, design.terms[j]))))
  report.warn(
    'sparse-term',
    `One side of the comparison has fewer than ${fewestUnits} ${clusters ? 'clusters' : sets ? 'informative sets' : 'observations'} for ${labels}, ` +
      `so the robust standard error may be far too small. Merge levels if you can.`,
    { isSummary: true },
  )
}

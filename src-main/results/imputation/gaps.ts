import { decimalsOfSpread } from '@shared/format'
import type { Cell, ResultTable, TableRow } from '@shared/result'
import { counted, grouped, listed } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { labelsOf } from '@main/data/labels'
import { cellsOf } from '@main/data/lineage/derivation'
import { type Column, isMissing, pickNumbers, rowsWhere } from '@main/data/table'
import { observed, quantiles } from '@main/numerics/summaries'

/** Where the rows analysed lack values. */
export interface Gaps {
  rows: number
  completeRows: number
  columns: { name: string; label: string; column: Column; count: number; isAuxiliary: boolean }[]
  /** By row: whether it lacks nothing that the model uses. */
  isComplete: Uint8Array
}

/** "40%", for a sentence. A share that is not 0 or 1 never reads as one. */
export function percentText(share: number): string {
  if (share > 0 && share < 0.005) return '<1%'
  return share < 1 && share >= 0.995 ? '>99%' : `${Math.round(100 * share)}%`
}

export function gapsOf(frame: Frame, names: Record<'used' | 'shown' | 'auxiliaries', readonly string[]>): Gaps {
  const used = frame.incomplete(names.used).map((name) => frame.column(name))
  const isComplete = new Uint8Array(frame.n).map((_, row) => Number(!used.some((column) => isMissing(column, row))))
  const columns = [...new Set([...names.shown, ...names.auxiliaries])].map((name) => {
    const column = frame.column(name)
    const count = rowsWhere(frame.n, (row) => isMissing(column, row)).length
    return { name, label: frame.label(name), column, count, isAuxiliary: names.auxiliaries.includes(name) }
  })
  return { rows: frame.n, completeRows: isComplete.filter(Boolean).length, columns, isComplete }
}

const countAndShare = [
  { key: 'count', label: 'Rows', format: 'count' },
  { key: 'share', label: 'Share', format: 'percent' },
] as const

function countsTable({ rows, completeRows, columns }: Gaps): ResultTable {
  const cellsOfCount = (label: string, count: number): TableRow['cells'] => ({ label, count, share: count / rows })
  return {
    id: 'missing',
    isSummary: true,
    title: 'Missing values',
    columns: [{ key: 'label', label: 'Column', format: 'text' }, ...countAndShare],
    rows: [
      ...columns
        .filter(({ count }) => count > 0)
        .map(({ label, count, isAuxiliary }) => ({
          cells: cellsOfCount(isAuxiliary ? `${label} (not in the model)` : label, count),
        })),
      { cells: cellsOfCount('Any that the model uses', rows - completeRows), style: 'total' },
    ],
    footnotes: [`Among the ${counted(rows, 'row')} analysed.`],
  }
}

const patternsShown = 10

function patternsTable({ rows, columns }: Gaps): ResultTable {
  const incomplete = columns.filter(({ count }) => count > 0)
  const counts = new Map<string, number>()
  for (let row = 0; row < rows; row++) {
    const lacking = incomplete.flatMap(({ column, label }) => (isMissing(column, row) ? label : []))
    const pattern = lacking.length > 0 ? listed(lacking, lacking.length) : 'Nothing'
    counts.set(pattern, (counts.get(pattern) ?? 0) + 1)
  }
  const commonest = [...counts].sort(([a, first], [b, second]) => second - first || (a < b ? -1 : 1))
  const others = commonest.slice(patternsShown)
  const rest: [string, number][] =
    others.length > 0
      ? [[counted(others.length, 'other pattern'), others.reduce((total, [, count]) => total + count, 0)]]
      : []
  return {
    id: 'missing-patterns',
    title: 'Patterns of missing values',
    section: 'diagnostics',
    columns: [{ key: 'label', label: 'Missing', format: 'text' }, ...countAndShare],
    rows: [...commonest.slice(0, patternsShown), ...rest].map(([label, count]) => ({
      cells: { label, count, share: count / rows },
    })),
  }
}

const mostLevelsCompared = 20

function comparedRows(label: string, column: Column, groups: Int32Array[]): TableRow[] {
  const { codes, levels } = labelsOf(column)
  const across = (cellOf: (rows: Int32Array) => Cell): TableRow['cells'] => ({
    complete: cellOf(groups[0]),
    incomplete: cellOf(groups[1]),
  })
  if (column.type !== 'category' && levels.length > 2) {
    const format = column.type === 'date' ? 'date' : 'number'
    const [lower, upper] = quantiles(observed(cellsOf(column)), [0.25, 0.75])
    const cells = across((rows) => {
      const values = observed(pickNumbers(cellsOf(column), rows))
      if (values.length === 0) return null
      return {
        pattern: '{0} ({1} to {2})',
        values: quantiles(values, [0.5, 0.25, 0.75]),
        formats: [format, format, format],
        decimals: decimalsOfSpread(upper - lower),
      }
    })
    return [{ cells: { label, ...cells } }]
  }
  if (levels.length > mostLevelsCompared) return []
  const byLevel = levels.map((level, code): TableRow => {
    const cells = across((rows) => {
      const [count, known] = [
        rows.filter((row) => codes[row] === code).length,
        rows.filter((row) => codes[row] >= 0).length,
      ]
      return known === 0
        ? null
        : { pattern: '{0} ({1})', values: [count, count / known], formats: ['count', 'percent'] }
    })
    return { cells: { label: level, ...cells }, indented: true }
  })
  return [{ cells: { label }, style: 'heading' }, ...byLevel]
}

function comparisonTable({ rows, completeRows, columns, isComplete }: Gaps): ResultTable {
  const groups = [1, 0].map((wanted) => rowsWhere(rows, (row) => isComplete[row] === wanted))
  return {
    id: 'complete-and-incomplete',
    title: 'Complete and incomplete rows',
    section: 'diagnostics',
    columns: [
      { key: 'label', label: 'Variable', format: 'text' },
      { key: 'complete', label: `Complete (n = ${grouped(completeRows)})`, format: 'number' },
      { key: 'incomplete', label: `Incomplete (n = ${grouped(rows - completeRows)})`, format: 'number' },
    ],
    rows: columns.flatMap(({ label, column }) => comparedRows(label, column, groups)),
    footnotes: [
      'Median (quartiles) or count (share), of the observed values. The more the two differ, the more the complete rows alone may mislead.',
    ],
  }
}

export function gapTables(gaps: Gaps): ResultTable[] {
  return gaps.completeRows === gaps.rows ? [] : [countsTable(gaps), patternsTable(gaps), comparisonTable(gaps)]
}

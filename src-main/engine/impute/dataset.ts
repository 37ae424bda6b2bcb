import type { Dataset } from '@shared/result'
import { counted } from '@shared/text'
import { dateText } from '@main/data/labels'
import { cellsOf, plainName } from '@main/data/lineage/derivation'
import { columnOf, type Table } from '@main/data/table'
import { range } from '@main/numerics/matrix'
import type { Report } from '@main/results/report'
import { type Copies, copyOf } from './copies'

/** A result is held in memory and saved with its project. */
const mostCells = 5_000_000

function stacked(parts: readonly ArrayLike<number>[]): Float64Array {
  const whole = new Float64Array(parts.length * parts[0].length)
  parts.forEach((part, k) => whole.set(part, k * part.length))
  return whole
}

/** The data as observed and every copy, one under another, as `impute.column` and other programs read them. */
export function reportCopies(report: Report, copies: Copies & { kind: 'made' }): void {
  const { observed, count } = copies
  const used = observed.columns.filter(({ name }) => name === plainName(name))
  if ((count + 1) * observed.rowCount * used.length > mostCells) {
    const note = `The imputed data are not kept for saving, since they have more than ${counted(mostCells, 'cell')}.`
    report.notes.push(report.summary(note))
    return
  }
  const tables: Table[] = [observed, ...range(count).map((copy) => copyOf(copies, copy))]
  const free = (name: string): string => (used.some((column) => column.name === name) ? free(`${name}_`) : name)
  const columns: Dataset['columns'] = used.map((column) => {
    const cells = stacked(tables.map((table) => cellsOf(columnOf(table, column.name))))
    if (column.type === 'number') return { name: column.name, values: cells }
    const textOf = (cell: number): string => (column.type === 'category' ? column.levels[cell] : dateText(cell))
    return { name: column.name, values: Array.from(cells, (cell) => (Number.isNaN(cell) ? '' : textOf(cell))) }
  })
  report.datasets.push({
    id: 'imputations',
    title: 'Imputed data',
    columns: [
      { name: free('imputation'), values: stacked(tables.map((table, k) => table.rowNumbers.map(() => k))) },
      { name: free('row'), values: stacked(tables.map(({ rowNumbers }) => rowNumbers)) },
      ...columns,
    ],
  })
}

import type { StepPreview } from '@shared/data-view'
import { columnsAltered, columnsRead, type Step } from '@shared/steps/catalog'
import type { StepSummary } from '@shared/steps/definition'
import { pageOfRows, summarizeColumn } from '@main/data/describe'
import { idColumnsOf } from '@main/data/ids'
import { isCorrected } from '@main/data/steps/correct'
import { columnOf, rowsWhere, type Table } from '@main/data/table'

const [rowsShown, rowsAboveSeam, mostColumns, leastColumns] = [40, 5, 30, 6]

/** The first rows after a step: an id, the columns that it made, and those that it read. */
export function previewOf(after: Table, step: Step, summary: StepSummary): StepPreview {
  const made = new Set(summary.columns)
  const read = new Set(columnsRead(step))
  const others = (test: (name: string) => boolean): Table['columns'] => after.columns.filter(({ name }) => test(name))
  const wanted = new Set([
    ...(step.step === 'widen' || step.step === 'summarize'
      ? others((name) => step.by.includes(name))
      : idColumnsOf(after).slice(0, 1)),
    ...others((name) => made.has(name)).slice(0, mostColumns - leastColumns),
    ...others((name) => read.has(name)),
  ])
  const filling = made.size === 0 || summary.rowsAfter > summary.rowsBefore ? after.columns.slice(0, leastColumns) : []
  const columns = [...new Set([...wanted, ...filling])].slice(0, mostColumns)
  const corrected = step.step === 'correct' ? columnOf(after, step.column) : undefined
  const order = corrected
    ? rowsWhere(after.rowCount, (row) => isCorrected(corrected, row))
    : step.step === 'append'
      ? rowsWhere(after.rowCount, (row) => row >= summary.rowsBefore - rowsAboveSeam)
      : undefined
  const window = {
    firstRow: 0,
    rowCount: Math.min(rowsShown, order?.length ?? Infinity),
    firstColumn: 0,
    columnCount: mostColumns,
  }
  const isOneColumn = summary.rowsAfter === summary.rowsBefore && made.size === 1 && !corrected
  const [described] = step.step === 'follow-up' || isOneColumn ? [...columnsAltered(step), ...summary.columns] : []
  return {
    summary,
    columns: columns.map(({ name }) => ({ name, isNew: made.has(name) })),
    page: pageOfRows({ ...after, columns }, window, order),
    distribution: described === undefined ? undefined : summarizeColumn(after, described),
  }
}

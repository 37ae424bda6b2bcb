import type { Mark } from '@shared/data-check'
import { millisecondsInDay } from '@main/data/calendar'
import { idColumnsOf } from '@main/data/ids'
import type { Column, Table } from '@main/data/table'
import { dateMarks } from './dates'
import { duplicateMarks } from './duplicates'
import { levelMarks } from './levels'
import { serialMarks } from './serials'
import { timeMarks } from './times'
import { codeMarks, onlyYesMarks, strayMarks } from './values'

/** A step leaves most columns as they were, and those need no second look. */
const marksOfColumn = new WeakMap<Column, Mark[]>()

/** What deserves a look in a table, each with the steps that would mend it. `today` is in days since 1970. */
export function checkData(table: Table, today: number = Math.floor(Date.now() / millisecondsInDay)): Mark[] {
  const ids = new Set(idColumnsOf(table))
  const ofColumns = table.columns.flatMap((column) => {
    if (ids.has(column)) return []
    const marks = marksOfColumn.get(column) ?? [
      ...strayMarks(table, column),
      ...codeMarks(column),
      ...onlyYesMarks(table, column),
      ...levelMarks(column),
    ]
    marksOfColumn.set(column, marks)
    return marks
  })
  return [
    ...duplicateMarks(table),
    ...ofColumns,
    ...serialMarks(table, ids),
    ...timeMarks(table),
    ...dateMarks(table, today),
  ]
}

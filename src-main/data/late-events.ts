import { InputError } from '@shared/errors'
import type { Warning } from '@shared/result'
import { counted } from '@shared/text'
import { binaryOf } from './binary'
import { labelOf } from './coding'
import { type Column, rowsWhere, type Table } from './table'

/** Undefined for a column that is no yes or no, such as a count. */
function eventsIn(table: Table, column: Column): ReturnType<typeof binaryOf> | undefined {
  try {
    return binaryOf(table, column, true)
  } catch (error) {
    if (error instanceof InputError) return undefined
    throw error
  }
}

/** An event column made from the cause of death does not know that follow-up was closed before some of those deaths. */
export function lateEvents(table: Table, time: Column, event: Column): { warning: Warning; level: string } | undefined {
  const closing = time.notes?.find(({ kind, isInherited }) => kind === 'cut-short' && !isInherited)
  const events = closing && eventsIn(table, event)
  if (!events) return undefined
  const late = rowsWhere(table.rowCount, (row) => events.values[row] === 1 && closing.cells?.[row] === 1)
  if (late.length === 0) return undefined
  const message =
    `${labelOf(event)} marks an event in ${counted(late.length, 'row')} whose follow-up was cut at the end of the study, ` +
    `${closing.text}. Such events probably came later, but are counted as if they fell on that day.`
  return { warning: { code: 'events-after-end', severity: 'caution', message }, level: events.eventLevel }
}

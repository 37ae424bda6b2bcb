import { type Decision, distinctDecisions } from '@shared/decision'
import type { ColumnNote, Table } from './table'

/** As a note, a decision about a column passes to whatever is made from that column. */
export const noteOfDecision = (decision: Decision): ColumnNote => ({
  kind: 'decision',
  text: decision.summary,
  detail: JSON.stringify([decision.file, decision.evidence]),
  decision,
})

/** Those about the table's rows, about the columns that it still has or was filtered by, and about their sources. */
export function decisionsOf({ columns, notes }: Table): Decision[] {
  const ofColumns = [...(notes?.columns ?? []), ...columns.flatMap((column) => column.notes ?? [])]
  const all = [...(notes?.decisions ?? []), ...ofColumns.flatMap(({ decision }) => decision ?? [])]
  return distinctDecisions(all)
}

const lastNamed = new WeakMap<Table, { file: string; named: Table }>()

/** A second table, whose decisions say that they are its own. It is the same object each time, for the cache of steps. */
export function withFileNamed(table: Table, file: string): Table {
  const last = lastNamed.get(table)
  if (last?.file === file) return last.named
  const inFile = (decision: Decision): Decision => ({ file, ...decision })
  const columns = table.columns.map((column) =>
    column.notes
      ? {
          ...column,
          notes: column.notes.map((note) =>
            note.decision ? { ...note, ...noteOfDecision(inFile(note.decision)) } : note,
          ),
        }
      : column,
  )
  const named = { ...table, columns, notes: { ...table.notes, decisions: table.notes?.decisions?.map(inFile) } }
  lastNamed.set(table, { file, named })
  return named
}

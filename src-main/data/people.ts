import { groupsOf } from './groups'
import type { Column, Table } from './table'

const counts = new WeakMap<Column, number>()

/** How many people the table holds, if it knows their id. A row without an id counts as a person of its own. */
export function peopleIn({ columns, person }: Table): number | undefined {
  const column = person === undefined ? undefined : columns.find(({ name }) => name === person)
  if (!column) return undefined
  if (!counts.has(column)) {
    const { codes, count } = groupsOf([column])
    counts.set(column, count + codes.filter((code) => code < 0).length)
  }
  return counts.get(column)
}

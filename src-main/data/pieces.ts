import { identitiesOf } from './groups'
import { columnOf, type SplitRecord, type Table } from './table'

/** The split, if the table's rows are still its pieces and not sets drawn from them. */
export const piecesOf = ({ split, draw }: Table): SplitRecord | undefined => (draw ? undefined : split)

/** Whether the column says the same in every piece of a row, because it owes nothing to the split. */
export const isUnsplit = ({ split }: Table, name: string): boolean => split?.unsplit.includes(name) ?? false

/** After a step that kept the rows: what it made from unsplit columns alone is unsplit too. */
export function withUnsplitTracked(table: Table, read: readonly string[], made: readonly string[]): Table {
  const { split } = table
  if (!split || made.length === 0 || read.length === 0 || !read.every((name) => isUnsplit(table, name))) return table
  return { ...table, split: { ...split, unsplit: [...split.unsplit, ...made] } }
}

/**
 * For an unsplit column, 1 in the first piece of each row and 0 in the others. Its quantiles and standard deviation
 * must not count a person again for each piece.
 */
export function firstPieces(table: Table, name: string): Float64Array | undefined {
  const { rowNumbers, person } = table
  if (!piecesOf(table) || !isUnsplit(table, name) || person === undefined) return undefined
  const people = identitiesOf(columnOf(table, person))
  return people.map((each, row) => Number(each !== people[row - 1] || rowNumbers[row] !== rowNumbers[row - 1]))
}

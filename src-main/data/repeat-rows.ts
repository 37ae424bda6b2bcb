import { type Column, pickIntegers, pickNoteRows, pickNumbers } from './table'

/** The property is worked out when it is first read. Spreading the object, or sending it to a thread, reads it. */
function withLazy<Holder extends object, Key extends keyof Holder>(
  holder: Holder,
  key: Key,
  make: () => Holder[Key],
): Holder {
  let value: Holder[Key] | undefined
  return Object.defineProperty(holder, key, { enumerable: true, get: () => (value ??= make()) })
}

/** Whether the column's values are copied on demand, so that measuring them would copy them. */
export const isCopiedOnDemand = (column: Column): boolean =>
  Object.getOwnPropertyDescriptor(column, column.type === 'category' ? 'codes' : 'values')?.get !== undefined

/**
 * The columns at the given rows, which may repeat. A column is copied only once its values are used: most of a wide
 * table never are. What was done to a cell is marked in its first copy alone, so that it is counted once.
 */
export function repeatedColumns(columns: readonly Column[], rowCount: number, rows: Int32Array): Column[] {
  const isSeen = new Uint8Array(rowCount)
  const firstCopies = columns.some(({ notes }) => notes?.some(({ cells }) => cells))
    ? rows.map((row) => (isSeen[row] ? -1 : ((isSeen[row] = 1), row)))
    : rows
  return columns.map((column) => {
    const notes = column.notes && { notes: pickNoteRows(column.notes, firstCopies) }
    if (column.type === 'category')
      return withLazy({ ...column, ...notes }, 'codes', () => pickIntegers(column.codes, rows))
    const { written } = column
    const text = written && { written: withLazy({ ...written }, 'codes', () => pickIntegers(written.codes, rows)) }
    return withLazy({ ...column, ...notes, ...text }, 'values', () => pickNumbers(column.values, rows))
  })
}

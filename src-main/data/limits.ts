import { InputError } from '@shared/errors'
import { counted, grouped } from '@shared/text'

export const tableLimits = { rows: 5_000_000, columns: 50_000, cells: 200_000_000 } as const

export const mostRows = (columns: number): number => Math.min(tableLimits.rows, Math.floor(tableLimits.cells / columns))

/** Called before anything of that size is allocated. */
export function checkSize(rows: number, columns: number): void {
  const most = tableLimits
  if (rows <= most.rows && columns <= most.columns && rows * columns <= most.cells) return
  throw new InputError(
    `The table has ${counted(rows, 'row')} and ${counted(columns, 'column')}. The limits are ${counted(most.rows, 'row')}, ` +
      `${counted(most.columns, 'column')} and ${grouped(most.cells)} cells. Save only the rows and columns that you need.`,
  )
}

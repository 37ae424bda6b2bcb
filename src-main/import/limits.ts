import { tableLimits } from '@main/data/limits'

export { checkSize } from '@main/data/limits'

export const limits = { ...tableLimits, workbookCells: 10_000_000, unpackedBytes: 300 * 2 ** 20 } as const

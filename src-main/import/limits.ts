import { InputError } from '@shared/errors'
import { grouped } from '@shared/text'
import { tableLimits } from '@main/data/limits'

export { checkSize } from '@main/data/limits'

export const limits = {
  ...tableLimits,
  workbookCells: 10_000_000,
  /** Of what is held whole in memory once it is unpacked. */
  unpackedBytes: 300 * 2 ** 20,
  /** Of the sheets of an .xlsx file, which pass through memory in pieces. */
  streamedBytes: 2000 * 2 ** 20,
} as const

export function unpacksTooLarge(advice: string, limit: number = limits.unpackedBytes): InputError {
  return new InputError(`It unpacks to more than the limit of ${grouped(limit / 2 ** 20)} MB. ${advice}`)
}

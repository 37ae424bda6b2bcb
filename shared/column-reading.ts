import * as z from 'zod'

/** The settings that settle a guess about one column. They may stand under `columns` or under `read.columns`. */
export const columnReadingShape = {
  /** Levels that differ only by letter case, letter width or a closing full stop are one. */
  mergeSpellings: z.boolean().optional(),
  /** The texts NA, N/A and NaN mean missing. */
  naIsMissing: z.boolean().optional(),
  /** 12% is 0.12, and not 12. */
  percentAsShare: z.boolean().optional(),
  /** With `both`, a point and a comma are each a decimal mark. */
  decimal: z.enum(['.', ',', 'both']).optional(),
  dateOrder: z.enum(['dmy', 'mdy', 'ymd']).optional(),
  /** The first of the hundred years in which two-digit years lie. */
  century: z.int().min(1000).max(2100).optional(),
  /** Numbers are a spreadsheet's serial dates, in its 1900 or its 1904 system. */
  serialDates: z.literal([1900, 1904]).optional(),
  type: z.enum(['number', 'category', 'date']).optional(),
}
export type ColumnReading = z.infer<z.ZodObject<typeof columnReadingShape>>

export function describeReading(reading: ColumnReading): string[] {
  const { mergeSpellings, naIsMissing, percentAsShare, decimal, dateOrder, century, serialDates } = reading
  const either = (choice: boolean | undefined, yes: string, no: string): string | false =>
    choice !== undefined && (choice ? yes : no)
  return [
    either(mergeSpellings, 'spellings merged', 'spellings kept apart'),
    either(naIsMissing, 'NA is missing', 'NA is a level'),
    either(percentAsShare, 'percentages as shares', 'percentages as written'),
    decimal && { '.': 'decimal point', ',': 'decimal comma', both: 'decimal point or comma' }[decimal],
    dateOrder && { dmy: 'day first', mdy: 'month first', ymd: 'year first' }[dateOrder],
    century && `two-digit years from ${century} to ${century + 99}`,
    serialDates && `serial dates of the ${serialDates} system`,
  ].filter((part) => typeof part === 'string')
}

import * as z from 'zod'
import { columnReadingShape, describeReading } from './column-reading'
import { strictObject } from './schema'

const rowNumber = z.int().min(1)

/** How a file is read. Whatever is left out is detected. */
export const readSettingsSchema = strictObject({
  /** Which file of a zip. */
  file: z.string().optional(),
  sheet: z.union([z.string(), z.int().min(1)]).optional(),
  headerRow: rowNumber.optional(),
  /** The first and the last row of data, by the file's own numbers. */
  firstRow: rowNumber.optional(),
  lastRow: rowNumber.optional(),
  separator: z.string().length(1).optional(),
  decimal: z.enum(['.', ',']).optional(),
  encoding: z.string().optional(),
  dateOrder: z.enum(['dmy', 'mdy', 'ymd']).optional(),
  joinHeaderRows: z.boolean().optional(),
  skipLabelRows: z.boolean().optional(),
  skipRepeatedNames: z.boolean().optional(),
  skipTotals: z.boolean().optional(),
  /** Rows that are headed like totals, but do not add up. */
  skipUnprovenTotals: z.boolean().optional(),
  skipNotes: z.boolean().optional(),
  columns: z.record(z.string(), strictObject(columnReadingShape)).optional(),
})
export type ReadSettings = z.infer<typeof readSettingsSchema>

const labels: Record<Exclude<keyof ReadSettings, 'columns'>, string> = {
  file: 'File in the zip',
  sheet: 'Sheet',
  headerRow: 'Header row',
  firstRow: 'First row',
  lastRow: 'Last row',
  separator: 'Separator',
  decimal: 'Decimal mark',
  encoding: 'Encoding',
  dateOrder: 'Date order',
  joinHeaderRows: 'Join two rows of names',
  skipLabelRows: 'Skip units or labels',
  skipRepeatedNames: 'Skip repeated names',
  skipTotals: 'Skip totals',
  skipUnprovenTotals: 'Skip possible totals',
  skipNotes: 'Skip notes',
}

/** For a result's list of settings. */
export function describeRead({ columns = {}, ...read }: ReadSettings): { label: string; value: string }[] {
  const words: Record<string, string> = { '\t': 'Tab', true: 'Yes', false: 'No' }
  const ofFile = Object.entries(read).flatMap(([key, value]) =>
    value === undefined
      ? []
      : { label: labels[key as keyof typeof labels], value: words[String(value)] ?? String(value) },
  )
  const ofColumns = Object.entries(columns).flatMap(([name, reading]) => {
    const parts = [...(reading.type ? [`read as a ${reading.type}`] : []), ...describeReading(reading)]
    return parts.length > 0 ? { label: 'Reading', value: `${name}: ${parts.join('; ')}` } : []
  })
  return [...ofFile, ...ofColumns]
}

/** The settings with the one at `path` changed, or taken out if `value` is undefined. */
export function withReadSetting(read: ReadSettings, path: readonly string[], value: unknown): ReadSettings {
  const changed = (
    record: Record<string, unknown>,
    [key, ...rest]: readonly string[],
  ): Record<string, unknown> | undefined => {
    const inner = Object.hasOwn(record, key) ? (record[key] as Record<string, unknown>) : {}
    const entries = Object.entries({ ...record, [key]: rest.length > 0 ? changed(inner, rest) : value })
    const given = entries.filter(([, each]) => each !== undefined)
    return given.length > 0 ? Object.fromEntries(given) : undefined
  }
  return changed(read, path) ?? {}
}

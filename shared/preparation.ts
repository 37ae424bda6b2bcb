import * as z from 'zod'
import { strictObject } from './schema'

export { type ColumnSettings, columnSettingsSchema, type ColumnType, columnTypes } from './column-settings'
export { type Step, type StepOf, stepSchema } from './steps/catalog'

/** How a file is read. Whatever is left out is detected. */
export const readSettingsSchema = strictObject({
  sheet: z.union([z.string(), z.int().min(1)]).optional(),
  headerRow: z.int().min(1).optional(),
  separator: z.string().length(1).optional(),
  decimal: z.enum(['.', ',']).optional(),
  encoding: z.string().optional(),
  dateOrder: z.enum(['dmy', 'mdy', 'ymd']).optional(),
})
export type ReadSettings = z.infer<typeof readSettingsSchema>

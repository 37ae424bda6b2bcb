import * as z from 'zod'
import type { ResultTable } from '@shared/result'

/** All that can be told of a kind of step without the data. What it does is in `src-main/data/steps`. */
export interface StepDefinition<Schema extends z.ZodType, Step = z.infer<Schema>> {
  schema: Schema
  /** Its name in a menu. */
  title: string
  /** The step in one line. */
  describe(step: Step): string
  /** The columns of its own table that it names. */
  reads(step: Step): string[]
  /** It also compares the columns that it does not name. */
  readsAll?(step: Step): boolean
  /** The new columns, as far as their names do not depend on the data. */
  makes?(step: Step): string[]
  /** The columns whose values or settings it alters. */
  alters?(step: Step): string[]
  /** The columns that it replaces, once all their settings have been applied. */
  spends?(step: Step): string[]
  /** The further table that it reads, and the columns that it needs there. Without `columns` it may bring any. */
  source?(step: Step): { table: string; keys: string[]; columns?: string[] }
  /** It adds, drops or regroups rows, so every later analysis depends on it. */
  changesRows?(step: Step): boolean
}

export const defineStep = <Schema extends z.ZodType>(definition: StepDefinition<Schema>): StepDefinition<Schema> =>
  definition

export const nameSchema = z.string().min(1)

/** The names that were given. */
export const named = (...names: (string | null | undefined)[]): string[] => names.flatMap((name) => name ?? [])

/** One thing that a step did, dropped or could not match. */
export interface Finding {
  /** A whole sentence. */
  text: string
  /** It deserves a look before the step is accepted. */
  isCaution?: boolean
  /** How many rows it is about. `rows` lists the first few hundred. */
  count?: number
  /** `row` is the row's number in its file, such as `12` or `12 of "Lab"`; `value` is its key, if the step has one. */
  rows?: { row: string; value?: string }[]
}

/** What a step did to a table, for its dialog and the list of steps. */
export interface StepSummary {
  rowsBefore: number
  rowsAfter: number
  /** The columns that it made or altered. */
  columns: string[]
  findings: Finding[]
  /** What a sentence cannot show. */
  tables?: ResultTable[]
}

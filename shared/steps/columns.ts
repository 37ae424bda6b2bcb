import * as z from 'zod'
import { asList } from '@shared/as-list'
import { cellValueSchema, columnSettingsSchema, describeSettings } from '@shared/column-settings'
import { columnsInFormula } from '@shared/formula'
import { strictObject } from '@shared/schema'
import { listed, quoted } from '@shared/text'
import { defineStep, named, nameSchema as name } from './definition'

export const column = defineStep({
  schema: strictObject({ step: z.literal('column'), column: name, settings: columnSettingsSchema }),
  title: 'Column settings',
  describe: (step) => `${step.column}: ${describeSettings(step.settings)}`,
  reads: (step) => [step.column],
  alters: (step) => [step.column],
})

export const merge = defineStep({
  schema: strictObject({ step: z.literal('merge'), column: name, levels: z.array(z.string()).min(1), into: name }),
  title: 'Merge levels',
  describe: (step) => `${step.column}: ${listed(step.levels, 20)} merged into ${step.into}`,
  reads: (step) => [step.column],
  alters: (step) => [step.column],
})

/** In a correction's `where`: the row's number in its file and, for an appended row, the table that it came from. */
export const rowKey = '(Row)'
export const tableKey = '(Table)'

const cellWords = (value: unknown): string => (value === null || value === '' ? 'an empty cell' : quoted(String(value)))

export const correct = defineStep({
  schema: strictObject({
    step: z.literal('correct'),
    column: name,
    where: z
      .record(z.string(), cellValueSchema)
      .refine((where) => Object.keys(where).length > 0, `Give a key column's value, or {"${rowKey}": N}.`),
    was: cellValueSchema.nullable(),
    value: cellValueSchema.nullable(),
    reason: z.string().optional(),
  }),
  title: 'Correct a cell',
  describe: ({ column, where, was, value, reason }) => {
    const place = Object.entries(where).map(([key, wanted]) =>
      key === rowKey ? `row ${wanted}` : `${key === tableKey ? 'table' : key} ${wanted}`,
    )
    return `${column}, ${place.join(', ')}: ${cellWords(was)} corrected to ${cellWords(value)}${reason ? ` (${reason})` : ''}`
  },
  reads: (step) => [step.column, ...Object.keys(step.where).filter((key) => key !== rowKey && key !== tableKey)],
  alters: (step) => [step.column],
})

export const cut = defineStep({
  schema: strictObject({
    step: z.literal('cut'),
    column: name,
    name,
    /** A number of equally large groups, or the points to cut at. A point opens the group above it. */
    at: z.union([z.int().min(2).max(100), z.array(z.number()).min(1)]),
    /** A formula for the rows whose quantiles are taken. */
    among: z.string().optional(),
    /** Quantiles are written with as few digits as leave everybody in the same group. */
    rounded: z.boolean().optional(),
  }),
  title: 'Cut a number into groups',
  describe: ({ name, column, at, among }) =>
    `${name} = ${column} cut ${typeof at === 'number' ? `into ${at} equal groups` : `at ${at.join(', ')}`}` +
    (among ? `, among the rows where ${among}` : ''),
  reads: (step) => [step.column, ...columnsInFormula(step.among ?? '')],
  makes: (step) => [step.name],
})

export const followUp = defineStep({
  schema: strictObject({
    step: z.literal('follow-up'),
    name,
    from: name,
    to: z.union([name, z.array(name).min(1)], { error: 'Give a column name or a list of names.' }),
    unit: z.enum(['days', 'weeks', 'months', 'years']),
    /** The end of the study, as year-month-day. */
    until: z.string().optional(),
    eventName: name.optional(),
    eventDate: name.optional(),
    /** A further column, of the date on which follow-up ends. */
    endName: name.optional(),
  }),
  title: 'Follow-up from dates',
  describe: ({ name, unit, from, to, until, eventName, eventDate, endName }) => {
    const ends = [...new Set(named(...asList(to), eventDate, until))]
    const event = eventName ? `; ${eventName} = 1 if it ends at ${eventDate}` : ''
    return `${name} = ${unit} from ${from} to ${ends.length > 1 ? 'the earliest of ' : ''}${listed(ends)}${event}${endName ? `; ${endName} is the date of that end` : ''}`
  },
  reads: (step) => named(step.from, ...asList(step.to), step.eventDate),
  makes: (step) => named(step.name, step.eventName, step.endName),
})

export const derive = defineStep({
  schema: strictObject({ step: z.literal('derive'), name, formula: z.string() }),
  title: 'Compute a column',
  describe: (step) => `${step.name} = ${step.formula}`,
  reads: (step) => columnsInFormula(step.formula),
  makes: (step) => [step.name],
})

export const combine = defineStep({
  schema: strictObject({ step: z.literal('combine'), name, columns: z.array(name).min(2) }),
  title: 'Combine columns into sets',
  describe: (step) => `${step.name} = combinations of ${listed(step.columns, 20)}`,
  reads: (step) => step.columns,
  makes: (step) => [step.name],
})

export const indicator = defineStep({
  schema: strictObject({
    step: z.literal('indicator'),
    name,
    column: name,
    levels: z.array(cellValueSchema).min(1),
    blank: z.enum(['missing', 'no']).optional(),
  }),
  title: 'Make a yes/no column from levels',
  describe: ({ name, column, levels, blank }) =>
    `${name} = 1 if ${column} is ${listed(levels.map(String), 20, 'or')}, otherwise 0${blank === 'no' ? ', also where it is blank' : ''}`,
  reads: (step) => [step.column],
  makes: (step) => [step.name],
})

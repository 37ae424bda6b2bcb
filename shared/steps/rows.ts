import * as z from 'zod'
import { columnsInFormula } from '@shared/formula'
import { strictObject } from '@shared/schema'
import { listed } from '@shared/text'
import { defineStep, named, nameSchema as name } from './definition'

const always = (): boolean => true
const levelSchema = z.union([name, z.number()])

export const filter = defineStep({
  schema: strictObject({
    step: z.literal('filter'),
    formula: z.string(),
    /** Why the other rows are left out. */
    reason: z.string().optional(),
  }),
  title: 'Leave out some rows',
  describe: ({ formula, reason }) => `Keep rows where ${formula}${reason ? ` (left out: ${reason})` : ''}`,
  reads: (step) => columnsInFormula(step.formula),
  changesRows: always,
})

export const distinct = defineStep({
  schema: strictObject({
    step: z.literal('distinct'),
    by: z.array(name).min(1).optional(),
    orderBy: name.optional(),
    keep: z.enum(['first', 'last']).optional(),
  }),
  title: 'Keep one row for each',
  describe: ({ by, orderBy, keep = 'first' }) =>
    `Keep the ${keep} ${by ? `row for each ${listed(by)}` : 'of identical rows'}${orderBy ? `, by ${orderBy}` : ''}`,
  reads: ({ by = [], orderBy }) => named(...by, orderBy),
  readsAll: ({ by }) => by === undefined,
  changesRows: always,
})

/** A join's keys, each as its name in this table and in the other. */
export const keyPairs = (by: readonly (string | [string, string])[]): [here: string, there: string][] =>
  by.map((key) => (typeof key === 'string' ? [key, key] : key))

/** What a joined column is called if its own name is taken. */
export const joinedName = (column: string, table: string): string => `${column} (${table})`

/** How far two ids may differ in writing and still be one. */
export const idSpellings = {
  exact: 'as they are written',
  loose: 'ignoring spaces, signs and leading zeros',
  digits: 'by their digits alone',
} as const
export type IdSpelling = keyof typeof idSpellings

export const join = defineStep({
  schema: strictObject({
    step: z.literal('join'),
    table: name,
    by: z.array(z.union([name, z.tuple([name, name])], { error: 'Give a name, or a pair of names.' })).min(1),
    columns: z.array(name).optional(),
    keep: z.enum(['all', 'matched']).optional(),
    spelling: z.enum(['exact', 'loose', 'digits']).optional(),
  }),
  title: 'Add columns from another table',
  describe: ({ table, by, columns, keep, spelling = 'exact' }) => {
    const keys = keyPairs(by).map(([here, there]) => (here === there ? here : `${here} = ${there}`))
    const what = columns?.length ? `${listed(columns)} of ${table}` : table
    return `Join ${what} by ${listed(keys)}${spelling === 'exact' ? '' : `, ${idSpellings[spelling]}`}${keep === 'matched' ? ', keeping only rows that match' : ''}`
  },
  reads: ({ by }) => keyPairs(by).map(([here]) => here),
  source: ({ table, by, columns }) => ({ table, keys: keyPairs(by).map(([, there]) => there), columns }),
  changesRows: ({ keep }) => keep === 'matched',
})

export const append = defineStep({
  schema: strictObject({
    step: z.literal('append'),
    table: name,
    /** A column that says where a row came from, and its values for these rows and for the added ones. */
    name: name.optional(),
    levels: z.array(levelSchema).length(2).optional(),
  }),
  title: 'Add rows from another table',
  describe: ({ table, name, levels }) =>
    `Add the rows of ${table}${name ? `; ${name} says ${levels?.join(' or ') ?? 'where a row came from'}` : ''}`,
  reads: () => [],
  makes: (step) => named(step.name),
  source: ({ table }) => ({ table, keys: [] }),
  changesRows: always,
})

export const lengthen = defineStep({
  schema: strictObject({
    step: z.literal('lengthen'),
    name,
    levels: z.array(levelSchema).min(2),
    /** For each new column, its source at each level; `null` where that level has none. */
    columns: z
      .record(name, z.array(name.nullable()))
      .refine((columns) => Object.keys(columns).length > 0, 'Give at least one group of columns.'),
    rowName: name.optional(),
  }),
  title: 'Turn columns into rows',
  describe: ({ name, levels, columns, rowName }) =>
    `One row for each ${name} (${listed(levels)}), with ${listed(Object.keys(columns))}` +
    (rowName ? `; ${rowName} numbers the old rows` : ''),
  reads: ({ columns }) => named(...Object.values(columns).flat()),
  makes: (step) => named(step.rowName, step.name, ...Object.keys(step.columns)),
  changesRows: always,
})

export const widen = defineStep({
  schema: strictObject({
    step: z.literal('widen'),
    by: z.array(name).min(1),
    from: name,
    columns: z.array(name).min(1),
  }),
  title: 'Turn rows into columns',
  describe: ({ by, from, columns }) => `One row for each ${listed(by)}, with ${listed(columns)} at each ${from}`,
  reads: ({ by, from, columns }) => [...by, from, ...columns],
  changesRows: always,
})

export const statisticWords = {
  count: 'count',
  sum: 'sum',
  mean: 'mean',
  sd: 'standard deviation',
  median: 'median',
  min: 'least',
  max: 'greatest',
  first: 'first',
  last: 'last',
} as const
export type Statistic = keyof typeof statisticWords

export const summarize = defineStep({
  schema: strictObject({
    step: z.literal('summarize'),
    by: z.array(name).min(1),
    columns: z
      .array(
        strictObject({ name, column: name.optional(), statistic: z.enum(Object.keys(statisticWords) as Statistic[]) }),
      )
      .min(1),
    orderBy: name.optional(),
    keepRows: z.boolean().optional(),
  }),
  title: 'Summarise groups of rows',
  describe: ({ by, columns, orderBy, keepRows }) => {
    const made = columns.map(
      ({ name, column, statistic }) => `${name} = ${statisticWords[statistic]} of ${column ?? 'rows'}`,
    )
    return `${keepRows ? 'Within' : 'One row for'} each ${listed(by)}${orderBy ? `, in order of ${orderBy}` : ''}: ${listed(made, 20)}`
  },
  reads: ({ by, columns, orderBy }) => named(...by, ...columns.map(({ column }) => column), orderBy),
  makes: ({ columns }) => columns.map(({ name }) => name),
  changesRows: ({ keepRows }) => !keepRows,
})

import * as z from 'zod'
import { asList } from '@shared/as-list'
import { strictObject } from '@shared/schema'
import { listed } from '@shared/text'
import { defineStep, named, nameSchema as name } from './definition'

const splitSchema = strictObject({
  step: z.literal('split-follow-up'),
  from: name.optional(),
  to: name,
  event: z.union([name, z.array(name).min(1)], { error: 'Give a column name or a list of names.' }),
  id: name.optional(),
  /** Where the new times are 0. */
  origin: name.optional(),
  unit: z.enum(['days', 'weeks', 'months', 'years']).optional(),
  bands: z
    .array(
      strictObject({
        name,
        at: z.array(z.union([z.number(), name], { error: 'Give a number, or a date such as "1995-07-01".' })).min(1),
        since: name.optional(),
        atEntry: name.optional(),
      }),
    )
    .optional(),
  changes: z.array(strictObject({ name, at: name, lag: z.number().min(0).optional() })).optional(),
  names: strictObject({
    start: name.optional(),
    stop: name.optional(),
    personTime: name.optional(),
    person: name.optional(),
  }).optional(),
})
export type SplitStep = z.infer<typeof splitSchema>
export type Band = NonNullable<SplitStep['bands']>[number]
export type Change = NonNullable<SplitStep['changes']>[number]

export type PieceNames = Record<'start' | 'stop' | 'personTime' | 'person', string>

export const pieceNamesOf = ({ names }: Pick<SplitStep, 'names'>): PieceNames => ({
  start: names?.start ?? 'start',
  stop: names?.stop ?? 'stop',
  personTime: names?.personTime ?? 'personTime',
  person: names?.person ?? 'person',
})

export const splitFollowUp = defineStep({
  schema: splitSchema,
  title: 'Split follow-up',
  describe: ({ from = '0', to, bands = [], changes = [] }) => {
    const cuts = [
      ...bands.map(({ name, at }) => `${name} at ${listed(at, 6)}`),
      ...changes.map(({ name, at, lag }) => `${name} from ${at}${lag ? ` + ${lag}` : ''}`),
    ]
    return `Split follow-up from ${from} to ${to}${cuts.length > 0 ? `: ${cuts.join('; ')}` : ''}`
  },
  reads: ({ from, to, event, id, origin, bands = [], changes = [] }) => [
    ...named(from, to, ...asList(event), id, origin),
    ...bands.flatMap(({ since, atEntry }) => named(since, atEntry)),
    ...changes.map(({ at }) => at),
  ],
  makes: (step) => [
    ...Object.values(pieceNamesOf(step)),
    ...[...(step.bands ?? []), ...(step.changes ?? [])].map(({ name }) => name),
  ],
  alters: ({ event }) => asList(event),
  spends: ({ event }) => asList(event),
  changesRows: () => true,
})

const drawSchema = strictObject({
  step: z.literal('draw-controls'),
  sampling: z.enum(['risk-set', 'non-cases']).optional(),
  event: name,
  from: name.optional(),
  to: name.optional(),
  /** People are compared at the same time since this column. */
  origin: name.optional(),
  id: name.optional(),
  match: z.array(name).optional(),
  /** The largest difference from the case, by column; days for dates. */
  within: z.record(name, z.number().min(0)).optional(),
  controls: z
    .union([z.int().min(1).max(100), z.literal('all')], { error: 'Give a whole number from 1 to 100, or "all".' })
    .optional(),
  reuse: z.boolean().optional(),
  tooFew: z.enum(['keep', 'drop']).optional(),
  /** The case's value of this column is given to its whole set. */
  index: name.optional(),
  seed: z.int().optional(),
  names: strictObject({
    matchedSet: name.optional(),
    isCase: name.optional(),
    person: name.optional(),
    indexDate: name.optional(),
    indexTime: name.optional(),
  }).optional(),
})
export type DrawStep = z.infer<typeof drawSchema>

export const drawDefaults = { sampling: 'risk-set', controls: 4, tooFew: 'keep', seed: 1 } as const

export type SetNames = Record<'matchedSet' | 'isCase' | 'person' | 'indexDate' | 'indexTime', string>

/** A table gets only one of the last two, by the type of its times. */
export const setNamesOf = ({ names }: Pick<DrawStep, 'names'>): SetNames => ({
  matchedSet: names?.matchedSet ?? 'matchedSet',
  isCase: names?.isCase ?? 'isCase',
  person: names?.person ?? 'person',
  indexDate: names?.indexDate ?? names?.indexTime ?? 'indexDate',
  indexTime: names?.indexTime ?? names?.indexDate ?? 'indexTime',
})

export const drawControls = defineStep({
  schema: drawSchema,
  title: 'Draw controls',
  describe: ({ event, sampling, controls = drawDefaults.controls, match = [], within = {} }) => {
    const factors = [...match, ...Object.entries(within).map(([column, limit]) => `${column} ± ${limit}`)]
    return (
      `Draw ${controls} ${controls === 1 ? 'control' : 'controls'} for each case of ${event}, from ` +
      `${sampling === 'non-cases' ? 'the non-cases' : 'those at risk'}${factors.length > 0 ? `, matched on ${listed(factors)}` : ''}`
    )
  },
  reads: ({ event, from, to, origin, id, index, match = [], within = {} }) =>
    named(event, from, to, origin, id, index, ...match, ...Object.keys(within)),
  makes: (step) => [...new Set(Object.values(setNamesOf(step)))],
  changesRows: () => true,
})

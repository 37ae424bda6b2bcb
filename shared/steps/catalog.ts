import * as z from 'zod'
import { drawControls, splitFollowUp } from './cohort'
import { column, combine, correct, cut, derive, followUp, indicator, merge } from './columns'
import type { StepDefinition } from './definition'
import { append, distinct, filter, join, lengthen, summarize, widen } from './rows'

export const stepDefinitions = {
  column,
  merge,
  correct,
  cut,
  'follow-up': followUp,
  derive,
  combine,
  indicator,
  filter,
  distinct,
  join,
  append,
  lengthen,
  widen,
  summarize,
  'split-follow-up': splitFollowUp,
  'draw-controls': drawControls,
}

type AnySchema = (typeof stepDefinitions)[keyof typeof stepDefinitions]['schema']

/** One change to the table. Steps are replayed in order on the file as read; the file is never written. */
export const stepSchema = z.discriminatedUnion(
  'step',
  Object.values(stepDefinitions).map(({ schema }) => schema) as [AnySchema, ...AnySchema[]],
)
export type Step = z.infer<AnySchema>
export type StepOf<Kind extends Step['step']> = Extract<Step, { step: Kind }>

export const definitionOf = (step: Step): StepDefinition<z.ZodType, Step> => stepDefinitions[step.step]

export const describeStep = (step: Step): string => definitionOf(step).describe(step)
export const columnsRead = (step: Step): string[] => definitionOf(step).reads(step)
export const columnsMade = (step: Step): string[] => definitionOf(step).makes?.(step) ?? []
export const columnsAltered = (step: Step): string[] => definitionOf(step).alters?.(step) ?? []
export const tableRead = (step: Step): string | undefined => definitionOf(step).source?.(step).table
export const changesRows = (step: Step): boolean => definitionOf(step).changesRows?.(step) ?? false

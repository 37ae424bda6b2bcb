import type { Question } from '@shared/contrasts'
import type { ColumnInfo } from '@shared/data-view'
import type { MethodDeclaration } from '@shared/methods/declaration'
import type { Entry } from '@shared/project'
import type { Step } from '@shared/steps/catalog'
import type { Survey } from '@shared/survey'
import type { Findable } from '@renderer/common/search'
import type { Computing } from '@renderer/data/steps/step-form'

export type Draft = Omit<Entry, 'id'>

/** An answer to "What is your outcome?", and the regression that goes with it. */
export interface OutcomeKind {
  name: string
  summary: string
  method: string
  options?: Record<string, string>
  /** People were chosen for being cases, so the study has no risks. */
  isCaseControl?: true
}

export const outcomeKinds: readonly OutcomeKind[] = [
  {
    name: 'Case or control, not matched',
    summary: 'Odds ratios, by logistic regression',
    method: 'logistic',
    isCaseControl: true,
  },
  {
    name: 'Case or control, in matched sets',
    summary: 'Odds ratios, by conditional logistic regression',
    method: 'conditional-logistic',
    isCaseControl: true,
  },
  { name: 'The time until an event', summary: 'Hazard ratios, by Cox regression', method: 'cox' },
  {
    name: 'Yes or no, as risk ratios',
    summary: 'For a cohort, trial or survey, by modified Poisson regression',
    method: 'glm',
    options: { model: 'modified-poisson' },
  },
  {
    name: 'Yes or no, as odds ratios',
    summary: 'For a cohort, trial or survey, by logistic regression',
    method: 'logistic',
  },
  {
    name: 'A count of events, or a rate',
    summary: 'Rate ratios, by Poisson regression',
    method: 'glm',
    options: { model: 'poisson' },
  },
  {
    name: 'A measurement',
    summary: 'Mean differences, by linear regression',
    method: 'glm',
    options: { model: 'linear' },
  },
  { name: 'An ordered grade', summary: 'Odds ratios of a higher grade, by ordinal regression', method: 'ordinal' },
]

/** What a change to an analysis may need to know. */
export interface Setting {
  method: MethodDeclaration
  columns: readonly ColumnInfo[]
  /** The project's design, if it applies. */
  survey?: Survey
  /** Known only of a new analysis. */
  kind?: OutcomeKind
}

/** A task that any of several regressions can do. */
export interface ModelStart {
  kind: 'model'
  suits?: (draft: Draft, setting: Setting) => boolean
  switchOn?: (draft: Draft, setting: Setting) => Partial<Draft>
  /** What it does to an analysis that she has. One that would change that analysis's estimates works on a copy. */
  existing?: 'add' | 'copy'
}

export type Place = 'variables' | 'check' | 'flow' | 'survey' | 'manuscript' | 'report' | 'house-style' | 'share'

export type Start =
  | ModelStart
  | { kind: 'method'; method: string; settings?: Partial<Draft> }
  | { kind: 'comparison' }
  | { kind: 'step'; step: Step['step']; computing?: Computing }
  | { kind: 'place'; place: Place }

/** What is left to do once a task has started. It stands above the form until it is done or dismissed. */
export interface Guide {
  text: string
  /** It is asked of the result. */
  question?: Question
  /** It ends with saving the result's R script. */
  savesRScript?: true
  /** She chooses a column, which does the rest. */
  column?: { label: string; use: (entry: Entry, name: string) => Partial<Entry> }
  /** Made as soon as the form allows it. */
  change?: (entry: Entry, columns: readonly ColumnInfo[]) => Partial<Entry> | undefined
}

/** Something that she wants done, in her words. Every method is one. */
export interface Task extends Findable {
  id: string
  /** Of the analysis that it makes, in place of the method's name. */
  title?: string
  start: Start
  guide?: Guide
  /** Its page of the manual. */
  help: string
}

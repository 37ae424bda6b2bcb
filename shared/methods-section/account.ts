import type { FlowStage } from '@shared/result'
import type { Citation } from './citations'

/** Where a sentence stands in a methods section. */
export type Topic = 'data' | 'description' | 'model' | 'missing' | 'further'

export interface Statement {
  topic: Topic
  /** One sentence, in the past tense. */
  text: string
  /**
   * The ids of the tables and plots that give what it tells of, if only some do. A manuscript without any of them leaves
   * it out. "characteristics#p" means that column, "#test" any plot that prints a test, and "/" any part of one subgroup.
   */
  shownBy?: string[]
}

/** What was done to a column. Analyses of different people may word it differently. */
export interface VariableStatement {
  /** The same in every analysis. */
  subject: string
  text: string
  /** What holds for all of them, where their texts differ. */
  general?: string
}

/** An ordinary regression, in parts, so that models that share a method can be told together. */
export interface ModelAccount {
  /** "odds ratios". */
  measure: string
  /** It follows "using": "logistic regression by maximum likelihood, with 95% Wald limits and p-values". */
  how: string
  /** It follows "from": "59 events in 189 people". */
  size: string
  outcome?: string
  /** Labels. A model that names no exposure has all its terms in `exposures`, and no `adjusters`. */
  exposures: string[]
  adjusters?: string[]
  /** The products that have an exposure in them. */
  interactions?: string[]
}

/** A model of a table of many, by whose name the adjustments of other models can be told. */
export interface NamedAdjustment {
  name: string
  adjusters: string[]
}

/** The facts behind a result's methods paragraph, from which the section of a whole paper is written. */
export interface MethodsAccount {
  model?: ModelAccount
  /** Of a method with no `model`, such as curves or rates. */
  outcome?: string
  /** The label of the column whose groups such a method compares. */
  group?: string
  adjustmentSets?: NamedAdjustment[]
  /** All but the sentence of `model`. Without one, the first says what the analysis is. */
  statements: Statement[]
  variables: VariableStatement[]
  /** From the file to the analysis. The first `prepared` come from the data's steps and filters. They count people wherever rows are people. */
  flow?: { stages: FlowStage[]; prepared: number }
  citations: Citation[]
  seed?: number
  isImputed?: boolean
  /** Of models side by side. */
  compared?: { title: string; method: string; account: MethodsAccount }[]
}

/** A stop ends a sentence only after a long word, a number or a bracket, so "St. John" and "et al. Then" stay whole. */
export function sentencesIn(text: string): string[] {
  return text.split(/(?<=(?:\p{L}{4}|[\d)])\.) (?=\p{Lu})/u).filter(Boolean)
}

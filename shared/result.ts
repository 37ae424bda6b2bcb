import type { Contrasts } from './contrasts'
import type { Decision } from './decision'
import type { Impute } from './impute'
import type { MethodsAccount } from './methods-section/account'
import type { Plot, Section, Shareable } from './plot'
import type { ColumnSettings, Step } from './preparation'
import type { Repeat } from './repeat'
import type { Propensity } from './propensity'
import type { Survey } from './survey'
import type { SplitOffer } from './split-offer'
import type { Standardize } from './standardize'

/** On the coefficient scale. An infinite value is a number here and a string in JSON; `null` is "does not exist". */
export interface Estimate {
  estimate: number | null
  se?: number | null
  lower?: number | null
  upper?: number | null
  p?: number | null
}

export interface Coefficient extends Estimate {
  term: string
  /** A method's further fields, such as `rHat`. */
  [field: string]: number | string | null | undefined
}

/** One click that acts on a warning, or goes on to a related analysis. */
export interface Action {
  label: string
  /** The id of the table under which it is offered, in place of the end of the result. */
  beside?: string
  /** With a method, a new analysis is made, and keeps the roles and options that both methods have. */
  method?: string
  /** An empty list takes a role out. */
  variables?: Record<string, string | string[]>
  /** `null` takes an option out. */
  options?: Record<string, unknown>
  /** Settings to add, by column. `missing` lists codes to add to those that the column has. */
  columns?: Record<string, ColumnSettings>
  /** Steps to add to the preparation of the data. */
  steps?: Step[]
  /** Opens the dialog that splits follow-up, filled in. Nothing changes until it is applied. */
  split?: SplitOffer
  /** A formula for the rows to keep, added to the analysis's own filter. */
  filter?: string
  /** The columns to repeat the analysis within; `null` takes the subgroups away. */
  subgroup?: string | string[] | null
  /** Settings to add to the analysis's `repeat`. */
  repeat?: Partial<Repeat>
  /** Takes the place of the analysis's own `impute`. */
  impute?: Impute
  /** Settings to add to the survey design. */
  survey?: Partial<Survey>
  /** Settings to add to the analysis's own `propensity`. */
  propensity?: Partial<Propensity>
  /** Takes the place of its `standardize`. */
  standardize?: Standardize
  /** Settings to add to the analysis's `contrasts`. */
  contrasts?: Contrasts
}

export interface Warning extends Shareable {
  code: string
  message: string
  /** `note` only informs (rows were left out); `serious` means that the numbers cannot be used as they stand. */
  severity?: 'note' | 'caution' | 'serious'
  fix?: Action
  /** A second way out, where two suit. */
  otherFix?: Action
}

export interface Interval {
  estimate: number | null
  lower?: number | null
  upper?: number | null
  /** Shown in place of ∞, such as "NR" for a median that was not reached. */
  infinity?: string
}

/** Text in a column of numbers is shown as it is. `null` or an absent key is an empty cell. */
export type Cell = string | number | null | Interval | Composite

/** Several numbers in one cell, set in the house style: `{ pattern: '{0} ({1})', values, formats }`. */
export interface Composite {
  pattern: string
  values: (number | null)[]
  formats: NumberFormat[]
  /** For all its values, in place of what each format would choose. */
  decimals?: number
}

/**
 * `count` is whole; `number` has about four significant digits; `statistic` (a chi-square, a log likelihood) has two
 * decimals; `ratio` has the house style's decimals; `percent` shows 0.25 as 25.0%; `p` is a p-value in the house
 * style, and `small-p` one that keeps its exponent (genome scans). `probability` has three decimals and is no
 * p-value; `year` is a `number` with no thousands separator; `date` shows days since 1970-01-01 as a date.
 * `per-hundred` is a number already in per cent, under a heading that has the sign.
 */
export type NumberFormat =
  | 'per-hundred'
  | 'count'
  | 'number'
  | 'statistic'
  | 'ratio'
  | 'percent'
  | 'p'
  | 'small-p'
  | 'probability'
  | 'year'
  | 'date'

export interface TableColumn {
  key: string
  label: string
  /** For `Interval` cells, the format of all three numbers. */
  format: 'text' | NumberFormat
  /** Neighbouring columns with the same group share a heading above their own. */
  group?: string
  /** In a table of many models: the position of the adjustment set that it shows. */
  set?: number
  /** The words of the footnotes that are about it alone. They go when a manuscript hides it. */
  note?: string
}

/** In a table of many models: the single analysis behind a row. */
export interface RowSource {
  /** Its position among the outcomes. */
  outcome: number
  exposure: string
  /** A formula for the rows of its subgroup. */
  within?: string
  /** What a filter must not change, such as the size of the cohort behind a sample. */
  options?: Record<string, unknown>
}

export interface TableRow {
  cells: Record<string, Cell | undefined>
  /** A `reference` row shows "Reference" in place of each `Interval`. */
  style?: 'heading' | 'reference' | 'total'
  indented?: boolean
  /** Overrides the format of the row's number columns, for a table whose rows are different quantities. */
  format?: NumberFormat
  source?: RowSource
}

export interface ResultTable extends Shareable {
  /** Unique in a result, and stable. */
  id: string
  title: string
  columns: TableColumn[]
  rows: TableRow[]
  footnotes?: string[]
  /** It lists single people or sets. */
  showsRows?: boolean
  section?: Section
}

/** A table too long to read, such as draws or residuals, kept by column. It is saved rather than shown. */
export interface Dataset {
  id: string
  title: string
  columns: { name: string; values: Float64Array | string[] }[]
}

/** What a coefficient is called once it is shown. A `ratio` is the exponential of its coefficient. */
export interface Measure {
  name: string
  abbreviation: string
  scale: 'ratio' | 'linear'
}

/** One line of the table of effects. */
export interface EffectLine {
  /** The same in every model of the same columns, so that models can be set side by side. */
  key: string
  /** Read under its heading: "current". */
  label: string
  /** Read alone: "Smoker: current vs never". */
  fullLabel: string
  /** The coefficient that the line shows, if it shows just one. */
  term?: string
  /** On the coefficient scale. Headings, reference levels and terms that were left out have none. */
  value?: Estimate
  /** The entry of `covariates` that the line belongs to. */
  covariate?: string
  style?: 'heading' | 'reference'
  indented?: boolean
  /** The analysis names an exposure, and only adjusts for this. Tables and plots of effects leave it out. */
  isAdjuster?: true
  /** Of an exposure's line, by the keys of `countColumns`. */
  counts?: Record<string, number>
}

/** The estimates that answer the analysis's question. Comparisons of models and of subgroups are built from them. */
export interface Effects {
  measure: Measure
  /** Such as "95% CI" or "95% CrI". */
  intervalLabel: string
  lines: EffectLine[]
  /** With an exposure: the sentence that says what it is adjusted for, and what its lines count. */
  adjustment?: string
  countColumns?: TableColumn[]
}

export interface Exclusion {
  reason: string
  /** What a paper says in its place: for a filter without a reason, its formula in words. */
  words?: string
  rows: number
  /** The first few, as row numbers of the source file. */
  examples: number[]
  /** The same rows with their tables, where some were appended. */
  exampleNames?: string[]
  /** Those who lost all their rows, where an id is known. */
  people?: number
}

/** One stage between the file and the analysis. `added` and `excluded` count a change; the others, the whole table. */
export interface FlowStage extends Omit<Exclusion, 'reason' | 'examples'> {
  kind: 'read' | 'added' | 'excluded' | 'reshaped' | 'analysed'
  /** The reason for an exclusion, the table that was added, or what a row now stands for. */
  label: string
  examples?: number[]
}

/**
 * Who was analysed and who was left out. `rowsRead` is `rowsUsed` plus all exclusions; so once a step has changed what a
 * row stands for, both start from that step, and only `flow` goes back to the file.
 */
export interface Sample {
  rowsRead: number
  rowsUsed: number
  exclusions: Exclusion[]
  /** Every stage in order. A result saved by 0.1.0 has none. */
  flow?: FlowStage[]
  /** Equal for two analyses of one file exactly when they used the same rows. */
  fingerprint: string
}

export interface Setting {
  label: string
  value: string
}

/** What every method returns. The screen, the exports and the terminal all render this one value. */
export interface Result {
  method: string
  /** The method's name in the menu. */
  methodName: string
  coefficients: Coefficient[]
  statistics: Record<string, number>
  warnings: Warning[]
  /** Sentences shown above the tables: what is modelled, and the assumption that the answer rests on. */
  notes: string[]
  effects?: Effects
  /** Of an ordinary regression, for tests of nested models. Null if it is penalised, or its errors are not model-based. */
  likelihood?: { value: number; parameters: number } | null
  /** The first one is the main table. */
  tables: ResultTable[]
  plots: Plot[]
  datasets: Dataset[]
  sample?: Sample
  /** How the rows, and the columns in use, were read from their files. */
  decisions?: Decision[]
  actions: Action[]
  /** A methods paragraph for a paper, written from what was run. */
  paragraph: string
  /** Just the papers that the paragraph cites. */
  references: string[]
  /** The facts behind the paragraph. A result saved by 0.1.0 has none. */
  account?: MethodsAccount
  /** The data file, roles, options and seed. */
  settings: Setting[]
  /** The notes, and the names of the statistics, that are marked as summaries. */
  summaries?: string[]
  version: string
}

/** How far a run has come. */
export interface Progress {
  label: string
  /** From 0 to 1, of the stage that `label` names. */
  fraction: number
  /** Shown while the run goes on, such as traces. */
  plots?: Plot[]
  /** The main tables, while further diagnostics are still being worked out. It is shown, but never kept or exported. */
  early?: Result
}

import type { CellValue } from '@shared/column-settings'
import type { AddedKey, DeclaredKey } from '@shared/combinations'
import type { Action } from '@shared/result'
import type { SummaryChoice } from './everyday/summary-choice'
import type { Predicted } from '@shared/standardize'

/** The gallery's groups, in its order and in the user's words. */
export const questions = {
  describe: 'Describe and compare groups',
  matched: 'My cases and controls are matched',
  regression: 'Relate an outcome to exposures, even with few events',
  survival: 'I followed people until an event',
  missing: 'Some values are missing',
  error: 'An exposure is measured with error',
  sampling: 'My sample was chosen in a special way',
  clustered: 'Outcomes are clustered or repeated',
  genetics: 'I study genetic variants',
  planning: 'Plan a study',
} as const
export type Question = keyof typeof questions

/** What has been filled in so far. Conditions are functions of it. */
export interface Form {
  /** Whether a survey design is applied. */
  isSurvey: boolean
  /** Whether a role has a column. */
  has(role: string): boolean
  columns(role: string): string[]
  hasFile(name: string): boolean
  /** The value given, or what the other fields imply, or the declared default. */
  option(name: string): unknown
  /** Whether an option has a value of the user's. */
  isGiven(name: string): boolean
}
export type Condition = (form: Form) => boolean

interface Field {
  label: string
  /** One or two plain sentences, shown under the field and in the help. */
  help: string
  /** The field is hidden while this is false. If it is given all the same, it is ignored with a warning. */
  when?: Condition
  required?: boolean | Condition
  /** Folded away under "More options", or under a heading of its own such as "Priors". */
  advanced?: boolean | string
  /** It is required only once its fold is in use, so it stays there. */
  staysFolded?: true
}

export interface Role extends Field {
  /**
   * `binary`: case or event, coded as 0/1, yes/no or by `event`. `two-level`: 0/1, or a category whose level other than
   * the reference is "exposed". `number`. `category`: any column, read as levels with a reference. `label`: any
   * column, read as text (sets, ids, clusters). `column`: a number or a category, as its type says. `terms`: the same,
   * with interactions, splines and units. `count`: a number of events, or a column with two values of which one is the event.
   */
  accepts: 'binary' | 'two-level' | 'number' | 'category' | 'label' | 'column' | 'terms' | 'count'
  /** In place of `accepts`, what decides the form's choices for the column, such as its event or reference level. */
  acceptsIn?: (form: Form) => 'binary' | 'number' | 'label' | 'count'
  /** What its empty box asks for, such as "a date", where `accepts` would say too little. */
  invites?: string
  /** Words that suit the other choices of the form better than its own. */
  wordsIn?: (form: Form) => Partial<Pick<Role, 'help' | 'invites'>> | undefined
  many?: boolean
  /** The form offers to give the effect of its column per so many units, or per SD. `terms` always has this. */
  hasUnit?: true
  /** The method itself puts bands such as "5-9" and "10-14" in order. `compared` ones still have the usual reference. */
  bands?: 'ordered' | 'compared'
  /** For a role that has a default when it is left out: the label of the tick box that gives it an empty list. */
  none?: string
  /** A row with 0 here stands for nobody, or for no time at risk. `context.frame()` leaves it out and counts it. */
  zeroMeans?: 'nobody' | 'no-time'
  /** Whole numbers here say how many people a row stands for, so standard deviations and knots count it that often. */
  countsPeople?: true | Condition
  /** It says whose follow-up a row is. After a split it defaults to the split's people. */
  identifiesPeople?: true
  /** A role whose terms must be in this one too. Once this one has a list, the form keeps them in it. */
  includes?: string
  /** Roles whose columns the form also offers for this one's interactions. */
  interactsWith?: readonly string[]
  /** The role's columns are in this entry of `files`, and not in the main table. */
  file?: string
  /** Its columns are in the main table and, by the same names, in this entry of `files`. The form ticks those that are. */
  alsoIn?: string
  /** Other roles that may name the same column. Otherwise an outcome, a time or an exposure has no second role. */
  sharesWith?: readonly string[]
  /** The option that hides it. A file that gives the role all the same means another model, so it is refused, not ignored. */
  refusedBy?: string
}

export interface FileRole extends Field {
  /** A `table` is read like the main data. A `path` is opened by the method, and an `output` is written by it. */
  kind: 'table' | 'path' | 'output'
  extensions?: readonly string[]
}

export interface Bounds {
  min?: number
  max?: number
  /** Exclusive bounds. */
  above?: number
  below?: number
  integer?: boolean
}

interface OptionBase<Kind, Value> extends Field {
  kind: Kind
  default?: Value
  /** It decides which roles there are, or what they take, so the form asks for it before them. */
  leads?: true
  /** It holds times of follow-up. Where these are dates, it has days since 1970, and the form takes and shows dates. */
  isTime?: true
  /** With no fixed default: what the method does when the option is left out, in a few words. */
  automatic?: string
  /** What `automatic` comes to in a plain analysis, where a release listed that as the default. */
  usually?: Value
  /** The value that other fields imply, if any, when it is left out. It stands before the default. */
  implied?: (form: Form) => Value | undefined
  /** What a new form starts with, where that is not what an analysis file gets by leaving the option out. */
  startsAs?: Value
  /** Another option says the same and more. The form shows only that one, and a change to it takes this one out. */
  replacedBy?: string
  /** The option whose field sets this one too, so that it has no field of its own. */
  setBy?: string
}

/** Values with their labels, in the order to offer them. */
export type Choices = Readonly<Record<string, string>>

/** Another way to say a number, such as the risk that a ratio implies. The form shows both, and either may be typed. */
export interface Twin {
  label: string
  /** NaN while the form lacks something that it needs. */
  of(value: number, form: Form): number
  toValue(twin: number, form: Form): number
}

export type Option =
  /**
   * `sketches` draws each choice, as an SVG path in a box 40 wide and 24 high. With `picksRole`, the choices are roles
   * that stand in place of each other, and the columns move with the choice. `offers` narrows those that the form lists.
   */
  | (OptionBase<'choice', string> & {
      choices: Choices
      sketches?: Choices
      picksRole?: true
      offers?: (form: Form) => readonly string[]
    })
  | (OptionBase<'choices', readonly string[]> & { choices: Choices })
  | OptionBase<'boolean', boolean>
  | OptionBase<'text', string>
  /** `words` may stand in place of a number, such as `estimate`. With `among`, only those numbers will do. */
  | (OptionBase<'number', number | string> & Bounds & { words?: Choices; among?: Choices; twin?: Twin })
  /** With `parts`, exactly one number for each; otherwise any number of them. */
  | (OptionBase<'numbers', readonly number[]> & Bounds & { parts?: readonly string[] })
  /** A number for each named field. With `repeat` (the name of one, such as "Stratum"), also a list of such records. */
  | (OptionBase<'fields', never> & Bounds & { fields: Choices; repeat?: string })
  /** One number, a list of numbers or a square matrix, with a row for each column of `role`. */
  | (OptionBase<'matrix', never> & Bounds & { role: string; diagonal?: true })
  /** The levels of the column in `role`, in an order. */
  | (OptionBase<'level-order', never> & { role: string })
  /** How a descriptive table shows each column of `role`, by the column's name. */
  | (OptionBase<'summaries', never> & { role: string })
  /** One or several values of the column in `role`. The form sorts them into this option and those that `sortsInto` names. */
  | (OptionBase<'values', never> & { role: string; sortsInto?: { censored: string; blank: string; status: string } })
  /** Numbers by name: by the levels of the column in `role` or, without one, by terms of the model. */
  | (OptionBase<'named-numbers', never> & Bounds & { role?: string })

export interface Help {
  /** When to use it, and when not. Each string is a paragraph or a list item of plain text. */
  use: readonly string[]
  avoid: readonly string[]
  assumptions: readonly string[]
  /** How to read the result. */
  reading: readonly string[]
  /** How it is computed, its limits, and where and why it departs from its source. */
  details?: readonly string[]
  /** For programs that read the JSON: names of terms, further coefficient fields, statistics and warnings. */
  output: Readonly<Record<string, string>>
}

export const studyDesigns = {
  matched: 'Matched case-control study',
  unmatched: 'Unmatched case-control or cross-sectional study',
  cohort: 'Cohort with time to an event',
} as const

export const errorSources = {
  replicates: 'Repeated measurements',
  subset: 'True values in a subset of my study',
  external: 'An external validation or reliability study',
  known: 'A known error variance',
} as const

/** Drives the form, the validation, `riskset methods` and the help. */
export interface MethodDeclaration {
  id: string
  name: string
  /** The gallery lists the method under each. */
  questions: readonly Question[]
  /** One line on when to use it. */
  summary: string
  /** Further words that a user might search for. */
  keywords: readonly string[]
  /** For a measurement-error method: what leads the user to it. */
  errorGuide?: { designs: readonly (keyof typeof studyDesigns)[]; sources: readonly (keyof typeof errorSources)[] }
  /** `optional` works from rows or from typed numbers; `none` from typed numbers alone. */
  data?: 'required' | 'optional' | 'none'
  roles: Readonly<Record<string, Role>>
  files?: Readonly<Record<string, FileRole>>
  options: Readonly<Record<string, Option>>
  /**
   * The options that decide which others there are. A file that gives a hidden one all the same means something else, so
   * it is refused, not ignored; and the form takes out those that a change hides.
   */
  decidedBy?: readonly string[]
  /** A rule across fields. It returns what is still needed or wrong, as a sentence. */
  check?: (form: Form) => string | undefined
  /** Whether the fit takes long enough to wait for a Run button. Otherwise it reruns as the form changes. */
  slow?: boolean | Condition
  /** The method to offer when many rows were dropped for missing values in these columns. */
  whenIncomplete?: (form: Form, incompleteColumns: string[]) => Action | undefined
  /** Its `covariates` may be fitted one at a time, and tested for interaction. It need not have a `FittedModel`. */
  regression?: boolean
  /** An ordinary regression: the key `exposure` sets some of its covariates apart from those that are adjusted for. */
  takesExposure?: true
  /** The further keys of an analysis that it serves. Which of them go together is in `combinations.ts`. */
  takes?: readonly DeclaredKey[]
  /** Keys that it refuses even without data, where other methods pass over them. */
  refuses?: readonly Exclude<AddedKey, DeclaredKey>[]
  /** With `standardize` among those: what its fitted model predicts. */
  predicts?: (form: Form) => Predicted
  /** When it takes the key `impute`. Its `Regression` has an `imputation`, or its module can `restate` it as one that has. */
  imputes?: boolean | Condition
  /** Warned of with subgroups, where a setting that holds for the whole study need not hold within each. */
  subgroupCaution?: string
  /** Why the analysis cannot be repeated within subgroups, if it cannot. */
  refusesSubgroups?: (form: Form) => string | undefined
  /** It can analyse the pieces of a split follow-up. Any other method is warned that it takes pieces for people. */
  pieces?: {
    when?: Condition
    /** What its form opens with after a split. */
    roles: Readonly<Record<string, 'start' | 'stop' | 'personTime' | 'event'>>
    options?: Readonly<Record<string, string>>
    /** It adds up the rows' times, so its roles `time` and `entry` must not be from before the split. */
    addsUpTime?: true
  }
  /** Beside drawn sets that it does not use: it only `describes` them, or it `adjusts` for what non-cases were matched on. */
  withoutSets?: 'describes' | 'adjusts'
  /** The method hands the table back, so its frames keep the columns that no role names. */
  keepsAllColumns?: Condition
  help: Help
  /** Full citations; the first is the method's source. */
  references: readonly string[]
}

export function declareMethod<const Declaration extends MethodDeclaration>(declaration: Declaration): Declaration {
  return declaration
}

type KeysOf<Holder, Key extends string> = Holder extends { [key in Key]: infer Entries }
  ? keyof Entries & string
  : never

type ValueOf<O> = O extends { kind: 'choice' }
  ? KeysOf<O, 'choices'>
  : O extends { kind: 'choices' }
    ? KeysOf<O, 'choices'>[]
    : O extends { kind: 'number' }
      ? number | KeysOf<O, 'words'>
      : O extends { kind: 'fields' }
        ? | Record<KeysOf<O, 'fields'>, number>
          | (O extends { repeat: string } ? Record<KeysOf<O, 'fields'>, number>[] : never)
        : O extends { kind: infer Kind extends keyof PlainValues }
          ? PlainValues[Kind]
          : unknown

interface PlainValues {
  boolean: boolean
  text: string
  numbers: number[]
  matrix: number | number[] | number[][]
  'level-order': string[]
  values: CellValue | CellValue[]
  summaries: Record<string, SummaryChoice>
  'named-numbers': Record<string, number>
}

type IsAlwaysGiven<F> = F extends { when: Condition } ? false : F extends { required: true } ? true : false

/** A method's options as its function gets them: checked, and with the defaults filled in. */
export type OptionsOf<D extends MethodDeclaration> = {
  [Name in keyof D['options']]: D['options'][Name] extends { default: unknown }
    ? ValueOf<D['options'][Name]>
    : ValueOf<D['options'][Name]> | (IsAlwaysGiven<D['options'][Name]> extends true ? never : undefined)
}

/** A method's roles as its function gets them. A `many` role is a list, which may be empty. */
export type VariablesOf<D extends MethodDeclaration> = {
  [Name in keyof D['roles']]: D['roles'][Name] extends { many: true }
    ? string[]
    : string | (IsAlwaysGiven<D['roles'][Name]> extends true ? never : undefined)
}

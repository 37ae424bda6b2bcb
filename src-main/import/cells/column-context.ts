import type { ColumnReading } from '@shared/column-reading'
import type { Decision, DecisionSetting } from '@shared/decision'
import type { ReadSettings } from '@shared/preparation'
import type { ColumnUse } from '@main/data/readings'
import type { DateOrder } from './dates'
import type { DecimalMark } from './numbers'

/** A convention, and a column that proves it. */
export interface Proven<Value> {
  value: Value
  column: string
}

/** What the file as a whole says about how its cells were written. */
export interface FileHabits {
  settings: ReadSettings
  /** The mark that a reader assumed for the numbers that it parsed itself. */
  assumedMark?: DecimalMark
  /** What separates the cells of a text file. */
  separator?: string
  uses1904?: boolean
  mark?: Proven<DecimalMark>
  /** Some column has cells such as 1,5 that prove nothing, as they may be lists. */
  mayUseComma?: boolean
  /** By the punctuation of a date. */
  orders?: Map<string, Proven<DateOrder>>
  /** The last date in the columns that are not dates of birth. */
  lastDay?: () => number
}

type Details = Pick<Decision, 'kind' | 'summary' | 'evidence'> & Partial<Pick<Decision, 'status'>>

/** The making of one column: what has been said of it, and what is decided on the way. */
export class ColumnContext {
  readonly decisions: Decision[] = []

  constructor(
    readonly name: string,
    readonly reading: ColumnReading,
    readonly use: ColumnUse,
    readonly file: FileHabits,
    readonly rowNumbers: Int32Array,
  ) {}

  /** With the column's own setting that settles it, if it has one. */
  decide(details: Details, setting?: Omit<DecisionSetting, 'path'> & { key: keyof ColumnReading }): void {
    const { name } = this
    const decision: Decision = { status: 'guessed', ...details, column: name }
    if (setting) {
      const { key, ...rest } = setting
      decision.setting = { path: ['columns', name, key], ...rest }
      if (this.reading[key] !== undefined && decision.status !== 'open') decision.status = 'chosen'
    }
    this.decisions.push(decision)
  }

  /** The analysis lists the text among the column's missing codes. */
  isListedMissing(text: string): boolean {
    return this.use.missing.some((code) => code.toLowerCase() === text.toLowerCase())
  }
}

export const choicesOf = (labels: Record<string, string>): NonNullable<DecisionSetting['choices']> =>
  Object.entries(labels).map(([value, label]) => ({ value, label }))

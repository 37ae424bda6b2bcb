import { InputError } from '@shared/errors'
import { typedNumber } from '@shared/format'
import type { Exclusion } from '@shared/result'
import { listed, quoted } from '@shared/text'
import { type Binary, binaryOf } from './binary'
import { categoryOf, labelOf } from './coding'
import { buildDesign, type Design, type DesignOptions, type DesignPlan, planDesign } from './design'
import { crossed, labelsOf } from './labels'
import { peopleIn } from './people'
import {
  rowKeysOf,
  rowName,
  assertReadable,
  type Column,
  columnOf,
  isMissing,
  type Labels,
  pickRows,
  rowsWhere,
  type Table,
} from './table'
import { rangeOf } from './value-range'
import { withUnit } from './units'

const examplesKept = 8

/** The rows that a model works on, read in the ways that roles need. It remembers who was left out, and why. */
export class Frame {
  readonly n: number

  constructor(
    readonly table: Table,
    readonly exclusions: readonly Exclusion[] = table.filtered ?? [],
  ) {
    this.n = table.rowCount
  }

  column(name: string): Column {
    const column = columnOf(this.table, name)
    assertReadable(this.table, column)
    return column
  }

  /** What to call a column on the screen. */
  label(name: string): string {
    const column = columnOf(this.table, name)
    return withUnit(labelOf(column), column)
  }

  /** A row's number in the source file, for messages and tables. */
  rowNumber(row: number): number {
    return this.table.rowNumbers[row]
  }

  /** The same for a message, with the row's table if it was appended. */
  rowName(row: number): string {
    return rowName(this.table, row)
  }

  /** What identifies a row in every frame of this table. Row numbers can repeat; keys cannot. */
  rowKey(row: number): number {
    return rowKeysOf(this.table)[row]
  }

  /** NaN where missing. The array is the table's own: copy it before changing it. */
  numbers(name: string): Float64Array {
    const column = this.column(name)
    if (column.type !== 'category') return column.values
    const row = column.codes.findIndex((code) => code >= 0 && Number.isNaN(Number(column.levels[code])))
    const example = row < 0 ? '' : ` (row ${this.rowName(row)} has ${quoted(column.levels[column.codes[row]])})`
    throw new InputError(
      `Column ${quoted(name)} must hold numbers, but is a category${example}. ` +
        `Correct the cells, list words that mean missing among its missing codes, or set its type to number.`,
    )
  }

  /** The same, refusing the first row that fails the test. `requirement` completes "must be …", such as "above 0". */
  checkedNumbers(name: string, test: (value: number, row: number) => boolean, requirement: string): Float64Array {
    const values = this.numbers(name)
    let row = 0
    while (row < values.length && (Number.isNaN(values[row]) || test(values[row], row))) row++
    if (row === values.length) return values
    throw new InputError(
      `Column ${quoted(name)} must be ${requirement}, but row ${this.rowName(row)} has ${typedNumber(values[row])}. ` +
        `Correct the cell, list the value among the column's missing codes, or filter the row out.`,
    )
  }

  /** For a `binary` role. */
  binary(name: string, severalOthers?: boolean): Binary {
    return binaryOf(this.table, this.column(name), severalOthers)
  }

  /** For a `two-level` role: 1 is the level that is not the reference or, in a number column, 1 or the chosen event. */
  twoLevel(name: string): Binary {
    const column = this.column(name)
    const followsReference =
      column.event === undefined && (column.type === 'category' || column.reference !== undefined)
    const levels = followsReference ? categoryOf(column).levels : []
    return binaryOf(this.table, levels.length === 2 ? { ...column, event: levels[1] } : column)
  }

  /** For a `category` role: the levels that have rows, with the reference first. */
  category(name: string): Labels {
    return categoryOf(this.column(name))
  }

  /** For a `label` role. Several columns give their combinations, and none gives one level for all rows. */
  labels(names: string | readonly string[]): Labels {
    const list = typeof names === 'string' ? [names] : names
    if (list.length === 0) return { codes: new Int32Array(this.n), levels: [''] }
    return crossed(list.map((name) => labelsOf(columnOf(this.table, name))))
  }

  /** For a `terms` or `column` role. Levels, knots and standard deviations come from this frame's rows. */
  design(covariates: readonly string[], options?: DesignOptions): Design {
    const design = buildDesign(this.table, covariates, options)
    for (const name of design.codings.keys()) this.column(name)
    return design
  }

  /** The same, without its matrix. */
  designPlan(covariates: readonly string[], options?: DesignOptions): DesignPlan {
    const plan = planDesign(this.table, covariates, options)
    for (const name of plan.codings.keys()) this.column(name)
    return plan
  }

  /** The given rows in the given order, with no record of exclusion: for sorting, resampling and comparators. */
  pick(rows: Int32Array): Frame {
    const isUnchanged = rows.length === this.n && rows.every((row, position) => row === position)
    return isUnchanged ? this : new Frame(pickRows(this.table, rows), this.exclusions)
  }

  /** The rows that pass the test. `reason` says why the others go, such as "In a set with no case". */
  keep(test: (row: number) => boolean, reason: string): Frame {
    const firstGone: number[] = []
    const kept = rowsWhere(this.n, (row) => {
      if (test(row)) return true
      if (firstGone.length < examplesKept) firstGone.push(row)
      return false
    })
    if (kept.length === this.n) return this
    const table = pickRows(this.table, kept)
    const [before, after] = [peopleIn(this.table), peopleIn(table)]
    const exclusion: Exclusion = {
      reason,
      rows: this.n - kept.length,
      examples: firstGone.map((row) => this.rowNumber(row)),
      ...(table.origins && { exampleNames: firstGone.map((row) => this.rowName(row)) }),
      ...(before !== undefined && after !== undefined && { people: before - after }),
    }
    return new Frame(table, [...this.exclusions, exclusion])
  }

  /** The same rows, as a sample of a cohort of that size. */
  inCohortOf(cohortSize: number | undefined): Frame {
    return new Frame({ ...this.table, cohortSize }, this.exclusions)
  }

  /** Those of the columns that have a missing value. */
  incomplete(names: readonly string[]): string[] {
    return names.filter((name) => {
      const column = columnOf(this.table, name)
      if (column.type === 'category') return column.codes.includes(-1)
      return column.written ? column.written.codes.includes(-1) : rangeOf(column.values).hasMissing
    })
  }

  /** The rows that have a value in all the columns. */
  complete(names: readonly string[]): Frame {
    const columns = this.incomplete(names).map((name) => columnOf(this.table, name))
    if (columns.length === 0) return this
    const reason = `Missing ${listed(columns.map(labelOf), 8, 'or')}`
    return this.keep((row) => !columns.some((column) => isMissing(column, row)), reason)
  }
}

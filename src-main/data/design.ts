import { partsOfTerm } from '@shared/analysis'
import { InputError } from '@shared/errors'
import { counted, quoted } from '@shared/text'
import { pickColumns } from '@main/numerics/matrix'
import { codedNames, codedValue, type Coding, codingInputs, codingOf } from './coding'
import { frequenciesFor, frequenciesOf } from './frequencies'
import { columnOf, type Table } from './table'

export const interceptName = '(Intercept)'

/** No method's cost allows more, and a model this wide nearly always means that an id was taken as a category. */
const mostTerms = 500
const fewLevels = 20
const mostCells = 400_000_000
const rowsInBlock = 2048

/** One column of a design matrix: the product of one coded column of each of its parts. */
export interface Term {
  name: string
  /** The entry of `covariates` that it comes from; absent for the intercept. */
  covariate?: string
  parts: { column: string; index: number }[]
}

/** A design matrix and what its columns mean. Plain data, so that it can be sent to a thread. */
export interface Design {
  n: number
  p: number
  /** Row by row. A missing value that the frame kept gives NaN. */
  x: Float64Array
  terms: Term[]
  /** As typed, each with the columns of the table that it multiplies. */
  covariates: { name: string; columns: string[] }[]
  codings: Map<string, Coding>
  /** The people that each row stands for, if not one. */
  frequencies?: Float64Array
  /** The same by column, for its quantiles: the pieces of a split row count once where they repeat its value. */
  columnFrequencies?: ReadonlyMap<string, Float64Array | undefined>
}

export interface DesignOptions {
  intercept?: boolean
  /** Code the columns as this design does (levels, reference, knots, units): for a second table, or a subset. */
  like?: { codings: ReadonlyMap<string, Coding> }
}

function refuseTooWide(covariates: Design['covariates'], widthOf: (column: string) => number, n: number): void {
  const widths = covariates.map(({ columns }) => columns.reduce((product, column) => product * widthOf(column), 1))
  const total = widths.reduce((a, b) => a + b, 0)
  if (total <= mostTerms && total * n <= mostCells) return
  const widest = widths.reduce((best, width, k) => (width > widths[best] ? k : best), 0)
  throw new InputError(
    `The model would have ${counted(total, 'term')} on ${counted(n, 'row')}; the limits are ${mostTerms} terms and ` +
      `${counted(mostCells, 'cell')}. ${quoted(covariates[widest].name)} alone gives ${counted(widths[widest], 'term')}. ` +
      `If it is an id, remove it; if it is a number, set its type to number; otherwise merge its levels.`,
  )
}

/** In a small study an id stays under the limit on terms, but most of its levels have a single row. */
function refuseId(coding: Coding, n: number): void {
  if (coding.kind !== 'category' || coding.levels.length <= Math.max(fewLevels, n / 2)) return
  throw new InputError(
    `Column ${quoted(coding.column)} is a category with ${counted(coding.levels.length, 'level')} in ${counted(n, 'row')}. ` +
      `If it is an id, remove it; if it is a number, set its type to number; otherwise merge its levels.`,
  )
}

/** An interaction's first part varies fastest. */
function termsOf({ name, columns }: Design['covariates'][number], namesOf: (column: string) => string[]): Term[] {
  return columns.reduce<Term[]>(
    (terms, column, position) =>
      namesOf(column).flatMap((coded, index) =>
        terms.map((term) => ({
          name: position === 0 ? coded : `${term.name}:${coded}`,
          covariate: name,
          parts: [...term.parts, { column, index }],
        })),
      ),
    [{ name: '', parts: [] }],
  )
}

export function codingIn(design: Pick<Design, 'codings'>, column: string): Coding {
  const coding = design.codings.get(column)
  if (!coding) throw new Error(`The design has no column ${quoted(column)}.`)
  return coding
}

/** A design before its matrix is made, with each column's values as `codedValue` takes them. */
export type DesignPlan = Omit<Design, 'x'> & { inputs: Map<string, Float64Array> }

export function planDesign(
  table: Table,
  typed: readonly string[],
  { intercept, like }: DesignOptions = {},
): DesignPlan {
  const known = new Set(table.columns.map(({ name }) => name))
  const covariates = typed.map((name) => ({ name, columns: partsOfTerm(name, (part) => known.has(part)) }))
  const used = [...new Set(covariates.flatMap(({ columns }) => columns))]
  const frequencies = frequenciesOf(table)
  const columnFrequencies = new Map(used.map((name) => [name, frequenciesFor(table, name, frequencies)]))
  const codings = new Map(
    used.map((name) => [name, like?.codings.get(name) ?? codingOf(columnOf(table, name), columnFrequencies.get(name))]),
  )
  const namesOf = (column: string): string[] => codedNames(codingIn({ codings }, column))
  const n = table.rowCount
  refuseTooWide(covariates, (column) => namesOf(column).length, n)
  if (!like) for (const coding of codings.values()) refuseId(coding, n)

  const terms = covariates.flatMap((covariate) => termsOf(covariate, namesOf))
  if (intercept) terms.unshift({ name: interceptName, parts: [] })
  const inputs = new Map(
    [...codings].map(([column, coding]) => [column, codingInputs(table, columnOf(table, column), coding)]),
  )
  return { n, p: terms.length, terms, covariates, codings, frequencies, columnFrequencies, inputs }
}

export function buildDesign(table: Table, typed: readonly string[], options?: DesignOptions): Design {
  const plan = planDesign(table, typed, options)
  const { inputs, ...described } = plan
  return { ...described, x: designMatrix(plan) }
}

/** The matrix of all rows, or of the given ones in their order. */
export function designMatrix(plan: DesignPlan, rows?: Int32Array, into?: Float64Array): Float64Array {
  const { p, terms, inputs } = plan
  const n = rows?.length ?? plan.n
  const x = into ?? new Float64Array(n * p)
  // A block of rows stays in the cache while every column is written into it.
  for (let first = 0; first < n; first += rowsInBlock) {
    const end = Math.min(n, first + rowsInBlock)
    const block = x.subarray(first * p, end * p).fill(1)
    for (const [column, all] of inputs) {
      const coding = codingIn(plan, column)
      const values = rows ? gather(all, rows.subarray(first, end)) : all.subarray(first, end)
      terms.forEach((term, j) => {
        for (const part of term.parts)
          if (part.column === column) multiplyColumn(block, p, j, coding, part.index, values)
      })
    }
  }
  return x
}

const gathered = new Float64Array(rowsInBlock)

function gather(values: Float64Array, rows: Int32Array): Float64Array {
  for (let k = 0; k < rows.length; k++) gathered[k] = values[rows[k]]
  return gathered.subarray(0, rows.length)
}

function multiplyColumn(
  x: Float64Array,
  p: number,
  j: number,
  coding: Coding,
  index: number,
  inputs: Float64Array,
): void {
  if (coding.kind === 'number' && coding.unit === 1)
    for (let row = 0; row < inputs.length; row++) x[row * p + j] *= inputs[row]
  else for (let row = 0; row < inputs.length; row++) x[row * p + j] *= codedValue(coding, index, inputs[row])
}

const plans = new WeakMap<Design, DesignPlan>()

/**
 * A design that makes `x` only if it is read. Fresh memory is the main cost of a large fit, so this is for a method that
 * works on a rearranged matrix of its own.
 */
export function deferredDesign(plan: DesignPlan): Design {
  const { inputs, ...described } = plan
  let x: Float64Array | undefined
  const design = {
    ...described,
    get x(): Float64Array {
      return (x ??= designMatrix(plan))
    },
  }
  plans.set(design, plan)
  return design
}

/** Reads the column of a term that is no interaction, row by row. */
export function termReader(design: Design, j: number): (row: number) => number {
  const [{ column, index }] = design.terms[j].parts
  const [values, coding] = [plans.get(design)?.inputs.get(column), codingIn(design, column)]
  if (values && coding.kind === 'number' && coding.unit === 1) return (row) => values[row]
  if (values) return (row) => codedValue(coding, index, values[row])
  const { x, p } = design
  return (row) => x[row * p + j]
}

/** A row of the design at chosen values: a number, or a position in the coding's `levels` (0 is the reference). */
export function designRow(design: Design, valueOf: (column: string) => number): Float64Array {
  return Float64Array.from(design.terms, ({ parts }) =>
    parts.reduce(
      (product, { column, index }) => product * codedValue(codingIn(design, column), index, valueOf(column)),
      1,
    ),
  )
}

/** The design with only the given terms, as after aliased ones are dropped. */
export function keepTerms(design: Design, kept: readonly number[]): Design {
  if (kept.length === design.p && kept.every((index, j) => index === j)) return design
  return {
    ...design,
    p: kept.length,
    x: pickColumns(design.x, design.p, kept),
    terms: kept.map((j) => design.terms[j]),
  }
}

/** The positions of the terms that come from one entry of `covariates`. */
export function termsOfCovariate(design: Design, covariate: string): number[] {
  return design.terms.flatMap((term, j) => (term.covariate === covariate ? [j] : []))
}

import { withoutAliased } from '@main/data/aliasing'
import { codedValue, type Coding, codingInputs } from '@main/data/coding'
import { buildDesign, codingIn, type Design, keepTerms } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import type { RowsByLevel } from '@main/data/labels'
import { columnOf, pickColumnRows, rowsWhere } from '@main/data/table'
import type { Matrix, Vector } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { columnScalings, type Scaling } from '@main/numerics/scaling'
import type { IncompleteColumns } from './incomplete-columns'

/** A design whose incomplete columns are left open, to be filled in for each pseudo-row. */
export interface OpenDesign {
  p: number
  scalings: Scaling[]
  /** For each row and term, the product of the parts that come from complete columns. */
  known: Matrix
  /** `column` counts among the categorical columns here, and among the continuous ones below. */
  levelParts: { term: number; column: number; byLevel: Vector }[]
  numberParts: { term: number; column: number; coding: Coding; index: number; scaling: Scaling }[]
}

export function openDesign(frame: Frame, design: Design, { categorical, continuous }: IncompleteColumns): OpenDesign {
  const { n, p, terms } = design
  const known = new Float64Array(n * p).fill(1)
  const open: OpenDesign = { p, scalings: columnScalings(design.x, p), known, levelParts: [], numberParts: [] }
  terms.forEach(({ parts }, term) => {
    for (const { column: name, index } of parts) {
      const coding = codingIn(design, name)
      const [category, number] = [categorical, continuous].map((kind) => kind.findIndex((each) => each.name === name))
      if (category >= 0) {
        const byLevel = Float64Array.from(categorical[category].levels, ({ input }) => codedValue(coding, index, input))
        open.levelParts.push({ term, column: category, byLevel })
      } else if (number >= 0)
        open.numberParts.push({ term, column: number, coding, index, scaling: continuous[number].scaling })
      else {
        const inputs = codingInputs(frame.table, columnOf(frame.table, name), coding)
        for (let row = 0; row < n; row++) known[row * p + term] *= codedValue(coding, index, inputs[row])
      }
    }
  })
  return open
}

/**
 * Writes a standardized row of the design, with each open number at 0, and each term's `slope` in its open number. No term
 * holds two of those. The numbers are standardized too.
 */
export function fillRow(
  { p, known, scalings, levelParts, numberParts }: OpenDesign,
  row: number,
  levels: Int32Array,
  numbers: Vector,
  isOpen: Uint8Array,
  x: Vector,
  slope: Vector,
): void {
  for (let j = 0; j < p; j++) {
    x[j] = known[row * p + j]
    slope[j] = 0
  }
  for (const { term, column, byLevel } of levelParts) x[term] *= byLevel[levels[column]]
  for (const { term, column, coding, index, scaling } of numberParts)
    x[term] *= codedValue(coding, index, isOpen[column] ? 1 : scaling.center + scaling.scale * numbers[column])
  for (const { term, column, scaling } of numberParts) {
    if (!isOpen[column]) continue
    slope[term] = (x[term] * scaling.scale) / scalings[term].scale
    x[term] *= scaling.center
  }
  for (let j = 0; j < p; j++) x[j] = (x[j] - scalings[j].center) / scalings[j].scale
}

/**
 * The design without the terms that others determine whatever the missing values are. To find them, each gap is filled
 * with the value of some row that has one. Each of the `groups` has a baseline of its own.
 */
export function withoutAliasedTerms(
  frame: Frame,
  design: Design,
  { all }: IncompleteColumns,
  groups?: RowsByLevel,
): Design {
  const random = new Random(0)
  const columns = frame.table.columns.map((column) => {
    const values = all.find(({ name }) => name === column.name)?.values
    if (!values) return column
    const donors = rowsWhere(frame.n, (row) => !Number.isNaN(values[row]))
    return pickColumnRows(
      column,
      Int32Array.from(values, (value, row) => (Number.isNaN(value) ? donors[random.integer(donors.length)] : row)),
    )
  })
  const covariates = design.covariates.map(({ name }) => name)
  const filled = buildDesign({ ...frame.table, columns }, covariates, { intercept: !groups, like: design })
  return keepTerms(
    design,
    withoutAliased(filled, groups).terms.map((term) => filled.terms.indexOf(term)),
  )
}

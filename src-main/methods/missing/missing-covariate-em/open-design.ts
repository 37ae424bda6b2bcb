import { withoutAliased } from '@main/data/aliasing'
import { codedValue, codingInputs } from '@main/data/coding'
import { buildDesign, codingIn, type Design, keepTerms } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { pickColumnRows, rowsWhere } from '@main/data/table'
import type { Matrix, Vector } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { columnScalings, type Scaling, unscaledColumn } from '@main/numerics/scaling'
import type { IncompleteColumns } from './incomplete-columns'

/** A standardized design whose incomplete columns are left open, to be filled in for each pseudo-row. */
export class OpenDesign {
  readonly p: number
  readonly scalings: Scaling[]
  /** For each row and term, the product of the parts that come from complete columns. */
  private readonly known: Matrix
  private readonly openParts: { term: number; column: number; byLevel: number[] }[] = []
  private readonly hasContinuous: boolean[]
  private readonly continuous: Scaling

  constructor(frame: Frame, design: Design, { categorical, continuous }: IncompleteColumns) {
    const { n, p, terms } = design
    this.p = p
    this.scalings = columnScalings(design.x, p)
    this.continuous = continuous?.scaling ?? unscaledColumn
    this.hasContinuous = terms.map(({ parts }) => parts.some(({ column }) => column === continuous?.name))
    this.known = new Float64Array(n * p).fill(1)
    terms.forEach(({ parts }, term) => {
      for (const { column: name, index } of parts) {
        const coding = codingIn(design, name)
        const column = categorical.findIndex((each) => each.name === name)
        if (column >= 0) {
          const byLevel = categorical[column].levels.map((_, level) => codedValue(coding, index, level))
          this.openParts.push({ term, column, byLevel })
          continue
        }
        const inputs = name === continuous?.name ? undefined : codingInputs(frame.table, frame.column(name), coding)
        for (let row = 0; row < n; row++)
          this.known[row * p + term] *= codedValue(coding, index, inputs ? inputs[row] : 1)
      }
    })
  }

  /** Writes a row at the given levels as `fixed` + t × `slope`, where t is the standardized continuous value. */
  fill(row: number, levels: Int32Array, fixed: Vector, slope: Vector): void {
    const { p, known, scalings, continuous } = this
    for (let j = 0; j < p; j++) fixed[j] = known[row * p + j]
    for (const { term, column, byLevel } of this.openParts) fixed[term] *= byLevel[levels[column]]
    for (let j = 0; j < p; j++) {
      const { center, scale } = scalings[j]
      if (this.hasContinuous[j]) {
        slope[j] = (fixed[j] * continuous.scale) / scale
        fixed[j] *= continuous.center
      }
      fixed[j] = (fixed[j] - center) / scale
    }
  }
}

/**
 * The design without the terms that others determine whatever the missing values are. To find them, each gap is filled
 * with the value of some row that has one.
 */
export function withoutAliasedTerms(frame: Frame, design: Design, { all }: IncompleteColumns): Design {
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
  const filled = buildDesign({ ...frame.table, columns }, covariates, { intercept: true, like: design })
  return keepTerms(
    design,
    withoutAliased(filled).terms.map((term) => filled.terms.indexOf(term)),
  )
}

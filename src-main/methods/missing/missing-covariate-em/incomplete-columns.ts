import { InputError } from '@shared/errors'
import { typedNumber } from '@shared/format'
import { quoted } from '@shared/text'
import { codingInputs } from '@main/data/coding'
import { codingIn, type Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import type { Vector } from '@main/numerics/matrix'
import { extent, observed } from '@main/numerics/summaries'
import { meanAndSd, type Scaling } from '@main/numerics/scaling'

interface IncompleteColumn {
  name: string
  label: string
  /** A number, or a position in `levels`; NaN where missing. */
  values: Vector
  missing: number
}

interface CategoricalColumn extends IncompleteColumn {
  /** The reference is first. `prefix` names the level's equation, `label` is for the screen, and `codedValue` takes `input`. */
  levels: { prefix: string; label: string; input: number }[]
}

export interface ContinuousColumn extends IncompleteColumn {
  scaling: Scaling
}

export interface IncompleteColumns {
  categorical: CategoricalColumn[]
  continuous: ContinuousColumn[]
  /** In the order of their models: the categorical ones, then the continuous ones. */
  all: IncompleteColumn[]
}

export const nothingIncomplete: IncompleteColumns = { categorical: [], continuous: [], all: [] }

function refuseNeverTogether(continuous: ContinuousColumn[]): void {
  continuous.forEach((later, k) => {
    const apart = continuous
      .slice(0, k)
      .find(({ values }) => values.every((value, row) => Number.isNaN(value + later.values[row])))
    if (apart)
      throw new InputError(
        `Columns ${quoted(apart.name)} and ${quoted(later.name)} are never known in the same row, so the data cannot tell how ` +
          `they go together. Take one of them out of the covariates or, if they measure the same thing, combine them into one column.`,
      )
  })
}

/** Finds the columns of a design that have missing values, and refuses those that cannot be modelled. */
export function incompleteColumns(frame: Frame, design: Design): IncompleteColumns {
  const categorical: CategoricalColumn[] = []
  const continuous: ContinuousColumn[] = []
  for (const name of frame.incomplete([...design.codings.keys()])) {
    const coding = codingIn(design, name)
    const values = codingInputs(frame.table, frame.column(name), coding)
    const seen = observed(values)
    const [least, most] = extent(seen)
    if (!(least < most))
      throw new InputError(
        `Column ${quoted(name)} ${seen.length === 0 ? 'is missing in every row used' : 'has the same value wherever it is known'}, ` +
          `so it has no effect to estimate. Take it out of the covariates.`,
      )
    const { label } = coding
    const column = { name, label, values, missing: frame.n - seen.length }
    if (coding.kind === 'category')
      categorical.push({
        ...column,
        levels: coding.levels.map((level, input) => ({
          prefix: `${name}=${level}`,
          label: `${label}: ${level}`,
          input,
        })),
      })
    else if (seen.every((value) => value === least || value === most))
      categorical.push({
        ...column,
        values: values.map((value) => (Number.isNaN(value) ? NaN : Number(value === most))),
        levels: [least, most].map((input) => ({ prefix: name, label: `${label}: ${typedNumber(input)}`, input })),
      })
    else continuous.push({ ...column, scaling: meanAndSd(seen) })
  }
  refuseNeverTogether(continuous)
  return { categorical, continuous, all: [...categorical, ...continuous] }
}

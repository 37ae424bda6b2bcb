import { InputError } from '@shared/errors'
import { counted, grouped, listed, quoted } from '@shared/text'
import { codingInputs } from '@main/data/coding'
import { codingIn, type Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import type { Vector } from '@main/numerics/matrix'
import { extent, observed } from '@main/numerics/summaries'
import { type Scaling, scalingOf } from '@main/numerics/scaling'

interface IncompleteColumn {
  name: string
  label: string
  /** A number, or a position in `levels`; NaN where missing. */
  values: Vector
  missing: number
}

interface CategoricalColumn extends IncompleteColumn {
  /** The reference is first. `prefix` names the level's equation, and `label` is for the screen. */
  levels: { prefix: string; label: string }[]
}

export interface ContinuousColumn extends IncompleteColumn {
  scaling: Scaling
}

export interface IncompleteColumns {
  categorical: CategoricalColumn[]
  continuous?: ContinuousColumn
  /** In the order of their models: the categorical ones, then the continuous one. */
  all: IncompleteColumn[]
}

const mostCombinations = 10_000

function refuseCurve(design: Design, { name }: IncompleteColumn): void {
  const isSquared = design.covariates.some(({ columns }) => columns.filter((column) => column === name).length > 1)
  if (isSquared || codingIn(design, name).kind === 'spline')
    throw new InputError(
      `Column ${quoted(name)} has missing values, so it can enter only as a straight line, not as a spline or a power. ` +
        `Group it into categories to allow a curve.`,
    )
}

function refuseTooManyCombinations(frame: Frame, categorical: CategoricalColumn[]): void {
  for (let row = 0; row < frame.n; row++) {
    const lacking = categorical.filter(({ values }) => Number.isNaN(values[row]))
    const combinations = lacking.reduce((product, { levels }) => product * levels.length, 1)
    if (combinations > mostCombinations)
      throw new InputError(
        `Row ${frame.rowName(row)} lacks ${listed(lacking.map(({ name }) => quoted(name)))}, whose levels have ` +
          `${counted(combinations, 'combination')}; the limit is ${grouped(mostCombinations)}. Merge levels, or filter out such rows.`,
      )
  }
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
    const column = { name, label: coding.label, values, missing: frame.n - seen.length }
    if (coding.kind === 'category')
      categorical.push({
        ...column,
        levels: coding.levels.map((level) => ({ prefix: `${name}=${level}`, label: `${coding.label}: ${level}` })),
      })
    else if (seen.every((value) => value === 0 || value === 1))
      categorical.push({
        ...column,
        levels: [0, 1].map((level) => ({ prefix: name, label: `${coding.label}: ${level}` })),
      })
    else continuous.push({ ...column, scaling: scalingOf(values) })
  }
  if (continuous.length > 1)
    throw new InputError(
      `Only one continuous covariate may have missing values, but ${listed(continuous.map(({ name }) => quoted(name)))} do. ` +
        `Group all but one of them into categories, or filter out the rows that lack them.`,
    )
  for (const column of continuous) refuseCurve(design, column)
  refuseTooManyCombinations(frame, categorical)
  return { categorical, continuous: continuous[0], all: [...categorical, ...continuous] }
}

import { FitError, InputError } from '@shared/errors'
import type { twoPhase } from '@shared/methods/sampling/two-phase'
import { quoted } from '@shared/text'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { rowsWhere } from '@main/data/table'
import type { Vector } from '@main/numerics/matrix'
import { extent } from '@main/numerics/summaries'
import type { Context } from '@main/study/context'

export type TwoPhaseContext = Context<typeof twoPhase>

export const tailNames = ['low', 'high'] as const
export type TailName = (typeof tailNames)[number]
/** Empty for a person who was not sampled. */
export type SampleName = 'random' | TailName | ''

/** Everyone with an outcome and covariates. */
export interface Cohort {
  frame: Frame
  y: Vector
  /** NaN where it was not measured. */
  x: Vector
  samples: SampleName[]
  randomRows: Int32Array
  /** Knots and units of the first phase, which stay the same whoever else is in the file. */
  like: Design
}

export function samplesOf(frame: Frame, column: string): SampleName[] {
  const { codes, levels } = frame.labels(column)
  const names = levels.map((level, code) => {
    const name = (['random', ...tailNames] as const).find((each) => each === level.trim().toLowerCase())
    if (name) return name
    throw new InputError(
      `Column ${quoted(column)} must hold "random", "low" or "high", or be empty, but row ${frame.rowName(codes.indexOf(code))} has ` +
        `${quoted(level)}. Correct the cell, or list the value among the column's missing codes if it means not sampled.`,
    )
  })
  return Array.from(codes, (code) => (code < 0 ? '' : names[code]))
}

export function cohortOf(context: TwoPhaseContext): Cohort {
  const { variables, options } = context
  const { outcome, exposure, covariates, sample } = variables
  const frame = context.frame({ keepMissing: ['exposure', 'sample', 'id'] })
  const samples = samplesOf(frame, sample)
  const randomRows = rowsWhere(frame.n, (row) => samples[row] === 'random')
  if (randomRows.length < 2)
    throw new InputError(
      `Column ${quoted(sample)} has ${randomRows.length === 0 ? 'no' : 'only one'} row marked "random". Mark the people of the first phase, who were drawn at random.`,
    )
  const isSelecting = options.task === 'select'
  const needsExposure = !isSelecting || options.design === 'probability'
  const x = needsExposure ? frame.numbers(exposure) : new Float64Array(frame.n).fill(NaN)
  const lacking = samples.findIndex(
    (name, row) => (isSelecting ? name === 'random' : name !== '') && Number.isNaN(x[row]),
  )
  if (needsExposure && lacking >= 0)
    throw new InputError(
      `Row ${frame.rowName(lacking)} is in the ${quoted(samples[lacking])} sample, but has no value in column ${quoted(exposure)}. ` +
        `Enter it or, if the measurement failed by chance, empty the row's cell in column ${quoted(sample)}.`,
    )
  const y = frame.numbers(outcome)
  const firstPhase = frame.pick(randomRows)
  for (const name of needsExposure ? [outcome, exposure] : [outcome]) {
    const [least, most] = extent(firstPhase.numbers(name))
    if (least === most) throw new FitError(`Column ${quoted(name)} has the same value throughout the random sample.`)
  }
  const isFitted = ({ spline, per }: ReturnType<Frame['column']>): boolean => spline !== undefined || per !== undefined
  const columns = [...frame.design(covariates).codings.keys(), ...(needsExposure ? [exposure] : [])]
  return {
    frame,
    y,
    x,
    samples,
    randomRows,
    like: firstPhase.design(columns.filter((name) => isFitted(frame.column(name)))),
  }
}

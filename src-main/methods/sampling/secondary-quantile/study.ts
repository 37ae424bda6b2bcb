import { FitError, InputError } from '@shared/errors'
import type { secondaryQuantile } from '@shared/methods/sampling/secondary-quantile'
import { quoted } from '@shared/text'
import { withoutAliased } from '@main/data/aliasing'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { mean, median, sum } from '@main/numerics/summaries'
import { reportAliased } from '@main/results/aliased'
import { termLabel } from '@main/results/term-labels'
import type { Context } from '@main/study/context'
import { type Scaling, standardized } from '@main/numerics/scaling'
import { type StandardDesign, standardDesign } from '@main/models/sampling/standardize'
import type { Sample } from './sample'

export type QuantileContext = Context<typeof secondaryQuantile>

export interface Study {
  frame: Frame
  design: Design
  standard: StandardDesign
  response: Scaling
  sample: Sample
  /** Ascending and distinct. */
  quantiles: number[]
  outcomeLabel: string
  cases: number
  controls: number
}

export function studyOf({ variables, options, report, frame: readFrame }: QuantileContext): Study {
  const frame = readFrame()
  const { outcome, group, covariates, exact } = variables
  const full = frame.design(covariates, { intercept: true })
  if (group !== undefined && full.codings.has(group))
    throw new InputError(`Column ${quoted(group)} tells cases from controls, so it cannot be a covariate too.`)
  const stray = exact.find((name) => !full.codings.has(name))
  if (stray !== undefined)
    throw new InputError(
      `Column ${quoted(stray)} is to be matched exactly, but is not among the covariates. Add it there, or take it out.`,
    )
  const design = withoutAliased(full)
  reportAliased(report, full, design)

  const y = frame.numbers(outcome)
  // The solver's tolerances follow this scale, which one wild value must not set.
  const center = median(y)
  const deviations = y.map((value) => Math.abs(value - center))
  const response = { center, scale: median(deviations) || mean(deviations) }
  if (response.scale === 0) throw new FitError(`Column ${quoted(outcome)} has the same value in every row.`)
  const isCase = group === undefined ? new Float64Array(frame.n) : frame.binary(group).values
  const cases = sum(isCase)
  if (group !== undefined && (cases === 0 || cases === frame.n))
    throw new InputError(
      `Column ${quoted(group)} has no ${cases === 0 ? 'cases' : 'controls'} among the rows used. For plain quantile regression, take it out and choose the estimator "naive".`,
    )
  if (frame.n <= design.p) throw new FitError('There are no more rows than coefficients. Remove covariates.')

  const columns = [...design.codings.values()]
  const isExact = ({ kind, column }: (typeof columns)[number]): boolean => kind === 'category' || exact.includes(column)
  const standard = standardDesign(design)
  const sample: Sample = {
    x: standard.x,
    p: design.p,
    termLabels: design.terms.map((term) => termLabel(design, term)),
    y: standardized(y, [response]),
    isCase,
    counts: new Float64Array(frame.n).fill(1),
    smoothed: columns.filter((coding) => !isExact(coding)).map(({ column }) => frame.numbers(column)),
    cells: frame.labels(columns.filter(isExact).map(({ column }) => column)).codes,
  }
  const quantiles = [...new Set(options.quantiles)].sort((a, b) => a - b)
  return {
    frame,
    design,
    standard,
    response,
    sample,
    quantiles,
    outcomeLabel: frame.label(outcome),
    cases,
    controls: frame.n - cases,
  }
}

import { FitError, InputError } from '@shared/errors'
import { shortNumber } from '@shared/format'
import type { XyPlot } from '@shared/plot'
import { counted, grouped, listed, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import type { Vector } from '@main/numerics/matrix'
import { extent, sorted, sum } from '@main/numerics/summaries'
import { histogram } from '@main/results/plots'
import type { Quantity } from '@main/results/tables'
import type { FrameOptions } from '@main/study/context'
import { type Cohort, type CohortContext, cohortOf, type CohortPlan } from './cohort'

interface TraitContext extends CohortContext {
  options: { tails: number | undefined }
  frame(options: FrameOptions<'covariates' | 'variants' | 'id'>): Frame
}

export interface Trait {
  y: Vector
  /** What to call the people with y = 0 and y = 1; absent for a measured trait. */
  groups?: [string, string]
  /** Completes "association with …". */
  description: string
  /** For the table that describes the study. */
  quantities: Quantity[]
  plots: XyPlot[]
}

/** The lower tail ends at `low` and the upper begins at `high`. */
export function cutsOf(values: Vector, share: number, column: string): { low: number; high: number } {
  const k = Math.floor(values.length * share + 1e-9)
  if (k < 1)
    throw new InputError(
      `A share of ${share} of ${counted(values.length, 'row')} leaves nobody in a tail. Raise "Share in each tail".`,
    )
  const ascending = sorted(values)
  const [low, high] = [ascending[k - 1], ascending[values.length - k]]
  if (low >= high)
    throw new InputError(
      `The two tails of column ${quoted(column)} meet at ${shortNumber(low, 8)}. Lower "Share in each tail" or, if the ` +
        `column already tells cases from controls, leave it empty.`,
    )
  return { low, high }
}

function tailsPlot(values: Vector, label: string, low: number, high: number): XyPlot {
  return {
    kind: 'xy',
    id: 'tails',
    title: `The tails of ${label}`,
    caption: 'Everybody with a value of the trait. People at or beyond the two lines are compared.',
    section: 'diagnostics',
    x: { label },
    y: { label: 'People', min: 0 },
    series: [histogram(values)],
    rules: [
      { axis: 'x', value: low, label: 'Lower cut' },
      { axis: 'x', value: high, label: 'Upper cut' },
    ],
  }
}

/** People outside the tails were never to be analysed, so only those within them count as dropped. */
function completeInTails({ variables, report }: TraitContext, tails: Frame): Frame {
  const { covariates, id } = variables
  const columns = [...tails.design(covariates).codings.keys(), ...(id === undefined ? [] : [id])]
  const complete = tails.complete(columns)
  if (complete.n === tails.n) return complete
  const labels = listed(
    tails.incomplete(columns).map((name) => tails.label(name)),
    8,
    'or',
  )
  const message = `Of the ${grouped(tails.n)} rows in the tails, a missing value in ${labels} left out ${grouped(tails.n - complete.n)}.`
  report.warnOfDroppedRows(message, complete.n <= 0.95 * tails.n)
  return complete
}

function groupCounts({ report }: TraitContext, y: Vector, [lower, upper]: [string, string]): Quantity[] {
  const [cases, controls] = [sum(y), y.length - sum(y)]
  if (cases === 0 || controls === 0)
    throw new FitError(
      `One group is empty (${(cases === 0 ? upper : lower).toLowerCase()}), so there is nothing to compare.`,
    )
  report.addStatistics({ cases, controls })
  return [
    [upper, cases, 'count'],
    [lower, controls, 'count'],
  ]
}

async function tailSample(context: TraitContext, share: number, plan: CohortPlan): Promise<Cohort & Trait> {
  const { outcome } = context.variables
  const measured = context.frame({ keepMissing: ['covariates', 'variants', 'id'] })
  const [values, label] = [measured.numbers(outcome), measured.label(outcome)]
  const { low, high } = cutsOf(values, share, outcome)
  const tails = measured.keep((row) => values[row] <= low || values[row] >= high, 'Between the tails')
  const cohort = await cohortOf(context, completeInTails(context, tails), plan)
  const y = cohort.frame.numbers(outcome).map((value) => Number(value >= high))
  const groups: [string, string] = ['Lower tail', 'Upper tail']
  context.report.addStatistics({ cutLow: low, cutHigh: high })
  const percent = `${shortNumber(100 * share)}%`
  return {
    ...cohort,
    y,
    groups,
    description: `being in the highest ${percent} of ${label} (${shortNumber(high, 6)} or more) rather than the lowest ${percent} (${shortNumber(low, 6)} or less)`,
    quantities: groupCounts(context, y, groups),
    plots: [tailsPlot(values, label, low, high)],
  }
}

/** The people analysed and their outcome: membership of a tail, case status or, for a linear model, any number. */
export async function traitSample(context: TraitContext, isLinear: boolean, plan: CohortPlan): Promise<Cohort & Trait> {
  if (context.options.tails !== undefined) return tailSample(context, context.options.tails, plan)
  const { outcome } = context.variables
  const complete = context.frame({ keepMissing: ['variants'] })
  const column = complete.column(outcome)
  const isNumber = column.type !== 'category' && column.event === undefined
  const isMeasured = isNumber && isLinear && column.values.some((value) => value !== 0 && value !== 1)
  if (isNumber && !isLinear && new Set(column.values).size > 5)
    throw new InputError(
      `Column ${quoted(outcome)} is a measured trait, but this model compares two groups. ` +
        `Give "Share in each tail" to compare its extremes, or choose a linear model.`,
    )
  const check = (frame: Frame): void => {
    const [least, most] = extent(isMeasured ? frame.numbers(outcome) : frame.binary(outcome).values)
    if (least === most) throw new FitError(`Column ${quoted(outcome)} has the same value for everybody analysed.`)
  }
  const cohort = await cohortOf(context, complete, { ...plan, check })
  const label = complete.label(outcome)
  if (isMeasured) return { ...cohort, y: cohort.frame.numbers(outcome), description: label, quantities: [], plots: [] }
  const status = cohort.frame.binary(outcome)
  const y = Float64Array.from(status.values)
  const groups: [string, string] = ['Controls', 'Cases']
  return {
    ...cohort,
    y,
    groups,
    description: `being a case (${label} = ${status.eventLevel})`,
    quantities: groupCounts(context, y, groups),
    plots: [],
  }
}

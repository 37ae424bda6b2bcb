import { InputError } from '@shared/errors'
import { typedNumber } from '@shared/format'
import type { Action } from '@shared/result'
import { counted, listed, quoted } from '@shared/text'
import { withoutAliased } from '@main/data/aliasing'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { scaled, type Vector } from '@main/numerics/matrix'
import { mean } from '@main/numerics/summaries'
import type { FittedModel } from '@main/models/fitted/fitted-model'
import { sandwichOf, withCovariance } from '@main/models/fitted/influence'
import { normalPivot } from '@main/models/inference/coefficients'
import { reportAliased } from '@main/results/aliased'
import type { Report } from '@main/results/report'
import type { Context } from './context'

/** The frame without the rows where a column of weights or trials is 0: they stand for nobody. */
export function withoutZeros(report: Report, frame: Frame, column: string | undefined): Frame {
  if (column === undefined) return frame
  const values = frame.checkedNumbers(column, (value) => value >= 0, '0 or more')
  const kept = frame.keep((row) => values[row] > 0, `With 0 in ${frame.label(column)}`)
  if (kept.n === 0) throw new InputError(`Column ${quoted(column)} is 0 in every row. Choose another column.`)
  report.useRows(kept)
  return kept
}

/** Warns if a column that should count things holds a fraction. `risk` says what would then be wrong. */
export function warnOfFractions(report: Report, frame: Frame, column: string, risk: string, fix?: Action): void {
  const values = frame.numbers(column)
  const row = values.findIndex((value) => !Number.isInteger(value))
  if (row < 0) return
  report.warn(
    'fractional-counts',
    `Column ${quoted(column)} is read as a count, but row ${frame.rowName(row)} has ${typedNumber(values[row])}. ${risk}`,
    { fix },
  )
}

export const asSamplingWeights = (column: string): Action => ({
  label: 'Use as sampling weights',
  variables: { weights: [] },
  survey: { weights: column },
})

function frequencyWeights(report: Report, frame: Frame, column: string | undefined): Vector {
  if (column === undefined) return new Float64Array(frame.n).fill(1)
  const risk = 'If these are sampling weights, limits that count them as people are wrong.'
  warnOfFractions(report, frame, column, risk, asSamplingWeights(column))
  return frame.numbers(column)
}

type Reading = Pick<Context, 'report' | 'imposed' | 'survey'>

/** The frame without the rows that have no weight, in the role `weights` or in the caller's sampling weights. */
export function rowsWithWeight({ report, imposed }: Reading, frame: Frame, role?: string): Frame {
  const sampling = imposed?.samplingWeights
  if (sampling === undefined) return withoutZeros(report, frame, role)
  if (role !== undefined)
    throw new InputError(`Sampling weights cannot be combined with the weights in ${quoted(role)}. Remove one of them.`)
  return withoutZeros(report, frame.complete([sampling]), sampling)
}

/** With a mean of 1, so that stopping rules hold whatever their scale. */
export function samplingWeights({ imposed }: Reading, frame: Frame): Vector | undefined {
  const given = imposed?.samplingWeights === undefined ? undefined : frame.numbers(imposed.samplingWeights)
  return given && scaled(given, 1 / mean(given))
}

/** What each row weighs in the fit, and how many people it stands for. */
export function weightsOf(context: Reading, frame: Frame, role?: string): { weights: Vector; frequencies: Vector } {
  const frequencies = frequencyWeights(context.report, frame, role)
  return { weights: samplingWeights(context, frame) ?? frequencies, frequencies }
}

export function clustersOf(frame: Frame, role?: string): FittedModel['clusters'] {
  return role === undefined ? undefined : { ...frame.labels(role), label: frame.label(role) }
}

/** Sampling weights always need robust errors, and clusters have them unless another kind was asked for. */
export function varianceOf<Name extends string>(
  { imposed }: Reading,
  asked: Name | undefined,
  isDependent: boolean,
): Name | 'model' | 'sandwich' {
  return imposed?.samplingWeights === undefined ? (asked ?? (isDependent ? 'sandwich' : 'model')) : 'sandwich'
}

/** The last step of every `estimate`: the model, which comes with its model-based covariance, gets the one that it names. */
export function withItsVariance<M extends FittedModel>({ imposed, survey }: Reading, model: M): M {
  const isSampled = imposed?.samplingWeights !== undefined
  if (isSampled && model.estimator !== 'ml')
    throw new InputError('Sampling weights need maximum likelihood. Change the estimator.')
  const plain = { modelCovariance: model.covariance, ...model }
  // The engine gives a survey's model the covariance of its design.
  if (model.variance !== 'sandwich' || !model.influence || (survey && isSampled)) return plain
  const covariance = sandwichOf(model.influence(), model)
  return isSampled ? withCovariance(plain, covariance, normalPivot(model.level)) : { ...plain, covariance }
}

/** The design without the terms that cannot be estimated, which are reported. */
export function estimableDesign(
  { report, imposed }: Reading,
  frame: Frame,
  covariates: readonly string[],
  intercept: boolean,
): Design {
  const full = frame.design(covariates, { intercept, like: imposed?.codings && { codings: imposed.codings } })
  const design = withoutAliased(full)
  if (covariates.length > 0 && design.terms.every(({ covariate }) => covariate === undefined))
    throw new InputError(
      `${listed(covariates.map(quoted))} cannot be estimated (aliased): in the ${counted(frame.n, 'row')} used, ` +
        `${covariates.length === 1 ? 'it' : 'each'} is constant. Check the filter, or choose another covariate.`,
    )
  if (design.p === 0) throw new InputError('A model with no intercept needs at least one covariate.')
  reportAliased(report, full, design)
  const categories = [...design.codings.values()].filter((coding) => coding.kind === 'category')
  if (!intercept && categories.length > 0)
    report.warn(
      'no-intercept',
      `With no intercept, the linear predictor is fixed at 0 for the reference level of ` +
        `${listed(categories.map(({ label }) => label))}, so the other levels are not compared with its data.`,
      { isSummary: true, fix: { label: 'Include an intercept', options: { intercept: true } } },
    )
  return design
}

import { asList } from '@shared/analysis'
import { InputError } from '@shared/errors'
import { formOf } from '@shared/methods/form'
import { type Predicted, type Standardize, standardizeLabels, standardizeTick } from '@shared/standardize'
import { listed, quoted, suggestion } from '@shared/text'
import { isIndicator } from '@main/data/value-range'
import { piecesOf } from '@main/data/pieces'
import { columnOf, type Table } from '@main/data/table'
import { type CheckedAnalysis, columnsByRole } from '@main/engine/check'
import { sourcesIn } from './sources'

/** The key `standardize`, checked against the analysis and its columns. Plain data. */
export interface Request extends Standardize {
  exposure: string
  predicted: Predicted
  isCaseControl: boolean
}

const field = (key: keyof Standardize): string => `${quoted(standardizeLabels[key])} (standardize.${key})`

function refuseModel({ method, analysis }: CheckedAnalysis, table: Table, subject: string): void {
  const form = formOf(method, analysis)
  const refuse = (reason: string): never => {
    throw new InputError(`${subject} cannot go with ${reason}`)
  }
  if ((form.option('estimator') ?? 'ml') !== 'ml')
    refuse(
      `the estimator ${quoted(String(form.option('estimator')))}: a penalty or a correction biases risks. Use maximum likelihood (options.estimator).`,
    )
  if (form.has('subcohort'))
    refuse('a case-cohort study (variables.subcohort): its rows are not a sample of the cohort. Take out one of them.')
  if (piecesOf(table))
    refuse(
      'split follow-up (the step split-follow-up): its rows are parts of people. Run it on the rows before the split.',
    )
  if (form.has('entry'))
    refuse(
      'an entry time (variables.entry): rows may then be parts of people, and time may be age. Give the time since entry, with one row a person.',
    )
}

function checkedExposure(checked: CheckedAnalysis, table: Table, { exposure }: Standardize): string {
  const { analysis } = checked
  const byRole = columnsByRole(checked, table)
  const [covariates, strata] = ['covariates', 'strata'].map((role) => byRole.get(role) ?? [])
  if (exposure === undefined) throw new InputError(`${field('exposure')} needs a column, from among the covariates.`)
  const subject = `The exposure ${quoted(exposure)} (standardize.exposure)`
  if (strata.includes(exposure))
    throw new InputError(`${subject} is a stratum, so its effect is not estimated. Move it to the covariates.`)
  if (!covariates.includes(exposure))
    throw new InputError(`${subject} is not among the covariates of the model.${suggestion(exposure, covariates)}`)
  if (asList(analysis.subgroup).includes(exposure))
    throw new InputError(`${subject} is also the subgroup, so it cannot vary within one. Choose other subgroups.`)
  if (analysis.propensity && analysis.propensity.exposure !== exposure)
    throw new InputError(
      `${subject} must be the exposure of the propensity score (propensity.exposure), since the weights balance only that.`,
    )

  const sourcesOf = sourcesIn(analysis)
  const own = sourcesOf(exposure)
  for (const other of [...covariates, ...strata].filter((name) => name !== exposure)) {
    const theirs = sourcesOf(other)
    const common = [...own].flatMap(([key, name]) => (theirs.has(key) ? [name] : []))
    if (common.length === 0) continue
    const link = theirs.has(exposure.toLowerCase())
      ? `${quoted(other)} was made from the exposure ${quoted(exposure)}`
      : own.has(other.toLowerCase())
        ? `The exposure ${quoted(exposure)} was made from ${quoted(other)}`
        : `${quoted(other)} and the exposure ${quoted(exposure)} were both made from ${listed(common.map(quoted))}`
    throw new InputError(
      `${link}, but ${quoted(other)} would stay as it is while the exposure is changed, so the averages would be wrong. ` +
        `Take it out of the model. For a product use an interaction (a:b), and for a curve a spline.`,
    )
  }
  return exposure
}

function checkValues(table: Table, { exposure, at, population }: Request): void {
  const column = columnOf(table, exposure)
  if (column.type === 'category' && at)
    throw new InputError(`${field('at')} is for a number, and ${quoted(exposure)} is a category. Take it out.`)
  if (column.type !== 'category' && !at && !isIndicator(column.values))
    throw new InputError(
      `The exposure ${quoted(exposure)} is a number. Give the values to compare in ${field('at')}, the reference first, or make it a category.`,
    )
  if (at && population === 'exposed')
    throw new InputError(`At chosen values nobody counts as exposed, so ${field('population')} must be everyone.`)
}

function checkSettings({ predicted, times, design, variance, isCaseControl }: Request): void {
  const isTimed = predicted === 'risk-by-time'
  if (isTimed && !times)
    throw new InputError(`${field('times')} needs at least one time, in the units of the follow-up time.`)
  if (times && !isTimed) throw new InputError(`${field('times')} is only for a model of follow-up times. Take it out.`)
  if (design === 'cohort' && predicted === 'odds')
    throw new InputError(`Matched sets give no risks, so ${field('design')} can only be case-control.`)
  if (isCaseControl && predicted !== 'odds' && predicted !== 'risk-or-odds')
    throw new InputError(
      `A case-control study, as in ${field('design')}, needs odds ratios. Use logistic regression with the logit link.`,
    )
  if (variance === 'conditional' && (isTimed || isCaseControl))
    throw new InputError(
      `${field('variance')} cannot be conditional, with the covariates fixed, for ${isTimed ? 'risks by a time' : 'a case-control study'}. Take it out.`,
    )
}

/** Refuses what cannot be standardised, before anything is fitted. */
export function requestOf(checked: CheckedAnalysis, given: Standardize, table: Table): Request {
  const { method, analysis } = checked
  const predicted = method.predicts?.(formOf(method, analysis))
  if (!predicted) throw new Error(`The method "${method.id}" does not say what it predicts.`)
  refuseModel(checked, table, `${quoted(standardizeTick(predicted))} (standardize)`)
  const isCaseControl = predicted === 'odds' || given.design === 'case-control'
  const request = { ...given, exposure: checkedExposure(checked, table, given), predicted, isCaseControl }
  checkValues(table, request)
  checkSettings(request)
  return request
}

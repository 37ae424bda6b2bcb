import type { ordinal } from '@shared/methods/regression/ordinal'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import type { Context } from '@main/study/context'
import { type Estimation, estimationOf } from '@main/models/inference/solution'
import type { Fit } from '@main/models/inference/model'
import { frequencyWeights, fullRankDesign, withoutZeros } from '@main/study/regression-inputs'
import { type EstimatorName, fitEstimator } from './estimators'
import { type OrdinalModel, ordinalModel, type OrdinalRows } from './likelihood'
import { type OrderedOutcome, orderedOutcome } from './outcome'
import { type OrdinalTerms, ordinalTerms } from './terms'

export type OrdinalContext = Context<typeof ordinal>

export interface Study {
  context: OrdinalContext
  frame: Frame
  /** The intercept, which stands for the thresholds, then the parallel terms, then the others. */
  design: Design
  outcome: OrderedOutcome
  rows: Omit<OrdinalRows, 'category' | 'categories'>
}

export function studyOf(context: OrdinalContext): Study {
  const { variables, options, report } = context
  const frame = withoutZeros(report, context.frame(), variables.weights)
  const outcome = orderedOutcome(report, frame, variables.outcome, options.order)
  const weights = frequencyWeights(report, frame, variables.weights)
  const design = fullRankDesign(report, frame, [...variables.covariates, ...variables.nonParallel], true)
  const nonParallel = design.terms.filter(({ covariate }) => variables.nonParallel.some((name) => name === covariate))
  const rows = {
    x: design.x,
    p: design.p,
    firstNonParallel: design.p - nonParallel.length,
    weights,
    link: options.link,
  }
  return { context, frame, design, outcome, rows }
}

/** The model as an estimator sees it: maximum likelihood has no threshold for an empty level. */
interface Posed {
  model: OrdinalModel
  category: Int32Array
  levels: string[]
  terms: OrdinalTerms
}

export function posedFor({ design, outcome, rows }: Study, name: EstimatorName): Posed {
  const { codes: category, levels } = name === 'ml' ? outcome.observed : outcome.withEnds
  const model = ordinalModel({ ...rows, category, categories: levels.length })
  return { model, category, levels, terms: ordinalTerms(design, rows.firstNonParallel, levels) }
}

export interface Fitted extends Posed, Estimation {
  name: EstimatorName
  fit: Fit
}

export function fittedBy(study: Study, name: EstimatorName): Fitted {
  const { options, runner } = study.context
  const posed = posedFor(study, name)
  const plain = fitEstimator(posed.model, name)
  const isObserved = name === 'ml' && options.information === 'observed'
  const fit = isObserved ? { ...plain, information: plain.maximized?.maximum.information } : plain
  const isProfiled = (j: number): boolean => options.interval === 'profile' && j >= posed.terms.thresholds.length
  return { ...posed, ...estimationOf(posed.model, fit, { level: options.level, isProfiled, runner }), name, fit }
}

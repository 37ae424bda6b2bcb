import type { ordinal } from '@shared/methods/regression/ordinal'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import type { Vector } from '@main/numerics/matrix'
import type { FittedModel } from '@main/models/fitted/fitted-model'
import { type Influence, scoresToTerms } from '@main/models/fitted/influence'
import { fitMaximumLikelihood } from '@main/models/inference/maximum-likelihood'
import type { Fit } from '@main/models/inference/model'
import { solutionOf, workingCovariance } from '@main/models/inference/solution'
import type { Context } from '@main/study/context'
import {
  clustersOf,
  estimableDesign,
  rowsWithWeight,
  varianceOf,
  weightsOf,
  withItsVariance,
} from '@main/study/regression-inputs'
import { type EstimatorName, fitEstimator } from './estimators'
import { type OrdinalModel, ordinalModel, type OrdinalRows } from './likelihood'
import { type OrderedOutcome, orderedOutcome, warnOfEmptyLevels } from './outcome'
import { chanceAbove } from './prediction'
import { type OrdinalTerms, ordinalTerms } from './terms'

export type OrdinalContext = Context<typeof ordinal>

export interface Study {
  context: OrdinalContext
  frame: Frame
  /** The intercept, which stands for the thresholds, then the parallel terms, then the others. */
  design: Design
  outcome: OrderedOutcome
  rows: Omit<OrdinalRows, 'category' | 'categories'>
  frequencies: Vector
}

function studyOf(context: OrdinalContext): Study {
  const { variables, options, report } = context
  const frame = rowsWithWeight(context, context.frame(), variables.weights)
  const outcome = orderedOutcome(report, frame, variables.outcome, options.order)
  const { weights, frequencies } = weightsOf(context, frame, variables.weights)
  const design = estimableDesign(context, frame, [...variables.covariates, ...variables.nonParallel], true)
  const nonParallel = design.terms.filter(({ covariate }) => variables.nonParallel.some((name) => name === covariate))
  const rows = {
    x: design.x,
    p: design.p,
    firstNonParallel: design.p - nonParallel.length,
    weights,
    link: options.link,
  }
  return { context, frame, design, outcome, rows, frequencies }
}

/** The model as an estimator sees it: maximum likelihood has no threshold for an empty level. */
interface Posed {
  cumulative: OrdinalModel
  category: Int32Array
  levels: string[]
  named: OrdinalTerms
}

function posedFor({ design, outcome, rows }: Study, estimator: EstimatorName): Posed {
  const { codes: category, levels } = estimator === 'ml' ? outcome.observed : outcome.withEnds
  const cumulative = ordinalModel({ ...rows, category, categories: levels.length })
  return { cumulative, category, levels, named: ordinalTerms(design, rows.firstNonParallel, levels) }
}

export interface FittedOrdinal extends FittedModel, Posed {
  estimator: EstimatorName
  information: 'expected' | 'observed'
  study: Study
  fit: Fit
}

export function fittedBy(study: Study, estimator: EstimatorName): FittedOrdinal {
  const { context, frame, design, rows, frequencies } = study
  const { variables, options } = context
  const { level, interval } = options
  const variance = varianceOf(context, options.variance, variables.cluster !== undefined)
  const { information = variance === 'sandwich' ? 'observed' : 'expected' } = options
  const posed = posedFor(study, estimator)
  const { cumulative, named } = posed
  const plain = fitEstimator(cumulative, estimator)
  const isMl = estimator === 'ml'
  const fit =
    isMl && information === 'observed' ? { ...plain, information: plain.maximized?.maximum.information } : plain
  const ofMl = isMl ? posed : posedFor(study, 'ml')
  const { separation } = isMl ? fit : fitMaximumLikelihood(ofMl.cumulative)
  const isProfiled = (j: number): boolean => interval === 'profile' && j >= named.thresholds.length
  const solution = solutionOf(cumulative, fit, { level, interval, isProfiled })
  const { information: chosen } = fit
  const influence =
    isMl && chosen
      ? (): Influence => ({
          scores: cumulative.rowScores(fit.theta, separation?.direction),
          toTerms: scoresToTerms(cumulative.toReported, fit, workingCovariance(fit, chosen)),
          hasClusterFactor: true,
        })
      : undefined
  return withItsVariance<FittedOrdinal>(context, {
    ...solution,
    ...posed,
    study,
    fit,
    information,
    frame,
    design,
    terms: named.all,
    separated: ofMl.named.all.filter((_, j) => separation?.infinite.has(j)),
    estimator,
    level,
    interval,
    variance,
    weights: rows.weights,
    frequencies,
    clusters: clustersOf(frame, variables.cluster),
    settled: { variance },
    counts: () => ({ people: frequencies }),
    influence,
    predictor: fit.separation
      ? undefined
      : ({ above = 0 } = {}) => chanceAbove(cumulative.layout, rows.link, solution.estimate, above),
  })
}

export function estimate(context: OrdinalContext): FittedOrdinal {
  const study = studyOf(context)
  const model = fittedBy(study, context.options.estimator)
  warnOfEmptyLevels(context.report, study.outcome.empty, model.levels)
  return model
}

import type { Coefficient } from '@shared/result'
import type { Coding } from '@main/data/coding'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import type { Labels } from '@main/data/table'
import { type Matrix, range, type Vector } from '@main/numerics/matrix'
import { estimateAt, type IntervalName, type Solution } from '@main/models/inference/solution'
import type { Runner } from '@main/models/task'
import type { Influence, Weighting } from './influence'
import type { Pooling } from './pooling'
import type { PredictionTarget, Predictor } from './prediction'

export interface ModelTerm {
  name: string
  /** Made of the user's own labels of columns and levels. */
  label: string
  /** The entry of the covariates that it comes from. An intercept or a threshold has none. */
  covariate?: string
}

/** By row. Frequency weights and trials count people; sampling weights do not. */
export interface Counts {
  people: Vector
  /** Or cases. Absent for a measured or an ordered outcome. */
  events?: Vector
  personTime?: Vector
}

/** What the caller of a regression fixes, in place of what the regression would take from its rows. Plain data. */
export interface Imposed {
  /** Levels, references, knots and units, by column, so that a term means the same in every copy of the data. */
  codings?: ReadonlyMap<string, Coding>
  /** A column of the table. Its scale changes nothing; the errors are robust, and there is no likelihood. */
  samplingWeights?: string
  /** Finite values, by term, that are thought to lie near the estimate. A method may begin from them, and 0 for the rest. */
  start?: ReadonlyMap<string, number>
}

/**
 * An ordinary regression, fitted. It is a value: `{ ...model, covariance }` is another one. Whatever takes a further
 * pass over the rows, or a refit, is a function, so that a caller who does not ask for it does not pay for it.
 */
export interface FittedModel extends Solution {
  /** The rows used, and who was left out. All that is given by row is in their order. */
  frame: Frame
  /** The columns that could be estimated, with their codings. */
  design: Design
  /** In the order of `estimate`. They are the design's terms, unless the model has thresholds. */
  terms: ModelTerm[]
  /** The terms whose maximum likelihood estimate is not finite, whichever estimator this is. */
  separated: ModelTerm[]
  /** The value of the option; `ml` for maximum likelihood. */
  estimator: string
  level: number
  interval: IntervalName
  /** Where `covariance` comes from. */
  variance: 'model' | 'scaled' | 'sandwich' | 'jackknife' | 'case-cohort'
  /** The model-based covariance, whatever `variance` is. */
  modelCovariance?: Matrix
  /** As fitted: frequencies times trials, or sampling weights with a mean of 1. It may be absent where all are 1. */
  weights?: Vector
  /** How many independent units each row stands for. It may be absent where each is one. */
  frequencies?: Vector
  /** The role `cluster`, even if the variance ignores it. */
  clusters?: Labels & { label: string }
  /** Rows are compared only within these. */
  groups?: { kind: 'sets' | 'strata'; codes: Int32Array }
  /** The options whose default depends on the data. Fits of other rows must be given them, and not guess again. */
  settled: Record<string, unknown>
  /** Of a model that combines imputations. Its frame and design are then as observed, and its counts those of one copy. */
  pooling?: Pooling
  /** Of a model that a survey design or a propensity score weights. Its covariance is by this rule. */
  weighting?: Weighting
  counts(): Counts
  /** Absent for an estimator that has no sandwich. */
  influence?(): Influence
  /** Absent where an estimate is infinite, and where rows enter late. */
  predictor?(target?: PredictionTarget): Predictor
  /** Where it is cross-validated: each row's risk from the fit without its fold. Undefined if one of those fits fails. */
  heldOutRisks?(): Promise<Vector | undefined>
}

/** The terms at the given positions, with their limits. Profile limits take refits, so ask only for those needed. */
export function coefficientsOf(
  model: FittedModel,
  positions: readonly number[] = range(model.terms.length),
  runner?: Runner,
): Coefficient[] {
  return positions.map((j, done) => {
    if (model.interval === 'profile') runner?.progress('Finding confidence limits', done / positions.length)
    const pooled =
      model.pooling && (model.pooling.byTerm[j] ?? { se: null, df: null, fmi: null, monteCarloError: null })
    return { term: model.terms[j].name, ...estimateAt(model, j), ...pooled }
  })
}

export function positionsOf({ terms }: Pick<FittedModel, 'terms'>, covariate: string): number[] {
  return terms.flatMap((term, j) => (term.covariate === covariate ? [j] : []))
}

/** The positions of the terms that this fit has no finite estimate of. */
export function infiniteTerms({ estimate }: Solution): number[] {
  return range(estimate.length).filter((j) => !Number.isFinite(estimate[j]))
}

/** Whether twice the difference of two such likelihoods is a chi-square. */
export function hasPlainLikelihood({ likelihood, estimator, variance, clusters }: FittedModel): boolean {
  return likelihood !== undefined && estimator === 'ml' && variance === 'model' && !clusters
}

import { FitError, InputError } from '@shared/errors'
import { allowsProfile, type logistic, logisticEstimators } from '@shared/methods/regression/logistic'
import { quoted } from '@shared/text'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import type { Labels } from '@main/data/table'
import type { Vector } from '@main/numerics/matrix'
import type { Context } from '@main/study/context'
import { type Estimation, estimationOf, type IntervalName } from '@main/models/inference/solution'
import { fitMaximumLikelihood, type MaximumLikelihood } from '@main/models/inference/maximum-likelihood'
import { type Fit, notConverged, tooFlat } from '@main/models/inference/model'
import { frequencyWeights, fullRankDesign, warnOfFractions, withoutZeros } from '@main/study/regression-inputs'
import { crossValidate, foldsFromColumn, lambdaGrid, type PredictionErrors, randomFolds } from './cross-validation'
import { type EstimatorName, estimators, lacksFiniteIntercept, modelFor, takesLambda, type Tuning } from './estimators'
import { binomialModel, type BinomialModel, type BinomialRows } from '@main/models/glm/binomial'

export type LogisticContext = Context<typeof logistic>

/** The data, and the maximum likelihood fit that tells every estimator whether they are separated. */
export interface Study {
  context: LogisticContext
  design: Design
  rows: BinomialRows
  model: BinomialModel
  ml: MaximumLikelihood
  folds(): Labels
}

function outcomeOf({ variables, report }: LogisticContext, frame: Frame, outcome: string): [Vector, Vector] {
  if (variables.trials === undefined) {
    const { values, eventLevel } = frame.binary(outcome)
    report.notes.push(`The model is for the chance that ${frame.label(outcome)} is ${quoted(eventLevel)}.`)
    return [values, new Float64Array(frame.n).fill(1)]
  }
  report.notes.push(`The model is for ${frame.label(outcome)} as a share of ${frame.label(variables.trials)}.`)
  warnOfFractions(report, frame, outcome, 'If it is a proportion, multiply it by the number of trials.')
  return [frame.numbers(outcome), frame.numbers(variables.trials)]
}

export function studyOf(context: LogisticContext, outcome: string): Study {
  const { variables, options, report } = context
  const complete = context.frame()
  if (variables.trials !== undefined) {
    const most = complete.checkedNumbers(variables.trials, (count) => count >= 0, '0 or more')
    const requirement = `a count from 0 to that in ${quoted(variables.trials)}`
    complete.checkedNumbers(outcome, (count, row) => count >= 0 && count <= most[row], requirement)
  }
  const frame = withoutZeros(report, withoutZeros(report, complete, variables.trials), variables.weights)
  const weights = frequencyWeights(report, frame, variables.weights)
  const [events, trials] = outcomeOf(context, frame, outcome).map((counts) =>
    counts.map((count, i) => count * weights[i]),
  )
  const design = fullRankDesign(report, frame, variables.covariates, options.intercept)
  const offset = variables.offset === undefined ? undefined : frame.numbers(variables.offset)
  const rows = { x: design.x, p: design.p, hasIntercept: options.intercept, events, trials, offset, link: options.link }
  const model = binomialModel(rows)
  const folds = (): Labels =>
    variables.fold === undefined
      ? randomFolds(rows, options.folds, options.seed)
      : foldsFromColumn(frame, variables.fold)
  return { context, design, rows, model, ml: fitMaximumLikelihood(model), folds }
}

/** One estimator's fit, with all that was settled on the way. */
export interface Fitted extends Estimation {
  name: EstimatorName
  model: BinomialModel
  fit: Fit
  tuning: Tuning
  interval: IntervalName
  /** If λ was chosen by cross-validation: the errors at each value that could be fitted, largest first. */
  search?: (PredictionErrors & { lambda: number })[]
}

async function searchLambda(study: Study, name: EstimatorName, tuning: Tuning): Promise<Required<Fitted>['search']> {
  const tunings = lambdaGrid.map((lambda) => ({ ...tuning, lambda }))
  const errors = await crossValidate({ rows: study.rows, folds: study.folds(), name, tunings }, study.context.runner)
  const search = errors.flatMap((each, k) => (each ? [{ ...each, lambda: lambdaGrid[k] }] : []))
  if (search.length > 0) return search
  throw new FitError(
    'The penalty cannot be cross-validated: without one of the folds, the model has no finite fit. Give a penalty (lambda).',
  )
}

/** `asked` gives way to Wald limits where the estimator has no profile. */
export async function fitEstimator(study: Study, name: EstimatorName, asked?: IntervalName): Promise<Fitted> {
  const { rows, ml } = study
  const { options, runner } = study.context
  const { penaltyPower, m, standardize, level, link } = options
  if (name === 'gaussian-jeffreys' && rows.p < 2)
    throw new InputError(`${quoted(logisticEstimators[name])} needs at least one covariate.`)
  if (lacksFiniteIntercept(name, rows))
    throw new FitError("Every outcome is the same, so the intercept is infinite. Use Firth's correction.")

  const tuning = { penaltyPower, m, standardize, lambda: options.lambda ?? NaN }
  const search = takesLambda(name) && options.lambda === undefined ? await searchLambda(study, name, tuning) : undefined
  // Losses that differ by rounding alone are tied, and the larger penalty wins.
  if (search)
    tuning.lambda = search.reduce((best, each) => (each.cvLogLoss < best.cvLogLoss - 1e-12 ? each : best)).lambda
  if (takesLambda(name) && tuning.lambda === 0 && ml.separation)
    throw new FitError('The data are separated, so a penalty of 0 gives infinite estimates. Give a lambda above 0.')

  const model = estimators[name].needsStandardized ? modelFor(name, rows) : study.model
  const fit = name === 'ml' ? ml.fit : estimators[name].fit(model, tuning)
  if (!fit) throw name === 'ml' ? tooFlat() : notConverged(`The fit by ${quoted(logisticEstimators[name])}`)
  const interval = allowsProfile(name, link) ? (asked ?? (name === 'ml' ? 'wald' : 'profile')) : 'wald'
  const estimation = estimationOf(model, fit, { level, runner, isProfiled: () => interval === 'profile' })
  return { ...estimation, name, model, fit, tuning, interval, search }
}

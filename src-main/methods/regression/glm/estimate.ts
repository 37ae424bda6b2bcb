import { FitError } from '@shared/errors'
import type { glm } from '@shared/methods/regression/glm'
import { counted, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { plus, scaled, type Vector } from '@main/numerics/matrix'
import type { FittedModel } from '@main/models/fitted/fitted-model'
import { type Influence, scoresToTerms } from '@main/models/fitted/influence'
import { exponential, linearPredictor, type Prediction } from '@main/models/fitted/prediction'
import { waldSolution } from '@main/models/inference/solution'
import { studentPivot } from '@main/models/inference/student-pivot'
import { termsOfDesign } from '@main/results/findings'
import type { Context } from '@main/study/context'
import {
  clustersOf,
  estimableDesign,
  rowsWithWeight,
  varianceOf,
  warnOfFractions,
  weightsOf,
  withItsVariance,
} from '@main/study/regression-inputs'
import { isExactFit, warnOfFit } from './checks'
import { type GlmFit, glmFits, residualDfOf, type VarianceName } from './fits'
import type { GlmRows } from './log-link'

export type GlmContext = Context<typeof glm>

export interface FittedGlm extends FittedModel {
  rows: GlmRows
  fitted: GlmFit
}

export function outcomeOf({ variables: { outcome }, options: { model }, report }: GlmContext, frame: Frame): Vector {
  if (model === 'linear') return frame.numbers(outcome)
  if (model === 'poisson') {
    const column = frame.column(outcome)
    // With one row a person, the count is often a yes/no column.
    if (column.type !== 'category' && column.event === undefined) {
      const counts = frame.checkedNumbers(outcome, (count) => count >= 0, 'a count of 0 or more')
      warnOfFractions(report, frame, outcome, 'If it is a rate, give the events and the person-time instead.')
      return counts
    }
  }
  const { values, eventLevel } = frame.binary(outcome)
  report.notes.push(report.summary(`The event is that ${frame.label(outcome)} is ${quoted(eventLevel)}.`))
  return values
}

function chosenVariance(context: GlmContext): VarianceName {
  const { variables, options, report } = context
  if (options.model !== 'modified-poisson')
    return varianceOf(context, options.variance, variables.cluster !== undefined)
  if (options.variance === 'model')
    report.warn('setting-ignored', 'Modified Poisson regression always has robust standard errors.', {
      isSummary: true,
    })
  return 'sandwich'
}

/** Whether the residuals can give a variance. */
function hasResiduals({ report }: GlmContext, rows: GlmRows, fitted: GlmFit): boolean {
  if (residualDfOf(rows) <= 0)
    throw new FitError(
      `The model has ${counted(rows.p, 'term')} and no more observations, so nothing is left from which to estimate the variance. Remove a covariate.`,
    )
  if (!isExactFit(rows, fitted)) return true
  report.warn(
    'exact-fit',
    'The model fits every row exactly, so there are no limits or p-values. Is the outcome constant, or computed from the covariates?',
    { severity: 'serious', isSummary: true },
  )
  return false
}

function influenceOf(
  { p, weights }: GlmRows,
  { x, residuals, toReported, fit, inverseInformation }: GlmFit,
): Influence {
  const scores = new Float64Array(x.length)
  for (let row = 0, at = 0; row < weights.length; row++)
    for (let j = 0; j < p; j++, at++) scores[at] = weights[row] * residuals[row] * x[at]
  return { scores, toTerms: scoresToTerms(toReported, fit, inverseInformation), hasClusterFactor: true }
}

const identityLink = (value: number): Prediction => ({ value, slope: 1 })

export function estimate(context: GlmContext): FittedGlm {
  const { variables, options, report } = context
  const { model, level, intercept } = options
  const frame = rowsWithWeight(context, context.frame(), variables.weights)
  const y = outcomeOf(context, frame)
  const { weights, frequencies } = weightsOf(context, frame, variables.weights)
  const time =
    variables.time === undefined ? undefined : frame.checkedNumbers(variables.time, (span) => span > 0, 'above 0')
  const given = variables.offset === undefined ? new Float64Array(frame.n) : frame.numbers(variables.offset)
  const offset = time ? plus(given, time.map(Math.log)) : given
  const design = estimableDesign(context, frame, variables.covariates, intercept)
  const rows = { x: design.x, p: design.p, hasIntercept: intercept, y, weights, offset }
  const variance = chosenVariance(context)
  const clusters = clustersOf(frame, variables.cluster)

  const fitted = glmFits[model](rows)
  const { fit, toReported, inverseInformation, pearson = NaN, logLikelihood, logLikelihoodWithout } = fitted
  const isLinear = model === 'linear'
  const hasVariance = (!isLinear && variance === 'model') || hasResiduals(context, rows, fitted)
  warnOfFit(report, rows, fitted, model, variance)
  const dispersion = !hasVariance ? NaN : isLinear || variance === 'scaled' ? pearson / residualDfOf(rows) : 1
  const studentDf = variance === 'sandwich' && clusters ? clusters.levels.length - 1 : residualDfOf(rows)
  const pivot = studentPivot(level, isLinear && studentDf > 0 ? studentDf : undefined)
  const solution = waldSolution(toReported, fit, scaled(inverseInformation, dispersion), pivot)
  const terms = termsOfDesign(design)
  const perPeople = (byRow: Vector): Vector => byRow.map((value, row) => value * frequencies[row])
  return withItsVariance<FittedGlm>(context, {
    ...solution,
    rows,
    fitted,
    frame,
    design,
    terms,
    separated: terms.filter((_, j) => fit.separation?.infinite.has(j)),
    estimator: 'ml',
    level,
    interval: 'wald',
    variance,
    weights,
    frequencies,
    clusters,
    settled: { variance },
    likelihood: logLikelihood === undefined ? undefined : { value: logLikelihood, without: logLikelihoodWithout },
    counts: () => ({
      people: frequencies,
      events: isLinear ? undefined : perPeople(y),
      personTime: time && perPeople(time),
    }),
    influence: hasVariance ? () => influenceOf(rows, fitted) : undefined,
    predictor: fit.separation
      ? undefined
      : () => linearPredictor(solution.estimate, isLinear ? identityLink : exponential, given),
  })
}

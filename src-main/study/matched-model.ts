import { FitError } from '@shared/errors'
import type { Coefficient } from '@shared/result'
import { listed } from '@shared/text'
import type { Coding } from '@main/data/coding'
import { deferredDesign, type Design, designMatrix, keepTerms } from '@main/data/design'
import type { Matrix, Vector } from '@main/numerics/matrix'
import { unscaledCovariance, waldCoefficients } from '@main/models/inference/coefficients'
import { reportAliased } from '@main/results/aliased'
import type { Report } from '@main/results/report'
import { conditionalData, type ConditionalData } from '@main/models/conditional/data'
import { finiteFit } from '@main/models/conditional/model'
import type { MatchedSets } from './matched-sets'

/** The terms that can be estimated: as given, and arranged for the conditional likelihood. */
export interface MatchedModel {
  design: Design
  data: ConditionalData
}

export function matchedModel(
  report: Report,
  sets: MatchedSets,
  { covariates, offset }: { covariates: readonly string[]; offset?: string },
  codings?: ReadonlyMap<string, Coding>,
): MatchedModel {
  const plan = sets.frame.designPlan(covariates, { like: codings && { codings } })
  const full = deferredDesign(plan)
  const data = conditionalData({
    ...sets,
    x: (rows, into) => designMatrix(plan, rows, into),
    p: full.p,
    offset: offset === undefined ? undefined : sets.frame.numbers(offset),
  })
  if (data.p === 0)
    throw new FitError(
      `No covariate varies within the matched sets (${listed(covariates)}), so no odds ratio can be estimated. ` +
        `A variable that was matched on can enter only in an interaction.`,
    )
  const design = keepTerms(full, data.columns)
  reportAliased(
    report,
    full,
    design,
    'constant within every set, as a matching variable is, or determined by the terms before it',
  )
  return { design, data }
}

export interface FiniteMatchedFit extends MatchedModel {
  sets: MatchedSets
  /** The estimate and its inverse information, in the data's scaled columns. */
  beta: Vector
  inverse: Matrix
}

/** For a method that builds on the maximum likelihood estimate, and has nothing to offer without one. */
export function fitFinite(sets: MatchedSets, model: MatchedModel): FiniteMatchedFit {
  const fit = finiteFit(model.data)
  if ('estimate' in fit) return { ...model, sets, beta: fit.estimate, inverse: fit.covariance }
  throw new FitError(
    'The covariates separate cases from controls (separation), so maximum likelihood has no finite odds ratios to work from. ' +
      "Conditional logistic regression names the terms, and can estimate them with Firth's correction.",
  )
}

/** Wald coefficients and their covariance in the columns' own units, from those in the scaled columns. */
export function inOwnUnits(
  { design, data }: MatchedModel,
  beta: Vector,
  scaledCovariance: Matrix,
  level: number,
): { coefficients: Coefficient[]; covariance: Matrix } {
  const covariance = unscaledCovariance(scaledCovariance, data.scales)
  const estimates = beta.map((value, j) => value / data.scales[j])
  return { coefficients: waldCoefficients(design.terms, estimates, covariance, level), covariance }
}

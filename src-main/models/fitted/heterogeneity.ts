import type { DesignPlan } from '@main/data/design'
import { invertSymmetric, inverseQuadraticForm } from '@main/numerics/cholesky'
import { type Matrix, plus, quadraticForm, submatrix, subvector, times, type Vector } from '@main/numerics/matrix'
import { type FittedModel, positionsOf } from './fitted-model'

/** The terms of one effect, in one of several independent sets of rows. */
export interface EffectTerms {
  /** Equal in two fits only if their terms can be compared. */
  meaning: string
  estimate: Vector
  covariance?: Matrix
}

export interface Heterogeneity {
  chiSquare: number
  df: number
}

type Fitted = Pick<FittedModel, 'terms' | 'estimate' | 'covariance'> & { design: Pick<DesignPlan, 'codings'> }

export function effectTermsOf(model: Fitted, covariate: string): EffectTerms {
  const positions = positionsOf(model, covariate)
  return {
    meaning: JSON.stringify([model.design.codings.get(covariate), positions.map((j) => model.terms[j].name)]),
    estimate: subvector(model.estimate, positions),
    covariance: model.covariance && submatrix(model.covariance, positions),
  }
}

/**
 * The Wald test that an effect is the same in independent sets of rows: Σ (b - b̄)'V⁻¹(b - b̄), with b̄ weighted by V⁻¹.
 * Undefined unless all have the same finite terms, and they mean the same.
 */
export function heterogeneityAmong(effects: readonly EffectTerms[]): Heterogeneity | undefined {
  if (effects.length < 2 || effects.some(({ meaning }) => meaning !== effects[0].meaning)) return undefined
  const parts = effects.flatMap(({ estimate, covariance }) => {
    const precision = covariance && estimate.every(Number.isFinite) && invertSymmetric(covariance)
    return precision && precision.length > 0 ? [{ precision, estimate }] : []
  })
  if (parts.length < effects.length) return undefined
  const precision = parts.map((part) => part.precision).reduce((a, b) => plus(a, b))
  const weighted = parts.map((part) => times(part.precision, part.estimate)).reduce((a, b) => plus(a, b))
  const squares = parts.reduce((total, part) => total + quadraticForm(part.precision, part.estimate), 0)
  return { chiSquare: squares - inverseQuadraticForm(precision, weighted), df: (effects.length - 1) * weighted.length }
}

export const heterogeneityOf = (models: readonly FittedModel[], covariate: string): Heterogeneity | undefined =>
  heterogeneityAmong(models.map((model) => effectTermsOf(model, covariate)))

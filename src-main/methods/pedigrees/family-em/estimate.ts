import { invert } from '@main/numerics/decompositions'
import { type Matrix, maxAbs, range, scaled, submatrix, subvector, times, type Vector } from '@main/numerics/matrix'
import type { Evaluation } from '@main/numerics/maximize'
import { sandwich } from '@main/numerics/sandwich'
import { solveEquations } from '@main/numerics/solve-equations'
import { mean } from '@main/numerics/summaries'
import { climb, curvatureOf } from '@main/models/inference/supremum'
import { carrierAt, evaluateFamilies, type FamilyEvaluation, type FamilyModel, observedLikelihood } from './likelihood'

export type Baseline = 'all-families' | 'non-carrier-families'

/** With standardized covariates. */
export interface FamilyFit {
  estimate: Vector
  covariance: Matrix
  logLikelihood: number
  iterations: number
  /** φ_f = A⁻¹U_f, for β. */
  influences: Vector
  modelSe: number
  fixedBaselineSe: number
  posterior: Vector
}

/** Completes "… could not be fitted: ". */
export interface NoFit {
  reason: string
}

const emSteps = 3

/** Whether some of the parameters are at a maximum that the data hold. */
function isHeld({ value, gradient, information }: Evaluation, free: number[]): boolean {
  const { isTop, flat } = curvatureOf({
    value,
    gradient: subvector(gradient, free),
    information: submatrix(information, free),
  })
  return isTop && flat.length === 0
}

const allButCarrier = (size: number): number[] => range(size).filter((j) => j !== carrierAt)

/** The standard error of β if the other parameters were known. */
function fixedBaselineSe({ families }: FamilyModel, { scores, information, gradient }: FamilyEvaluation): number {
  const p = gradient.length
  const squares = families.reduce((total, { weight }, f) => total + (weight * scores[f * p + carrierAt]) ** 2, 0)
  return Math.sqrt(squares) / information[carrierAt * p + carrierAt]
}

/** Weights of mean 1, so that the tolerances mean the same on any scale of weights. */
function withUnitWeights(model: FamilyModel): [FamilyModel, number] {
  const unit = mean(model.families.map(({ weight }) => weight))
  return [{ ...model, families: model.families.map((family) => ({ ...family, weight: family.weight / unit })) }, unit]
}

/** The paper's two-stage fit: β's equation sums over all families, and the others over those with no typed carrier. */
function solveTwoStage(
  model: FamilyModel,
  start: Vector,
): { estimate: Vector; iterations: number; bread: Matrix } | NoFit {
  const p = start.length
  const nonCarrier = { ...model, families: model.families.filter(({ hasTypedCarrier }) => !hasTypedCarrier) }
  if (nonCarrier.families.length === 0)
    return {
      reason:
        'every family has a typed carrier, so none is left to give the baseline. Take the baseline from all families',
    }
  const first = climb((theta) => observedLikelihood(nonCarrier, theta), start, { fixed: [carrierAt], tolerance: 1e-6 })
  const second = climb((theta) => observedLikelihood(model, theta), first.estimate, {
    fixed: allButCarrier(p),
    tolerance: 1e-6,
  })
  const equations = (theta: Vector): Vector =>
    evaluateFamilies(nonCarrier, theta).gradient.fill(
      evaluateFamilies(model, theta).gradient[carrierAt],
      carrierAt,
      carrierAt + 1,
    )
  const jacobian = (theta: Vector): Matrix => {
    const { information } = observedLikelihood(nonCarrier, theta)
    information.set(
      observedLikelihood(model, theta).information.subarray(carrierAt * p, (carrierAt + 1) * p),
      carrierAt * p,
    )
    return scaled(information, -1)
  }
  const root = solveEquations(equations, second.estimate, { jacobian, longestStep: 1 })
  const { estimate } = root
  if (
    root.converged &&
    isHeld(observedLikelihood(nonCarrier, estimate), allButCarrier(p)) &&
    isHeld(observedLikelihood(model, estimate), [carrierAt])
  )
    return {
      estimate,
      iterations: first.iterations + second.iterations + root.iterations,
      bread: scaled(root.jacobian, -1),
    }
  return {
    reason:
      'the families with no typed carrier hold too few affected relatives to give the baseline. Take it from all families',
  }
}

function startingValues({ people }: FamilyModel): Vector {
  const durations = people.logTime.filter((_, row) => people.isUsed[row]).map(Math.exp)
  return Float64Array.of(-Math.log(2 * mean(durations)), Math.log(2), 1, ...new Float64Array(people.width))
}

export function fitFamilies(given: FamilyModel, baseline: Baseline): FamilyFit | NoFit {
  const [model, unit] = withUnitWeights(given)
  const em = climb((theta) => evaluateFamilies(model, theta, true), startingValues(model), { maxIterations: emSteps })
  const top = climb((theta) => observedLikelihood(model, theta), em.estimate, { maxIterations: 100 })
  const p = top.estimate.length
  if (!isHeld(top, range(p)))
    return {
      reason:
        maxAbs(top.gradient) < 1e-4
          ? 'an estimate is infinite or not determined. Carriers, non-carriers and each level of a covariate need affected people other than probands'
          : 'it did not converge. Look for extreme ages, and for groups with no affected people other than probands',
    }
  const solution =
    baseline === 'all-families'
      ? { estimate: top.estimate, iterations: 0, bread: top.information }
      : solveTwoStage(model, top.estimate)
  if ('reason' in solution) return solution
  const inverse = invert(solution.bread)
  if (!inverse) return { reason: 'its equations do not determine every parameter' }

  const evaluation = baseline === 'all-families' ? top : observedLikelihood(model, solution.estimate)
  const familyAt = (at: number): FamilyModel['families'][number] => model.families[Math.floor(at / p)]
  const counts = (at: number): boolean =>
    baseline === 'all-families' || at % p === carrierAt || !familyAt(at).hasTypedCarrier
  const scores = evaluation.scores.map((score, at) => (counts(at) ? score : 0))
  return {
    estimate: solution.estimate,
    covariance: sandwich(
      inverse,
      scores.map((score, at) => score * familyAt(at).weight),
    ),
    logLikelihood: unit * evaluation.value,
    iterations: em.iterations + top.iterations + solution.iterations,
    influences: scaled(times(scores, inverse.subarray(carrierAt * p, (carrierAt + 1) * p)), 1 / unit),
    modelSe: Math.sqrt(inverse[carrierAt * p + carrierAt] / unit),
    fixedBaselineSe: fixedBaselineSe(model, evaluation),
    posterior: evaluation.posterior,
  }
}

/**
 * The variance of β when it alone is estimated again from these families. Where that estimate is infinite, the score
 * and the information vanish together, and this is the limit of their ratio.
 */
export function varianceAlone(given: FamilyModel, estimate: Vector): { variance: number; isFinite: boolean } {
  const [model] = withUnitWeights(given)
  const control = { fixed: allButCarrier(estimate.length), maxIterations: 60, tolerance: 1e-12 }
  const top = climb((theta) => observedLikelihood(model, theta), estimate, control)
  const variance = top.converged && model.families.length > 1 ? fixedBaselineSe(model, top) ** 2 : NaN
  return { variance, isFinite: Math.abs(top.nextStep[carrierAt]) < 1e-3 && !Number.isNaN(variance) }
}

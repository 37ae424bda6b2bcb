import type { Coefficient } from '@shared/result'
import {
  dot,
  identity,
  type Matrix,
  pickColumns,
  range,
  sizeOf,
  submatrix,
  subvector,
  type Vector,
} from '@main/numerics/matrix'
import { transformCovariance } from '@main/numerics/sandwich'
import { coxConstraints } from '@main/models/cox/constraints'
import { wald } from '@main/models/inference/coefficients'
import { separationOf } from '@main/models/inference/separation'
import { curvatureOf, estimatesAtTop } from '@main/models/inference/supremum'
import type { Search } from '@main/models/threshold/search'
import { infiniteEstimate, type ShapeFit } from '@main/models/threshold/shape-fit'
import { shapes } from '@main/models/threshold/shapes'
import { freeOf, likelihoodOf, noMaximum, type ThresholdFit } from './fit'
import { type Problem, relativeRisks } from './relative-risk'
import type { Study } from './study'

/** Each reported term, with the weights on θ = (β, ω, γ) that give it in the user's units. */
export function reportedTerms({
  context,
  subject,
  scale,
  covariateScales,
}: Study): { term: string; weights: Vector }[] {
  const p = covariateScales.length + 2
  // A flat shape has the bend's last column alone.
  const slopes = shapes[context.options.shape].terms.map(([term, own]) => ({
    term,
    weights: Float64Array.from(range(p), (j) => ((own[j - 2 + own.length] ?? 0) * subject.unit) / scale),
  }))
  const covariates = subject.design.terms.map(({ name }, k) => ({
    term: name,
    weights: identity(p)
      .subarray((k + 2) * p, (k + 3) * p)
      .map((weight) => weight / covariateScales[k]),
  }))
  return [...slopes, ...covariates]
}

/** The terms that have no finite estimate, each with its sign (0: either). */
function infiniteTerms(problem: Problem, fit: ThresholdFit, weights: Vector[]): Map<number, number> {
  const free = freeOf(problem)
  const map = Float64Array.from(weights.flatMap((own) => [...subvector(own, free)]))
  if (problem.form === 'hinge' || problem.form === 'mean-hinge') {
    const { gradients, width } = relativeRisks(problem, fit.estimate, fit.threshold)
    const x = pickColumns(gradients, width, free)
    return separationOf(coxConstraints({ ...problem, x, p: free.length }), map)?.infinite ?? new Map<number, number>()
  }
  // An average of risks is not log-linear, so its likelihood is not concave, and the data's geometry does not decide.
  const { value, gradient, information } = likelihoodOf(problem, fit.threshold)(fit.estimate)
  const curvature = curvatureOf({
    value,
    gradient: subvector(gradient, free),
    information: submatrix(information, free),
  })
  const { estimates } = estimatesAtTop(
    subvector(fit.estimate, free),
    curvature,
    { map, shift: new Float64Array(weights.length) },
    0.5,
  )
  return new Map(
    estimates.flatMap(({ estimate }, j) => (Number.isFinite(estimate) ? [] : [[j, Math.sign(estimate ?? 0)] as const])),
  )
}

/** `covariance` is over θ, and then τ if it was estimated. */
export function shapeFitOf(
  study: Study,
  problem: Problem,
  fit: ThresholdFit,
  covariance: Matrix | null,
  search?: Search,
): ShapeFit {
  const { scale, context } = study
  const p = fit.estimate.length
  const reported = reportedTerms(study)
  const weights = reported.map((each) => each.weights)
  const infinite = fit.isSettled ? undefined : infiniteTerms(problem, fit, weights)
  if (infinite?.size === 0) throw noMaximum(problem)
  const joint = transformCovariance(
    Float64Array.from(weights.flatMap((own) => [...own])),
    covariance ? submatrix(covariance, range(p)) : new Float64Array(p * p).fill(NaN),
  )
  const terms = reported.map(({ term }, j): Coefficient => {
    const sign = infinite?.get(j)
    if (sign !== undefined) return { term, ...infiniteEstimate(sign) }
    return {
      term,
      ...wald(dot(weights[j], fit.estimate), Math.sqrt(joint[j * (reported.length + 1)]), context.options.level),
    }
  })
  const hasError = search && covariance && fit.isSettled
  return {
    shape: context.options.shape,
    thresholds: [fit.threshold * scale],
    value: fit.value,
    terms,
    covariance: joint,
    search,
    thresholdErrors: [hasError ? scale * Math.sqrt(covariance[sizeOf(covariance) ** 2 - 1]) : null],
    logRisk: () => relativeRisks(problem, fit.estimate, fit.threshold).logRisk,
  }
}

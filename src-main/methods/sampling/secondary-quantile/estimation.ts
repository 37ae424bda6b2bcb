import { InputError } from '@shared/errors'
import { needsPrevalence, quantileEstimators } from '@shared/methods/sampling/secondary-quantile'
import type { Coefficient } from '@shared/result'
import { quoted } from '@shared/text'
import { diagonal, type Matrix, range, submatrix, type Vector } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { replicateMoments } from '@main/numerics/resampling'
import { waldCoefficients } from '@main/models/inference/coefficients'
import type { Estimates } from '@main/results/effects'
import { type OwnUnits, unscaledColumn } from '@main/numerics/scaling'
import { estimateInOwnUnits, type Joint, ownUnitsOf } from '@main/models/sampling/standardize'
import { warnOfFailedRefits } from '@main/results/failed-refits'
import { resampleTask } from './bootstrap'
import { type EstimatorName, fitQuantiles, type Plan, type QuantileFit, stackedEstimates } from './estimators'
import { candidateBandwidths, crossValidate, type CrossValidation } from './kernel'
import { riskOf } from './sample'
import type { QuantileContext, Study } from './study'

/** One estimator's answer, in the columns' own units. `estimate` and `covariance` follow `stackedEstimates`. */
export interface Estimation extends Joint {
  plan: Plan
  fit: QuantileFit
  /** Under the terms' plain names. */
  byQuantile: Estimates[]
  risk: Coefficient[]
  failures: number
  crossValidation?: CrossValidation[]
}

export const prefixOf = (tau: number): string => `quantile=${tau}`

function betasInOwnUnits({ standard, response }: Study, betas: readonly Vector[]): Vector[] {
  const units = ownUnitsOf(standard, [response])
  return betas.map((beta) => estimateInOwnUnits(units, beta))
}

function planOf(
  context: QuantileContext,
  study: Study,
  estimator: EstimatorName,
): Pick<Estimation, 'plan' | 'crossValidation'> {
  const { options, variables, runner } = context
  const { sample, quantiles } = study
  const { prevalence = NaN, riskCalibration, draws, gridPoints, bandwidth, folds } = options
  if (estimator !== 'naive' && variables.group === undefined)
    throw new InputError('It needs the column of cases and controls.')
  if (needsPrevalence(estimator) && Number.isNaN(prevalence))
    throw new InputError('It needs the prevalence of the disease.')
  // With nothing to smooth, all bandwidths tie, and the rule takes the largest.
  const crossValidation =
    estimator === 'kernel' && bandwidth === undefined && sample.smoothed.length > 0
      ? crossValidate(sample, riskOf(sample, prevalence, riskCalibration), { prevalence, quantiles, folds }, runner)
      : undefined
  const bandwidths = quantiles.map((_, t) => crossValidation?.[t].bandwidth ?? bandwidth ?? candidateBandwidths[0])
  return { plan: { estimator, quantiles, prevalence, riskCalibration, draws, gridPoints, bandwidths }, crossValidation }
}

/** NaN where there is none: without resamples, and for an estimate that ties held still in every one of them. */
function covarianceOf(
  { report, options }: QuantileContext,
  estimator: EstimatorName,
  replicates: Vector[],
  units: OwnUnits,
): Matrix {
  const scales = diagonal(units.map)
  const size = scales.length
  if (replicates.length < 2) return new Float64Array(size * size).fill(NaN)
  const { covariance } = replicateMoments(replicates.map((replicate) => estimateInOwnUnits(units, replicate)))
  const isStill = Array.from(diagonal(covariance), (variance, j) => Math.sqrt(variance) < 1e-8 * scales[j])
  if (isStill.includes(true))
    report.warn(
      'tied-outcome',
      `${quoted(quantileEstimators[estimator])}: some estimates were the same in every resample, so they have no standard error. The outcome has too many equal values for quantile regression.`,
      { isSummary: true, severity: estimator === options.estimator ? 'serious' : 'caution' },
    )
  return covariance.map((value, at) => (isStill[at % size] || isStill[Math.floor(at / size)] ? NaN : value))
}

export async function estimate(context: QuantileContext, study: Study, estimator: EstimatorName): Promise<Estimation> {
  const { options, runner, report } = context
  const { sample, design, standard, response } = study
  const { seed, bootstrap, level } = options
  const label = quantileEstimators[estimator]
  const { plan: first, crossValidation } = planOf(context, study, estimator)
  const fit = fitQuantiles(sample, first, new Random(seed))
  const plan = { ...first, starts: fit.betas }
  const outputs = await runner.map(resampleTask, { sample, plan, seed }, bootstrap, { label: `Resampling: ${label}` })
  const replicates = outputs.filter((output) => output !== null)
  const failures = bootstrap - replicates.length
  warnOfFailedRefits(report, {
    code: 'bootstrap-failed',
    failed: failures,
    total: bootstrap,
    noun: 'resample',
    fate: 'could not be fitted, as happens when one lacks a rare level',
    estimator: quoted(label),
    isComparator: estimator !== options.estimator,
    consequence: 'the standard errors may be too small',
    advice: 'Merge rare levels.',
  })

  const units = ownUnitsOf(standard, [...fit.betas.map(() => response), ...(fit.risk ? [unscaledColumn] : [])])
  const stacked = estimateInOwnUnits(units, stackedEstimates(fit))
  const covariance = covarianceOf(context, estimator, replicates, units)
  const block = (b: number): Estimates => {
    const own = submatrix(
      covariance,
      range(design.p).map((j) => b * design.p + j),
    )
    return {
      label,
      coefficients: waldCoefficients(design.terms, stacked.subarray(b * design.p), own, level),
      covariance: own,
    }
  }
  const byQuantile = fit.betas.map((_, t) => block(t))
  fit.byDraw?.forEach((betas, t) => {
    const variances = diagonal(replicateMoments(betasInOwnUnits(study, betas)).covariance)
    byQuantile[t].coefficients.forEach((coefficient, j) => {
      coefficient.monteCarloSe = betas.length > 1 ? Math.sqrt(variances[j] / betas.length) : null
    })
  })
  const risk = fit.risk ? [...block(fit.betas.length).coefficients] : []
  return { plan, fit, estimate: stacked, covariance, byQuantile, risk, failures, crossValidation }
}

/** The estimates alone under a changed plan, from the same random numbers. */
export function refitted(study: Study, main: Estimation, change: Partial<Plan>, seed: number): Vector[] {
  return betasInOwnUnits(study, fitQuantiles(study.sample, { ...main.plan, ...change }, new Random(seed)).betas)
}

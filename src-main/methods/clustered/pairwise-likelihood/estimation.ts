import { FitError } from '@shared/errors'
import { clusteredEstimators } from '@shared/methods/clustered/pairwise-likelihood'
import type { Coefficient } from '@shared/result'
import { quoted } from '@shared/text'
import { cholesky } from '@main/numerics/cholesky'
import { crossProducts } from '@main/numerics/cross-products'
import { invert } from '@main/numerics/decompositions'
import {
  diagonal,
  type Matrix,
  maxAbs,
  pickColumns,
  plus,
  range,
  scaled,
  submatrix,
  type Vector,
} from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { replicateMoments } from '@main/numerics/resampling'
import { transformCovariance } from '@main/numerics/sandwich'
import { median } from '@main/numerics/summaries'
import { largest } from '@main/results/plots'
import { separatingDirection } from '@main/models/glm/plain'
import { warnOfFailedRefits } from '@main/results/failed-refits'
import { restored } from './centering'
import { clusterCount, pairsOf } from './data'
import { fullCovariance, fullLikelihood } from './full-likelihood'
import { type Inference, modelOf, scoreMoments } from './inference'
import { waldEstimate } from './intervals'
import { fitMcd, type McdFit, mcdResampleTask } from './mcd'
import type { Fit, Model } from './model'
import { jackknifeTask } from './resampling'
import type { PairwiseContext, Study } from './study'

/** One estimator's answer, with Wald limits. */
export interface Estimation {
  label: string
  /** For the centred columns. */
  theta: Vector
  coefficients: Coefficient[]
  /** Behind the standard errors; NaN where there is none. */
  covariance: Matrix
  inference?: Inference
  mcd?: McdFit & { resamples: number }
}

const unknownCovariance = (size: number): Matrix => new Float64Array(size * size).fill(NaN)

function failure({ data, parameters }: Study): FitError {
  if (data.kind === 'huber')
    return new FitError(
      "Huber's equations have no solution with a variance above 0, as when most residuals are equal. Raise the tuning constants.",
    )
  if (data.kind !== 'probit')
    return new FitError(
      'The likelihood has no maximum: the variance runs to 0, or the correlation to the end of its range. Check that the outcome varies within clusters, beyond what the covariates explain.',
    )
  const direction = separatingDirection(data)
  if (!direction)
    return new FitError(
      'The pairwise likelihood did not converge. Remove covariates that almost determine each other or the outcome.',
    )
  const [worst] = largest(
    direction.map((part, j) => (j > 0 ? Math.abs(part) * maxAbs(pickColumns(data.x, data.p, [j])) : 0)),
    1,
  )
  return new FitError(
    `There is separation: ${quoted(parameters[worst].label)} predicts the outcome without error in some rows, so its coefficient is infinite. Remove it, or merge levels.`,
  )
}

/** H⁻¹ and Godambe's variance. At the boundary ρ counts as known, and has neither. */
function godambe(
  { data }: Study,
  model: Model,
  { theta, isAtBoundary }: Fit,
): Pick<Inference, 'bread' | 'covariance'> | null {
  const size = theta.length
  const free = range(isAtBoundary ? size - 1 : size)
  const sensitivity = submatrix(model.clusters.sensitivity(theta), free)
  const bread = (data.kind === 'huber' || cholesky(sensitivity)) && invert(sensitivity)
  const moments = scoreMoments(data, model, theta)
  if (!bread || !moments) return null
  const widened = (part: Matrix): Matrix => {
    const whole = unknownCovariance(size)
    for (const i of free) whole.set(part.subarray(i * free.length, (i + 1) * free.length), i * size)
    return whole
  }
  return {
    bread: widened(bread),
    covariance: widened(transformCovariance(bread, submatrix(moments.variability, free))),
  }
}

function inferenceOf(study: Study): Inference {
  const { data } = study
  const model = data.kind === 'ml' ? undefined : modelOf(data)
  const fitter = model ?? fullLikelihood(data)
  const fit = fitter.fit()
  if (!fit) throw failure(study)
  const inverse = model ? undefined : fullCovariance(data, fit.theta)
  const variances = model ? godambe(study, model, fit) : inverse && { bread: inverse, covariance: inverse }
  if (!variances)
    throw new FitError(
      'The information is singular at the estimate. Remove covariates that few rows inform, or that almost determine each other.',
    )
  return { data, fitter, model, fit, ...variances }
}

async function jackknifeCovariance(
  { runner, report }: PairwiseContext,
  { data, estimator }: Study,
  { theta, isAtBoundary }: Fit,
): Promise<Matrix> {
  const [count, size] = [clusterCount(data), theta.length]
  const outputs = await runner.map(jackknifeTask, { data, theta }, count, { label: 'Refitting without each cluster' })
  const refits = outputs.filter((output) => output !== null)
  warnOfFailedRefits(report, {
    code: 'jackknife-failed',
    failed: count - refits.length,
    total: count,
    noun: 'refit',
    fate: 'failed, as happens when a term rests on one cluster',
    estimator: quoted(clusteredEstimators[estimator]),
    consequence: 'some standard errors are too small',
    advice: 'Merge rare levels.',
  })
  if (refits.length < 2) return unknownCovariance(size)
  const deviations = Float64Array.from(
    refits.flatMap((refit) => [...plus(refit, theta, -1).fill(NaN, isAtBoundary ? size - 1 : size)]),
  )
  return scaled(crossProducts(deviations, size), 1 - 1 / count)
}

async function minimumDeterminant(
  { options, runner, report }: PairwiseContext,
  { data }: Study,
): Promise<Pick<Estimation, 'theta' | 'covariance' | 'mcd'>> {
  const { keep, reweight, starts, seed, bootstrap = 200 } = options
  const settings = { keep, reweight, starts }
  const fit = fitMcd(data, pairsOf(data), median(data.y), settings, new Random(seed))
  if (!fit)
    throw new FitError(
      'The pairs that fit best give a singular fit: they lack a level of a covariate, or have too many equal outcomes. Keep a larger share of the pairs, or add random starts.',
    )
  const outputs = await runner.map(mcdResampleTask, { data, settings, seed }, bootstrap, { label: 'Resampling' })
  const replicates = outputs.filter((output) => output !== null)
  warnOfFailedRefits(report, {
    code: 'bootstrap-failed',
    failed: bootstrap - replicates.length,
    total: bootstrap,
    noun: 'resample',
    fate: 'had no minimum covariance determinant fit',
    consequence: 'its standard errors may be too small',
  })
  const covariance =
    replicates.length > 1 ? replicateMoments(replicates).covariance : unknownCovariance(fit.theta.length)
  return { theta: fit.theta, covariance, mcd: { ...fit, resamples: replicates.length } }
}

async function byEquations(
  context: PairwiseContext,
  study: Study,
): Promise<Pick<Estimation, 'theta' | 'covariance' | 'inference'>> {
  const inference = inferenceOf(study)
  const covariance =
    context.options.variance === 'jackknife'
      ? await jackknifeCovariance(context, study, inference.fit)
      : inference.covariance
  return { theta: inference.fit.theta, covariance, inference }
}

export async function estimate(context: PairwiseContext, study: Study): Promise<Estimation> {
  const fitted = await (study.estimator === 'mcd' ? minimumDeterminant : byEquations)(context, study)
  const [own, covariance] = restored(study.uncentered, fitted.theta, fitted.covariance)
  const variances = diagonal(covariance)
  const coefficients = study.parameters.map((parameter, j) => ({
    term: parameter.name,
    ...waldEstimate(parameter, own[j], Math.sqrt(variances[j]), context.options.level),
  }))
  return { ...fitted, covariance, label: clusteredEstimators[study.estimator], coefficients }
}

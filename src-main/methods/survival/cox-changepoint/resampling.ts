import type { Labels } from '@main/data/table'
import { invertSymmetric } from '@main/numerics/cholesky'
import { dot, type Matrix, multiply, pickColumns, plus, scaled, submatrix, type Vector } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { mean } from '@main/numerics/summaries'
import type { Readings } from '@main/models/calibration/readings'
import { type Extrapolant, extrapolant } from '@main/models/calibration/simex'
import { defineTask } from '@main/models/task'
import { scoreResiduals } from '@main/models/cox/residuals'
import { warnOfFailedRefits } from '@main/results/failed-refits'
import type { ChangepointContext, ErrorSource } from './error-source'
import { freeOf, type ThresholdFit, tryFit } from './fit'
import { type Problem, relativeRisks, sweepOf } from './relative-risk'
import { outerSum, withFixedZeros } from './variance'

/** With the last Newton step added, this leaves an error far below that of the random numbers. */
const refitTolerance = 1e-4

const failure = {
  fate: 'had no finite estimate',
  refusal: 'There are too few events on one side of the threshold for this estimator.',
}

const bootstrapTask = defineTask(
  'cox-changepoint/bootstrap',
  ({ problem, fit, clusters, seed }: { problem: Problem; fit: ThresholdFit; clusters?: Labels; seed: number }) =>
    (index: number): Vector | null => {
      const random = new Random(seed, index)
      const drawn = new Float64Array(clusters?.levels.length ?? problem.sets.n).map(() =>
        Math.min(random.exponential(), 5),
      )
      const byCluster = scaled(drawn, 1 / mean(drawn))
      const weights = clusters ? Float64Array.from(clusters.codes, (code) => byCluster[code]) : byCluster
      const refit = tryFit({ ...problem, weights }, fit.threshold, fit.estimate, refitTolerance)
      return refit?.isSettled ? refit.estimate : null
    },
)

/** RR2: the estimate less the bias that a weighted bootstrap finds. */
export async function withoutBias(
  context: ChangepointContext,
  problem: Problem,
  fit: ThresholdFit,
  clusters?: Labels,
): Promise<Vector> {
  const { bootstrap, seed } = context.options
  const refits = await context.runner.map(bootstrapTask, { problem, fit, clusters, seed }, bootstrap, {
    label: 'Resampling',
  })
  const kept = refits.filter((refit) => refit !== null)
  const [failed, total] = [refits.length - kept.length, refits.length]
  warnOfFailedRefits(context.report, { ...failure, code: 'bootstrap-failed', failed, total, noun: 'resample' })
  return fit.estimate.map((value, j) => 2 * value - mean(kept.map((refit) => refit[j])))
}

interface SimexInput {
  /** The uncorrected model and its fit. */
  problem: Problem
  fit: ThresholdFit
  /** The standard deviation of the error in each row's mean reading. */
  errorSd: Vector
  degree: number
  pairs: number
  seed: number
}

/** Sums over some pairs of draws: of the estimate at each λ, and of the extrapolated dfbetas of the free parameters. */
interface SimexSums {
  pairs: number
  estimates: Vector[]
  dfbetas: Matrix
}

/** The pairs are dealt into this many batches, whatever the threads, so that only so many matrices of dfbetas are held. */
const batches = 20

function dfbetasOf(problem: Problem, { estimate, threshold }: ThresholdFit): Matrix | null {
  const free = freeOf(problem)
  const point = sweepOf(problem, relativeRisks(problem, estimate, threshold))
  const inverse = invertSymmetric(submatrix(point.information, free))
  return inverse && multiply(pickColumns(scoreResiduals(point), estimate.length, free), inverse, free.length)
}

const simexTask = defineTask('cox-changepoint/simex', ({ problem, fit, errorSd, degree, pairs, seed }: SimexInput) => {
  const { lambdas, valueAt } = extrapolant(degree)
  const weights = valueAt(-1)
  const original = dfbetasOf(problem, fit)
  const empty = (): SimexSums => ({
    pairs: 0,
    estimates: lambdas.map(() => fit.estimate.map(() => 0)),
    dfbetas: new Float64Array(problem.sets.n * freeOf(problem).length),
  })
  const onePair = (pair: number): SimexSums | null => {
    const random = new Random(seed, pair)
    const noise = errorSd.map((sd) => random.normal(0, sd))
    const sums = { ...empty(), pairs: 1 }
    for (const sign of [1, -1]) {
      let latest: ThresholdFit | null = fit
      for (const [k, lambda] of lambdas.entries()) {
        const noisy = {
          ...problem,
          exposure: { ...problem.exposure, mean: plus(problem.exposure.mean, noise, sign * Math.sqrt(lambda)) },
        }
        if (lambda > 0) latest = tryFit(noisy, fit.threshold, latest.estimate, refitTolerance)
        const dfbetas = latest?.isSettled && (lambda > 0 ? dfbetasOf(noisy, latest) : original)
        if (!latest || !dfbetas) return null
        sums.estimates[k] = plus(sums.estimates[k], latest.estimate, 0.5)
        sums.dfbetas = plus(sums.dfbetas, dfbetas, weights[k] / 2)
      }
    }
    return sums
  }
  return (batch: number): SimexSums => {
    let sums = empty()
    for (let pair = batch; pair < pairs; pair += batches) sums = added(sums, onePair(pair))
    return sums
  }
})

function added(a: SimexSums, b: SimexSums | null): SimexSums {
  if (!b) return a
  return {
    pairs: a.pairs + b.pairs,
    estimates: a.estimates.map((each, k) => plus(each, b.estimates[k])),
    dfbetas: plus(a.dfbetas, b.dfbetas),
  }
}

export interface Simex {
  estimate: Vector
  covariance: Matrix
  curve: Extrapolant
  /** The average estimate at each λ. */
  means: Vector[]
}

export async function simex(
  context: ChangepointContext,
  naive: { problem: Problem; fit: ThresholdFit },
  { counts }: Readings,
  { model, own, external }: NonNullable<ErrorSource['estimated']>,
  clusters?: Labels,
): Promise<Simex> {
  const { draws, seed } = context.options
  const degree = context.options.extrapolant === 'cubic' ? 3 : 2
  const pairs = Math.ceil(draws / 2)
  const input = {
    ...naive,
    errorSd: counts.map((count) => Math.sqrt(model.errorVariance / count)),
    degree,
    pairs,
    seed,
  }
  const sums = (
    await context.runner.map(simexTask, input, Math.min(batches, pairs), { label: 'Adding simulated error' })
  ).reduce(added)
  const [failed, total] = [2 * (pairs - sums.pairs), 2 * pairs]
  warnOfFailedRefits(context.report, { ...failure, code: 'draws-failed', failed, total, noun: 'draw' })
  const curve = extrapolant(degree)
  const means = sums.estimates.map((each) => scaled(each, 1 / sums.pairs))
  const combined = (weights: Vector): Vector =>
    means[0].map((_, j) =>
      dot(
        weights,
        means.map((each) => each[j]),
      ),
    )
  const free = freeOf(naive.problem)
  const slopes = combined(curve.slopeAt(-1))
  const inErrorVariance = Float64Array.from(free, (j) =>
    model.errorVariance > 0 ? -slopes[j] / model.errorVariance : 0,
  )
  const width = model.parameters.length
  const through = (influence: Matrix): Matrix =>
    multiply(pickColumns(influence, width, [width - 1]), inErrorVariance, 1)
  const dfbetas = scaled(sums.dfbetas, 1 / sums.pairs)
  const covariance = plus(
    outerSum(own.length > 0 ? plus(dfbetas, through(own)) : dfbetas, free.length, clusters),
    outerSum(through(external), free.length),
  )
  return {
    estimate: combined(curve.valueAt(-1)),
    covariance: withFixedZeros(covariance, free, slopes.length),
    curve,
    means,
  }
}

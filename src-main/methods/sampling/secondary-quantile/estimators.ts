import { FitError } from '@shared/errors'
import type { quantileEstimators } from '@shared/methods/sampling/secondary-quantile'
import { pickMatrixRows, range, type Vector } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { replicateMoments } from '@main/numerics/resampling'
import { kernelWeights, positionsOf } from './kernel'
import { countsOfGroup, populationWeights, refuseCollinear, type Risk, riskOf, type Sample, withCounts } from './sample'
import { QuantileSimplex, type WeightedRows } from './simplex'

export type EstimatorName = keyof typeof quantileEstimators

/** What to fit. Plain data, so that it can be sent to a thread. */
export interface Plan {
  estimator: EstimatorName
  quantiles: readonly number[]
  /** NaN for the estimators that need none. */
  prevalence: number
  riskCalibration: 'weighted' | 'sample'
  draws: number
  gridPoints: number
  /** For `kernel`, one a quantile. */
  bandwidths: readonly number[]
  /** Where each quantile's search begins. */
  starts?: readonly Vector[]
}

/** On the standard design; each list has one entry a quantile. */
export interface QuantileFit {
  betas: Vector[]
  risk?: Risk
  /** The weights of the loss, where the estimate is one minimiser. */
  weights?: Vector[]
  /** For `sico`, the estimates of each draw. */
  byDraw?: Vector[][]
}

function solved(simplex: QuantileSimplex, tau: number): Vector {
  const beta = simplex.solve(tau)
  if (beta) return beta
  throw new FitError('The rows do not determine the quantile regression. Remove a covariate, or merge rare levels.')
}

/** With no starts, each quantile goes on from the one before. */
function solveAll(rows: WeightedRows, quantiles: readonly number[], starts?: readonly Vector[]): Vector[] {
  if (starts) return quantiles.map((tau, t) => solved(new QuantileSimplex(rows, starts[t]), tau))
  const simplex = new QuantileSimplex(rows)
  return quantiles.map((tau) => solved(simplex, tau))
}

function weighted(sample: Sample, plan: Plan, weights: Vector, where: string): QuantileFit {
  refuseCollinear(sample, weights, where, 'or merge levels')
  return {
    betas: solveAll({ ...sample, weights }, plan.quantiles, plan.starts),
    weights: plan.quantiles.map(() => weights),
  }
}

function kernel(sample: Sample, plan: Plan): QuantileFit {
  const risk = riskOf(sample, plan.prevalence, plan.riskCalibration)
  const distinct = [...new Set(plan.bandwidths)].sort((a, b) => b - a)
  const byBandwidth = kernelWeights(sample, positionsOf(sample), risk, distinct)
  const weights = plan.bandwidths.map((bandwidth) => byBandwidth[distinct.indexOf(bandwidth)])
  const betas = plan.quantiles.map((tau, t) =>
    solved(new QuantileSimplex({ ...sample, weights: weights[t] }, plan.starts?.[t]), tau),
  )
  return { betas, risk, weights }
}

/** Simulated counterfactual outcomes: each person also gets an outcome drawn from the other group's quantile process. */
function sico(sample: Sample, plan: Plan, random: Random): QuantileFit {
  const { p, isCase, counts } = sample
  const { gridPoints, quantiles } = plan
  const grid = range(gridPoints).map((k) => (k + 1) / (gridPoints + 1))
  const processes = ['the controls', 'the cases'].map((where, group) => {
    const own = withCounts(sample, countsOfGroup(sample, group))
    refuseCollinear(own, own.counts, where, 'merge levels, or use the estimator "kernel" or "ipw"')
    return solveAll({ ...own, weights: own.counts }, grid)
  })
  const risk = riskOf(sample, plan.prevalence, plan.riskCalibration)
  const n = counts.length
  const sources = [...range(n), ...range(n).flatMap((row) => new Array<number>(counts[row]).fill(row))]
  const x = pickMatrixRows(sample.x, p, sources)
  const y = Float64Array.from(sources, (row) => sample.y[row])
  const weights = Float64Array.from(sources, (row, i) =>
    i < n ? counts[row] * risk.ofOwnGroup[row] : 1 - risk.ofOwnGroup[row],
  )

  const byDraw: Vector[][] = quantiles.map(() => [])
  let { starts } = plan
  for (let draw = 0; draw < plan.draws; draw++) {
    for (let i = n; i < y.length; i++) {
      const process = processes[1 - isCase[sources[i]]]
      const place = Math.min(gridPoints, Math.max(1, random.uniform() * (gridPoints + 1)))
      const k = Math.min(Math.floor(place), gridPoints - 1)
      const below = process[k - 1]
      const above = process[k]
      let outcome = 0
      for (let j = 0; j < p; j++) outcome += x[i * p + j] * (below[j] + (place - k) * (above[j] - below[j]))
      y[i] = outcome
    }
    starts = solveAll({ x, p, y, weights }, quantiles, starts)
    starts.forEach((beta, t) => byDraw[t].push(beta))
  }
  return { betas: byDraw.map((betas) => replicateMoments(betas).mean), risk, byDraw }
}

const estimators: Record<EstimatorName, (sample: Sample, plan: Plan, random: Random) => QuantileFit> = {
  sico,
  kernel,
  ipw: (sample, plan) => weighted(sample, plan, populationWeights(sample, plan.prevalence), 'the rows'),
  naive: (sample, plan) => weighted(sample, plan, sample.counts, 'the rows'),
  'controls-only': (sample, plan) => weighted(sample, plan, countsOfGroup(sample, 0), 'the controls'),
  'cases-only': (sample, plan) => weighted(sample, plan, countsOfGroup(sample, 1), 'the cases'),
}

export function fitQuantiles(sample: Sample, plan: Plan, random: Random): QuantileFit {
  return estimators[plan.estimator](sample, plan, random)
}

/** Every quantile's coefficients, and then those of the model of disease. */
export function stackedEstimates({ betas, risk }: QuantileFit): Vector {
  return Float64Array.from([...betas, ...(risk ? [risk.coefficients] : [])].flatMap((part) => [...part]))
}

import { FitError } from '@shared/errors'
import { cholesky, invertSymmetric } from '@main/numerics/cholesky'
import { type Matrix, plus, times, type Vector } from '@main/numerics/matrix'
import { maximize, type Objective } from '@main/numerics/maximize'
import type { Chains } from '@main/numerics/mcmc-diagnostics'
import { Random } from '@main/numerics/random'
import { type ChainPlan, recordChain, type Trace } from '@main/models/mcmc/chains'
import { defineTask } from '@main/models/task'
import { type ExposureData, layoutOf } from '@main/models/matched-exposure/data'
import { constantEffectLikelihood, startingValues } from '@main/models/matched-exposure/objective'
import type { OwnUnits } from '@main/numerics/scaling'
import { logPrior, type Priors, withPriorInformation } from './priors'
import { Sampler } from './sampler'

/** The posterior mode with one effect for all sets, and a root of the inverse curvature there. */
interface Approximation {
  mode: Vector
  root: Matrix
}

function constantEffectPosterior(data: ExposureData, priors: Priors): Objective {
  const likelihood = constantEffectLikelihood(data)
  const layout = layoutOf(data)
  const oneCluster = layout.intercepts.map(() => 0)
  return (parameters) => {
    const { value, gradient, information } = likelihood(parameters)
    return {
      value: value + logPrior(priors, layout, parameters, oneCluster, gradient),
      gradient,
      information: withPriorInformation(information, priors, layout, parameters),
    }
  }
}

export function approximate(data: ExposureData, priors: Priors): Approximation {
  const maximum = maximize(constantEffectPosterior(data, priors), startingValues(data), { tolerance: 1e-8 })
  const covariance = maximum.converged && invertSymmetric(maximum.information)
  const root = covariance && cholesky(covariance)
  if (root) return { mode: maximum.estimate, root }
  throw new FitError(
    'The sampler found no place to start. Look for extreme values, and check that the priors suit the scale of the ' +
      'columns, as they do when the columns are standardised.',
  )
}

export interface ChainInput extends ChainPlan, Approximation {
  data: ExposureData
  priors: Priors
  units: OwnUnits
  seed: number
}

/** What a chain records after the parameters. The last two have an entry for each term of the exposure, on the scale of the priors. */
export interface ProcessDraws {
  concentration: Chains
  clusters: Chains
  variances: Chains[]
  newSet: Chains[]
}

export function processDraws([concentration, clusters, ...byLevel]: Chains[]): ProcessDraws {
  const width = byLevel.length / 2
  return { concentration, clusters, variances: byLevel.slice(0, width), newSet: byLevel.slice(width) }
}

/** Twice as spread out as the posterior, so that chains which agree have forgotten their starts. */
function scatteredStart({ data, priors, mode, root }: ChainInput, random: Random): Vector {
  const posterior = constantEffectPosterior(data, priors)
  const top = posterior(mode).value
  const offset = times(
    root,
    mode.map(() => random.normal()),
  )
  for (let spread = 2; ; spread /= 2) {
    const start = plus(mode, offset, spread)
    // Where the posterior is far from normal, the start must not be beyond the sampler's reach.
    if (top - posterior(start).value < 20 + 4 * mode.length) return start
  }
}

export const chainTask = defineTask<ChainInput, Vector[], Trace>(
  'matched-bayes/chain',
  (input) => (index, progress) => {
    const { data, priors, root, units, seed } = input
    const { intercepts, size } = layoutOf(data)
    const width = data.xWidth
    const sets = data.casesInSet.length
    const [random, predictive] = [new Random(seed, index), new Random(seed, index, 1)]
    const parameters = scatteredStart(input, random)
    const setEffects = new Array<number[]>(sets).fill(intercepts.map((intercept) => parameters[intercept]))
    for (const intercept of intercepts) parameters[intercept] = 0
    const sampler = new Sampler(
      data,
      priors,
      root,
      { parameters, setEffects, concentration: priors.concentration ?? 1 },
      random,
    )
    const { clusters, likelihood } = sampler
    const values = new Float64Array(size + 2 + 2 * width)
    const inOwnUnits = values.subarray(0, size)

    const read = (): Vector => {
      const { slots, sizes, count, concentration, slotOfSet } = clusters
      const { effects } = likelihood
      const isNew = predictive.bernoulli(concentration / (concentration + sets))
      const copied = isNew ? -1 : slotOfSet[predictive.integer(sets)]
      parameters.set(sampler.parameters)
      for (let level = 0; level < width; level++) {
        let mean = 0
        let squares = 0
        for (let k = 0; k < count; k++) mean += (sizes[slots[k]] * effects[slots[k] * width + level]) / sets
        for (let k = 0; k < count; k++) squares += sizes[slots[k]] * (effects[slots[k] * width + level] - mean) ** 2
        parameters[intercepts[level]] = mean
        values[size + 2 + level] = count > 1 ? squares / (sets - 1) : 0
        values[size + 2 + width + level] = isNew
          ? predictive.normal(priors.baseMean, Math.sqrt(priors.baseVariance))
          : effects[copied * width + level]
      }
      times(units.map, parameters, inOwnUnits)
      for (let j = 0; j < size; j++) values[j] += units.shift[j]
      values[size] = concentration
      values[size + 1] = count
      return values
    }
    return recordChain(
      { advance: (iteration, isWarmup) => sampler.advance(iteration, isWarmup), read },
      input,
      progress,
    )
  },
)

import { dot, type Matrix, type Vector } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import type { ExposureData } from '@main/models/matched-exposure/data'
import type { ExposureLikelihood } from '@main/models/matched-exposure/likelihood'
import { likelihoodOf } from '@main/models/matched-exposure/objective'
import { Clusters, slotsFor } from './clusters'
import { logPrior, type Priors } from './priors'

interface SamplerState {
  /** The intercepts are 0: they live in the set effects. */
  parameters: Vector
  /** By set, an effect for each term of the exposure. */
  setEffects: readonly (readonly number[])[]
  concentration: number
}

/** About a quarter of a period for a normal posterior, after which a draw is independent of the last. */
const pathLength = 1.5
const mostLeaps = 20
const wantedAcceptance = 0.85

/** Gibbs updates of the Dirichlet process, and a Hamiltonian step for the regressions and a shift of all set effects. */
export class Sampler {
  readonly parameters: Vector
  readonly likelihood: ExposureLikelihood
  readonly clusters: Clusters
  private stepSize: number = 0.5
  private readonly position: Vector
  private readonly momentum: Vector
  private readonly gradient: Vector

  /** `root` is a lower triangular C, with CC' near the posterior covariance. */
  constructor(
    data: ExposureData,
    private readonly priors: Priors,
    private readonly root: Matrix,
    start: SamplerState,
    private readonly random: Random,
  ) {
    this.parameters = start.parameters.slice()
    this.position = start.parameters.slice()
    this.momentum = start.parameters.slice()
    this.gradient = start.parameters.slice()
    this.likelihood = likelihoodOf(data, slotsFor(start.setEffects.length))
    this.clusters = new Clusters(this.likelihood, priors, random, start.setEffects, start.concentration)
  }

  advance(iteration: number, isWarmup: boolean): void {
    const { clusters, priors } = this
    if (priors.setEffect === 'dirichlet-process') {
      this.likelihood.setParameters(this.parameters)
      clusters.drawLabels()
      clusters.drawValues()
      if (priors.concentration === undefined) clusters.drawConcentration()
    }
    const acceptance = this.hamiltonianStep()
    if (isWarmup)
      this.stepSize = Math.min(
        pathLength,
        this.stepSize * Math.exp((acceptance - wantedAcceptance) / (iteration + 10) ** 0.6),
      )
  }

  private logPosterior(values: readonly number[]): number {
    const { likelihood, position, gradient } = this
    const value = likelihood.evaluate(position, this.clusters.slotOfSet, gradient)
    return value + logPrior(this.priors, likelihood.layout, position, values, gradient)
  }

  private kick(time: number): void {
    const { momentum, gradient, root } = this
    const size = momentum.length
    for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) momentum[j] += time * root[i * size + j] * gradient[i]
  }

  /** Returns the probability of acceptance. */
  private hamiltonianStep(): number {
    const { random, position, momentum, root, parameters } = this
    const size = position.length
    const values = this.clusters.values()
    const leaps = Math.min(mostLeaps, Math.ceil(pathLength / this.stepSize))
    const time = Math.min(this.stepSize, pathLength / leaps) * (0.8 + 0.4 * random.uniform())
    position.set(parameters)
    for (let j = 0; j < size; j++) momentum[j] = random.normal()
    let value = this.logPosterior(values)
    const before = value - dot(momentum, momentum) / 2
    for (let leap = 0; leap < leaps && Number.isFinite(value); leap++) {
      this.kick(time / 2)
      for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) position[i] += time * root[i * size + j] * momentum[j]
      value = this.logPosterior(values)
      this.kick(time / 2)
    }
    const gain = value - dot(momentum, momentum) / 2 - before
    const acceptance = Number.isFinite(gain) ? Math.min(1, Math.exp(gain)) : 0
    if (random.uniform() < acceptance) {
      const { intercepts } = this.likelihood.layout
      parameters.set(position)
      for (let level = 0; level < intercepts.length; level++) {
        this.clusters.shift(level, position[intercepts[level]])
        parameters[intercepts[level]] = 0
      }
    }
    return acceptance
  }
}

import type { Vector } from '@main/numerics/matrix'
import { type ExposureData, type Layout, layoutOf } from './data'
import { SubsetSums } from './subsets'

/** Odds beyond these are as good as certain, and their powers stay within the range of a double. */
export const leastOdds = 1e-30
export const mostOdds = 1e30
export const leastFactor = 1e-60

/**
 * Equation 8 of Sinha et al. (2005), without the exposure's own distribution. The sampler evaluates it millions of
 * times, so it is kept as `factor` × exp(`exponent`): a small set with an exposure in levels then needs no logarithm.
 *
 * A set's effect is added to γ₀. Effects live in numbered slots, so that their exponentials are taken once. Whatever
 * belongs to the exposure has `xWidth` entries, side by side, for each slot, profile or cell.
 */
export abstract class ExposureLikelihood {
  readonly layout: Layout
  readonly effects: Vector
  factor: number = 1
  exponent: number = 0
  /** By cell, after `evaluate`: exp η up to a factor of the set, μ₀, μ₁, and the expected number of cases. */
  readonly weights: Vector
  readonly controlMeans: Vector
  readonly caseMeans: Vector
  readonly expected: Vector
  /** By profile: β₂ + δ'v, β₁'z and γ₀ + γ'w, and their exponentials as far as the distribution needs them. */
  readonly slopes: Vector
  protected readonly disease: Vector
  protected readonly natural: Vector
  protected readonly oddsRatios: Vector
  protected readonly expDisease: Vector
  protected readonly expNatural: Vector
  protected readonly expEffects: Vector
  protected readonly diseaseScores: Vector
  protected readonly naturalScores: Vector
  protected readonly isNormal: boolean
  protected readonly hasLevels: boolean
  private readonly subsets: SubsetSums

  constructor(
    readonly data: ExposureData,
    slots: number,
  ) {
    const { xWidth, distribution } = data
    const byProfile = (width: number): Vector => new Float64Array(data.profiles * width)
    const byCell = (width: number): Vector => new Float64Array(data.members.length * width)
    this.layout = layoutOf(data)
    this.effects = new Float64Array(slots * xWidth)
    this.expEffects = new Float64Array(slots * xWidth).fill(1)
    this.weights = byCell(1)
    this.controlMeans = byCell(xWidth)
    this.caseMeans = byCell(xWidth)
    this.expected = byCell(1)
    this.slopes = byProfile(xWidth)
    this.disease = byProfile(1)
    this.natural = byProfile(xWidth)
    this.oddsRatios = byProfile(xWidth)
    this.expDisease = byProfile(1)
    this.expNatural = byProfile(xWidth)
    this.diseaseScores = byProfile(1)
    this.naturalScores = byProfile(xWidth)
    this.subsets = new SubsetSums(data)
    this.isNormal = distribution === 'normal'
    this.hasLevels = distribution === 'binary' || distribution === 'multinomial'
  }

  /** Multiplies in one set's likelihood at the effect in a slot. Unless `isWhole`, parts free of the effect may be absent. */
  abstract multiply(set: number, slot: number, isWhole: boolean): void

  /** The whole log likelihood, with each set's effect in the slot given. It overwrites `gradient`. */
  abstract evaluate(parameters: Vector, slotOfSet: Int32Array, gradient: Vector): number

  /** `at` is a place in `effects`. */
  setEffect(at: number, effect: number): void {
    this.effects[at] = effect
    this.expEffects[at] = Math.exp(effect)
  }

  setParameters(parameters: Vector): void {
    const { z, v, w, xWidth, zWidth, vWidth, wWidth, profiles } = this.data
    const { exposure, intercepts } = this.layout
    for (let profile = 0; profile < profiles; profile++) {
      let disease = 0
      for (let j = 0; j < zWidth; j++) disease += z[profile * zWidth + j] * parameters[j]
      this.disease[profile] = disease
      if (this.hasLevels) this.expDisease[profile] = Math.exp(disease)
    }
    for (let level = 0; level < xWidth; level++) {
      const intercept = intercepts[level]
      const oddsRatio = Math.exp(parameters[exposure + level])
      for (let profile = 0, at = level; profile < profiles; profile++, at += xWidth) {
        let natural = parameters[intercept]
        for (let j = 0; j < wWidth; j++) natural += w[profile * wWidth + j] * parameters[intercept + 1 + j]
        let slope = parameters[exposure + level]
        for (let j = 0; j < vWidth; j++)
          slope += v[profile * vWidth + j] * parameters[exposure + (1 + j) * xWidth + level]
        this.natural[at] = natural
        this.slopes[at] = slope
        if (this.isNormal) continue
        this.expNatural[at] = Math.exp(natural)
        this.oddsRatios[at] = vWidth === 0 ? oddsRatio : Math.exp(slope)
      }
    }
  }

  reset(): void {
    this.factor = 1
    this.exponent = 0
  }

  /** The logarithm of what has been multiplied in since `reset`. */
  logarithm(): number {
    return this.exponent + Math.log(this.factor)
  }

  /** Starts `gradient` afresh, with the scores of β₁, γ₀ and γ. */
  protected collectScores(gradient: Vector): void {
    const { z, w, xWidth, zWidth, wWidth, profiles } = this.data
    const { intercepts } = this.layout
    gradient.fill(0)
    for (let profile = 0; profile < profiles; profile++)
      for (let j = 0; j < zWidth; j++) gradient[j] += this.diseaseScores[profile] * z[profile * zWidth + j]
    for (let level = 0; level < xWidth; level++)
      for (let profile = 0, intercept = intercepts[level]; profile < profiles; profile++) {
        const natural = this.naturalScores[profile * xWidth + level]
        gradient[intercept] += natural
        for (let j = 0; j < wWidth; j++) gradient[intercept + 1 + j] += natural * w[profile * wWidth + j]
      }
  }

  /** Adds the scores of β₂ and δ, and returns Σ (β₂ + δ'v) x over the cases whose exposure was seen. */
  protected collectSlopeScores(gradient: Vector): number {
    const { starts, profile, cases, seenCases, caseTotal, v, xWidth, vWidth } = this.data
    const { exposure } = this.layout
    let tilt = 0
    for (let cell = 0, end = starts[starts.length - 1]; cell < end; cell++) {
      const own = profile[cell]
      const multiple = cases[cell] - this.expected[cell] - seenCases[cell]
      for (let level = 0, at = cell * xWidth; level < xWidth; level++, at++) {
        const score = caseTotal[at] + multiple * this.caseMeans[at]
        tilt += this.slopes[own * xWidth + level] * caseTotal[at]
        gradient[exposure + level] += score
        for (let j = 0; j < vWidth; j++) gradient[exposure + (1 + j) * xWidth + level] += score * v[own * vWidth + j]
      }
    }
    return tilt
  }

  /** Moves the factor into the exponent, before it can underflow. */
  protected rescale(): void {
    this.exponent += Math.log(this.factor)
    this.factor = 1
  }

  /** The probability that the case is who it is. */
  protected oneCase(first: number, end: number): void {
    const { members, cases } = this.data
    const { weights, expected } = this
    let total = 0
    let ofCase = 0
    for (let cell = first; cell < end; cell++) {
      total += members[cell] * weights[cell]
      ofCase += cases[cell] * weights[cell]
    }
    const normalizer = 1 / total
    for (let cell = first; cell < end; cell++) expected[cell] = members[cell] * weights[cell] * normalizer
    this.factor *= ofCase * normalizer
    if (this.factor < leastFactor) this.rescale()
  }

  protected severalCases(set: number, keepsExpected: boolean): void {
    const { starts, cases } = this.data
    for (let cell = starts[set]; cell < starts[set + 1]; cell++)
      if (cases[cell] > 0) this.exponent += cases[cell] * Math.log(this.weights[cell])
    this.exponent -= this.subsets.logTotal(set, this.weights, keepsExpected ? this.expected : undefined)
  }
}

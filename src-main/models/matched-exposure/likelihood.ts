import { plus, type Vector } from '@main/numerics/matrix'
import { logRootTwoPi } from '@main/numerics/normal'
import { sum } from '@main/numerics/summaries'
import { type ExposureData, type Layout, layoutOf } from './data'
import { SubsetSums } from './subsets'

/** Odds beyond these are as good as certain, and their powers stay within the range of a double. */
const leastOdds = 1e-30
const mostOdds = 1e30
const leastFactor = 1e-60

/**
 * Equation 8 of Sinha et al. (2005). The sampler evaluates it millions of times, so it is kept as
 * `factor` × exp(`exponent`): a small set with a binary exposure then needs no logarithm at all.
 *
 * A set's effect is added to γ₀. Effects live in numbered slots, so that their exponentials are taken once.
 */
export class ExposureLikelihood {
  readonly layout: Layout
  readonly effects: Vector
  factor: number = 1
  exponent: number = 0
  /** By cell, after `evaluate`: exp η up to a factor of the set, μ₀, μ₁, and the expected number of cases. */
  readonly weights: Vector
  readonly controlMeans: Vector
  readonly caseMeans: Vector
  readonly expected: Vector
  private readonly expEffects: Vector
  /** By profile: β₁'z and γ₀ + γ'w, and their exponentials as far as the distribution needs them. */
  private readonly disease: Vector
  private readonly natural: Vector
  private readonly expDisease: Vector
  private readonly expNatural: Vector
  private readonly diseaseScores: Vector
  private readonly naturalScores: Vector
  private readonly subsets: SubsetSums
  /** By cell, side by side for speed: the profile, the exposed, the seen controls and the seen cases. */
  private readonly binaryCounts: Int32Array
  private readonly isBinary: boolean
  private readonly isNormal: boolean
  private readonly seen: number
  private readonly exposureOfCases: number
  private slope: number = 0
  private oddsRatio: number = 1
  private variance: number = 1

  constructor(
    readonly data: ExposureData,
    slots: number = 1,
  ) {
    const byProfile = (): Vector => new Float64Array(data.profiles)
    const byCell = (): Vector => new Float64Array(data.members.length)
    this.layout = layoutOf(data)
    this.effects = new Float64Array(slots)
    this.expEffects = new Float64Array(slots).fill(1)
    this.weights = byCell()
    this.controlMeans = byCell()
    this.caseMeans = byCell()
    this.expected = byCell()
    this.disease = byProfile()
    this.natural = byProfile()
    this.expDisease = byProfile()
    this.expNatural = byProfile()
    this.diseaseScores = byProfile()
    this.naturalScores = byProfile()
    this.subsets = new SubsetSums(data)
    const counts = [data.profile, plus(data.controlTotal, data.caseTotal), data.seenControls, data.seenCases]
    this.binaryCounts = new Int32Array(4 * data.profile.length).map((_, at) => counts[at % 4][at >> 2])
    this.isBinary = data.distribution === 'binary'
    this.isNormal = data.distribution === 'normal'
    this.seen = sum(data.seenControls) + sum(data.seenCases)
    this.exposureOfCases = sum(data.caseTotal)
  }

  setEffect(slot: number, effect: number): void {
    this.effects[slot] = effect
    this.expEffects[slot] = Math.exp(effect)
  }

  setParameters(parameters: Vector): void {
    const { z, w, zWidth, wWidth, profiles } = this.data
    const { exposure, intercept, logSd } = this.layout
    this.slope = parameters[exposure]
    this.oddsRatio = Math.exp(this.slope)
    if (this.isNormal) this.variance = Math.exp(2 * parameters[logSd])
    for (let profile = 0; profile < profiles; profile++) {
      let disease = 0
      for (let j = 0; j < zWidth; j++) disease += z[profile * zWidth + j] * parameters[j]
      this.disease[profile] = disease
      let natural = parameters[intercept]
      for (let j = 0; j < wWidth; j++) natural += w[profile * wWidth + j] * parameters[intercept + 1 + j]
      this.natural[profile] = natural
      if (!this.isNormal) this.expNatural[profile] = Math.exp(natural)
      if (this.isBinary) this.expDisease[profile] = Math.exp(this.disease[profile])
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

  /** Multiplies in one set's likelihood at the effect in a slot. Unless `isWhole`, parts free of the effect may be absent. */
  multiply(set: number, slot: number, isWhole: boolean): void {
    const first = this.data.starts[set]
    const end = this.data.starts[set + 1]
    // Who the cases are is pure chance among members who are all alike, and a normal set effect shifts every η alike.
    const selects = isWhole || (end > first + 1 && !this.isNormal)
    if (this.isBinary) this.binaryCells(first, end, slot)
    else if (this.isNormal) this.normalCells(first, end, slot)
    else this.countCells(first, end, slot)
    if (!selects) return
    if (!this.isBinary) this.exponentiateWeights(first, end)
    if (this.data.casesInSet[set] > 1) this.severalCases(set, isWhole)
    else this.oneCase(first, end)
  }

  /** The whole log likelihood, with each set's effect in the slot given. It overwrites `gradient`. */
  evaluate(parameters: Vector, slotOfSet: Int32Array, gradient: Vector): number {
    const { starts, profile, cases, seenControls, seenCases, controlTotal, caseTotal, constantTotal } = this.data
    const { controlMeans, caseMeans, expected, diseaseScores, naturalScores } = this
    this.setParameters(parameters)
    this.reset()
    for (let set = 0; set < slotOfSet.length; set++) this.multiply(set, slotOfSet[set], true)
    const squares = this.isNormal ? this.residualSquares() : 0
    const precision = 1 / this.variance
    diseaseScores.fill(0)
    naturalScores.fill(0)
    let caseResiduals = 0
    let tilt = 0
    for (let cell = 0, end = starts[slotOfSet.length]; cell < end; cell++) {
      const surprise = cases[cell] - expected[cell]
      const ofCases = caseTotal[cell] - seenCases[cell] * caseMeans[cell]
      const ofControls = controlTotal[cell] - seenControls[cell] * controlMeans[cell]
      diseaseScores[profile[cell]] += surprise
      naturalScores[profile[cell]] +=
        precision * (ofCases + ofControls + surprise * (caseMeans[cell] - controlMeans[cell]))
      caseResiduals += ofCases
      tilt += surprise * caseMeans[cell]
    }
    this.collectScores(gradient)
    gradient[this.layout.exposure] = caseResiduals + tilt
    if (!this.isNormal) return this.logarithm() + this.slope * this.exposureOfCases - constantTotal
    const { logSd } = this.layout
    gradient[logSd] = squares * precision - this.seen + 2 * this.slope * caseResiduals
    return this.logarithm() - (constantTotal * precision) / 2 - this.seen * (parameters[logSd] + logRootTwoPi)
  }

  /** Σ(x - μ)² over the seen exposures, after `evaluate`. */
  residualSquares(): number {
    const { seenControls, seenCases, controlTotal, caseTotal, starts } = this.data
    const { controlMeans, caseMeans } = this
    let squares = this.data.constantTotal
    for (let cell = 0; cell < starts[starts.length - 1]; cell++)
      squares +=
        controlMeans[cell] * (seenControls[cell] * controlMeans[cell] - 2 * controlTotal[cell]) +
        caseMeans[cell] * (seenCases[cell] * caseMeans[cell] - 2 * caseTotal[cell])
    return squares
  }

  private collectScores(gradient: Vector): void {
    const { z, w, zWidth, wWidth, profiles } = this.data
    const { intercept } = this.layout
    gradient.fill(0)
    for (let profile = 0; profile < profiles; profile++) {
      const natural = this.naturalScores[profile]
      for (let j = 0; j < zWidth; j++) gradient[j] += this.diseaseScores[profile] * z[profile * zWidth + j]
      gradient[intercept] += natural
      for (let j = 0; j < wWidth; j++) gradient[intercept + 1 + j] += natural * w[profile * wWidth + j]
    }
  }

  /** Moves the factor into the exponent, before it can underflow. */
  private rescale(): void {
    this.exponent += Math.log(this.factor)
    this.factor = 1
  }

  private binaryCells(first: number, end: number, slot: number): void {
    const { binaryCounts } = this
    for (let cell = first; cell < end; cell++) {
      const own = binaryCounts[4 * cell]
      let odds = this.expEffects[slot] * this.expNatural[own]
      if (!(odds > leastOdds)) odds = leastOdds
      else if (odds > mostOdds) odds = mostOdds
      const ofControl = 1 / (1 + odds)
      const ofCase = 1 / (1 + odds * this.oddsRatio)
      this.weights[cell] = (this.expDisease[own] * ofControl) / ofCase
      this.controlMeans[cell] = odds * ofControl
      this.caseMeans[cell] = odds * this.oddsRatio * ofCase
      let factor = 1
      for (let k = binaryCounts[4 * cell + 1]; k > 0; k--) factor *= odds
      for (let k = binaryCounts[4 * cell + 2]; k > 0; k--) factor *= ofControl
      for (let k = binaryCounts[4 * cell + 3]; k > 0; k--) factor *= ofCase
      this.factor *= factor
      if (this.factor < leastFactor || this.factor > 1 / leastFactor) this.rescale()
    }
  }

  private countCells(first: number, end: number, slot: number): void {
    const { profile, seenControls, seenCases, controlTotal, caseTotal } = this.data
    for (let cell = first; cell < end; cell++) {
      const own = profile[cell]
      const ofControl = (this.controlMeans[cell] = this.expEffects[slot] * this.expNatural[own])
      const ofCase = (this.caseMeans[cell] = ofControl * this.oddsRatio)
      this.weights[cell] = this.disease[own] + ofCase - ofControl
      this.exponent +=
        (controlTotal[cell] + caseTotal[cell]) * (this.effects[slot] + this.natural[own]) -
        seenControls[cell] * ofControl -
        seenCases[cell] * ofCase
    }
  }

  private normalCells(first: number, end: number, slot: number): void {
    const { profile, seenControls, seenCases, controlTotal, caseTotal } = this.data
    let total = 0
    for (let cell = first; cell < end; cell++) {
      const own = profile[cell]
      const ofControl = (this.controlMeans[cell] = this.effects[slot] + this.natural[own])
      const ofCase = (this.caseMeans[cell] = ofControl + this.variance * this.slope)
      this.weights[cell] = this.disease[own] + this.slope * this.natural[own]
      total +=
        ofControl * (controlTotal[cell] - (seenControls[cell] * ofControl) / 2) +
        ofCase * (caseTotal[cell] - (seenCases[cell] * ofCase) / 2)
    }
    this.exponent += total / this.variance
  }

  /** Turns each cell's η into exp(η - the set's largest). */
  private exponentiateWeights(first: number, end: number): void {
    const { weights } = this
    let largest = -Infinity
    for (let cell = first; cell < end; cell++) if (weights[cell] > largest) largest = weights[cell]
    for (let cell = first; cell < end; cell++)
      weights[cell] = weights[cell] === largest ? 1 : Math.exp(weights[cell] - largest)
  }

  /** The probability that the case is who it is. */
  private oneCase(first: number, end: number): void {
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

  private severalCases(set: number, keepsExpected: boolean): void {
    const { starts, cases } = this.data
    for (let cell = starts[set]; cell < starts[set + 1]; cell++)
      if (cases[cell] > 0) this.exponent += cases[cell] * Math.log(this.weights[cell])
    this.exponent -= this.subsets.logTotal(set, this.weights, keepsExpected ? this.expected : undefined)
  }
}

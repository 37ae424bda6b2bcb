import { plus, type Vector } from '@main/numerics/matrix'
import { logRootTwoPi } from '@main/numerics/normal'
import { sum } from '@main/numerics/summaries'
import type { ExposureData } from './data'
import { ExposureLikelihood, leastFactor, leastOdds, mostOdds } from './likelihood'

/** Σ(x - μ)² over the seen exposures, after `evaluate`. */
export function residualSquares({ data, controlMeans, caseMeans }: ExposureLikelihood): number {
  const { seenControls, seenCases, controlTotal, caseTotal, starts } = data
  let squares = data.constantTotal
  for (let cell = 0; cell < starts[starts.length - 1]; cell++)
    squares +=
      controlMeans[cell] * (seenControls[cell] * controlMeans[cell] - 2 * controlTotal[cell]) +
      caseMeans[cell] * (seenCases[cell] * caseMeans[cell] - 2 * caseTotal[cell])
  return squares
}

/** An exposure with one term: binary, normal or a count. */
export class ScalarLikelihood extends ExposureLikelihood {
  /** By cell, side by side for speed: the profile, the exposed, the seen controls and the seen cases. */
  private readonly binaryCounts: Int32Array
  private readonly isModified: boolean
  private readonly seen: number
  private readonly exposureOfCases: number
  private variance: number = 1

  constructor(data: ExposureData, slots: number) {
    super(data, slots)
    const counts = [data.profile, plus(data.controlTotal, data.caseTotal), data.seenControls, data.seenCases]
    this.binaryCounts = new Int32Array(4 * data.profile.length).map((_, at) => counts[at % 4][at >> 2])
    this.isModified = data.vWidth > 0
    this.seen = sum(data.seenControls) + sum(data.seenCases)
    this.exposureOfCases = sum(data.caseTotal)
  }

  override setParameters(parameters: Vector): void {
    super.setParameters(parameters)
    if (this.isNormal) this.variance = Math.exp(2 * parameters[this.layout.logSd])
  }

  multiply(set: number, slot: number, isWhole: boolean): void {
    const first = this.data.starts[set]
    const end = this.data.starts[set + 1]
    // Who the cases are is pure chance among members who are all alike, and without modifiers a normal set effect
    // shifts every η alike.
    const selects = isWhole || (end > first + 1 && (!this.isNormal || this.isModified))
    if (this.hasLevels) this.binaryCells(first, end, slot)
    else if (this.isNormal) this.normalCells(first, end, slot)
    else this.countCells(first, end, slot)
    if (!selects) return
    if (!this.hasLevels) this.exponentiateWeights(first, end)
    if (this.data.casesInSet[set] > 1) this.severalCases(set, isWhole)
    else this.oneCase(first, end)
  }

  evaluate(parameters: Vector, slotOfSet: Int32Array, gradient: Vector): number {
    const { starts, profile, cases, seenControls, seenCases, controlTotal, caseTotal, constantTotal } = this.data
    const { controlMeans, caseMeans, expected, diseaseScores, naturalScores } = this
    this.setParameters(parameters)
    this.reset()
    for (let set = 0; set < slotOfSet.length; set++) this.multiply(set, slotOfSet[set], true)
    const squares = this.isNormal ? residualSquares(this) : 0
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
    const { exposure, logSd } = this.layout
    const slope = parameters[exposure]
    if (!this.isModified) gradient[exposure] = caseResiduals + tilt
    const ofCases = this.isModified ? this.collectSlopeScores(gradient) : slope * this.exposureOfCases
    if (!this.isNormal) return this.logarithm() + ofCases - constantTotal
    gradient[logSd] =
      squares * precision - this.seen + (this.isModified ? this.sdScoreOfSlopes() : 2 * slope * caseResiduals)
    return this.logarithm() - (constantTotal * precision) / 2 - this.seen * (parameters[logSd] + logRootTwoPi)
  }

  /** Σ 2Dub + rb²σ²: what log σ owes to the cases' shift, where the slope b differs between people. */
  private sdScoreOfSlopes(): number {
    const { starts, profile, cases, seenCases, caseTotal } = this.data
    let score = 0
    for (let cell = 0; cell < starts[starts.length - 1]; cell++) {
      const slope = this.slopes[profile[cell]]
      const residual = caseTotal[cell] - seenCases[cell] * this.caseMeans[cell]
      score += slope * (2 * residual + (cases[cell] - this.expected[cell]) * slope * this.variance)
    }
    return score
  }

  private binaryCells(first: number, end: number, slot: number): void {
    const { binaryCounts } = this
    for (let cell = first; cell < end; cell++) {
      const own = binaryCounts[4 * cell]
      let odds = this.expEffects[slot] * this.expNatural[own]
      if (!(odds > leastOdds)) odds = leastOdds
      else if (odds > mostOdds) odds = mostOdds
      const caseOdds = odds * this.oddsRatios[own]
      const ofControl = 1 / (1 + odds)
      const ofCase = 1 / (1 + caseOdds)
      this.weights[cell] = (this.expDisease[own] * ofControl) / ofCase
      this.controlMeans[cell] = odds * ofControl
      this.caseMeans[cell] = caseOdds * ofCase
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
      const ofCase = (this.caseMeans[cell] = ofControl * this.oddsRatios[own])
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
      const slope = this.slopes[own]
      const ofControl = (this.controlMeans[cell] = this.effects[slot] + this.natural[own])
      const ofCase = (this.caseMeans[cell] = ofControl + this.variance * slope)
      this.weights[cell] = this.disease[own] + slope * (this.isModified ? (ofControl + ofCase) / 2 : this.natural[own])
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
}

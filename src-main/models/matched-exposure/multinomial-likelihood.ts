import type { Vector } from '@main/numerics/matrix'
import type { ExposureData } from './data'
import { ExposureLikelihood, leastFactor, leastOdds, mostOdds } from './likelihood'

/** An exposure of several levels: P(level) ∝ exp θ among controls, and ∝ exp(θ + β₂ + δ'v) among cases. */
export class MultinomialLikelihood extends ExposureLikelihood {
  /** By cell and level: the members seen at it. */
  private readonly counts: Int32Array

  constructor(data: ExposureData, slots: number) {
    super(data, slots)
    this.counts = Int32Array.from(data.controlTotal, (controls, at) => controls + data.caseTotal[at])
  }

  multiply(set: number, slot: number, isWhole: boolean): void {
    const { starts, casesInSet } = this.data
    for (let cell = starts[set]; cell < starts[set + 1]; cell++) this.multiplyCell(cell, slot, isWhole)
    // Who the cases are is pure chance among members who are all alike.
    if (!isWhole && starts[set + 1] === starts[set] + 1) return
    if (casesInSet[set] > 1) this.severalCases(set, isWhole)
    else this.oneCase(starts[set], starts[set + 1])
  }

  evaluate(parameters: Vector, slotOfSet: Int32Array, gradient: Vector): number {
    const { starts, profile, cases, seenControls, seenCases, xWidth } = this.data
    const { counts, controlMeans, caseMeans, expected, diseaseScores, naturalScores } = this
    this.setParameters(parameters)
    this.reset()
    for (let set = 0; set < slotOfSet.length; set++) this.multiply(set, slotOfSet[set], true)
    diseaseScores.fill(0)
    naturalScores.fill(0)
    for (let cell = 0, end = starts[slotOfSet.length]; cell < end; cell++) {
      const surprise = cases[cell] - expected[cell]
      diseaseScores[profile[cell]] += surprise
      for (let level = 0, at = cell * xWidth; level < xWidth; level++, at++)
        naturalScores[profile[cell] * xWidth + level] +=
          counts[at] - (seenCases[cell] - surprise) * caseMeans[at] - (seenControls[cell] + surprise) * controlMeans[at]
    }
    this.collectScores(gradient)
    return this.logarithm() + this.collectSlopeScores(gradient)
  }

  private multiplyCell(cell: number, slot: number, keepsMeans: boolean): void {
    const { profile, seenControls, seenCases, xWidth } = this.data
    const { counts, controlMeans, caseMeans, expEffects, expNatural, oddsRatios } = this
    const own = profile[cell]
    const first = cell * xWidth
    let controlOdds = 1
    let caseOdds = 1
    let factor = 1
    for (let level = 0; level < xWidth; level++) {
      let odds = expEffects[slot * xWidth + level] * expNatural[own * xWidth + level]
      if (!(odds > leastOdds)) odds = leastOdds
      else if (odds > mostOdds) odds = mostOdds
      controlOdds += controlMeans[first + level] = odds
      caseOdds += caseMeans[first + level] = odds * oddsRatios[own * xWidth + level]
      for (let k = counts[first + level]; k > 0; k--) factor *= odds
    }
    const ofControl = 1 / controlOdds
    const ofCase = 1 / caseOdds
    this.weights[cell] = this.expDisease[own] * ofControl * caseOdds
    for (let k = seenControls[cell]; k > 0; k--) factor *= ofControl
    for (let k = seenCases[cell]; k > 0; k--) factor *= ofCase
    this.factor *= factor
    if (this.factor < leastFactor || this.factor > 1 / leastFactor) this.rescale()
    if (!keepsMeans) return
    for (let at = first; at < first + xWidth; at++) {
      controlMeans[at] *= ofControl
      caseMeans[at] *= ofCase
    }
  }
}

import { expit } from '@main/numerics/logistic'
import type { Vector } from '@main/numerics/matrix'
import {
  errorRate,
  logPrevalence,
  type Model,
  onX,
  onZ,
  parts,
  predictor,
  rescaledErrorVariance,
  rescaledReading,
  type Rows,
} from './model'
import { Posterior } from './posterior'
import type { Equations } from './stack'

// Equations 9 to 11 of Yi et al. (2015). Δ = X̃ + Yτ²βx is complete and sufficient for X, so their integral equation has
// an exact solution: a conditional score given Δ, less its projection on the posterior probability π that Z is 1.

/** The distribution of Y given Δ and z, in which P(y) ∝ exp(ya - y²c/2) / y!. */
class OutcomeLaw {
  values: number[] = []
  /** Relative to the largest. */
  terms: number[] = []
  count: number = 0
  total: number = 0

  private add(y: number, term: number): void {
    this.values[this.count] = y
    this.terms[this.count++] = term
    this.total += term
  }

  fillBinary(a: number, c: number): void {
    this.count = this.total = 0
    this.add(0, expit(c / 2 - a))
    this.add(1, expit(a - c / 2))
  }

  /** Outwards from the mode, which solves log y + cy = a, so that large counts cost only the width of their peak. */
  fillCount(a: number, c: number): void {
    this.count = this.total = 0
    let logMode = c > 0 ? Math.min(a, Math.log(Math.max(a / c, 1))) : a
    for (let step = 1; step > 1e-6; logMode -= step)
      step = (logMode + c * Math.exp(logMode) - a) / (1 + c * Math.exp(logMode))
    // A trial step that predicts thousands of millions gets NaN, from which the solver steps back.
    if (!(logMode < 22)) return
    const mode = Math.floor(Math.exp(logMode))
    const [atMode, decay] = [Math.exp(a - c * (mode + 0.5)), Math.exp(-c)]
    this.add(mode, 1)
    for (let y = mode, term = 1, factor = atMode; term > 1e-17 * this.total; factor *= decay) {
      term *= factor / ++y
      this.add(y, term)
    }
    for (let y = mode, term = 1, factor = atMode; y > 0 && term > 1e-17 * this.total;) {
      factor /= decay
      term *= y-- / factor
      this.add(y, term)
    }
  }

  mean(): number {
    let total = 0
    for (let k = 0; k < this.count; k++) total += this.values[k] * this.terms[k]
    return total / this.total
  }
}

export function semiparametricEquations(model: Model, rows: Rows): Equations {
  const [posterior, law] = [new Posterior(model, rows), new OutcomeLaw()]
  // By z: the mean of x, the log of ℓ, and the expectations of y, π and yπ.
  const [means, logTotals, meanY, meanPi, meanYPi] = [0, 1, 2, 3, 4].map(() => new Float64Array(2))

  const conditionOnDelta = (row: number, slots: Vector, z: number): void => {
    const slope = slots[parts.outcome + onX]
    const errorVariance = rescaledErrorVariance(slots, rows.counts[row])
    const delta = rescaledReading(slots, rows.reading[row], z) + rows.y[row] * errorVariance * slope
    const a = predictor(slots, parts.outcome, delta, z)
    if (model.family === 'logistic') law.fillBinary(a, errorVariance * slope ** 2)
    else law.fillCount(a, errorVariance * slope ** 2)
    meanY[z] = law.mean()
  }

  const evaluate = (row: number, slots: Vector, scores: Vector): number => {
    if (!rows.isInformative[row]) return 0
    const y = rows.y[row]
    for (let z = 0; z <= Number(model.hasZ); z++) {
      posterior.fill(row, slots, z, true)
      means[z] = posterior.mean
      logTotals[z] = posterior.logTotal + logPrevalence(slots, z)
    }
    if (!model.hasZ) {
      conditionOnDelta(row, slots, 0)
      scores[parts.outcome] = y - meanY[0]
      scores[parts.outcome + onX] = means[0] * (y - meanY[0])
      return 0
    }

    // The formula is symmetric in the two values of z. π is taken for the less likely, so that it keeps its digits.
    const rare = logTotals[1] > logTotals[0] ? 0 : 1
    const common = 1 - rare
    const logOdds = Math.max(logTotals[rare] - logTotals[common], -300)
    const slope = (rare - common) * slots[parts.outcome + onZ]
    const [missed, mistaken] = [errorRate(slots, 0, rare), errorRate(slots, 0, common)]
    const inverseOddsAt = (value: number): number =>
      Math.exp(Math.max(-300, Math.min(300, (y - value) * slope)) - logOdds)
    const piIfReported = (inverseOdds: number): number => (1 - missed) / (1 - missed + mistaken * inverseOdds)
    const piIfNot = (inverseOdds: number): number => missed / (missed + (1 - mistaken) * inverseOdds)
    for (let z = 0; z < 2; z++) {
      conditionOnDelta(row, slots, z)
      const reportsRare = z === rare ? 1 - missed : mistaken
      meanPi[z] = meanYPi[z] = 0
      for (let k = 0; k < law.count; k++) {
        const inverseOdds = inverseOddsAt(law.values[k])
        const pi = reportsRare * piIfReported(inverseOdds) + (1 - reportsRare) * piIfNot(inverseOdds)
        meanPi[z] += (pi * law.terms[k]) / law.total
        meanYPi[z] += (law.values[k] * pi * law.terms[k]) / law.total
      }
    }
    const pi = (rows.reported[row] === rare ? piIfReported : piIfNot)(inverseOddsAt(y))
    const share = (pi - meanPi[common]) / (meanPi[rare] - meanPi[common])
    const level = y - meanY[common] - share * (meanY[rare] - meanY[common])
    const inRare = y * pi - meanYPi[common] - share * (meanYPi[rare] - meanYPi[common])
    scores[parts.outcome] = level
    scores[parts.outcome + onX] = means[common] * level + (means[rare] - means[common]) * inRare
    scores[parts.outcome + onZ] = rare === 1 ? inRare : level - inRare
    return 0
  }
  return { rows, isAnalytic: () => false, prepare: () => evaluate }
}

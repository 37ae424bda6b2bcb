import { log1pExp } from '@main/numerics/logistic'
import type { Vector } from '@main/numerics/matrix'
import { logRootTwoPi } from '@main/numerics/normal'
import type { Rule } from '@main/numerics/quadrature'
import type { OutcomeModel } from './model'

/** The mode only places the nodes, so a millionth of their spread is close enough. */
const modeTolerance = 1e-12

/**
 * The outcome's density, short of -log y!, averaged over a linear predictor η + spread × ν with a standard normal ν, by
 * adaptive Gauss-Hermite quadrature. It leaves the distribution of ν given the outcome, as weighted nodes.
 */
export class OutcomeIntegral {
  nodes: number = 1
  readonly weights: Vector
  /** Each node's ν, less the mean. */
  readonly shifts: Vector
  /** The first derivative of the log density in η, and minus the second. */
  readonly scores: Vector
  readonly curvatures: Vector
  /** The squared standardized residual of a linear model, or the relative risk of a Cox model. */
  readonly extras: Vector
  /** Means over the nodes. */
  mean: number = 0
  variance: number = 0
  score: number = 0
  scoreByShift: number = 0
  extra: number = 0
  private y: number = 0
  private exposure: number = 1
  private readonly logFactors: Vector
  private readonly precision: number
  private readonly isLogistic: boolean
  private readonly isLinear: boolean

  constructor(
    kind: OutcomeModel,
    private readonly rule: Rule,
    private readonly logSd: number,
  ) {
    const perNode = (): Vector => new Float64Array(rule.nodes.length)
    this.weights = perNode()
    this.shifts = perNode()
    this.scores = perNode()
    this.curvatures = perNode()
    this.extras = perNode()
    this.logFactors = rule.nodes.map((node, q) => Math.log(rule.weights[q]) + (node * node) / 2)
    this.precision = Math.exp(-2 * logSd)
    this.isLogistic = kind === 'logistic'
    this.isLinear = kind === 'linear'
  }

  /** `exposure` multiplies a Poisson mean. For a Cox model it is the row's cumulative baseline hazard. */
  enter(y: number, exposure: number): void {
    this.y = y
    this.exposure = exposure
  }

  /** The logarithm of the average. */
  solve(eta: number, spread: number): number {
    if (spread !== 0) return this.integrate(eta, spread)
    const logDensity = this.standAt(0, eta)
    this.nodes = this.weights[0] = 1
    this.shifts[0] = this.mean = this.scoreByShift = 0
    this.variance = 1
    this.score = this.scores[0]
    this.extra = this.extras[0]
    return logDensity
  }

  /** Fills in node q, and returns the log density. */
  private standAt(q: number, eta: number): number {
    const { y } = this
    if (this.isLogistic) {
      this.chanceAt(q, eta)
      return -log1pExp(y === 1 ? -eta : eta)
    }
    if (this.isLinear) {
      this.curvatures[q] = this.precision
      this.scores[q] = (y - eta) * this.precision
      this.extras[q] = (y - eta) * this.scores[q]
      return -this.extras[q] / 2 - this.logSd - logRootTwoPi
    }
    const mean = (this.curvatures[q] = this.exposure * (this.extras[q] = Math.exp(eta)))
    this.scores[q] = y - mean
    return y * eta - mean
  }

  /** The same for a logistic model, without the logarithm. */
  private chanceAt(q: number, eta: number): number {
    const sign = 2 * this.y - 1
    const odds = Math.exp(-Math.abs(eta))
    const larger = 1 / (1 + odds)
    const isLikelier = sign * eta >= 0
    this.curvatures[q] = larger * larger * odds
    this.scores[q] = sign * (isLikelier ? larger * odds : larger)
    return isLikelier ? larger : larger * odds
  }

  private integrate(eta: number, spread: number): number {
    const { weights, shifts, scores, curvatures, extras, logFactors, rule } = this
    let mode = 0
    let height = this.standAt(0, eta)
    let bend = spread * spread * curvatures[0] + 1
    for (let iteration = 0; iteration < 200; iteration++) {
      let step = (spread * scores[0] - mode) / bend
      if (!(step * step * bend > modeTolerance)) break
      const lowest = height - 1e-12 * (1 + Math.abs(height))
      for (let halving = 0; ; halving++, step /= 2) {
        height = this.standAt(0, eta + spread * (mode + step)) - ((mode + step) * (mode + step)) / 2
        if (height >= lowest || halving === 60) break
      }
      mode += step
      bend = spread * spread * curvatures[0] + 1
    }

    const width = 1 / Math.sqrt(bend)
    const nodes = (this.nodes = rule.nodes.length)
    let total = 0
    let mean = 0
    for (let q = 0; q < nodes; q++) {
      const node = (shifts[q] = mode + width * rule.nodes[q])
      const logRest = logFactors[q] - (node * node) / 2 - height
      const weight = this.isLogistic
        ? this.chanceAt(q, eta + spread * node) * Math.exp(logRest)
        : Math.exp(this.standAt(q, eta + spread * node) + logRest)
      // A mean that overflowed must not meet its weight of 0.
      if (weight === 0) scores[q] = curvatures[q] = extras[q] = 0
      total += weights[q] = weight
      mean += weight * node
    }
    this.mean = mean / total
    this.variance = this.score = this.scoreByShift = this.extra = 0
    for (let q = 0; q < nodes; q++) {
      const weight = (weights[q] /= total)
      const shift = (shifts[q] -= this.mean)
      this.variance += weight * shift * shift
      this.score += weight * scores[q]
      this.scoreByShift += weight * scores[q] * shift
      this.extra += weight * extras[q]
    }
    return height + Math.log(total * width)
  }
}

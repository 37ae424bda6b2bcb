import type { Vector } from '@main/numerics/matrix'
import { logRootTwoPi } from '@main/numerics/normal'
import { normalRule, type Rule, unitLegendreRule } from '@main/numerics/quadrature'
import { remembered } from '@main/numerics/remembered'
import { families, type Family } from '@main/models/glm/families'
import {
  logVariance,
  type Model,
  onX,
  parts,
  predictor,
  rescaledErrorVariance,
  rescaledReading,
  type Rows,
} from './model'

const mostNodes = 128
const hermite = remembered(normalRule)

/** Enough nodes for about eight digits, where a logit changes by `roughness` over one SD. */
export function ruleFor(roughness: number): Rule {
  return hermite(roughness < 0.9 ? 16 : roughness < 1.8 ? 40 : mostNodes)
}

/** An integrand has ended where its logarithm has fallen by this much. */
const negligibleFall = 28

/** The distribution of one row's true exposure for one value of z, as quadrature nodes. It is refilled for each row. */
export class Posterior {
  readonly x: Vector = new Float64Array(mostNodes)
  /** They add up to 1. */
  readonly weights: Vector = new Float64Array(mostNodes)
  count: number = 0
  mean: number = 0
  /** log ∫ f(Y | x) f(X* | x) f(x) dx, apart from a constant. */
  logTotal: number = 0

  // The normal law of X given X*, before any cut to the range, and the outcome's factor.
  private priorMean: number = 0
  private priorSd: number = 0
  private family?: Family
  private y: number = 0
  private offset: number = 0
  private slope: number = 0
  private logResidualVariance: number = 0

  constructor(
    private readonly model: Model,
    private readonly rows: Rows,
  ) {}

  /** Given the reading and, with `usesOutcome`, the outcome. `otherSlope` is that of any logit that the caller adds. */
  fill(row: number, slots: Vector, z: number, usesOutcome: boolean, otherSlope: number = 0): void {
    const { model, rows } = this
    this.family = usesOutcome && rows.isInformative[row] ? families[model.family] : undefined
    this.y = rows.y[row]
    this.offset = predictor(slots, parts.outcome, 0, z)
    this.slope = slots[parts.outcome + onX]
    this.logResidualVariance = slots[parts.outcome + logVariance]
    this.conditionOnReading(row, slots, z)
    if (this.priorSd === 0) {
      this.count = this.weights[0] = 1
      this.mean = this.x[0] = this.priorMean
      this.logTotal += this.logOutcome(this.mean)
      return
    }
    // A logistic factor is too flat to move the bulk, but a count or a precise outcome can.
    const isSharp = this.family !== undefined && model.family !== 'logistic'
    const center = isSharp ? this.mode() : this.priorMean
    const spread = isSharp ? 1 / Math.sqrt(this.curvatureAt(center)) : this.priorSd
    const bend = this.family ? { logistic: 1, poisson: 3, linear: 0 }[model.family] * Math.abs(this.slope) : 0
    const roughness = Math.max(bend, otherSlope) * spread
    if (model.range) this.placeInRange(center, spread, roughness, model.range)
    else this.placeAround(center, spread, ruleFor(roughness))
    this.normalize()
  }

  /** Call it after multiplying the weights by a further factor. */
  normalize(): void {
    const { x, weights, count } = this
    let total = 0
    let moment = 0
    for (let k = 0; k < count; k++) {
      total += weights[k]
      moment += weights[k] * x[k]
    }
    for (let k = 0; k < count; k++) weights[k] /= total
    this.mean = moment / total
    this.logTotal += Math.log(total)
  }

  private conditionOnReading(row: number, slots: Vector, z: number): void {
    const reading = rescaledReading(slots, this.rows.reading[row], z)
    const errorVariance = rescaledErrorVariance(slots, this.rows.counts[row])
    this.logTotal = -Math.log(Math.abs(slots[parts.error + onX]))
    if (this.model.range) {
      this.priorMean = reading
      this.priorSd = Math.sqrt(errorVariance)
      return
    }
    const expected = predictor(slots, parts.exposure, 0, z)
    const total = Math.exp(slots[parts.exposure + logVariance]) + errorVariance
    const errorShare = errorVariance / total
    this.priorMean = reading + errorShare * (expected - reading)
    this.priorSd = Math.sqrt((1 - errorShare) * errorVariance)
    this.logTotal += families.linear.logDensity(reading, expected, Math.log(total))
  }

  private logOutcome(x: number): number {
    return this.family ? this.family.logDensity(this.y, this.offset + this.slope * x, this.logResidualVariance) : 0
  }

  private logIntegrand(x: number): number {
    return this.logOutcome(x) - 0.5 * ((x - this.priorMean) / this.priorSd) ** 2
  }

  private curvatureAt(x: number): number {
    const { mean, variance } = families[this.model.family]
    const information = variance(mean(this.offset + this.slope * x)) * Math.exp(-this.logResidualVariance)
    return this.priorSd ** -2 + this.slope ** 2 * information
  }

  private mode(): number {
    const { mean } = families[this.model.family]
    const longest = this.model.family === 'linear' ? Infinity : 1 / Math.abs(this.slope)
    let x = this.priorMean
    for (let iteration = 0; iteration < 100; iteration++) {
      const residual = (this.y - mean(this.offset + this.slope * x)) * Math.exp(-this.logResidualVariance)
      const curvature = this.curvatureAt(x)
      const step = (this.slope * residual - (x - this.priorMean) / this.priorSd ** 2) / curvature
      x += Math.max(-longest, Math.min(longest, step))
      if (!(step * step * curvature > 1e-6)) break
    }
    return x
  }

  private placeAround(center: number, spread: number, { nodes, weights }: Rule): void {
    const top = this.logIntegrand(center)
    this.count = nodes.length
    for (let k = 0; k < nodes.length; k++) {
      this.x[k] = center + spread * nodes[k]
      this.weights[k] = weights[k] * Math.exp(this.logIntegrand(this.x[k]) - top + 0.5 * nodes[k] ** 2)
    }
    this.logTotal += top + Math.log(spread / this.priorSd)
  }

  /** Gauss-Legendre on the part of the range that holds the mass, which a small error makes a sliver of it. */
  private placeInRange(center: number, spread: number, roughness: number, [low, high]: [number, number]): void {
    const peak = Math.max(low, Math.min(high, center))
    const top = this.logIntegrand(peak)
    const outside = Math.abs(center - peak) / spread
    const reach = (direction: number, room: number): number => {
      let length = (60 * spread) / (Math.sqrt(outside * outside + 60) + outside)
      while (length < room && this.logIntegrand(peak + direction * length) > top - negligibleFall) length *= 1.25
      return Math.min(length, room)
    }
    const from = peak - reach(-1, peak - low)
    const length = peak + reach(1, high - peak) - from
    const { nodes, weights } = unitLegendreRule(roughness < 1.8 ? 40 : mostNodes)
    this.count = nodes.length
    for (let k = 0; k < nodes.length; k++) {
      this.x[k] = from + length * nodes[k]
      this.weights[k] = weights[k] * Math.exp(this.logIntegrand(this.x[k]) - top)
    }
    this.logTotal += top + Math.log(length / this.priorSd) - logRootTwoPi
  }
}

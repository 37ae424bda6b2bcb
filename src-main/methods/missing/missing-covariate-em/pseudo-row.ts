import { expit, log1pExp } from '@main/numerics/logistic'
import type { Vector } from '@main/numerics/matrix'
import { logRootTwoPi } from '@main/numerics/normal'
import type { JointModel } from './model'

function combine(parameters: Vector, first: number, values: Vector, width: number): number {
  let total = 0
  for (let j = 0; j < width; j++) total += parameters[first + j] * values[j]
  return total
}

/** One row with its missing levels filled in, as a function of the standardized continuous value t. */
export class PseudoRow {
  readonly levels: Int32Array
  /** The outcome's design row is `fixed` + t × `slope`. */
  readonly fixed: Vector
  readonly slope: Vector
  readonly predictors: Vector
  /** For each categorical column, the probability of each level. */
  readonly probabilities: Vector[]
  readonly outcomeSd: number
  readonly continuousSd: number
  continuousMean: number = 0
  /** After `standAt`: the outcome's residual, and the first and minus the second derivative of its log density in η. */
  residual: number = 0
  score: number = 0
  curvature: number = 0
  private row: number = 0
  private intercept: number = 0
  private gradient: number = 0
  /** The part of the log density that is free of t. */
  private logLevels: number = 0
  private readonly logNormalizers: number

  constructor(
    private readonly model: JointModel,
    private readonly parameters: Vector,
  ) {
    const { design, predictors, categorical, continuous, kind, logSds } = model
    this.levels = new Int32Array(categorical.length)
    this.fixed = new Float64Array(design.p)
    this.slope = new Float64Array(design.p)
    this.predictors = new Float64Array(predictors.p)
    this.probabilities = categorical.map(({ levels }) => new Float64Array(levels))
    this.outcomeSd = kind === 'linear' ? Math.exp(parameters[design.p]) : 1
    this.continuousSd = continuous ? Math.exp(parameters[continuous.first + continuous.width]) : 1
    this.logNormalizers = logSds.reduce((total, at) => total + parameters[at] + logRootTwoPi, 0)
  }

  /** How many combinations of levels a row's missing values have. */
  combinationsOf(row: number): number {
    let count = 1
    for (const { values, levels } of this.model.categorical) if (Number.isNaN(values[row])) count *= levels
    return count
  }

  choose(row: number, combination: number): void {
    const { model, parameters, levels, predictors } = this
    const { categorical, continuous, design } = model
    for (let k = 0, rest = combination; k < categorical.length; k++) {
      const value = categorical[k].values[row]
      levels[k] = Number.isNaN(value) ? rest % categorical[k].levels : value
      if (Number.isNaN(value)) rest = Math.floor(rest / categorical[k].levels)
    }
    design.fill(row, levels, this.fixed, this.slope)
    model.predictors.fill(row, levels, predictors, predictors)
    this.row = row
    this.intercept = model.offset[row] + combine(parameters, 0, this.fixed, design.p)
    this.gradient = combine(parameters, 0, this.slope, design.p)
    if (continuous) this.continuousMean = combine(parameters, continuous.first, predictors, continuous.width)
    this.logLevels = -this.logNormalizers
    for (let k = 0; k < categorical.length; k++) this.logLevels += this.logProbabilityOfLevel(k)
  }

  /** Sets the outcome's residual and derivatives, and returns its mean. */
  standAt(t: number): number {
    const { kind, y } = this.model
    const eta = this.intercept + this.gradient * t
    const mean = kind === 'logistic' ? expit(eta) : kind === 'poisson' ? Math.exp(eta) : eta
    const precision = 1 / (this.outcomeSd * this.outcomeSd)
    this.residual = y[this.row] - mean
    this.score = this.residual * precision
    this.curvature = kind === 'logistic' ? mean * (1 - mean) : kind === 'poisson' ? mean : precision
    return mean
  }

  /** `standAt`, returning the log density of the outcome and the covariates, short of -log y!. */
  moveTo(t: number): number {
    const { kind, y, continuous } = this.model
    const mean = this.standAt(t)
    const eta = this.intercept + this.gradient * t
    const outcome = y[this.row]
    const z = continuous ? (t - this.continuousMean) / this.continuousSd : 0
    const covariates = this.logLevels - (z * z) / 2
    if (kind === 'logistic') return covariates - log1pExp(outcome === 1 ? -eta : eta)
    return covariates + (kind === 'poisson' ? outcome * eta - mean : (-this.residual * this.score) / 2)
  }

  /** The peak of the density in t, which is log-concave, and the SD of the normal curve that fits it there. */
  peak(): { mode: number; spread: number } {
    const { gradient, continuousMean } = this
    const precision = 1 / this.continuousSd ** 2
    let mode = continuousMean
    let height = this.moveTo(mode)
    for (let iteration = 0; ; iteration++) {
      const bend = gradient * gradient * this.curvature + precision
      let step = (gradient * this.score - (mode - continuousMean) * precision) / bend
      if (!(step * step * bend > 1e-16) || iteration === 200) return { mode, spread: 1 / Math.sqrt(bend) }
      const lowest = height - 1e-12 * (1 + Math.abs(height))
      for (let halving = 0; !((height = this.moveTo(mode + step)) >= lowest) && halving < 60; halving++) step /= 2
      mode += step
    }
  }

  private logProbabilityOfLevel(k: number): number {
    const { first, width, levels } = this.model.categorical[k]
    const own = this.probabilities[k]
    let largest = (own[0] = 0)
    for (let level = 1; level < levels; level++) {
      own[level] = combine(this.parameters, first + (level - 1) * width, this.predictors, width)
      if (own[level] > largest) largest = own[level]
    }
    const chosen = own[this.levels[k]] - largest
    let total = 0
    for (let level = 0; level < levels; level++) total += own[level] = Math.exp(own[level] - largest)
    for (let level = 0; level < levels; level++) own[level] /= total
    return chosen - Math.log(total)
  }
}

import { crossVector } from '@main/numerics/cross-products'
import { expit } from '@main/numerics/logistic'
import { dot, identity, type Matrix, plus, times, type Vector } from '@main/numerics/matrix'
import type { Objective } from '@main/numerics/maximize'
import { normalDensity } from '@main/numerics/normal'
import { sum } from '@main/numerics/summaries'
import type { BinomialModel } from '@main/models/glm/binomial'

// Nguyen, Raich and Lai replace det I by its expectation for independent normal covariates. It depends only on the
// intercept b and on the spread A = σ‖slopes‖ of the linear predictor.

/** E[zᵏ ω(Az + b)] for k to 2, and E[zᵏ ω′(Az + b)] for k to 3, where ω is the logistic density. */
function moments(spread: number, intercept: number): { alpha: Vector; slopes: Vector } {
  // The trapezoid rule stays exact as ω narrows, where a Gauss-Hermite rule does not.
  const step = 0.5 / Math.max(1, spread)
  const peak = spread === 0 ? 0 : -Math.sign(intercept) * Math.min(Math.abs(intercept) / spread, spread)
  // Where ω falls at least twice as fast as the normal density can rise, nothing lies beyond |Az + b| = 70.
  const isNarrow = spread > 8 && Math.abs(peak) < spread / 2
  const [from, to] = isNarrow
    ? [peak - 70 / spread, peak + 70 / spread]
    : [Math.min(0, peak) - 9, Math.max(0, peak) + 9]
  const [alpha, slopes] = [new Float64Array(3), new Float64Array(4)]
  for (let node = 0; from + node * step <= to; node++) {
    const z = from + node * step
    const t = spread * z + intercept
    const bend = -Math.tanh(t / 2)
    for (let k = 0, mass = step * normalDensity(z) * expit(t) * expit(-t); k < 4; k++, mass *= z) {
      if (k < 3) alpha[k] += mass
      slopes[k] += mass * bend
    }
  }
  return { alpha, slopes }
}

export interface NormalDesign {
  /** N, d, σ, ‖slopes‖ and b. */
  people: number
  covariates: number
  sd: number
  slopeLength: number
  intercept: number
}

/** The Cramér-Rao bounds on the mean squared error of all slopes together, and of the intercept. */
export function cramerRaoBounds(design: NormalDesign): { boundSlopes: number; boundIntercept: number } {
  const { people, covariates, sd, slopeLength, intercept } = design
  const [a0, a1, a2] = moments(sd * slopeLength, intercept).alpha
  const determinant = a0 * a2 - a1 * a1
  return {
    boundSlopes: (covariates - 1 + (a0 * a0) / determinant) / (people * sd * sd * a0),
    boundIntercept: a2 / (people * determinant),
  }
}

/** The coefficients that the prior is put on, as a map from the working ones, and the σ of their columns. */
function priorScale({ p, patterns, trials, toReported }: BinomialModel, standardize: boolean): [Matrix, number] {
  if (standardize) return [identity(p), 1]
  const squares = patterns.x.reduce((total, x, at) => (at % p ? total + trials[Math.floor(at / p)] * x * x : total), 0)
  return [toReported, Math.sqrt(squares / ((p - 1) * sum(trials)))]
}

const lengthOfSlopes = (beta: Vector): number => Math.sqrt(dot(beta.subarray(1), beta.subarray(1)))

/** For a model on standardised columns. */
export function normalDesignAt(model: BinomialModel, standardize: boolean, theta: Vector): NormalDesign {
  const [map, sd] = priorScale(model, standardize)
  const beta = times(map, theta)
  return {
    people: sum(model.trials),
    covariates: model.p - 1,
    sd,
    slopeLength: lengthOfSlopes(beta),
    intercept: beta[0],
  }
}

/** ℓ + ½{(d - 1) log α₀ + log(α₀α₂ - α₁²)}, for a model on standardised columns. */
export function gaussianJeffreysLikelihood(model: BinomialModel, standardize: boolean): Objective {
  const likelihood = model.likelihood()
  const [map, sd] = priorScale(model, standardize)
  const others = model.p - 2
  return (theta) => {
    const { value, gradient, information } = likelihood(theta)
    const beta = times(map, theta)
    const length = lengthOfSlopes(beta)
    const { alpha, slopes } = moments(sd * length, beta[0])
    const [a0, a1, a2] = alpha
    const determinant = a0 * a2 - a1 * a1
    const [byIntercept, bySpread] = [slopes, slopes.subarray(1)].map(
      ([d0, d1, d2]) => ((others * d0) / a0 + (d0 * a2 + a0 * d2 - 2 * a1 * d1) / determinant) / 2,
    )
    const pull = beta.map((slope, j) => (j === 0 ? byIntercept : length && (bySpread * sd * slope) / length))
    return {
      value: value + (others * Math.log(a0) + Math.log(determinant)) / 2,
      gradient: plus(gradient, crossVector(map, model.p, pull)),
      information,
    }
  }
}

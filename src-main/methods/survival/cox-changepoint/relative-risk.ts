import { cholesky } from '@main/numerics/cholesky'
import { type Matrix, range, submatrix, type Vector } from '@main/numerics/matrix'
import type { Evaluation, Objective } from '@main/numerics/maximize'
import { logRootTwoPi, normalCdf, normalDensity } from '@main/numerics/normal'
import type { Calibrated } from '@main/models/calibration/error-model'
import type { RiskSets } from '@main/models/cox/risk-sets'
import { type Sweep, sweep, type Ties } from '@main/models/cox/sweep'

/**
 * The threshold model under one treatment of the error, as plain data. Its parameters are θ = (β, ω, γ). The exposure
 * enters as u = x - τ, which changes every log risk by the same amount and so leaves the likelihood as it is.
 */
export interface Problem {
  sets: RiskSets
  ties: Ties
  /** `hinge` puts the mean for x; `mean-hinge` averages the hinge (RC2); `mean-risk` averages the risk (RR1). */
  form: 'hinge' | 'mean-hinge' | 'mean-risk' | 'mpple'
  exposure: Calibrated
  /** Standardised covariates. */
  z: Matrix
  covariateCount: number
  /** Positions in θ that stay at 0. */
  fixed: number[]
  weights?: Vector
}

/** One side of the threshold in E[exp(b u)], for u ~ N(u₀, η²). It is overwritten for each row. */
interface Side {
  logMass: number
  /** Of |u| on that side, once the normal is tilted by exp(b u). */
  mean: number
  variance: number
}

/** The side u > 0; negate `center` and `slope` for the other. */
function tilt(side: Side, center: number, sd: number, slope: number): void {
  const a = center / sd + slope * sd
  if (a > -5) {
    const mass = normalCdf(a)
    const ratio = normalDensity(a) / mass
    side.logMass = slope * center + (slope * slope * sd * sd) / 2 + Math.log(mass)
    side.mean = sd * (a + ratio)
    side.variance = sd * sd * (1 - ratio * (a + ratio))
    return
  }
  // Far in the tail the terms above cancel. Laplace's continued fraction for Mills' ratio gives their differences.
  let rest = 0
  for (let k = 30; k >= 2; k--) rest = k / (rest - a)
  const excess = 1 / (rest - a)
  side.logMass = -(center * center) / (2 * sd * sd) - logRootTwoPi - Math.log(excess - a)
  side.mean = sd * excess
  side.variance = sd * sd * excess * (rest - excess)
}

export interface RelativeRisks {
  logRisk: Vector
  /** ξ, the gradient of each log risk in θ and, if asked for, then in τ. */
  gradients: Matrix
  width: number
  /** For `mean-risk`, three second derivatives of each log risk: in β², βω and ω². */
  curvatures?: Matrix
}

export interface RiskSettings {
  withThreshold?: boolean
  /** The means that decide on which side of the hinge each row lies, to hold the sides still while differencing. */
  sides?: Vector
}

/** `mpple` gets the formula of `mean-risk`, which it starts from. */
export function relativeRisks(
  problem: Problem,
  theta: Vector,
  threshold: number,
  { withThreshold, sides }: RiskSettings = {},
): RelativeRisks {
  const { form, exposure, z, covariateCount } = problem
  const { n } = problem.sets
  const [beta, omega] = theta
  const width = covariateCount + (withThreshold ? 3 : 2)
  const [logRisk, gradients] = [new Float64Array(n), new Float64Array(n * width)]
  const curvatures = form === 'hinge' || form === 'mean-hinge' ? undefined : new Float64Array(3 * n)
  const [low, high]: Side[] = [0, 1].map(() => ({ logMass: 0.5, mean: 0.5, variance: 0.5 }))
  for (let i = 0; i < n; i++) {
    const u = exposure.mean[i] - threshold
    const sd = exposure.sd[i]
    const at = i * width
    let above: number
    if (curvatures) {
      tilt(low, -u, sd, -beta)
      tilt(high, u, sd, beta + omega)
      const odds = Math.exp(-Math.abs(high.logMass - low.logMass))
      above = (high.logMass > low.logMass ? 1 : odds) / (1 + odds)
      logRisk[i] = Math.max(low.logMass, high.logMass) + Math.log1p(odds)
      gradients[at] = above * high.mean - (1 - above) * low.mean
      gradients[at + 1] = above * high.mean
      const [mixing, gap] = [above * (1 - above), high.mean + low.mean]
      curvatures[3 * i] = above * high.variance + (1 - above) * low.variance + mixing * gap * gap
      curvatures[3 * i + 1] = above * high.variance + mixing * gap * high.mean
      curvatures[3 * i + 2] = above * high.variance + mixing * high.mean * high.mean
    } else {
      above = form === 'hinge' ? Number((sides ?? exposure.mean)[i] > threshold) : normalCdf(u / sd)
      gradients[at] = u
      gradients[at + 1] = u * above + (form === 'hinge' ? 0 : sd * normalDensity(u / sd))
      logRisk[i] = beta * u + omega * gradients[at + 1]
    }
    for (let j = 0; j < covariateCount; j++)
      logRisk[i] += theta[2 + j] * (gradients[at + 2 + j] = z[i * covariateCount + j])
    if (withThreshold) gradients[at + width - 1] = -omega * above
  }
  return { logRisk, gradients, width, curvatures }
}

/** The sums of the Cox model with these risks. Its information is J. */
export function sweepOf({ sets, ties, weights }: Problem, { logRisk, gradients, width }: RelativeRisks): Sweep {
  return sweep({ sets, ties, weights, x: gradients, p: width }, logRisk)
}

/** A = J - Σ Mᵢ ∂ξᵢ/∂θ', minus the true Hessian. */
export function observedInformation(
  { sets, weights }: Problem,
  { curvatures, width }: RelativeRisks,
  point: Sweep,
): Matrix {
  if (!curvatures) return point.information
  const sums = [0, 0, 0]
  for (let i = 0; i < sets.n; i++) {
    const residual = sets.event[i] * (weights ? weights[i] : 1) - point.expected[i]
    for (let k = 0; k < 3; k++) sums[k] += residual * curvatures[3 * i + k]
  }
  const information = point.information.slice()
  information[0] -= sums[0]
  information[1] = information[width] -= sums[1]
  information[width + 1] -= sums[2]
  return information
}

/** The partial likelihood at a threshold. J stands in for an observed information that is not positive definite. */
export function thresholdLikelihood(problem: Problem, threshold: number): Objective {
  const free = range(problem.covariateCount + 2).filter((j) => !problem.fixed.includes(j))
  return (theta): Evaluation => {
    const risks = relativeRisks(problem, theta, threshold)
    const point = sweepOf(problem, risks)
    const observed = observedInformation(problem, risks, point)
    return {
      value: point.value,
      gradient: point.gradient,
      information: cholesky(submatrix(observed, free)) ? observed : point.information,
    }
  }
}

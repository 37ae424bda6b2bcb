import { cholesky } from '@main/numerics/cholesky'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { expit } from '@main/numerics/logistic'
import { dot, maxAbs, plus, scaled, times, type Vector } from '@main/numerics/matrix'
import { type Evaluation, maximize, type Objective } from '@main/numerics/maximize'
import { logRootTwoPi } from '@main/numerics/normal'
import { links, LinkValues } from '@main/models/glm/links'
import { logPrior } from './prior'
import type { VariantData } from './variant'

// One variant's log likelihood with its effect β integrated out (Yu, Chen and McNeney, equations 4 to 12), as a
// function of the covariates' coefficients a.

/** Nodes this far below the top of the integrand add nothing. */
const negligible = 30
const mostNodes = 1e6

/** ℓ(a, β) at one a. `at` overwrites the rest, by pattern: y - mπ, mπ(1 - π) and 1 - 2π. */
interface Slice {
  at(beta: number): number
  residuals: Vector
  variances: Vector
  bends: Vector
}

function sliceOf({ x, z, events, trials }: VariantData, a: Vector): Slice {
  const base = times(z, a)
  const [residuals, variances, bends] = [base.slice(), base.slice(), base.slice()]
  const values = new LinkValues()
  const at = (beta: number): number => {
    let value = 0
    for (let i = 0; i < x.length; i++) {
      links.logit(base[i] + x[i] * beta, values)
      value += events[i] * values.logP + (trials[i] - events[i]) * values.logQ
      residuals[i] = events[i] - trials[i] * values.p
      variances[i] = trials[i] * values.p * values.q
      bends[i] = values.bend
    }
    return value
  }
  return { at, residuals, variances, bends }
}

/** The top of the integrand, and minus the second derivative of its logarithm there. The slice is left at that β. */
function modeOf(
  { x }: VariantData,
  slice: Slice,
  m: number,
  from: number,
): { beta: number; value: number; curvature: number } {
  const [prior, reach] = [logPrior(m), 5 / Math.max(1, maxAbs(x))]
  const integrand: Objective = ([beta]) => ({
    value: slice.at(beta) + prior(beta),
    gradient: Float64Array.of(dot(x, slice.residuals) + m * (0.5 - expit(beta))),
    information: Float64Array.of(crossProducts(x, 1, slice.variances)[0] + m * expit(beta) * expit(-beta)),
  })
  const shorten = ([step]: Vector): number => Math.min(1, reach / Math.abs(step))
  const top = maximize(integrand, Float64Array.of(from), { shorten })
  if (!top.converged) return { beta: 0, value: NaN, curvature: NaN }
  // Laplace's value moves with the mode to first order, so the last small step is taken too.
  const beta = top.estimate[0] + top.nextStep[0]
  const { value, information } = integrand(Float64Array.of(beta))
  return { beta, value, curvature: information[0] }
}

export interface Marginal extends Evaluation {
  /** The number of equal nodes that would carry the integral as evenly. */
  effectiveNodes: number
}

/**
 * log Σ exp{ℓ(a, β_j) + logWeight(β_j)} and its derivatives in a. The terms have one peak, so the sum runs outwards from
 * node 0 until they are negligible, or until `nodeAt` has no more.
 */
function sumOverNodes(
  { z, width, x }: VariantData,
  slice: Slice,
  nodeAt: (j: number) => number | undefined,
  logWeight: (beta: number) => number,
): Marginal {
  const variances = new Float64Array(x.length)
  const [logs, scores]: [number[], number[]] = [[], []]
  let top = -Infinity
  for (const side of [1, -1])
    for (let j = side > 0 ? 0 : -1; ; j += side) {
      const beta = nodeAt(j)
      if (beta === undefined) break
      const log = slice.at(beta) + logWeight(beta)
      if (!(log > top - negligible)) break
      if (logs.length === mostNodes)
        return {
          value: NaN,
          gradient: new Float64Array(width),
          information: new Float64Array(width * width),
          effectiveNodes: 0,
        }
      const [kept, added] = log > top ? [Math.exp(top - log), 1] : [1, Math.exp(log - top)]
      for (let i = 0; i < x.length; i++) variances[i] = kept * variances[i] + added * slice.variances[i]
      top = Math.max(top, log)
      logs.push(log)
      scores.push(...crossVector(z, width, slice.residuals))
    }
  const masses = Float64Array.from(logs, (log) => Math.exp(log - top))
  const total = masses.reduce((a, b) => a + b, 0)
  const [shares, byNode] = [scaled(masses, 1 / total), Float64Array.from(scores)]
  const gradient = crossVector(byNode, width, shares)
  const complete = crossProducts(z, width, scaled(variances, 1 / total))
  const deviations = byNode.map((score, at) => score - gradient[at % width])
  const observed = plus(complete, crossProducts(deviations, width, shares), -1)
  const information = cholesky(observed) ? observed : complete
  return { value: top + Math.log(total), gradient, information, effectiveNodes: 1 / dot(shares, shares) }
}

/** The trapezoid rule, which also follows the long tail of a variant that is seen in cases only. */
export function byQuadrature(data: VariantData, m: number): Objective<Marginal> {
  const prior = logPrior(m)
  let from = 0
  return (a) => {
    const slice = sliceOf(data, a)
    const { beta, curvature } = modeOf(data, slice, m, from)
    from = beta
    const step = 0.5 / Math.max(Math.sqrt(curvature), 1, maxAbs(data.x))
    return sumOverNodes(
      data,
      slice,
      (j) => beta + j * step,
      (node) => prior(node) + Math.log(step),
    )
  }
}

/** The mean likelihood over ascending draws from the prior. Monte Carlo EM converges to its maximum. */
export function byDraws(data: VariantData, m: number, draws: Vector): Objective<Marginal> {
  let from = 0
  return (a) => {
    const slice = sliceOf(data, a)
    from = modeOf(data, slice, m, from).beta
    const above = draws.findIndex((draw) => draw >= from)
    const first = above < 0 ? draws.length - 1 : above
    return sumOverNodes(
      data,
      slice,
      (j) => draws[first + j],
      () => -Math.log(draws.length),
    )
  }
}

/** Equation 12. The mode and its curvature both move with a; the information leaves the second out. */
export function byLaplace(data: VariantData, m: number): Objective<Marginal> {
  const { x, z, width } = data
  let from = 0
  return (a) => {
    const slice = sliceOf(data, a)
    const { beta, value, curvature } = modeOf(data, slice, m, from)
    from = beta
    const { residuals, variances, bends } = slice
    const coupling = crossVector(
      z,
      width,
      variances.map((variance, i) => variance * x[i]),
    )
    const third = variances.map((variance, i) => variance * bends[i] * x[i] * x[i])
    const alongBeta = dot(third, x) + m * expit(beta) * expit(-beta) * (1 - 2 * expit(beta))
    const curvatureSlope = plus(crossVector(z, width, third), coupling, -alongBeta / curvature)
    return {
      value: value + logRootTwoPi - Math.log(curvature) / 2,
      gradient: plus(crossVector(z, width, residuals), curvatureSlope, -0.5 / curvature),
      information: plus(crossProducts(z, width, variances), crossProducts(coupling, width), -1 / curvature),
      effectiveNodes: Infinity,
    }
  }
}

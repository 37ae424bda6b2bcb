import { type Matrix, times, type Vector } from '@main/numerics/matrix'
import { normalDensity } from '@main/numerics/normal'
import { type Rule, unitLegendreRule } from '@main/numerics/quadrature'
import { extent } from '@main/numerics/summaries'
import type { Problem } from './relative-risk'

// The integrals in φ(θ, w, z, c) = log(E₁/E₀) of Agami, Zucker and Spiegelman (2022), section 2.2 D. Eₚ is the mean of
// rᵖ exp(-cr) over the true exposure x, which is normal with mean m and SD η given the readings.

/** The integrals run over this many SDs on each side of m. */
const reach = 8

/** The most that the log risk changes over one standard deviation of any row's exposure. The integrals get harder as it grows. */
export function steepness({ exposure }: Problem, theta: Vector): number {
  return Math.max(Math.abs(theta[0]), Math.abs(theta[0] + theta[1])) * extent(exposure.sd)[1]
}

function covariateLogRisks({ sets, z, covariateCount }: Problem, theta: Vector): Vector {
  return times(z, theta.subarray(2, 2 + covariateCount), new Float64Array(sets.n))
}

/** The highest risk that still counts in any row's integrals. Weighting by r² moves their mass outwards with the steepness. */
export function highestRiskOf(problem: Problem, theta: Vector, threshold: number): number {
  const { sets, exposure } = problem
  const ofCovariates = covariateLogRisks(problem, theta)
  const width = Math.min(reach, 3 + 1.5 * steepness(problem, theta))
  const logRisk = (u: number): number => theta[0] * u + theta[1] * Math.max(0, u)
  let highest = -Infinity
  for (let i = 0; i < sets.n; i++) {
    const [low, high] = [-width, width].map((side) => exposure.mean[i] - threshold + side * exposure.sd[i])
    const most = Math.max(logRisk(low), logRisk(high), low < 0 && high > 0 ? 0 : -Infinity)
    highest = Math.max(highest, most + ofCovariates[i])
  }
  return Math.exp(highest)
}

/** What each row needs at each cumulative hazard c. The kernel is r exp(-cr) ((1 - cr)/E₁ + c/E₀), whose mean against ∂log r/∂θ is ∂φ/∂θ. */
export const entry = {
  /** E₁/E₀, which is exp φ. */
  risk: 0,
  /** ν = ∂φ/∂c = E₁/E₀ - E₂/E₁. */
  nu: 1,
  /** The kernel's mean over each side of the threshold, alone and times (x - m)/η. */
  below: 2,
  above: 3,
  tiltBelow: 4,
  tiltAbove: 5,
  count: 6,
} as const

/** Chebyshev points in log(1 + c·highestRisk), over which each row's terms are smooth. */
export interface HazardGrid {
  hazards: Vector
  /** The barycentric weights of the points at any c in their range. The array is reused. */
  weightsAt: (hazard: number) => Vector
}

export function hazardGrid(mostHazard: number, highestRisk: number, fineness: number): HazardGrid {
  const span = Math.log1p(mostHazard * highestRisk)
  // The error falls by about a factor of e for each span/π points, so a wider span needs more of them.
  const count = fineness * Math.min(192, Math.max(16, Math.ceil(7 * span)))
  const positions = new Float64Array(count).map((_, k) => (span * (1 - Math.cos((Math.PI * k) / (count - 1)))) / 2)
  const weights = new Float64Array(count)
  const weightsAt = (hazard: number): Vector => {
    const position = Math.log1p(hazard * highestRisk)
    const exact = positions.indexOf(position)
    if (exact >= 0) return weights.fill(0).fill(1, exact, exact + 1)
    let total = 0
    for (let k = 0; k < count; k++)
      total += weights[k] = ((k % 2 ? -1 : 1) * (k === 0 || k === count - 1 ? 0.5 : 1)) / (position - positions[k])
    for (let k = 0; k < count; k++) weights[k] /= total
    return weights
  }
  return { hazards: positions.map((position) => Math.expm1(position) / highestRisk), weightsAt }
}

/** One side's nodes, as standard normal values with their weights and risks. It is overwritten for each row. */
interface Nodes {
  count: number
  values: Vector
  weights: Vector
  risks: Vector
  /** Σ w e, Σ w e r and Σ w e r², then the last two times the value, where e = exp(-c (r - lowest)). */
  sums: Vector
}

function place(nodes: Nodes, rule: Rule, from: number, to: number, logRiskAtZero: number, slope: number): number {
  nodes.count = to > from ? rule.nodes.length : 0
  let lowest = Infinity
  for (let k = 0; k < nodes.count; k++) {
    const value = (nodes.values[k] = from + (to - from) * rule.nodes[k])
    nodes.weights[k] = (to - from) * rule.weights[k] * normalDensity(value)
    lowest = Math.min(lowest, (nodes.risks[k] = Math.exp(logRiskAtZero + slope * value)))
  }
  return lowest
}

function integrate({ count, values, weights, risks, sums }: Nodes, hazard: number, lowest: number): void {
  let zeroth = 0
  let first = 0
  let second = 0
  let firstTilt = 0
  let secondTilt = 0
  for (let k = 0; k < count; k++) {
    const mass = weights[k] * Math.exp(hazard * (lowest - risks[k]))
    const once = mass * risks[k]
    const twice = once * risks[k]
    zeroth += mass
    first += once
    second += twice
    firstTilt += once * values[k]
    secondTilt += twice * values[k]
  }
  sums[0] = zeroth
  sums[1] = first
  sums[2] = second
  sums[3] = firstTilt
  sums[4] = secondTilt
}

/** Each row's `entry` values at each hazard, by Gauss-Legendre rules on the two sides of the threshold. */
export function tabulate(
  problem: Problem,
  theta: Vector,
  threshold: number,
  hazards: Vector,
  fineness: number,
): Matrix {
  const { sets, exposure } = problem
  const ofCovariates = covariateLogRisks(problem, theta)
  // exp(-cr) falls from 1 to 0 over a stretch that narrows as the steepness grows.
  const nodesOnSide = 32 * fineness * (steepness(problem, theta) > 1 ? 2 : 1)
  const rule = unitLegendreRule(nodesOnSide)
  const table = new Float64Array(sets.n * hazards.length * entry.count)
  const buffer = (): Vector => new Float64Array(nodesOnSide)
  const [low, high]: Nodes[] = [0, 1].map(() => ({
    count: 0,
    values: buffer(),
    weights: buffer(),
    risks: buffer(),
    sums: buffer(),
  }))
  const [slopeBelow, slopeAbove] = [theta[0], theta[0] + theta[1]]
  for (let i = 0; i < sets.n; i++) {
    if (sets.to[i] === sets.from[i]) continue
    const [u, sd] = [exposure.mean[i] - threshold, exposure.sd[i]]
    const split = Math.min(reach, Math.max(-reach, -u / sd))
    const lowest = Math.min(
      place(low, rule, -reach, split, ofCovariates[i] + slopeBelow * u, slopeBelow * sd),
      place(high, rule, split, reach, ofCovariates[i] + slopeAbove * u, slopeAbove * sd),
    )
    for (let point = 0, at = i * hazards.length * entry.count; point < hazards.length; point++, at += entry.count) {
      const hazard = hazards[point]
      integrate(low, hazard, lowest)
      integrate(high, hazard, lowest)
      const zeroth = low.sums[0] + high.sums[0]
      const first = low.sums[1] + high.sums[1]
      const ofFirst = 1 / first + hazard / zeroth
      const ofSecond = hazard / first
      table[at + entry.risk] = first / zeroth
      table[at + entry.nu] = first / zeroth - (low.sums[2] + high.sums[2]) / first
      table[at + entry.below] = ofFirst * low.sums[1] - ofSecond * low.sums[2]
      table[at + entry.above] = ofFirst * high.sums[1] - ofSecond * high.sums[2]
      table[at + entry.tiltBelow] = ofFirst * low.sums[3] - ofSecond * low.sums[4]
      table[at + entry.tiltAbove] = ofFirst * high.sums[3] - ofSecond * high.sums[4]
    }
  }
  return table
}

import { FitError } from '@shared/errors'
import { crossProducts } from '@main/numerics/cross-products'
import { invert } from '@main/numerics/decompositions'
import { numericJacobian } from '@main/numerics/derivatives'
import { type Matrix, multiply, plus, range, submatrix, times, transpose, type Vector } from '@main/numerics/matrix'
import { solveEquations } from '@main/numerics/solve-equations'
import type { RiskSets } from '@main/models/cox/risk-sets'
import { sumAtRisk, sumOverEvents, sumOverFollowUp } from '@main/models/cox/sums'
import type { ErrorMoments } from './error-moments'
import type { OddsFit } from './likelihood'

/** The estimating equation of Sinha and Ma, Sections 2.2 to 2.5. */
export interface ScoreProblem {
  /** Someone must be censored at or after the last event time. */
  sets: RiskSets
  /** The covariates and then, if there is an `error`, the mean reading W. */
  x: Matrix
  p: number
  /** The same with W's least-squares fit on the covariates in its place. */
  fitted: Matrix
  error?: ErrorMoments
  weightPower: number
  /** The event times whose log odds are wanted. */
  steps: readonly number[]
}

interface ScorePoint {
  /** U, and then log Λ at each of the `steps`. */
  outputs: Vector
  odds: Vector
  /** Each row's derivative of the outputs in its own weight, with β and the error moments held. */
  byRow: () => Matrix
}

function scorePoint(problem: ScoreProblem, beta: Vector, moments?: Vector): ScorePoint {
  const { sets, x, p, fitted, error, weightPower: power, steps } = problem
  const { n, to, event, counts } = sets
  const slope = beta[p - 1]
  const correction = error?.correction(slope, moments ?? error.moments(slope))
  const g = times(x, beta).map((value, i) => Math.exp(value - (correction?.logGamma[i] ?? 0)))
  const smooth = times(fitted, beta).map(Math.exp)
  const [atRisk, ofEvents] = [sumAtRisk(sets, g), sumOverEvents(sets, g)]
  let before = 0
  const odds = atRisk.map((total, j) => (before = (counts[j] + before * total) / (total - ofEvents[j])))
  const width = p + steps.length
  // φ, and its derivative in the row's own Λ.
  const [parts, inOdds] = [new Float64Array(n * width), new Float64Array(counts.length * width)]
  const outputs = new Float64Array(width)
  for (let i = 0; i < n; i++) {
    if (to[i] === 0) continue
    const level = odds[to[i] - 1]
    const logBase = Math.log1p(level * smooth[i])
    const f = Math.exp(-power * logBase)
    const integral = (power === 1 ? logBase : Math.expm1((1 - power) * logBase) / (1 - power)) / smooth[i]
    const fSlope = (-power * smooth[i] * f) / (1 + level * smooth[i])
    for (let a = 0; a < p; a++) {
      const value = x[i * p + a]
      const unbiased = g[i] * (correction && a === p - 1 ? value - correction.rho[i] : value)
      outputs[a] += parts[i * width + a] = event[i] * f * value + (event[i] * level * f - integral) * unbiased
      inOdds[(to[i] - 1) * width + a] += event[i] * fSlope * value + (event[i] * (f + level * fSlope) - f) * unbiased
    }
  }
  steps.forEach((j, k) => {
    outputs[p + k] = Math.log(odds[j])
    inOdds[j * width + p + k] = 1 / odds[j]
  })

  const byRow = (): Matrix => {
    // One backward pass carries each output's dependence on Λ through the recursion.
    const adjoint = new Float64Array(inOdds.length)
    for (let j = counts.length - 1; j >= 0; j--)
      for (let at = j * width; at < (j + 1) * width; at++)
        adjoint[at] =
          (inOdds[at] + (j + 1 < counts.length ? adjoint[at + width] * atRisk[j + 1] : 0)) / (atRisk[j] - ofEvents[j])
    const jumps = odds.map((value, j) => value - (odds[j - 1] ?? 0))
    const exposed = sumOverFollowUp(
      sets,
      adjoint.map((value, at) => value * jumps[Math.floor(at / width)]),
      width,
    )
    return parts.map((part, at) => {
      const i = Math.floor(at / width)
      const own = event[i] ? adjoint[(to[i] - 1) * width + (at % width)] * (1 + odds[to[i] - 1] * g[i]) : 0
      return part + own - g[i] * exposed[at]
    })
  }
  return { outputs, odds, byRow }
}

/** The root nearest the start, with the variance from each row's weight. */
export function correctedScore(problem: ScoreProblem, start: Vector): OddsFit {
  const { sets, p, error, steps } = problem
  const width = p + steps.length
  const { estimate, converged } = solveEquations((beta) => scorePoint(problem, beta).outputs.subarray(0, p), start)
  const jacobian = numericJacobian((beta) => scorePoint(problem, beta).outputs, estimate)
  const inverse = converged && invert(jacobian.slice(0, p * p))
  if (!inverse)
    throw new FitError(
      'The corrected score equation has no root that could be found, as can happen in a small study with a large error. ' +
        (error
          ? 'Use regression calibration (estimator "regression-calibration").'
          : 'Use maximum likelihood (estimator "naive").'),
    )
  const point = scorePoint(problem, estimate)
  let direct = point.byRow()
  const moments = error?.moments(estimate[p - 1])
  if (error && moments?.length) {
    const inMoments = numericJacobian((given) => scorePoint(problem, estimate, given).outputs, moments)
    direct = plus(
      direct,
      multiply(error.influence(estimate[p - 1]), transpose(inMoments, moments.length), moments.length),
    )
  }
  // β moves by -J⁻¹ψ, and carries the log odds with it.
  const carried = multiply(jacobian, inverse, p)
  const map = new Float64Array(width * width).map((_, at) => {
    const [row, column] = [Math.floor(at / width), at % width]
    return column >= p ? Number(row === column) : row < p ? -inverse[row * p + column] : -carried[row * p + column]
  })
  const joint = crossProducts(multiply(direct, transpose(map), width), width)
  return {
    estimate,
    covariance: submatrix(joint, range(p)),
    times: sets.times,
    logOdds: point.odds.map(Math.log),
    logOddsVariances: steps.map((_, k) => joint[(p + k) * (width + 1)]),
  }
}

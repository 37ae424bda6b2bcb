import type { Matrix, Vector } from '@main/numerics/matrix'
import { sumOverFollowUp } from './sums'
import { expectedOf, type Sweep } from './sweep'

/** Observed minus expected events, for each row, not weighted. */
export function martingaleResiduals({ model: { sets, weights }, expected }: Sweep): Vector {
  const residuals = new Float64Array(sets.n)
  for (let i = 0; i < sets.n; i++) residuals[i] = sets.event[i] - (weights ? expected[i] / weights[i] : expected[i])
  return residuals
}

function squaredDeviance(event: number, expected: number): number {
  return 2 * Math.max(0, event ? expected - 1 - Math.log(expected) : expected)
}

export function devianceResiduals(point: Sweep): Vector {
  const { model, expected } = point
  const { sets, weights } = model
  return martingaleResiduals(point).map(
    (residual, i) =>
      Math.sign(residual) * Math.sqrt(squaredDeviance(sets.event[i], weights ? expected[i] / weights[i] : expected[i])),
  )
}

/** Over the people that the rows stand for. Other weights do not count. */
export function residualSumsOfSquares({ model: { sets, weights }, expected }: Sweep): {
  martingaleSumOfSquares: number
  devianceSumOfSquares: number
} {
  let martingaleSumOfSquares = 0
  let devianceSumOfSquares = 0
  for (let i = 0; i < sets.n; i++) {
    const own = weights ? expected[i] / weights[i] : expected[i]
    const people = sets.frequencies ? sets.frequencies[i] : 1
    martingaleSumOfSquares += people * (sets.event[i] - own) * (sets.event[i] - own)
    devianceSumOfSquares += people * squaredDeviance(sets.event[i], own)
  }
  return { martingaleSumOfSquares, devianceSumOfSquares }
}

/** For each row, Σ a w̄ x̄ / S over the steps at which it is at risk, where a is the share of it that a step keeps. */
export function expectedMeans({ model: { sets, p }, steps }: Sweep, factors?: Vector): Matrix {
  const { total, weight, mean, tied, second } = steps
  const part = (at: number, k: number, power: 0 | 1): number =>
    ((factors ? factors[k] : 1) * weight[k] * (mean[at] * second[power][k] - tied[at] * second[power + 1][k])) /
    total[k]
  const byTime = new Float64Array(mean.length)
  for (let k = 0; k < total.length; k++) for (let at = k * p; at < (k + 1) * p; at++) byTime[at] = part(at, k, 0)
  const sums = sumOverFollowUp(sets, byTime, p)
  for (const i of sets.eventRows) {
    const k = sets.to[i] - 1
    if (second[1][k] > 0) for (let j = 0; j < p; j++) sums[i * p + j] -= part(k * p + j, k, 1)
  }
  return sums
}

/** A row for each event, in the order of `eventRows`: its x minus the mean of its risk set. */
export function schoenfeldResiduals({ model: { sets, x, p }, steps: { mean, tied, first } }: Sweep): Matrix {
  const residuals = new Float64Array(sets.eventRows.length * p)
  sets.eventRows.forEach((i, e) => {
    const k = sets.to[i] - 1
    for (let j = 0; j < p; j++)
      residuals[e * p + j] =
        x[i * p + j] - (mean[k * p + j] * first[0][k] - tied[k * p + j] * first[1][k]) / sets.counts[k]
  })
  return residuals
}

/**
 * Each row's weight times its score residual. The rows add up to the gradient. With a factor for each event time, they
 * are the residuals of x times that function of time.
 */
export function scoreResiduals(point: Sweep, factors?: Vector): Matrix {
  const { model, risk, steps } = point
  const { sets, x, p, weights } = model
  const expected = factors ? expectedOf(sets, risk, steps, factors) : point.expected
  const scores = expectedMeans(point, factors)
  for (let i = 0; i < sets.n; i++)
    for (let at = i * p; at < (i + 1) * p; at++) scores[at] = risk[i] * scores[at] - expected[i] * x[at]
  const own = schoenfeldResiduals(point)
  sets.eventRows.forEach((i, e) => {
    const weight = (weights ? weights[i] : 1) * (factors ? factors[sets.to[i] - 1] : 1)
    for (let j = 0; j < p; j++) scores[i * p + j] += weight * own[e * p + j]
  })
  return scores
}

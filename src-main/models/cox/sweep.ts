import { addCrossProducts } from '@main/numerics/cross-products'
import { type Matrix, mirrorLower, times, type Vector } from '@main/numerics/matrix'
import type { Evaluation, Objective } from '@main/numerics/maximize'
import { sum } from '@main/numerics/summaries'
import type { RiskSets } from './risk-sets'
import { riskSums, sumOverEvents, sumOverFollowUp } from './sums'

export type Ties = 'efron' | 'breslow'

/** A proportional hazards model, as plain data. Centre the columns, or the exponentials may overflow. */
export interface CoxModel {
  sets: RiskSets
  /** Row by row: the covariates or, for a log relative risk that is not linear, its gradient. */
  x: Matrix
  p: number
  ties: Ties
  weights?: Vector
  offset?: Vector
}

/**
 * What the d steps at each event time add up to. Step j leaves out the share f = j/d of each tied event (0 for Breslow),
 * so its total risk is S q with q = 1 - f·tiedShare, and its mean of x is (mean - f·tied)/q. Sums of powers of f and 1/q
 * then give every statistic without a further pass over the steps.
 */
export interface Steps {
  /** S, the weighted risk of the whole risk set. */
  total: Vector
  /** The events' share of S. */
  tiedShare: Vector
  /** w̄, the events' mean weight. */
  weight: Vector
  /** Σ w r x / S over the risk set, and over its events. */
  mean: Matrix
  tied: Matrix
  /** Σ 1/q and Σ f/q. */
  first: [Vector, Vector]
  /** Σ 1/q², Σ f/q² and Σ f²/q². */
  second: [Vector, Vector, Vector]
}

/** The partial likelihood at one point, with the sums that residuals and tests are made from. */
export interface Sweep extends Evaluation {
  model: CoxModel
  logRisk: Vector
  /** Each row's weight times its relative risk. */
  risk: Vector
  /** Each row's weight times its expected number of events. */
  expected: Vector
  steps: Steps
  /** Σ w x over each time's events. */
  observed: Matrix
}

/** The steps, and Σ w̄ log(S q) over all of them. */
function stepsOf({ sets, x, p, ties, weights }: CoxModel, risk: Vector): { steps: Steps; logTotals: number } {
  const { counts } = sets
  const byTime = (): Vector => new Float64Array(counts.length)
  const isEfron = ties === 'efron' && counts.some((d) => d > 1)
  const { total, sums: mean, eventTotal: tiedShare, eventSums: tied } = riskSums(sets, x, p, risk)
  const weight = weights ? sumOverEvents(sets, weights).map((value, k) => value / counts[k]) : byTime().fill(1)
  const first: Steps['first'] = [byTime(), byTime()]
  const second: Steps['second'] = [byTime(), byTime(), byTime()]
  let logTotals = 0
  for (let k = 0; k < counts.length; k++) {
    const d = counts[k]
    const share = (tiedShare[k] /= total[k])
    for (let at = k * p; at < (k + 1) * p; at++) {
      mean[at] /= total[k]
      tied[at] /= total[k]
    }
    let logs = d * Math.log(total[k])
    first[0][k] = second[0][k] = isEfron ? 1 : d
    if (isEfron && d > 1) {
      let product = 1
      for (let j = 1; j < d; j++) {
        const f = j / d
        const inverse = 1 / (1 - f * share)
        first[0][k] += inverse
        first[1][k] += f * inverse
        second[0][k] += inverse * inverse
        second[1][k] += f * inverse * inverse
        second[2][k] += f * f * inverse * inverse
        // One logarithm serves many steps.
        if ((product *= inverse) < 1e200) continue
        logs -= Math.log(product)
        product = 1
      }
      logs -= Math.log(product)
    }
    logTotals += weight[k] * logs
  }
  return { steps: { total, tiedShare, weight, mean, tied, first, second }, logTotals }
}

/** The jumps of the baseline cumulative hazard, for a relative risk of 1. */
export function hazardJumps({ total, weight, first }: Steps): Vector {
  return total.map((value, k) => (weight[k] * first[0][k]) / value)
}

/** Each row's weight times its expected events, with each event time's part multiplied by its factor. */
export function expectedOf(
  sets: RiskSets,
  risk: Vector,
  steps: Steps,
  factors?: Vector,
  expected: Vector = new Float64Array(sets.n),
): Vector {
  const { total, weight, first } = steps
  const byTime = (sums: Vector): Vector =>
    total.map((value, k) => ((factors ? factors[k] : 1) * weight[k] * sums[k]) / value)
  sumOverFollowUp(sets, byTime(first[0]), 1, expected)
  scaleByRisk(sets, expected, risk, byTime(first[1]))
  return expected
}

/** `spared` is the part of a time's hazard that its tied events escape. */
function scaleByRisk({ eventRows, to }: RiskSets, hazards: Vector, risk: Vector, spared: Vector): void {
  for (let e = 0; e < eventRows.length; e++) hazards[eventRows[e]] -= spared[to[eventRows[e]] - 1]
  for (let i = 0; i < hazards.length; i++) hazards[i] *= risk[i]
}

/** Σ w̄V is Σ expectedᵢ xᵢxᵢ' over the rows less Σ w̄ x̄x̄' over the steps, so no risk set needs a matrix of its own. */
function informationOf({ x, p }: CoxModel, expected: Vector, steps: Steps, factors?: Vector): Matrix {
  const { weight, mean, tied, second } = steps
  const information = new Float64Array(p * p)
  const count = weight.length
  addCrossProducts(information, x, p, expected.length, expected)
  const signed = weight.map((value, k) => -value * (factors ? factors[k] : 1))
  const lean = second[1].map((value, k) => value / second[0][k])
  const hasTies = lean.some((value) => value > 0)
  const center = hasTies ? mean.slice() : mean
  if (hasTies) {
    for (let k = 0; k < count; k++) for (let at = k * p; at < (k + 1) * p; at++) center[at] -= lean[k] * tied[at]
    addCrossProducts(
      information,
      tied,
      p,
      count,
      signed.map((value, k) => value * (second[2][k] - lean[k] * second[1][k])),
    )
  }
  addCrossProducts(
    information,
    center,
    p,
    count,
    signed.map((value, k) => value * second[0][k]),
  )
  return mirrorLower(information)
}

/** The information with each event time's part multiplied by its factor, once for each list of factors. */
export function weightedInformations({ model, risk, steps }: Sweep, lists: Vector[]): Matrix[] {
  const expected = new Float64Array(model.sets.n)
  return lists.map((factors) =>
    informationOf(model, expectedOf(model.sets, risk, steps, factors, expected), steps, factors),
  )
}

const observedSums = ({ sets, x, p, weights }: CoxModel): Matrix => sumOverEvents(sets, x, p, weights)

/** Each event time's part of the score. `observed` is Σ w x over each time's events. */
export function scoreByTime(
  model: CoxModel,
  { weight, mean, tied, first }: Steps,
  observed: Matrix = observedSums(model),
): Matrix {
  const { p } = model
  const scores = observed.slice()
  for (let k = 0; k < weight.length; k++)
    for (let at = k * p; at < (k + 1) * p; at++)
      scores[at] -= weight[k] * (mean[at] * first[0][k] - tied[at] * first[1][k])
  return scores
}

function risksOf(logRisk: Vector, weights?: Vector, risk: Vector = new Float64Array(logRisk.length)): Vector {
  for (let i = 0; i < risk.length; i++) risk[i] = logRisk[i] === 0 ? 1 : Math.exp(logRisk[i])
  if (weights) for (let i = 0; i < risk.length; i++) risk[i] *= weights[i]
  return risk
}

function columnSums(table: Matrix, p: number): Vector {
  const sums = new Float64Array(p)
  for (let at = 0; at < table.length;) for (let j = 0; j < p; j++) sums[j] += table[at++]
  return sums
}

/** The partial likelihood at any log relative risks, which must already hold the offset. The arrays of `spent` are overwritten. */
export function sweep(model: CoxModel, logRisk: Vector, observed: Matrix = observedSums(model), spent?: Sweep): Sweep {
  const { sets, p, weights } = model
  const risk = risksOf(logRisk, weights, spent?.risk)
  const { steps, logTotals } = stepsOf(model, risk)
  const value = sum(sumOverEvents(sets, logRisk, 1, weights)) - logTotals
  const gradient = columnSums(scoreByTime(model, steps, observed), p)
  const expected = expectedOf(sets, risk, steps, undefined, spent?.expected)
  const information = informationOf(model, expected, steps)
  // A risk that overflows or underflows marks a point that the maximiser must step back from.
  const isUsable = Number.isFinite(value) && information.every(Number.isFinite)
  return { value: isUsable ? value : -Infinity, gradient, information, model, logRisk, risk, expected, steps, observed }
}

function linearPredictor({ sets, x, offset }: CoxModel, beta: Vector, reused?: Vector): Vector {
  const predictor = reused ?? new Float64Array(sets.n)
  if (reused || beta.some((value) => value !== 0)) times(x, beta, predictor)
  if (offset) for (let i = 0; i < predictor.length; i++) predictor[i] += offset[i]
  return predictor
}

/**
 * With `reusesRows`, each evaluation overwrites the row arrays of the one before, which spares a large fit much memory.
 * That is safe for one run of the maximiser, whose converged answer is its last evaluation. `observed` is from
 * any earlier sweep of the same model.
 */
export function coxLikelihood(
  model: CoxModel,
  { reusesRows = false, observed }: { reusesRows?: boolean; observed?: Matrix } = {},
): Objective<Sweep> {
  let spent: Sweep | undefined
  return (beta) => {
    const point = sweep(model, linearPredictor(model, beta, spent?.logRisk), (observed ??= observedSums(model)), spent)
    if (reusesRows) spent = point
    return point
  }
}

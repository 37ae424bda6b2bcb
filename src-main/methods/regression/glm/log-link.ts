import { FitError } from '@shared/errors'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { logSumExp } from '@main/numerics/logistic'
import { type Matrix, scaled, times, type Vector } from '@main/numerics/matrix'
import { limitPredictorStep, type Objective } from '@main/numerics/maximize'
import { extent, sum } from '@main/numerics/summaries'
import { orthonormal } from '@main/models/inference/coordinates'
import { fitMaximumLikelihood } from '@main/models/inference/maximum-likelihood'
import { type Fit, fitObjective, type Model } from '@main/models/inference/model'
import { type Patterns, patternsOf, totalByPattern } from '@main/models/glm/patterns'
import { isPushed, listedConstraints, signedRows } from '@main/models/inference/constraints'
import { strictDirection } from '@main/models/inference/separation'

/** Rows in the columns' own units. */
export interface GlmRows {
  x: Matrix
  p: number
  hasIntercept: boolean
  y: Vector
  weights: Vector
  offset: Vector
}

interface LogLinkModel extends Model {
  patterns: Patterns
  /** The patterns, in working coordinates. */
  x: Matrix
  /** η of each pattern, which a separating direction sends to -∞. */
  predictors(theta: Vector, direction?: Vector): Vector
  /** `barrier` gives each person that share of a further non-event, which keeps every risk below 1. */
  likelihood(direction?: Vector, barrier?: number): Objective
  expectedInformation(theta: Vector, direction?: Vector): Matrix
}

const widestBarrier = 0.1

/** On the boundary a risk's odds, which weigh its row, are infinite. This much leaves the other rows their digits. */
const largestOdds = 1e10

const oddsAt = (eta: number): number => 1 / Math.expm1(-eta)

/** Coefficients for which every risk is below 1, in a model with no intercept to lower. */
function startBelowOne(x: Matrix, p: number, offset: Vector): Vector {
  if (extent(offset)[1] < 0) return new Float64Array(p)
  const direction = strictDirection(listedConstraints(scaled(x, -1), p)) ?? new Float64Array(p)
  const slopes = times(x, direction)
  const lengths = slopes.map((slope, i) =>
    isPushed(slope) ? (offset[i] + 0.1) / -slope : offset[i] < 0 ? 0 : Infinity,
  )
  const [, length] = extent(lengths)
  if (length < Infinity) return scaled(direction, length)
  throw new FitError(
    'With no intercept, no coefficients were found that keep every risk below 1. Include an intercept.',
  )
}

export function logLinkModel(rows: GlmRows, family: 'poisson' | 'binomial'): LogLinkModel {
  const { p, hasIntercept, y, weights } = rows
  const patterns = patternsOf(rows.x, p, y.length, rows.offset)
  const { offset, count } = patterns
  const events = totalByPattern(
    patterns,
    y.map((value, row) => value * weights[row]),
  )
  const people = totalByPattern(patterns, weights)
  const { x, toReported } = orthonormal(patterns.x, p, people, hasIntercept)
  const isBinomial = family === 'binomial'

  const start = isBinomial && !hasIntercept ? startBelowOne(x, p, offset) : new Float64Array(p)
  if (hasIntercept) {
    const overall = Math.log(sum(events) || 0.5) - logSumExp(offset.map((shift, i) => shift + Math.log(people[i])))
    start[0] = isBinomial ? Math.min(overall, -0.1 - extent(offset)[1]) : overall
  }

  const predictors = (theta: Vector, direction?: Vector): Vector => {
    const [eta, margins] = [times(x, theta), direction && times(x, direction)]
    for (let i = 0; i < count; i++) eta[i] = margins && isPushed(margins[i]) ? -Infinity : eta[i] + offset[i]
    return eta
  }

  const likelihood =
    (direction?: Vector, barrier: number = widestBarrier): Objective =>
    (theta) => {
      const eta = predictors(theta, direction)
      const [scores, curvatures] = [events.slice(), new Float64Array(count)]
      let value = 0
      for (let i = 0; i < count; i++) {
        if (events[i] > 0) value += events[i] * eta[i]
        if (isBinomial) {
          const others = people[i] - events[i] + barrier * people[i]
          const odds = oddsAt(eta[i])
          value += eta[i] < 0 ? -others * Math.log1p(odds) : -Infinity
          scores[i] -= others * odds
          curvatures[i] = others * odds * (1 + odds)
        } else {
          curvatures[i] = people[i] * Math.exp(eta[i])
          value -= curvatures[i]
          scores[i] -= curvatures[i]
        }
      }
      return { value, gradient: crossVector(x, p, scores), information: crossProducts(x, p, curvatures) }
    }

  const expectedWeight = (eta: number, i: number): number =>
    people[i] * (isBinomial ? Math.min(largestOdds, oddsAt(eta)) : Math.exp(eta))
  return {
    patterns,
    x,
    p,
    toReported,
    start,
    predictors,
    likelihood,
    control: { shorten: limitPredictorStep(x, p) },
    expectedInformation: (theta, direction) => crossProducts(x, p, predictors(theta, direction).map(expectedWeight)),
    constraints: () =>
      signedRows(
        x,
        p,
        (i) => events[i] > 0,
        () => true,
      ),
  }
}

/** The barrier is shrunk until the fit rests on a risk of 1, or is seen to lie inside and needs none. */
export function fitLogBinomial(model: LogLinkModel): Fit | null {
  const { fit: widest, separation } = fitMaximumLikelihood(model)
  if (!widest) return null
  const control = { ...model.control, fixed: separation?.redundant }
  const refit = (from: Fit, barrier: number): Fit | null => {
    const fit = fitObjective(model.likelihood(separation?.direction, barrier), from.theta, control)
    return fit && { theta: fit.theta, iterations: from.iterations + fit.iterations, separation }
  }
  let fit: Fit = widest
  for (let digits = 2; digits <= 10; digits++) {
    const narrower = refit(fit, 10 ** -digits)
    // In a large study the last barriers can be too sharp for doubles, but by then they move nothing that is shown.
    if (!narrower && digits <= 7) return null
    if (!narrower) break
    fit = narrower
  }
  const isInside = extent(model.predictors(fit.theta, separation?.direction))[1] < -1e-6
  fit = (isInside && refit(fit, 0)) || fit
  return { ...fit, information: model.expectedInformation(fit.theta, separation?.direction) }
}

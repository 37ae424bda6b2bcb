import type { Estimate } from '@shared/result'
import { chiSquareP } from '@main/numerics/chi-square'
import { criticalZ } from '@main/numerics/normal'
import { findRoot } from '@main/numerics/roots'
import { wald } from '@main/models/inference/coefficients'
import { empiricalRatio } from './empirical'
import { fitHolding, type Inference, likelihoodRatio, scoreStatistics } from './inference'
import type { Parameter } from './study'

export type InvertedTest = 'invariant' | 'empirical' | 'score' | 'likelihoodRatio'

interface Scale {
  to: (value: number) => number
  from: (value: number) => number
  /** The derivative of `to`. */
  slope: (value: number) => number
}

const scales: Record<Parameter['scale'], Scale> = {
  plain: { to: (value) => value, from: (value) => value, slope: () => 1 },
  variance: { to: Math.log, from: Math.exp, slope: (value) => 1 / value },
  correlation: { to: Math.atanh, from: Math.tanh, slope: (value) => 1 / (1 - value * value) },
}

/** Limits on the unbounded scale, and the p-value that agrees with them. A variance of 0 is no hypothesis to test. */
export function waldEstimate({ scale }: Parameter, estimate: number, se: number, level: number): Estimate {
  const { to, from, slope } = scales[scale]
  const { lower, upper, p } = wald(to(estimate), se > 0 ? se * slope(estimate) : NaN, level)
  if (typeof lower !== 'number' || typeof upper !== 'number') return wald(estimate, NaN, level)
  return { estimate, se, lower: from(lower), upper: from(upper), p: scale === 'variance' ? null : p }
}

/** One parameter's test, as a function of the value tested. */
export interface TestCurve {
  /** NaN where it cannot be computed. */
  statisticAt: (value: number) => number
  /** The value this many standard errors from the estimate, on the unbounded scale. */
  valueAt: (distance: number) => number
}

export function testCurve(inference: Inference, { scale }: Parameter, index: number, test: InvertedTest): TestCurve {
  const { fit, model, covariance } = inference
  const { to, from, slope } = scales[scale]
  const estimate = fit.theta[index]
  const se = Math.sqrt(covariance[index * (fit.theta.length + 1)]) * slope(estimate)
  const fixed = [index]
  return {
    valueAt: (distance) => from(to(estimate) + distance * se),
    statisticAt: (value) => {
      const held = Number.isFinite(to(value)) && fitHolding(inference, fixed, [value])
      if (!held || held.isAtBoundary) return NaN
      if (test === 'likelihoodRatio') return likelihoodRatio(fit, held)
      if (test !== 'empirical') return scoreStatistics(inference, held, fixed)[test]
      return model ? empiricalRatio(model.clusters, { fixed, constrained: held.theta, estimate: fit.theta }) : NaN
    },
  }
}

/** The first value at which the test rejects, on one side: the end of the range if it never does, null if the fits fail. */
function limitOf({ statisticAt, valueAt }: TestCurve, side: number, level: number): number | null {
  const target = criticalZ(level)
  const known = new Map([[0, -target]])
  const excess = (distance: number): number => {
    if (!known.has(distance)) known.set(distance, Math.sqrt(statisticAt(valueAt(side * distance))) - target)
    return known.get(distance) ?? NaN
  }
  // The statistic need not rise steadily, so the steps start short.
  for (let [inside, step] = [0, 0.55 * target]; step > 1e-3;) {
    if (inside > 1e4) return valueAt(side * Infinity)
    const next = inside + step
    if (!Number.isFinite(excess(next))) step /= 4
    else if (excess(next) < 0) [inside, step] = [next, next > 4 * target ? 1.5 * step : step]
    else {
      const root = findRoot(excess, inside, next, 1e-8)
      // A jump between two local minima is no limit.
      return root !== null && Math.abs(excess(root)) < 0.01 ? valueAt(side * root) : null
    }
    if (known.size > 200) break
  }
  return null
}

export function invertedLimits(curve: TestCurve, { scale }: Parameter, level: number): Omit<Estimate, 'estimate'> {
  const atZero = scale === 'variance' ? NaN : curve.statisticAt(0)
  return {
    lower: limitOf(curve, -1, level),
    upper: limitOf(curve, 1, level),
    p: Number.isFinite(atZero) ? chiSquareP(atZero, 1) : null,
  }
}

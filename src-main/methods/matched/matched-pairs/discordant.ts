import betainc from '@stdlib/math-base-special-betainc'
import type { Estimate } from '@shared/result'
import { chiSquareP } from '@main/numerics/chi-square'
import { type DiscreteModel, exactLimits, tailWeights } from '@main/numerics/exact-limits'
import { expit, log1pExp } from '@main/numerics/logistic'
import { criticalZ } from '@main/numerics/normal'
import { findRootFrom } from '@main/numerics/roots'
import { wald } from '@main/models/inference/coefficients'

// In b pairs only the case is exposed, and in c only the control. Given b + c, b is binomial with logit β.

/** The chance of more than `successes`, with `weight` of the chance of exactly that many. */
function upperTail(successes: number, failures: number, logOdds: number, weight: number): number {
  const atLeast = successes === 0 ? 1 : betainc(expit(logOdds), successes, failures + 1)
  const above = failures === 0 ? 0 : betainc(expit(logOdds), successes + 1, failures)
  return weight * atLeast + (1 - weight) * above
}

function binomialModel(b: number, c: number): DiscreteModel {
  return {
    tails: (beta, weight) => ({ above: upperTail(b, c, beta, weight), below: upperTail(c, b, -beta, weight) }),
    isLowest: b === 0,
    isHighest: c === 0,
    start: Math.log((b + 0.5) / (c + 0.5)),
    scale: Math.sqrt(1 / (b + 0.5) + 1 / (c + 0.5)),
  }
}

/** The penalised likelihood is that of half a pair more of each kind. */
function firth(b: number, c: number, level: number): Estimate {
  const estimate = Math.log((b + 0.5) / (c + 0.5))
  const se = 1 / Math.sqrt((b + c) * expit(estimate) * expit(-estimate))
  const penalized = (beta: number): number => -(b + 0.5) * log1pExp(-beta) - (c + 0.5) * log1pExp(beta)
  const deviance = (beta: number): number => 2 * (penalized(estimate) - penalized(beta))
  const [lower, upper] = [-se, se].map((step) =>
    findRootFrom((beta) => deviance(beta) - criticalZ(level) ** 2, estimate, step),
  )
  return { estimate, se, lower, upper, p: chiSquareP(deviance(0), 1) }
}

export function discordantEstimates(
  b: number,
  c: number,
  level: number,
): Record<'conditional' | 'exact' | 'mid-p' | 'firth', Estimate> {
  const estimate = Math.log(b / c)
  const exact = { estimate, ...exactLimits(binomialModel(b, c), tailWeights.exact, level) }
  return {
    conditional: b * c === 0 ? { ...exact, se: Infinity } : wald(estimate, Math.sqrt(1 / b + 1 / c), level),
    exact,
    'mid-p': { estimate, ...exactLimits(binomialModel(b, c), tailWeights['mid-p'], level) },
    firth: firth(b, c, level),
  }
}

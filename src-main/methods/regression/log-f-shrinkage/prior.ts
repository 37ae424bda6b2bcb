import betaincinv from '@stdlib/math-base-special-betaincinv'
import gammaln from '@stdlib/math-base-special-gammaln'
import { log1pExp, logit } from '@main/numerics/logistic'
import type { Vector } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'

/** The log density of log-F(m, m), the logit of a Beta(m/2, m/2) variable. */
export function logPrior(m: number): (beta: number) => number {
  const logBeta = 2 * gammaln(m / 2) - gammaln(m)
  return (beta) => (m / 2) * beta - m * log1pExp(beta) - logBeta
}

export function priorQuantile(m: number, share: number): number {
  if (share > 0.5) return -priorQuantile(m, 1 - share)
  return logit(Math.max(1e-300, betaincinv(share, m / 2, m / 2)))
}

/** Ascending, with one draw in each of `count` equally likely slices. One seed gives draws that move smoothly with m. */
export function priorDraws(m: number, count: number, seed: number): Vector {
  const random = new Random(seed)
  return Float64Array.from({ length: count }, (_, j) => priorQuantile(m, (j + 1 - random.uniform()) / count))
}

import { expit, log1pExp } from '@main/numerics/logistic'

/** A regression with its canonical link. Log densities omit the terms that hold no parameter. */
export interface Family {
  mean: (eta: number) => number
  /** Apart from the residual variance of a linear model. */
  variance: (mean: number) => number
  logDensity: (y: number, eta: number, logVariance: number) => number
}

export const families = {
  logistic: {
    mean: expit,
    variance: (mean) => mean * (1 - mean),
    logDensity: (y, eta) => -log1pExp(y === 1 ? -eta : eta),
  },
  poisson: {
    mean: Math.exp,
    variance: (mean) => mean,
    logDensity: (y, eta) => y * eta - Math.exp(eta),
  },
  linear: {
    mean: (eta) => eta,
    variance: () => 1,
    logDensity: (y, eta, logVariance) => -0.5 * (logVariance + (y - eta) ** 2 * Math.exp(-logVariance)),
  },
} as const satisfies Record<string, Family>

export type FamilyName = keyof typeof families

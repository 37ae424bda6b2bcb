interface InverseGamma {
  shape: number
  scale: number
}

/** The priors from which no data could be simulated. The joint test of the sampler puts proper ones in their place. */
export interface VaguePriors {
  constantVariance: InverseGamma
  /** Of the second differences of a variance function's log coefficients. */
  varianceSmoothing: InverseGamma
  /** Of normal priors about 0 on the two `middleOf` coefficients, without which a spline's straight lines are free. */
  curvePrecision: number
  logVariancePrecision: number
}

export const vaguePriors: VaguePriors = {
  constantVariance: { shape: 0.01, scale: 0.01 },
  varianceSmoothing: { shape: 0.1, scale: 0.1 },
  curvePrecision: 0,
  logVariancePrecision: 0,
}

export const middleOf = ({ length }: ArrayLike<number>): number[] => [(length - 1) >> 1, (length + 1) >> 1]

/** The change in the log of those normal priors when one coefficient changes. */
export function middleGain(coefficients: ArrayLike<number>, j: number, change: number, precision: number): number {
  if (precision === 0 || !middleOf(coefficients).includes(j)) return 0
  return -precision * change * (coefficients[j] + change / 2)
}

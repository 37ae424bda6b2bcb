import type { Matrix, Vector } from '@main/numerics/matrix'

// θ is β, then σ² (not for probit), then ρ (not for Huber's equations), all on their own scales.

export interface Fit {
  theta: Vector
  /** NaN where there is no likelihood. */
  logLikelihood: number
  /** The likelihood rises all the way to ρ = ±1, so ρ was held just short of it. */
  isAtBoundary?: boolean
}

export interface FitSettings {
  start?: Vector
  /** Parameters that keep their values in `start`. */
  fixed?: readonly number[]
  /** How many times each cluster counts. */
  counts?: Vector
}

/** Estimating functions, one row a cluster or a pair. */
export interface Equations {
  count: number
  /** Null outside the parameter space. */
  scores: (theta: Vector) => Matrix | null
  /** H, minus the derivative of the scores' weighted sum. */
  sensitivity: (theta: Vector, weights?: Vector) => Matrix
}

export interface Fitter {
  /** Null if there is no finite estimate, or it was not found. */
  fit: (settings?: FitSettings) => Fit | null
  /** Makes a function that fits without one cluster, faster than `fit` would. */
  leavingOut?: (theta: Vector) => (cluster: number) => Fit | null
}

export interface Model extends Fitter {
  clusters: Equations
  /** Unweighted. */
  pairs?: Equations
  /** H°, which stands in for H under a hypothesis. */
  outerSensitivity: (theta: Vector) => Matrix
}

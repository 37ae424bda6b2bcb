import { identity, type Matrix, plus, type Vector } from '@main/numerics/matrix'
import type { Layout } from '@main/models/matched-exposure/data'

export interface Priors {
  setEffect: 'dirichlet-process' | 'constant'
  priorVariance: number
  baseMean: number
  baseVariance: number
  concentrationShape: number
  concentrationRate: number
  /** Fixes α. */
  concentration?: number
  varianceShape: number
  varianceScale: number
}

/**
 * The log prior, whose gradient is added to `gradient`. The intercept is a shift of all the clusters' `values`, which
 * are draws from the base measure.
 */
export function logPrior(
  priors: Priors,
  layout: Layout,
  parameters: Vector,
  values: readonly number[],
  gradient: Vector,
): number {
  const { intercept, logSd, size } = layout
  let total = 0
  for (let j = 0; j < logSd; j++) {
    if (j === intercept) continue
    total -= parameters[j] ** 2 / (2 * priors.priorVariance)
    gradient[j] -= parameters[j] / priors.priorVariance
  }
  for (const value of values) {
    const deviation = value + parameters[intercept] - priors.baseMean
    total -= (deviation * deviation) / (2 * priors.baseVariance)
    gradient[intercept] -= deviation / priors.baseVariance
  }
  if (logSd === size) return total
  // The inverse gamma density of σ², with the Jacobian of log σ.
  const pull = priors.varianceScale * Math.exp(-2 * parameters[logSd])
  gradient[logSd] += 2 * (pull - priors.varianceShape)
  return total - 2 * priors.varianceShape * parameters[logSd] - pull
}

/** Adds minus the Hessian of the log prior, with one cluster, to a likelihood's information. */
export function withPriorInformation(information: Matrix, priors: Priors, layout: Layout, parameters: Vector): Matrix {
  const { intercept, logSd, size } = layout
  const own = identity(size).map((entry) => entry / priors.priorVariance)
  own[intercept * size + intercept] = 1 / priors.baseVariance
  if (logSd < size) own[logSd * size + logSd] = 4 * priors.varianceScale * Math.exp(-2 * parameters[logSd])
  return plus(information, own)
}

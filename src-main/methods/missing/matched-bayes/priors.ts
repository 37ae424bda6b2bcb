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
 * The log prior, whose gradient is added to `gradient`. Each intercept is a shift of its level in all the clusters'
 * `values`, which are draws from the base measure.
 */
export function logPrior(
  priors: Priors,
  layout: Layout,
  parameters: Vector,
  values: readonly number[],
  gradient: Vector,
): number {
  const { intercepts, logSd, size } = layout
  let total = 0
  for (let j = 0, level = 0; j < logSd; j++) {
    if (level < intercepts.length && j === intercepts[level]) {
      level++
      continue
    }
    total -= parameters[j] ** 2 / (2 * priors.priorVariance)
    gradient[j] -= parameters[j] / priors.priorVariance
  }
  for (let at = 0; at < values.length; at++) {
    const intercept = intercepts[at % intercepts.length]
    const deviation = values[at] + parameters[intercept] - priors.baseMean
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
  const { intercepts, logSd, size } = layout
  const own = identity(size).map((entry) => entry / priors.priorVariance)
  for (const intercept of intercepts) own[intercept * size + intercept] = 1 / priors.baseVariance
  if (logSd < size) own[logSd * size + logSd] = 4 * priors.varianceScale * Math.exp(-2 * parameters[logSd])
  return plus(information, own)
}

import { cholesky, invertFactored, logDeterminant } from '@main/numerics/cholesky'
import { type Matrix, plus, type Vector } from '@main/numerics/matrix'
import type { Objective } from '@main/numerics/maximize'
import type { ConditionalData } from './data'
import { conditionalLikelihood, oneCase, rowBuffer } from './likelihood'
import { severalCases } from './several-cases'

/** c, with cᵣ = ½ tr(I⁻¹ ∂I/∂βᵣ): the gradient of Firth's penalty. The first-order bias is -I⁻¹c. */
export function scoreAdjustment(data: ConditionalData, beta: Vector, inverse: Matrix): Vector {
  const { p, starts, leading } = data
  const buffer = rowBuffer(data)
  const { probabilities, deviations } = buffer
  const adjustment = new Float64Array(p)
  for (let set = 0; set < leading.length; set++) {
    if (leading[set] > 1) {
      severalCases(data, set, beta, inverse).skew.forEach((skew, j) => (adjustment[j] += skew / 2))
      continue
    }
    oneCase(data, set, beta, buffer, 0)
    for (let k = 0; k < starts[set + 1] - starts[set]; k++) {
      let halfForm = 0
      for (let i = 0; i < p; i++) {
        let inner = (inverse[i * p + i] * deviations[k * p + i]) / 2
        for (let j = 0; j < i; j++) inner += inverse[i * p + j] * deviations[k * p + j]
        halfForm += inner * deviations[k * p + i]
      }
      for (let j = 0; j < p; j++) adjustment[j] += probabilities[k] * halfForm * deviations[k * p + j]
    }
  }
  return adjustment
}

/** l + ½ log det I, in the data's scaled columns. Its information is that of l, so maximise it as `approximate`. */
export function penalizedLikelihood(data: ConditionalData): Objective {
  const likelihood = conditionalLikelihood(data)
  return (beta) => {
    const { value, gradient, information } = likelihood(beta)
    const factor = cholesky(information)
    if (!factor) return { value: -Infinity, gradient, information }
    const adjustment = scoreAdjustment(data, beta, invertFactored(factor))
    return { value: value + logDeterminant(factor) / 2, gradient: plus(gradient, adjustment), information }
  }
}

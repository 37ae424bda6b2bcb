import { cholesky, invertFactored, logDeterminant } from '@main/numerics/cholesky'
import { dot, type Matrix, plus, times, type Vector } from '@main/numerics/matrix'
import type { Objective } from '@main/numerics/maximize'
import { expectedMeans } from './residuals'
import { coxLikelihood, type CoxModel, type Sweep } from './sweep'

/**
 * ½ tr(I⁻¹ ∂I/∂β) (Heinze and Schemper 2001). With Q = x'I⁻¹x, a step adds w̄/2 times
 * E[Qx] - E[Q] x̄ - 2 E[xx'] I⁻¹x̄ + 2 (x̄'I⁻¹x̄) x̄, and the three expectations are gathered row by row.
 */
function scoreAdjustment(point: Sweep, inverse: Matrix): Vector {
  const { model, risk, expected, steps } = point
  const { sets, x, p, ties } = model
  const means = expectedMeans(point)
  const adjustment = new Float64Array(p)
  for (let i = 0; i < sets.n; i++) {
    let [own, withMeans] = [0, 0]
    for (let j = 0; j < p; j++) {
      let solved = 0
      for (let k = 0; k < p; k++) solved += inverse[j * p + k] * x[i * p + k]
      own += solved * x[i * p + j]
      withMeans += solved * means[i * p + j]
    }
    const alongRow = (expected[i] * own) / 2 - risk[i] * withMeans
    for (let j = 0; j < p; j++) adjustment[j] += alongRow * x[i * p + j] - (risk[i] * own * means[i * p + j]) / 2
  }
  const solved = new Float64Array(p)
  sets.counts.forEach((d, k) => {
    const [mean, tied] = [steps.mean.subarray(k * p, (k + 1) * p), steps.tied.subarray(k * p, (k + 1) * p)]
    times(inverse, mean, solved)
    const forms = [dot(solved, mean), dot(solved, tied), d > 1 ? dot(times(inverse, tied, solved), tied) : 0]
    let [alongMean, alongTied] = [0, 0]
    for (let j = 0; j < d; j++) {
      const f = ties === 'efron' ? j / d : 0
      const form = (forms[0] - 2 * f * forms[1] + f * f * forms[2]) / (1 - f * steps.tiedShare[k]) ** 3
      alongMean += form
      alongTied += f * form
    }
    for (let j = 0; j < p; j++) adjustment[j] += steps.weight[k] * (alongMean * mean[j] - alongTied * tied[j])
  })
  return adjustment
}

/** l + ½ log det I. Everything but the value and the gradient is that of l, so maximise it as `approximate`. */
export function penalizedLikelihood(model: CoxModel): Objective<Sweep> {
  const likelihood = coxLikelihood(model)
  return (beta) => {
    const point = likelihood(beta)
    const factor = cholesky(point.information)
    if (!factor) return { ...point, value: -Infinity }
    const gradient = plus(point.gradient, scoreAdjustment(point, invertFactored(factor)))
    return { ...point, value: point.value + logDeterminant(factor) / 2, gradient }
  }
}

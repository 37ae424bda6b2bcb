import { cholesky, solveFactored } from './cholesky'
import { dot, plus, quadraticForm, type Vector } from './matrix'
import type { Control, Evaluation, Maximum, Objective } from './maximize'

/** The share of its promised gain that a step must make to be taken. */
const leastGain = 0.1
/** The function need not be concave, so a plane counts as off by at least this times its squared distance. */
const distancePenalty = 0.05
const mostPlanes = 30

/** The weights λ ≥ 0, with sum 1, that minimise λ'Qλ/2 + λ'e, by moving weight within the pair that gains most. */
function leastMixture(products: number[][], errors: number[]): number[] {
  const weights = errors.map((_, i) => Number(i === errors.length - 1))
  for (let round = 0; round < 1000; round++) {
    const slopes = products.map((row, i) => dot(row, weights) + errors[i])
    let [from, to, moved, gain] = [0, 0, 0, 0]
    for (let i = 0; i < weights.length; i++)
      for (let j = 0; j < weights.length && weights[i] > 0; j++) {
        const gap = slopes[i] - slopes[j]
        if (!(gap > 1e-14)) continue
        const curvature = Math.max(0, products[i][i] - 2 * products[i][j] + products[j][j])
        const amount = Math.min(weights[i], gap / curvature)
        const own = amount * (gap - (curvature * amount) / 2)
        if (own > gain) [from, to, moved, gain] = [i, j, amount, own]
      }
    if (gain === 0) break
    weights[from] -= moved
    weights[to] += moved
  }
  return weights
}

/**
 * The top of a function with corners, on which Newton's method stalls: a proximal bundle method (Kiwiel 1990). Each step
 * is Newton's for a mixture of the gradients met nearby, so it runs along a ridge and not across it.
 */
export function maximizeWithCorners<E extends Evaluation>(
  objective: Objective<E>,
  start: Maximum<E>,
  { tolerance = 1e-10, maxIterations = 200, shorten }: Control = {},
): Maximum<E> {
  let best = start
  let planes: (Evaluation & { estimate: Vector })[] = []
  for (let iterations = 0; iterations < maxIterations; iterations++) {
    const { estimate, value, information } = best
    const factor = Number.isFinite(value) && cholesky(information)
    if (!factor) break
    const used = [...planes, best]
    const steps = used.map(({ gradient }) => solveFactored(factor, gradient))
    const errors = used.map((plane) => {
      const away = plus(estimate, plane.estimate, -1)
      return Math.max(
        Math.abs(plane.value + dot(plane.gradient, away) - value),
        distancePenalty * quadraticForm(information, away),
      )
    })
    const weights = leastMixture(
      used.map(({ gradient }) => steps.map((step) => dot(gradient, step))),
      errors,
    )
    const nextStep = steps.reduce((total, step, i) => plus(total, step, weights[i]), new Float64Array(estimate.length))
    const promise = quadraticForm(information, nextStep) + dot(weights, errors)
    if (promise < tolerance) return { ...best, nextStep, converged: true, iterations: start.iterations + iterations }
    // A plane from far down a steep side would be weighed at nothing, and the same step tried again.
    for (let share = shorten?.(nextStep, estimate) ?? 1; share > 1e-6; share /= 2) {
      const point = plus(estimate, nextStep, share)
      const trial = { ...best, ...objective(point), estimate: point }
      if (!Number.isFinite(trial.value)) continue
      const isBetter = trial.value >= value + leastGain * share * promise
      const reach = Math.abs(trial.value - share * dot(trial.gradient, nextStep) - value)
      const isCut =
        dot(trial.gradient, nextStep) + Math.max(reach, distancePenalty * share ** 2 * promise) < promise / 2
      if (!isBetter && !isCut) continue
      planes = [...planes.filter((_, i) => weights[i] > 0 || i >= planes.length - 5), isBetter ? best : trial].slice(
        -mostPlanes,
      )
      if (isBetter) best = trial
      break
    }
  }
  return { ...best, converged: false }
}

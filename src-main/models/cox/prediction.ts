import { crossVector } from '@main/numerics/cross-products'
import { dot, plus, times, transpose, type Vector } from '@main/numerics/matrix'
import { invert } from '@main/numerics/decompositions'
import type { Predictor } from '@main/models/fitted/prediction'
import { existingInverse } from '@main/models/inference/model'
import type { CoxFit, PartialLikelihood } from './model'
import { endOfTimesUpTo } from './risk-sets'
import { cumulated, sumOverFollowUp } from './sums'
import { hazardJumps, type Sweep } from './sweep'

/** At each event time, the cumulative hazard of a row of the design, in the columns' own units, with the given offset. */
export function cumulativeHazard(model: PartialLikelihood, fit: CoxFit, row: Vector, offset: number): Vector {
  const beta = times(model.toReported, fit.theta)
  const own = dot(beta, row) + offset - model.offsetMean
  const jumps = hazardJumps(fit.maximized.maximum.steps).map(
    (jump, k) => jump * Math.exp(own - dot(beta, model.originAt(k))),
  )
  return cumulated(model.working.sets, jumps)
}

/** Each row's influence, at fixed coefficients, on its stratum's baseline hazard summed over the times that count. */
function baselineInfluence({ model: { sets, weights }, risk, steps }: Sweep, counts: Vector): Vector {
  const { total, weight, first, second } = steps
  const byTime = (sums: Vector): Vector => sums.map((value, k) => (counts[k] * weight[k] * value) / total[k] ** 2)
  const influence = sumOverFollowUp(sets, byTime(second[0])).map((value, i) => -risk[i] * value)
  const spared = byTime(second[1])
  for (const i of sets.eventRows) {
    const k = sets.to[i] - 1
    influence[i] += risk[i] * spared[k] + (counts[k] * (weights?.[i] ?? 1) * first[0][k]) / (sets.counts[k] * total[k])
  }
  return influence
}

/** The risk of the event by a time, 1 - exp(-Λ₀ exp η), for rows that are all at risk from the start. */
export function riskByTime(model: PartialLikelihood, fit: CoxFit, time: number): Predictor {
  const { sets, p, offset } = model.working
  const { maximum } = fit.maximized
  const { total, weight, mean, tied, second } = maximum.steps
  const beta = times(model.toReported, fit.theta)
  const toOwnUnits = transpose(existingInverse(invert(model.toReported)))
  const jumps = hazardJumps(maximum.steps)
  const counts = new Float64Array(jumps.length)
  const baselines = Array.from(sets.starts.subarray(1), (last, stratum) => {
    const start = sets.starts[stratum]
    const end = endOfTimesUpTo(sets.times, time, start, last)
    if (end === start) return undefined
    counts.fill(1, start, end)
    const hazard = jumps.subarray(start, end).reduce((sum, jump) => sum + jump)
    // -∂ log Λ₀/∂β is the mean of the risk sets' covariates, weighted by the jumps.
    const weighted = (means: Vector, sums: Vector): Vector =>
      crossVector(
        means.subarray(start * p, end * p),
        p,
        sums.subarray(start, end).map((value, k) => (weight[start + k] * value) / (total[start + k] * hazard)),
      )
    const origin = model.originAt(start)
    const shift = times(toOwnUnits, plus(weighted(mean, second[0]), weighted(tied, second[1]), -1))
    return { hazard, origin, center: plus(origin, shift) }
  })
  const strata = sets.strata ?? new Int32Array(sets.n)
  return {
    at: (x, row, gradient) => {
      const baseline = baselines[strata[row]]
      if (!baseline) {
        gradient.fill(0)
        return { value: 0, slope: 0 }
      }
      let eta = offset ? offset[row] : 0
      for (let j = 0; j < p; j++) eta += (x[j] - baseline.origin[j]) * beta[j]
      const hazard = baseline.hazard * Math.exp(eta)
      const slope = hazard * Math.exp(-hazard)
      for (let j = 0; j < p; j++) gradient[j] = slope * (x[j] - baseline.center[j])
      return { value: -Math.expm1(-hazard), slope }
    },
    baseline: {
      strata,
      influence: () =>
        baselineInfluence(maximum, counts).map((value, i) => value / (baselines[strata[i]]?.hazard ?? 1)),
    },
  }
}

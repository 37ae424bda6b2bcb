import { bucketOrder } from '@main/numerics/bucket-order'
import { coneTolerance, directionInCone, type WorstConstraint } from '@main/numerics/cone'
import { plus, times } from '@main/numerics/matrix'
import { signsOfInfinite } from '@main/models/inference/infinite'
import { coxData, type CoxData } from './data'
import { riskSetsOf } from './risk-sets'
import { highestAtRisk } from './sums'
import type { CoxModel } from './sweep'

// The likelihood rises for ever along γ exactly when every event has the highest x'γ of its risk set.

function worstPair({ sets, x, p }: CoxModel): WorstConstraint {
  return (direction) => {
    const values = times(x, direction)
    const highest = highestAtRisk(sets, values)
    const gap = (i: number): number => values[i] - values[highest[sets.to[i] - 1]]
    const row = sets.eventRows.reduce((worst, i) => (gap(i) < gap(worst) ? i : worst))
    const rival = highest[sets.to[row] - 1]
    return plus(x.subarray(row * p, (row + 1) * p), x.subarray(rival * p, (rival + 1) * p), -1)
  }
}

/**
 * The model that is left far along such a direction; null if there is none. An event then competes only with rows of
 * its own x'γ, so the limit is the same model, stratified by that value.
 */
export function limitingData(data: CoxData): CoxData | null {
  const direction = directionInCone(data.atZero.gradient, worstPair(data))
  if (!direction) return null
  const { sets } = data
  const values = times(data.x, direction)
  const strata = new Int32Array(sets.n)
  const latest = new Map<number, { value: number; code: number }>()
  let count = 0
  for (const i of bucketOrder(values)) {
    const own = sets.strata ? sets.strata[i] : 0
    const before = latest.get(own)
    strata[i] = before && values[i] - before.value < coneTolerance ? before.code : count++
    latest.set(own, { value: values[i], code: strata[i] })
  }
  const limit = coxData({ ...data, sets: riskSetsOf({ ...sets, strata }) })
  return limit.p < data.p ? limit : null
}

export const infiniteSigns = (model: CoxModel): Map<number, number> => signsOfInfinite(model.p, worstPair(model))

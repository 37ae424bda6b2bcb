import { withinDifferences } from '@main/data/aliasing'
import { bucketOrder } from '@main/numerics/bucket-order'
import { onesOf } from '@main/numerics/columns'
import { crossProducts } from '@main/numerics/cross-products'
import { dot, plus, times, type Vector } from '@main/numerics/matrix'
import { type Constraints, isPushed } from '@main/models/inference/constraints'
import { blocksOf, type RiskSets, riskSetsOf } from './risk-sets'
import { highestAtRisk, sumAtRisk } from './sums'
import { coxLikelihood, type CoxModel } from './sweep'

// The likelihood rises for ever along γ exactly when every event has the highest x'γ of its risk set.

/** Far along such a direction an event competes only with rows of its own x'γ, so the limit is stratified by that. */
export function limitingSets({ sets, x }: CoxModel, direction: Vector): RiskSets {
  const values = times(x, direction)
  const strata = new Int32Array(sets.n)
  const latest = new Map<number, { value: number; code: number }>()
  let count = 0
  for (const i of bucketOrder(values)) {
    const own = sets.strata ? sets.strata[i] : 0
    const before = latest.get(own)
    strata[i] = before && !isPushed(values[i] - before.value) ? before.code : count++
    latest.set(own, { value: values[i], code: strata[i] })
  }
  return riskSetsOf({ ...sets, strata })
}

/** An event's row less each row at risk with it. */
export function coxConstraints(model: CoxModel): Constraints {
  const { sets, x, p } = model
  return {
    p,
    worst: (direction) => {
      const values = times(x, direction)
      const highest = highestAtRisk(sets, values)
      const gap = (i: number): number => values[i] - values[highest[sets.to[i] - 1]]
      const row = sets.eventRows.reduce((worst, i) => (gap(i) < gap(worst) ? i : worst))
      const rival = highest[sets.to[row] - 1]
      return plus(x.subarray(row * p, (row + 1) * p), x.subarray(rival * p, (rival + 1) * p), -1)
    },
    tight: (direction) => {
      const counted = direction ? limitingSets(model, direction) : sets
      // A constraint is a pair of rows, however many people they stand for.
      const limit = counted.frequencies ? riskSetsOf({ ...counted, frequencies: undefined }) : counted
      return {
        count: dot(limit.counts, sumAtRisk(limit, onesOf(sets.n))),
        total: coxLikelihood({ sets: limit, x, p, ties: 'breslow' })(new Float64Array(p)).gradient,
        span: () => ({ products: crossProducts(withinDifferences(x, p, blocksOf(limit)), p) }),
      }
    },
  }
}

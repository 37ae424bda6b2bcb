import { invertSymmetric } from '@main/numerics/cholesky'
import { diagonal, type Matrix, multiply, plus, times, type Vector } from '@main/numerics/matrix'
import { transformCovariance } from '@main/numerics/sandwich'
import { type ScoringStep, toWorking } from '@main/models/inference/model'
import { predictors, quadraticForms } from './layout'
import { type Cells, expectedInformationOf, type OrdinalModel, scoreOf } from './likelihood'

// The third-order moments of Gioia (2019, section 3.1), summed in closed form.

type Counted = Pick<OrdinalModel, 'layout' | 'counts' | 'people'>

/** U + A: the score after ½ w (f′_j z_j'Vz_j - f′_(j-1) z_(j-1)'Vz_(j-1)) is added to the count of each category j. */
export function adjustedScore({ layout, counts, people }: Counted, cells: Cells, covariance: Matrix): Vector {
  const forms = quadraticForms(layout, covariance)
  const adjusted = counts.slice()
  for (let i = 0, at = 0; i < layout.count; i++)
    for (let j = 0; j < layout.cuts; j++, at++) {
      const moved = (people[i] * cells.slopes[at] * forms[at]) / 2
      adjusted[at + i] += moved
      adjusted[at + i + 1] -= moved
    }
  return scoreOf(layout, cells, adjusted)
}

/** M, for each reported term. */
function medianShift({ layout, people, toReported, p }: OrdinalModel, cells: Cells, covariance: Matrix): Vector {
  const { chances, densities, slopes } = cells
  const { count, cuts } = layout
  const toInfluence = multiply(toReported, covariance)
  const influence = new Float64Array(count * cuts)
  return diagonal(transformCovariance(toReported, covariance)).map((variance, r) => {
    predictors(layout, toInfluence.subarray(r * p, (r + 1) * p), influence)
    let total = 0
    for (let i = 0; i < count; i++) {
      let firstBelow = 0
      let secondBelow = 0
      for (let j = 0, at = i * cuts; j <= cuts; j++, at++) {
        const first = j < cuts ? densities[at] * influence[at] : 0
        const second = j < cuts ? slopes[at] * influence[at] * influence[at] : 0
        const ratio = (first - firstBelow) / chances[at + i]
        total += people[i] * ratio * ((second - secondBelow) / 2 - (ratio * (first - firstBelow)) / 6)
        firstBelow = first
        secondBelow = second
      }
    }
    return total / variance
  })
}

export function biasReducingStep(model: OrdinalModel, target: 'mean' | 'median'): ScoringStep {
  const asWorking = target === 'median' && toWorking(model)
  return (theta) => {
    const cells = model.cellsAt(theta)
    const covariance = !cells.isCrossed && invertSymmetric(expectedInformationOf(model.layout, cells, model.people))
    if (!covariance) return null
    const step = times(covariance, adjustedScore(model, cells, covariance))
    return asWorking ? plus(step, asWorking(medianShift(model, cells, covariance)), -1) : step
  }
}

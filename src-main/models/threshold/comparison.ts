import type { Shape } from '@shared/methods/threshold-fields'
import { splineBasis } from '@main/data/spline'
import { dot, range } from '@main/numerics/matrix'
import { quantiles } from '@main/numerics/summaries'
import type { Search } from './search'
import { type Basis, line, shapes } from './shapes'
import type { Trials } from './trial'

/** One way in which the outcome may follow the exposure, as it stands beside the others. */
export interface Rival {
  name: Shape | 'line' | 'spline'
  thresholds: readonly number[]
  search?: Search
  value: number
  /** With the cost of any search, and without the covariates. */
  parameters: number
  aic: number
  /** The log ratio at an exposure, up to a constant. Absent where the likelihood has only a limit along it. */
  curve?: Basis
}

function rivalOf(trials: Trials, basis: Basis[], searchCost: number): Omit<Rival, 'name' | 'thresholds'> {
  const { value, effects, hasFiniteEffects } = trials.fit(basis)
  const parameters = basis.length + searchCost
  return {
    value,
    parameters,
    aic: 2 * (parameters + trials.data.covariateCount - value),
    curve: hasFiniteEffects
      ? (x) =>
          dot(
            effects,
            basis.map((valueAt) => valueAt(x)),
          )
      : undefined,
  }
}

export const lineRival = (trials: Trials): Rival => ({ ...rivalOf(trials, [line], 0), name: 'line', thresholds: [] })

/** Undefined if two knots coincide. */
export function splineRival(trials: Trials): Rival | undefined {
  const knots = quantiles(trials.data.exposure, [0.05, 0.35, 0.65, 0.95])
  if (new Set(knots).size < knots.length) return undefined
  const basis = range(knots.length - 1).map((k) => (x: number) => splineBasis(knots, k, x))
  return { ...rivalOf(trials, basis, 0), name: 'spline', thresholds: [] }
}

export function shapeRival(trials: Trials, name: Shape, thresholds: readonly number[], search?: Search): Rival {
  const { basis, searchCost } = shapes[name]
  return { ...rivalOf(trials, basis(thresholds), search ? searchCost : 0), name, thresholds, search }
}

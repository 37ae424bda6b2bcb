import { dot, multiply, pickColumns, type Vector } from '@main/numerics/matrix'
import { informationRowByTime } from '@main/models/cox/by-time'
import { scoreByTime, type Sweep } from '@main/models/cox/sweep'
import { inverseInformation } from '@main/models/inference/model'
import { sumsIn, type Timeline } from './timeline'

/** The score tests of a change in the first coefficient, at any places (Liang, Self and Liu 1990). */
export interface ChangeScores {
  /** Whether the exposure varies, apart from the covariates, both up to the place and after it. */
  isTestable(place: number): boolean
  /** Positive where the coefficient is higher before the place than after it. */
  z(place: number): number
  correlation(earlier: number, later: number): number
}

/** `top` is the fit with no change. */
export function changeScoresOf(top: Sweep, timeline: Timeline): ChangeScores {
  const { model, steps, information } = top
  const { p } = model
  const scores = sumsIn(timeline, 0, pickColumns(scoreByTime(model, steps), p, [0]))
  const rows = sumsIn(timeline, 0, informationRowByTime(top, 0), p)
  const projected = multiply(rows, inverseInformation(information), p)
  const rowAt = (table: Vector, place: number): Vector => table.subarray(place * p, (place + 1) * p)
  const covariance = (earlier: number, later: number): number =>
    rows[earlier * p] - dot(rowAt(rows, earlier), rowAt(projected, later))
  const variances = scores.map((_, place) => covariance(place, place))
  return {
    isTestable: (place) => variances[place] >= 1e-9 * information[0],
    z: (place) => scores[place] / Math.sqrt(variances[place]),
    correlation: (earlier, later) => covariance(earlier, later) / Math.sqrt(variances[earlier] * variances[later]),
  }
}

import { FitError } from '@shared/errors'
import type { matchedErrorEstimators } from '@shared/methods/measurement-error/matched-measurement-error'
import { matrixOf, onesOf } from '@main/numerics/columns'
import { type Matrix, range, type Vector } from '@main/numerics/matrix'
import { maximize } from '@main/numerics/maximize'
import { orientedColumns } from '@main/models/conditional/data'
import { controlOf } from '@main/models/conditional/model'
import { conditionalLikelihood } from '@main/models/conditional/likelihood'
import { sizeOfSet } from '@main/study/matched-sets'
import { calibrateJointly } from '@main/models/calibration/joint'
import { ConditionalScore, type Solution } from './conditional-score'
import { type MarkerError, withDiagonal } from './error-source'
import type { MatchedData } from './study'

export type EstimatorName = keyof typeof matchedErrorEstimators

export interface Estimator {
  /** A coefficient that is infinite without the skipped set is NaN. Any other failure is a `FitError`. */
  solve: (error: MarkerError, start: Vector, skippedSet?: number) => Solution
  sandwich?: (error: MarkerError, estimate: Vector) => Matrix
}

function conditionalScore(matched: MatchedData): Estimator {
  const equations = new ConditionalScore(matched)
  return {
    solve: ({ within }, start, skippedSet) => equations.solve(within, start, skippedSet),
    sandwich: ({ within }, estimate) => equations.sandwich(within, estimate),
  }
}

/** The ordinary model on calibrated markers, which `calibrated` gives by row of the frame. */
function onCalibrated(
  { data, q, isCase }: MatchedData,
  calibrated: (error: MarkerError, skippedSet: number) => Matrix | null,
): Estimator {
  const [x, control] = [data.x.slice(), { ...controlOf(data), maxIterations: 100 }]
  return {
    solve: (error, start, skippedSet = -1) => {
      const values = calibrated(error, skippedSet)
      if (!values)
        throw new FitError(
          'The stated error exceeds the variation seen in the markers, which leaves their true values none. ' +
            "Check that it is a variance, in the markers' units.",
        )
      const markers = orientedColumns(values, q, data, isCase)
      for (let k = 0; k < data.rows.length; k++) for (let j = 0; j < q; j++) x[k * data.p + j] = markers[k * q + j]
      const fit = maximize(conditionalLikelihood({ ...data, x }, skippedSet), start, control)
      // A separated fit looks converged, but its steps stay long.
      const estimate = fit.estimate.map((value, j) => (Math.abs(fit.nextStep[j]) < 1e-4 ? value : NaN))
      if (!fit.converged || (skippedSet < 0 && estimate.includes(NaN)))
        throw new FitError('The model on the calibrated markers has no finite estimate. Check the error variance.')
      return { estimate, iterations: fit.iterations }
    },
  }
}

/** McShane et al. (2001), section 5, method 2. */
function regressionCalibration(matched: MatchedData): Estimator {
  const { columns, q, counts, sets } = matched
  const readings = {
    means: columns.slice(0, q),
    counts,
    predictors: matrixOf([onesOf(counts.length), ...columns.slice(q)]),
  }
  return onCalibrated(matched, ({ within, batch }, skippedSet) => {
    const isUsed = onesOf(counts.length)
    if (skippedSet >= 0)
      for (const row of sets.rows.subarray(sets.starts[skippedSet], sets.starts[skippedSet + 1])) isUsed[row] = 0
    return calibrateJointly(readings, withDiagonal(within, batch), isUsed)
  })
}

export function suitsDifferences({ data, sets, isCase, counts }: MatchedData): boolean {
  const casesIn = (set: number): number =>
    sets.rows.subarray(sets.starts[set], sets.starts[set + 1]).reduce((total, row) => total + isCase[row], 0)
  return (
    counts.every((count) => count === 1) &&
    data.leading.every((_, set) => casesIn(set) === 1 && sizeOfSet(sets, set) === data.largestSet)
  )
}

/** Their method 1: each set is one long row of control-minus-case differences. */
function differenceCalibration(matched: MatchedData): Estimator {
  const { data, columns, q } = matched
  const [sets, controls] = [data.leading.length, data.largestSet - 1]
  const rowOf = (set: number, place: number): number => data.rows[data.starts[set] + place]
  const differences = (some: Vector[]): Vector[] =>
    range(controls).flatMap((control) =>
      some.map((values) => onesOf(sets).map((_, set) => values[rowOf(set, control + 1)] - values[rowOf(set, 0)])),
    )
  const readings = {
    means: differences(columns.slice(0, q)),
    counts: onesOf(sets),
    predictors: matrixOf([onesOf(sets), ...differences(columns.slice(q))]),
  }
  const width = q * controls
  return onCalibrated(matched, ({ within }, skippedSet) => {
    const covariance = new Float64Array(width * width).map((_, at) => {
      const [a, b] = [Math.floor(at / width), at % width]
      return within[(a % q) * q + (b % q)] * (Math.floor(a / q) === Math.floor(b / q) ? 2 : 1)
    })
    const isUsed = onesOf(sets)
    if (skippedSet >= 0) isUsed[skippedSet] = 0
    const long = calibrateJointly(readings, covariance, isUsed)
    if (!long) return null
    const values = new Float64Array(data.rows.length * q)
    for (let set = 0; set < sets; set++)
      for (let k = 0; k < width; k++) values[rowOf(set, 1 + Math.floor(k / q)) * q + (k % q)] = long[set * width + k]
    return values
  })
}

export const estimators: Record<EstimatorName, (matched: MatchedData) => Estimator> = {
  'conditional-score': conditionalScore,
  'regression-calibration': regressionCalibration,
  'difference-calibration': differenceCalibration,
}

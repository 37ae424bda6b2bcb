import type { Matrix, Vector } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { rowTimes } from './passes'

/** The completed rows of the outcome model, in standardised columns. The chain changes `x` in place. */
export interface WorkingDesign {
  n: number
  p: number
  x: Matrix
  /** Of each column's prior. */
  precision: Vector
  /** The entry of the covariates behind each column, if any. */
  covariates: (string | undefined)[]
}

/** The candidates for some rows: `values[t]` holds the column at `positions[t]`, with `count` entries for each row. */
export interface Trial {
  positions: readonly number[]
  values: Vector[]
  count: number
}

/** The user's model inside the sampler. */
export interface OutcomeSampler {
  /** Fits the model to the completed rows that have an outcome, and returns the slopes that it draws. */
  drawParameters(random: Random): Vector
  /** Adds a row's log likelihood under each of its candidates, which start at `at`, to `logWeights`. */
  weigh(row: number, trial: Trial, at: number, logWeights: Vector): void
  /** Absent where an outcome is never imputed. An outcome of two values has its margin, as in `Draws`. */
  drawOutcome?(row: number, random: Random): { value: number; margin?: number }
}

/** Room for the candidates of one row: a category has at most 20 levels. */
export const candidateBuffer = (): Vector => new Float64Array(32)

/** A row's linear predictor under each of its candidates. */
export function trialPredictors(x: Matrix, row: number, slopes: Vector, trial: Trial, at: number, out: Vector): Vector {
  const { positions, values, count } = trial
  let rest = rowTimes(x, row, slopes)
  for (let t = 0; t < positions.length; t++) rest -= x[row * slopes.length + positions[t]] * slopes[positions[t]]
  for (let k = 0; k < count; k++) out[k] = rest
  for (let t = 0; t < positions.length; t++)
    for (let k = 0, column = values[t], slope = slopes[positions[t]]; k < count; k++) out[k] += slope * column[at + k]
  return out
}

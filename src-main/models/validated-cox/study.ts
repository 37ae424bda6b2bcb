import { rowsWhere } from '@main/data/table'
import { type Matrix, pickMatrixRows, type Vector } from '@main/numerics/matrix'
import { type RiskSets, riskSetsOfRows } from '@main/models/cox/risk-sets'

/** A cohort whose true exposures are known for some rows only. Plain data, with every column standardised. */
export interface ValidatedStudy {
  sets: RiskSets
  /** 1 for a row that has all its exposures, otherwise 0. */
  isValidated: Vector
  /** The exposures, which are 0 outside the validated rows, and then the covariates. */
  x: Matrix
  p: number
  exposureCount: number
  /** A constant, the surrogates and the covariates. */
  predictors: Matrix
  predictorCount: number
  /** For each exposure, the predictors of its working model. */
  predictorsOf: number[][]
  labels: string[]
}

export const validatedRows = ({ sets, isValidated }: ValidatedStudy): Int32Array =>
  rowsWhere(sets.n, (i) => isValidated[i] === 1)

/** The study of the given rows, which may repeat. */
export function studyOfRows(study: ValidatedStudy, rows: Int32Array): ValidatedStudy {
  return {
    ...study,
    sets: riskSetsOfRows(study.sets, rows),
    isValidated: pickMatrixRows(study.isValidated, 1, rows),
    x: pickMatrixRows(study.x, study.p, rows),
    predictors: pickMatrixRows(study.predictors, study.predictorCount, rows),
  }
}

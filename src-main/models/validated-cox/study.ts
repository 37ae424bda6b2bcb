import { type Labels, rowsWhere } from '@main/data/table'
import { type Matrix, pickMatrixRows, type Vector } from '@main/numerics/matrix'
import { sumByCluster } from '@main/numerics/sandwich'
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
  /** Whose period each row is. Without it every row is a person. */
  people?: Labels
}

/** A table with a row for each row of the study, added up within people. */
export function byPerson({ sets, people }: ValidatedStudy, byRow: Matrix): Matrix {
  return people ? sumByCluster(byRow, byRow.length / sets.n, people.codes, people.levels.length) : byRow
}

export const validatedRows = ({ sets, isValidated }: ValidatedStudy): Int32Array =>
  rowsWhere(sets.n, (i) => isValidated[i] === 1)

/** The study of the given rows, which may repeat. It does not know its people. */
export function studyOfRows(study: ValidatedStudy, rows: Int32Array): ValidatedStudy {
  return {
    ...study,
    people: undefined,
    sets: riskSetsOfRows(study.sets, rows),
    isValidated: pickMatrixRows(study.isValidated, 1, rows),
    x: pickMatrixRows(study.x, study.p, rows),
    predictors: pickMatrixRows(study.predictors, study.predictorCount, rows),
  }
}

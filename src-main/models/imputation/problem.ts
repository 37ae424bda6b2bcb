import type { RowsByLevel } from '@main/data/labels'
import type { Vector } from '@main/numerics/matrix'
import type { RiskSets } from '@main/models/cox/risk-sets'
import type { LinkName } from '@main/models/glm/links'

// A gap is always filled with a value that was observed, so an imputation is a list of donors: for each gap, the row
// whose value it takes.

/** A column that is imputed, or that helps to predict those that are. */
export interface Variable {
  /** NaN in a gap. A category's values count from 0, and each of them is observed. */
  values: Vector
  /** Of a category, or of a number with two values. */
  levels?: number
  /** It is no part of the user's model, and joins the outcome model as a main effect. */
  isAuxiliary?: boolean
  /** A complete term of the model, which predicts as it stands, and not by its normal score. */
  isTerm?: boolean
}

/** The analysis model, apart from its terms. `y` is NaN where the outcome is to be imputed. */
export type OutcomeModel = { offset?: Vector } & (
  | { kind: 'linear' | 'poisson' | 'risk'; y: Vector; hasIntercept: boolean }
  | { kind: 'binary'; y: Vector; hasIntercept: boolean; link: LinkName }
  /** The terms of the covariates in `nonParallel` have a slope at each threshold. */
  | { kind: 'ordered'; y: Vector; levels: number; link: LinkName; nonParallel: string[] }
  | { kind: 'hazard'; sets: RiskSets }
  | { kind: 'matched'; y: Vector; sets: RowsByLevel }
)

/** For each of some rows, the donor of a variable's value. A row that has a value is its own donor. */
export type DonorsOf = (variable: number) => Int32Array

/** The terms of the analysis model, as functions of the variables. */
export interface Terms {
  /** By term: its entry of the covariates, the variables that it changes with, and whether it is always 0 or 1. */
  about: { covariate?: string; variables: number[]; isIndicator: boolean }[]
  /** The values of some terms in some rows, which may repeat. NaN where a formula has no value. */
  at(positions: readonly number[], rows: Int32Array, donorsOf: DonorsOf): Vector[]
}

export interface Problem {
  n: number
  variables: Variable[]
  outcome: OutcomeModel
  /** Rows that are alike in ways that no column holds: matched sets, or strata too many for a term each. */
  groups?: RowsByLevel
  cycles: number
  seed: number
}

/** One column's draws, by gap in the order of the rows. */
export interface Draws {
  /** Donors or, for an outcome, the values of `y`. */
  values: Vector
  /** For two values: the log odds of the second in the last draw, less the logit of its random number. */
  margins?: Vector
}

export interface Chain {
  /** By variable. */
  variables: Draws[]
  outcome?: Draws
  /** By variable and cycle: the mean of the imputed cells or, for a category, their share at its last level. */
  means: Vector[]
  /** By term and cycle: the coefficient that was drawn. */
  slopes: Vector[]
}

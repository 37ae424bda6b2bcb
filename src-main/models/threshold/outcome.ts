import type { RowsByLevel } from '@main/data/labels'
import { independentColumns } from '@main/numerics/cholesky'
import { joined, onesOf } from '@main/numerics/columns'
import { crossProducts } from '@main/numerics/cross-products'
import { type Matrix, pickColumns, type Vector } from '@main/numerics/matrix'
import type { Objective } from '@main/numerics/maximize'
import { conditionalData, orientedColumns } from '@main/models/conditional/data'
import { conditionalLikelihood } from '@main/models/conditional/likelihood'
import { conditionalModel } from '@main/models/conditional/model'
import { coxData } from '@main/models/cox/data'
import { partialLikelihood } from '@main/models/cox/model'
import { scoreResiduals } from '@main/models/cox/residuals'
import type { RiskSets } from '@main/models/cox/risk-sets'
import { coxLikelihood, type Ties } from '@main/models/cox/sweep'
import { binomialModel } from '@main/models/glm/binomial'
import { logisticLikelihood } from '@main/models/glm/plain'
import { orthonormal, standardized } from '@main/models/inference/coordinates'
import type { Model } from '@main/models/inference/model'

// The three likelihoods in which a threshold is sought. Nothing else here knows which it has.

export type Outcome =
  | { kind: 'survival'; sets: RiskSets; ties: Ties }
  | ({ kind: 'matched'; isCase: Vector } & RowsByLevel)
  | { kind: 'binary'; isCase: Vector }

/** Plain data, in the columns' own units. */
export interface ShapeData {
  outcome: Outcome
  exposure: Vector
  /** All can be estimated. For a binary outcome, the first is the intercept. */
  covariates: Matrix
  covariateCount: number
}

export interface Regression {
  model: Model
  /** The columns that can be estimated. They are the model's reported terms. */
  kept: number[]
  /** Each row's part of the score, where the outcome has robust errors. */
  rowScores?(theta: Vector, direction?: Vector): Matrix
}

/** The ordinary regression on the covariates, and then on these columns. */
export function regressionOn(
  { outcome, exposure, covariates, covariateCount }: ShapeData,
  columns: Vector[],
): Regression {
  const [x, p] = [joined(exposure.length, covariates, ...columns), covariateCount + columns.length]
  if (outcome.kind === 'survival') {
    const data = coxData({ ...outcome, x, p })
    const model = partialLikelihood(data)
    return {
      model,
      kept: data.columns,
      rowScores: (theta, direction) => scoreResiduals(model.likelihood(direction)(theta)),
    }
  }
  if (outcome.kind === 'matched') {
    const data = conditionalData({ ...outcome, x, p })
    return { model: conditionalModel(data), kept: data.columns }
  }
  const trials = onesOf(exposure.length)
  const kept = independentColumns(crossProducts(standardized(x, p, trials, true).x, p))
  const rows = { x: pickColumns(x, p, kept), p: kept.length, events: outcome.isCase, trials }
  return { model: binomialModel({ ...rows, hasIntercept: true, link: 'logit' }), kept }
}

/** The likelihood of some columns of order 1, and then of the covariates in working coordinates, with its design. */
export type LikelihoodOf = (columns: Vector[]) => { objective: Objective; x: Matrix }

/** For the many fits of a search: the rows are grouped, and the covariates conditioned, once. */
export function likelihoodsOf({ outcome, exposure, covariates, covariateCount }: ShapeData): LikelihoodOf {
  const n = exposure.length
  const given = { x: covariates, p: covariateCount }
  if (outcome.kind === 'survival') {
    const { working } = partialLikelihood(coxData({ ...outcome, ...given }))
    return (columns) => {
      const x = joined(n, ...columns, working.x)
      return { x, objective: coxLikelihood({ ...outcome, x, p: x.length / n }, { reusesRows: true }) }
    }
  }
  if (outcome.kind === 'matched') {
    const { working } = conditionalModel(conditionalData({ ...outcome, ...given }))
    return (columns) => {
      const x = joined(n, ...columns.map((column) => orientedColumns(column, 1, working, outcome.isCase)), working.x)
      return { x, objective: conditionalLikelihood({ ...working, x, p: x.length / n }) }
    }
  }
  const working = orthonormal(covariates, covariateCount, onesOf(n), true)
  return (columns) => {
    const x = joined(n, ...columns, working.x)
    return { x, objective: logisticLikelihood({ x, p: x.length / n, y: outcome.isCase }) }
  }
}

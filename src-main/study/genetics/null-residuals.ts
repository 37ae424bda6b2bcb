import { expit } from '@main/numerics/logistic'
import { dot, type Matrix, plus, scaled, times, type Vector } from '@main/numerics/matrix'
import type { Report } from '@main/results/report'
import type { Quantity } from '@main/results/tables'
import type { Runner } from '@main/models/task'
import type { Basis } from '@main/numerics/dense/basis'
import { timesEach } from '@main/numerics/dense/products'
import type { Kinship } from './kinship'
import { rotated } from '@main/models/genetics/rotation'
import { adjustedTrait, fitLinearMixed, boundOf, rotatedModel } from '@main/models/genetics/linear-mixed'
import { nullPredictor } from '@main/models/genetics/logistic'
import { fitLogisticMixed } from '@main/models/genetics/logistic-mixed'
import { covariateCorrections, precisionMatrix, projectOut } from '@main/models/genetics/projection'

/** A model without variants, as a score test needs it: g'r is a variant's score, and g'Pg its variance. */
export interface NullModel {
  residuals: Vector
  /** P in full or, for unrelated people, as diag(weights) - BB' with the columns of B. */
  projection: Matrix | { weights: Vector; corrections: Vector[] }
  variances: Variances
}

export interface Variances {
  geneticVariance?: number
  residualVariance?: number
  geneticShare?: number
}

function unrelated(weights: Vector, basis: Basis): NullModel['projection'] {
  const weighted = basis.map((column) => column.map((value, i) => value * weights[i]))
  return { weights, corrections: covariateCorrections(basis, weighted) }
}

export function logisticNull(y: Vector, basis: Basis): NullModel {
  const mu = nullPredictor(y, basis).map(expit)
  return {
    residuals: plus(y, mu, -1),
    projection: unrelated(
      mu.map((each) => each * (1 - each)),
      basis,
    ),
    variances: {},
  }
}

export function linearNull(y: Vector, basis: Basis): NullModel {
  const residuals = adjustedTrait(y, basis)
  const residualVariance = dot(residuals, residuals) / (y.length - basis.length)
  const projection = unrelated(
    y.map(() => 1 / residualVariance),
    basis,
  )
  return { residuals: scaled(residuals, 1 / residualVariance), projection, variances: { residualVariance } }
}

export function logisticMixedNull(
  y: Vector,
  basis: Basis,
  { matrix }: Kinship,
  runner: Runner,
): NullModel & { projection: Matrix } {
  const { geneticVariance, residuals, projection } = fitLogisticMixed(y, basis, matrix, runner)
  return { residuals, projection, variances: { geneticVariance } }
}

export function linearMixedNull(y: Vector, basis: Basis, { spectrum }: Kinship): NullModel {
  const trait = adjustedTrait(y, basis)
  const model = rotatedModel(timesEach(spectrum.vectors, basis), rotated(spectrum, trait), spectrum.values)
  const { ratio, squares, weights } = fitLinearMixed(model, 'reml')
  const residualVariance = squares / (y.length - basis.length)
  const projection = projectOut(precisionMatrix(spectrum, scaled(weights, 1 / residualVariance)), basis)
  return {
    residuals: times(projection, trait),
    projection,
    variances: { geneticVariance: ratio * residualVariance, residualVariance },
  }
}

/** Records a null model's variances, and returns their lines for the table of the study. */
export function reportVariances(report: Report, variances: Variances): Quantity[] {
  const { geneticVariance, residualVariance, geneticShare } = variances
  report.addStatistics({ ...variances })
  const ratio = geneticVariance === undefined ? geneticShare : geneticVariance / (residualVariance ?? 1)
  if (ratio !== undefined) warnOfBound(report, ratio)
  return [
    [`Genetic variance${residualVariance === undefined ? ' (log odds scale)' : ''}`, geneticVariance],
    ['Residual variance', residualVariance],
    ['Genetic share of the working variance', geneticShare],
  ]
}

export const boundMessages = {
  'variance-at-zero':
    'The genetic variance is estimated as 0, so kinship plays no part beyond any principal components.',
  'variance-at-bound':
    'The residual variance is estimated as almost 0, which happens with few people or with duplicated ones. The variances and the tests are doubtful.',
} as const

function warnOfBound(report: Report, ratio: number): void {
  const code = boundOf(ratio)
  if (code) report.warn(code, boundMessages[code], { isSummary: true, severity: ratio === 0 ? 'note' : 'caution' })
}

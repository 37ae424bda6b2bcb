import { FitError } from '@shared/errors'
import { crossProducts } from '@main/numerics/cross-products'
import { type Matrix, multiply, pickMatrixRows, plus, times, transpose, type Vector } from '@main/numerics/matrix'
import { solveEquations } from '@main/numerics/solve-equations'
import type { Solution } from '@main/models/cox/finite-fit'
import { inverseInformation } from '@main/models/inference/model'
import { coxOn, scoreCovariance } from '@main/models/validated-cox/estimators'
import { modifiedScore } from '@main/models/validated-cox/modified-score'
import { studyOfRows, type ValidatedStudy, validatedRows } from '@main/models/validated-cox/study'
import { fittedRows, workingModelOf } from '@main/models/validated-cox/working-model'

/** The root that Newton's method reaches from the regression calibration estimate. */
export function solveModifiedScore(study: ValidatedStudy, start: Vector): Solution {
  const model = workingModelOf(study)
  const fitted = fittedRows(study, model.alpha)
  const { estimate, converged } = solveEquations((beta) => modifiedScore(study, beta, fitted, true).total, start, {
    maxIterations: 50,
  })
  if (!converged)
    throw new FitError(
      'The modified score equation has no root that could be found, as can happen when few validated people are at risk. ' +
        'Use regression calibration (estimator "regression-calibration"), or fewer strata.',
    )
  return { estimate, covariance: scoreCovariance(study, model, estimate, true) }
}

/** Chen (2002): the complete-case estimate, less its regression on how far the validated rows' rough fit is from everyone's. */
export function chen(study: ValidatedStudy, rough: Matrix): Solution {
  const { p } = study
  const rows = validatedRows(study)
  const validated = studyOfRows(study, rows)
  const [exact, roughInPart, roughInAll] = [
    coxOn(validated, validated.x),
    coxOn(validated, pickMatrixRows(rough, p, rows)),
    coxOn(study, rough),
  ]
  const [exactBetas, roughBetas] = [exact.dfbetas(), roughInPart.dfbetas()]
  const cross = multiply(transpose(exactBetas, p), roughBetas, rows.length)
  const slopes = multiply(cross, inverseInformation(crossProducts(roughBetas, p)))
  return {
    estimate: plus(exact.estimate, times(slopes, plus(roughInPart.estimate, roughInAll.estimate, -1)), -1),
    covariance: plus(crossProducts(exactBetas, p), multiply(slopes, transpose(cross)), rows.length / study.sets.n - 1),
  }
}

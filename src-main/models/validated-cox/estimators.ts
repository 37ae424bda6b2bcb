import { FitError } from '@shared/errors'
import { invert } from '@main/numerics/decompositions'
import { numericJacobian } from '@main/numerics/derivatives'
import { type Matrix, multiply, plus, transpose, type Vector } from '@main/numerics/matrix'
import { sandwich } from '@main/numerics/sandwich'
import { finiteCox, type Solution } from '@main/models/cox/finite-fit'
import { modifiedScore } from './modified-score'
import { byPerson, studyOfRows, type ValidatedStudy, validatedRows } from './study'
import { filledIn, fittedRows, type WorkingModel, workingModelOf } from './working-model'

/** Cox regression, with Breslow's ties, on any values of the study's columns. */
export function coxOn({ sets, p, labels }: ValidatedStudy, x: Matrix): ReturnType<typeof finiteCox> {
  return finiteCox({ sets, x, p, ties: 'breslow' }, labels)
}

export function completeCase(study: ValidatedStudy): ReturnType<typeof finiteCox> {
  const validated = studyOfRows(study, validatedRows(study))
  return coxOn(validated, validated.x)
}

export function calibrationEstimate(study: ValidatedStudy, { alpha }: WorkingModel = workingModelOf(study)): Vector {
  return coxOn(study, filledIn(study, fittedRows(study, alpha))).estimate
}

/** The sandwich of a root of the score, with the uncertainty of the working model. */
export function scoreCovariance(study: ValidatedStudy, model: WorkingModel, beta: Vector, isModified: boolean): Matrix {
  const { alpha } = model
  const fitted = fittedRows(study, alpha)
  const inverse = invert(numericJacobian((point) => modifiedScore(study, point, fitted, isModified).total, beta))
  if (!inverse) throw new FitError('The estimating equation is flat at its root, so there is no standard error.')
  const inAlpha = numericJacobian(
    (point) => modifiedScore(study, beta, fittedRows(study, point), isModified).total,
    alpha,
  )
  const throughAlpha = multiply(model.influence(), transpose(inAlpha, alpha.length), alpha.length)
  return sandwich(inverse, byPerson(study, plus(modifiedScore(study, beta, fitted, isModified).byRow(), throughAlpha)))
}

export function regressionCalibration(study: ValidatedStudy): Solution {
  const model = workingModelOf(study)
  const estimate = calibrationEstimate(study, model)
  return { estimate, covariance: scoreCovariance(study, model, estimate, false) }
}

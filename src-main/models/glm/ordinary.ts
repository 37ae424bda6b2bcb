import { FitError } from '@shared/errors'
import { invertSymmetric } from '@main/numerics/cholesky'
import { embedded, matrixOf, onesOf } from '@main/numerics/columns'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { dot, type Matrix, range, scaled, submatrix, times, type Vector } from '@main/numerics/matrix'
import { limitPredictorStep, maximize, type Objective } from '@main/numerics/maximize'
import { transformCovariance } from '@main/numerics/sandwich'
import { meanAndSd, standardizedColumn, toOwnUnits } from '@main/numerics/scaling'
import { mean } from '@main/numerics/summaries'
import { fitLinear, logisticLikelihood, type RegressionData } from './plain'
import { stepsOfPlainFit } from '@main/models/inference/maximum-likelihood'
import type { FamilyName } from './families'
import { type Separation, separationIn } from './separated-columns'

export interface OrdinaryFit {
  estimate: Vector
  /** Model-based. */
  covariance: Matrix
  separation?: Separation
}

function poissonLikelihood({ x, p, y, weights = onesOf(y.length) }: RegressionData): Objective {
  return (beta) => {
    const eta = times(x, beta)
    const means = eta.map((value, i) => weights[i] && weights[i] * Math.exp(value))
    const residuals = means.map((value, i) => weights[i] * y[i] - value)
    const value = eta.reduce((total, each, i) => total + weights[i] * y[i] * each - means[i], 0)
    return { value, gradient: crossVector(x, p, residuals), information: crossProducts(x, p, means) }
  }
}

const cannotFit = (): FitError =>
  new FitError('The regression did not converge. Look for extreme values, and for columns that determine each other.')

/** A fit on standardised columns, the first an intercept. `inOwnUnits` are the same columns, for telling which coefficients diverge. */
export function fitStandardized(
  family: FamilyName,
  data: RegressionData,
  inOwnUnits: () => readonly Vector[],
): OrdinaryFit {
  const { x, p, y, weights = onesOf(y.length) } = data
  if (family === 'linear') {
    const fit = y.length > p && fitLinear(data)
    if (!fit) throw cannotFit()
    const covariance = scaled(fit.unscaledCovariance, dot(fit.residuals, fit.residuals) / (y.length - p))
    return { estimate: fit.estimate, covariance }
  }
  const likelihood = family === 'logistic' ? logisticLikelihood : poissonLikelihood
  const start = new Float64Array(p).fill(family === 'poisson' ? Math.log(mean(y) || 1) : 0, 0, 1)
  const shorten = limitPredictorStep(x, p)
  let maximum = maximize(likelihood(data), start, { shorten, maxIterations: stepsOfPlainFit })
  const sides = family === 'logistic' ? y : y.map((count) => (count > 0 ? 0.5 : 0))
  const separation = maximum.converged ? undefined : separationIn(inOwnUnits(), sides, weights)
  const fixed = separation?.held ?? []
  if (!maximum.converged)
    maximum = maximize(likelihood({ ...data, weights: separation?.weights ?? weights }), start, { shorten, fixed })
  const free = range(p).filter((j) => !fixed.includes(j))
  const covariance = maximum.converged && invertSymmetric(submatrix(maximum.information, free))
  if (!covariance) throw cannotFit()
  return { estimate: maximum.estimate, covariance: embedded(covariance, free, p), separation }
}

/** The regression that ignores the error, on an intercept and the given columns, in their own units. */
export function fitOrdinary(family: FamilyName, columns: readonly Vector[], y: Vector): OrdinaryFit {
  const ones = onesOf(y.length)
  const x = matrixOf([ones, ...columns.map((column) => standardizedColumn(column))])
  const fit = fitStandardized(family, { x, p: columns.length + 1, y }, () => [ones, ...columns])
  const map = toOwnUnits(columns.map(meanAndSd))
  return { ...fit, estimate: times(map, fit.estimate), covariance: transformCovariance(map, fit.covariance) }
}

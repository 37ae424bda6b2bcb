import { InputError } from '@shared/errors'
import { inverseQuadraticForm } from '@main/numerics/cholesky'
import { crossVector } from '@main/numerics/cross-products'
import { invert } from '@main/numerics/decompositions'
import { dot, multiply, plus, range, submatrix, subvector, times, transpose, type Vector } from '@main/numerics/matrix'
import { transformCovariance } from '@main/numerics/sandwich'
import { sum } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'
import { chiSquareTest, reportTests } from '@main/results/tables'
import { covariateLabel } from '@main/results/term-labels'
import { curvesByStratum, kaplanMeier, stepAt } from '@main/models/kaplan-meier'
import { positionsOf } from '@main/models/fitted/fitted-model'
import { existingInverse } from '@main/models/inference/model'
import { workingCovariance } from '@main/models/inference/solution'
import type { RiskSets } from '@main/models/cox/risk-sets'
import { scoreByTime, weightedInformations } from '@main/models/cox/sweep'
import type { FittedCox } from './estimate'

export type TimeTransform = 'km' | 'identity' | 'log'

/** g at each event time. */
export function transformedTimes(sets: RiskSets, transform: TimeTransform): Vector {
  if (transform === 'identity') return sets.times
  if (transform === 'log') {
    if (sets.times.every((time) => time > 0)) return sets.times.map(Math.log)
    throw new InputError(
      'The proportional hazards test cannot take the logarithm of an event time that is not above 0. ' +
        'Choose another time scale for the test (options.phTransform).',
    )
  }
  const curve = sets.strata ? kaplanMeier(sets) : curvesByStratum(sets)[0]
  return sets.times.map((time) => 1 - (curve.survival[stepAt(curve, time) - 1] ?? 1))
}

/** Grambsch and Therneau's (1994) score test for adding x·g(t), with the exact information. */
export function reportProportionalHazards(report: Report, model: FittedCox, transformed: Vector): void {
  const { design, estimate, fit, study } = model
  const { maximum } = fit.maximized
  const { p, sets } = maximum.model
  const center = dot(transformed, sets.counts) / sum(sets.counts)
  const g = transformed.map((value) => value - center)
  const [cross, own] = weightedInformations(maximum, [g, g.map((value) => value * value)])
  const projection = multiply(cross, workingCovariance(fit, maximum.information))
  const workingVariance = plus(own, multiply(projection, cross), -1)
  const scores = scoreByTime(maximum.model, maximum.steps)
  // The score of x itself is 0 at the maximum likelihood estimate, but not at Firth's, where it must be projected out.
  const ofColumns = crossVector(scores, p, new Float64Array(g.length).fill(1))
  const workingScore = plus(crossVector(scores, p, g), times(projection, ofColumns), -1)
  // Each covariate's test is of its own columns, which the working coordinates may have mixed.
  const toOwnUnits = transpose(existingInverse(invert(study.partial.toReported)))
  const score = times(toOwnUnits, workingScore)
  const [variance, whole] = [workingVariance, own].map((each) => transformCovariance(toOwnUnits, each))
  // A column that varies at one event time only has no trend to test, and a variance of rounding error.
  const isTestable = (j: number): boolean =>
    Number.isFinite(estimate[j]) && variance[j * p + j] > 1e-9 * whole[j * p + j] && g.length > 1
  const chiSquare = (positions: number[]): number =>
    positions.length > 0 && positions.every(isTestable)
      ? inverseQuadraticForm(submatrix(variance, positions), subvector(score, positions))
      : NaN
  const tests = design.covariates.map(({ name }) => {
    const positions = positionsOf(model, name)
    return chiSquareTest('ph', covariateLabel(design, name), chiSquare(positions), positions.length, name)
  })
  const footnotes = [
    'A small p-value means that the hazard ratio changes with time. The tests are model-based, even when the standard errors are robust.',
  ]
  reportTests(
    report,
    { id: 'proportional-hazards', title: 'Tests of proportional hazards', footnotes, section: 'diagnostics' },
    [...tests, chiSquareTest('ph', 'All covariates together', chiSquare(range(p)), p)],
  )
}

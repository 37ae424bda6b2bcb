import { InputError } from '@shared/errors'
import { type Design, termsOfCovariate } from '@main/data/design'
import { inverseQuadraticForm } from '@main/numerics/cholesky'
import { crossVector } from '@main/numerics/cross-products'
import { dot, multiply, plus, range, submatrix, subvector, times, type Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'
import { chiSquareTest, reportTests } from '@main/results/tables'
import { covariateLabel } from '@main/results/term-labels'
import { curvesByStratum, kaplanMeier, stepAt } from '@main/models/kaplan-meier'
import { inverseInformation } from '@main/models/cox/model'
import type { RiskSets } from '@main/models/cox/risk-sets'
import { scoreByTime, weightedInformations } from '@main/models/cox/sweep'
import type { Estimation } from '@main/models/cox/estimators'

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
export function reportProportionalHazards(report: Report, main: Estimation, design: Design, transformed: Vector): void {
  const { maximum, data } = main.fit
  const { p, sets } = data
  if (p === 0) return
  const center = dot(transformed, sets.counts) / sum(sets.counts)
  const g = transformed.map((value) => value - center)
  const [cross, own] = weightedInformations(maximum, [g, g.map((value) => value * value)])
  const projection = multiply(cross, inverseInformation(maximum.information))
  const variance = plus(own, multiply(projection, cross), -1)
  const scores = scoreByTime(data, maximum.steps)
  // The score of x itself is 0 at the maximum likelihood estimate, but not at Firth's, where it must be projected out.
  const ofColumns = crossVector(scores, p, new Float64Array(g.length).fill(1))
  const score = plus(crossVector(scores, p, g), times(projection, ofColumns), -1)
  // A column that varies at one event time only has no trend to test, and a variance of rounding error.
  const isTestable = (j: number): boolean => j >= 0 && variance[j * p + j] > 1e-9 * own[j * p + j] && g.length > 1
  const chiSquare = (positions: number[]): number =>
    positions.length > 0 && positions.every(isTestable)
      ? inverseQuadraticForm(submatrix(variance, positions), subvector(score, positions))
      : NaN
  const tests = design.covariates.map(({ name }) => {
    const positions = termsOfCovariate(design, name).map((j) => main.places[j].position)
    return chiSquareTest('ph', covariateLabel(design, name), chiSquare(positions), positions.length, name)
  })
  const footnotes = [
    'A small p-value means that the hazard ratio changes with time. The tests are model-based, even when the standard errors are robust.',
  ]
  reportTests(
    report,
    { id: 'proportional-hazards', title: 'Tests of proportional hazards', footnotes, section: 'diagnostics' },
    [...tests, main.isFinite ? chiSquareTest('ph', 'All covariates together', chiSquare(range(p)), p) : undefined],
  )
}

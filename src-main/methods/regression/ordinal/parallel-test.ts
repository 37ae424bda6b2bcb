import { invertSymmetric } from '@main/numerics/cholesky'
import { quadraticForm, type Vector } from '@main/numerics/matrix'
import { adjustedScore } from './bias-reduction'
import { type Layout, parameterCount } from './layout'
import { expectedInformationOf, type OrdinalModel, scoreOf } from './likelihood'
import { chiSquareTest, reportTests } from '@main/results/tables'
import type { FittedOrdinal, OrdinalContext } from './estimate'
import { tryEstimator } from './estimators'

const mostParameters = 1000

/**
 * The score statistic of a parallel fit, in the model where every slope differs by threshold (Gioia 2019, 2.13 and
 * 2.15). NaN if that model is too large or its information singular.
 */
export function parallelChiSquare(model: OrdinalModel, theta: Vector, isAdjusted: boolean): number {
  const { count, cuts, shared, sharedWidth } = model.layout
  const ownWidth = sharedWidth + 1
  const own = Float64Array.from({ length: count * ownWidth }, (_, at) =>
    at % ownWidth === 0 ? 1 : -shared[at - Math.floor(at / ownWidth) - 1],
  )
  const layout: Layout = { count, cuts, own, ownWidth, shared: new Float64Array(0), sharedWidth: 0 }
  if (parameterCount(layout) > mostParameters) return NaN
  // At equal slopes the larger model has the same chances.
  const cells = model.cellsAt(theta)
  const covariance = invertSymmetric(expectedInformationOf(layout, cells, model.people))
  if (!covariance) return NaN
  const score = isAdjusted
    ? adjustedScore({ ...model, layout }, cells, covariance)
    : scoreOf(layout, cells, model.counts)
  return quadraticForm(covariance, score)
}

export function reportParallelTest(
  { report }: OrdinalContext,
  { estimator: name, cumulative: model, fit, variance }: FittedOrdinal,
): void {
  const { cuts, ownWidth, sharedWidth } = model.layout
  if (cuts < 2 || ownWidth > 1 || sharedWidth === 0 || fit.separation) return
  const tested = name === 'median' ? tryEstimator(model, 'firth') : fit
  const chiSquare = tested ? parallelChiSquare(model, tested.theta, name !== 'ml') : NaN
  if (Number.isNaN(chiSquare)) {
    report.notes.push(
      report.summary('The test of parallel effects is left out: the data cannot support a slope for every threshold.'),
    )
    return
  }
  const label = name === 'ml' ? 'Score test' : "Score test with Firth's adjustment"
  const footnotes = [
    'A small p suggests that some effect differs between thresholds. The test rejects too often when data are sparse.',
    ...(variance === 'sandwich' ? ['It is model-based: it takes the rows as independent.'] : []),
  ]
  reportTests(report, { id: 'parallel', title: 'Test of parallel effects', footnotes }, [
    chiSquareTest('parallel', label, chiSquare, sharedWidth * (cuts - 1)),
  ])
}

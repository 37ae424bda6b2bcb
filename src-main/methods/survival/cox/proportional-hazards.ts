import { InputError } from '@shared/errors'
import type { Action } from '@shared/result'
import { inverseQuadraticForm } from '@main/numerics/cholesky'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { invert } from '@main/numerics/decompositions'
import {
  dot,
  type Matrix,
  multiply,
  plus,
  range,
  submatrix,
  subvector,
  times,
  transpose,
  type Vector,
} from '@main/numerics/matrix'
import { sumByCluster, transformCovariance } from '@main/numerics/sandwich'
import { sum } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'
import { chiSquareTest, reportTests, type Test, testStatistics } from '@main/results/tables'
import { covariateLabel } from '@main/results/term-labels'
import { curvesByStratum, kaplanMeier, stepAt } from '@main/models/kaplan-meier'
import { positionsOf } from '@main/models/fitted/fitted-model'
import { existingInverse } from '@main/models/inference/model'
import { workingCovariance } from '@main/models/inference/solution'
import { scoreResiduals } from '@main/models/cox/residuals'
import type { RiskSets } from '@main/models/cox/risk-sets'
import { scoreByTime, weightedInformations } from '@main/models/cox/sweep'
import type { FittedCox } from './estimate'
import { cautionsOf } from './false-alarms'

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

/** The score for adding x·g(t), in the columns' own units, with its variances. */
interface TrendScore {
  score: Vector
  variance: Matrix
  /** From the score residuals of the clusters or, without any, of the rows (Lin and Wei 1989). */
  robustVariance(): Matrix
  isTestable: (j: number) => boolean
}

function trendScoreOf({ estimate, fit, study, clusters }: FittedCox, transformed: Vector): TrendScore {
  const { maximum } = fit.maximized
  const { p, sets } = maximum.model
  const center = dot(transformed, sets.counts) / sum(sets.counts)
  const g = transformed.map((value) => value - center)
  const [cross, own] = weightedInformations(maximum, [g, g.map((value) => value * value)])
  const projection = multiply(cross, workingCovariance(fit, maximum.information))
  const workingVariance = plus(own, multiply(projection, cross), -1)
  const scores = scoreByTime(maximum.model, maximum.steps, maximum.observed)
  // The score of x itself is 0 at the maximum likelihood estimate, but not at Firth's, where it must be projected out.
  const ofColumns = crossVector(scores, p, new Float64Array(g.length).fill(1))
  const workingScore = plus(crossVector(scores, p, g), times(projection, ofColumns), -1)
  // Each covariate's test is of its own columns, which the working coordinates may have mixed.
  const toOwnUnits = transpose(existingInverse(invert(study.partial.toReported)))
  const [variance, whole] = [workingVariance, own].map((each) => transformCovariance(toOwnUnits, each))
  return {
    score: times(toOwnUnits, workingScore),
    variance,
    robustVariance: () => {
      const byRow = plus(scoreResiduals(maximum, g), multiply(scoreResiduals(maximum), transpose(projection), p), -1)
      const byUnit = clusters ? sumByCluster(byRow, p, clusters.codes, clusters.levels.length) : byRow
      return transformCovariance(toOwnUnits, crossProducts(byUnit, p))
    },
    // A column that varies at one event time only has no trend to test, and a variance of rounding error.
    isTestable: (j) => Number.isFinite(estimate[j]) && variance[j * p + j] > 1e-9 * whole[j * p + j] && g.length > 1,
  }
}

/** One test for each covariate, then that of all together. */
function testsOf(model: FittedCox, { score, isTestable }: TrendScore, variance: Matrix, name: string): Test[] {
  const { design } = model
  const test = (label: string, positions: number[], covariate?: string): Test => {
    const chiSquare =
      positions.length > 0 && positions.every(isTestable)
        ? inverseQuadraticForm(submatrix(variance, positions), subvector(score, positions))
        : NaN
    return chiSquareTest(name, label, chiSquare, positions.length, covariate)
  }
  return [
    ...design.covariates.map((each) =>
      test(covariateLabel(design, each.name), positionsOf(model, each.name), each.name),
    ),
    test('All covariates together', range(design.p)),
  ]
}

/**
 * Grambsch and Therneau's (1994) score test for adding x·g(t), with the exact information. Sampling weights and clusters
 * make it reject correct models, so a robust one then decides. Returns the deciding tests.
 */
export function reportProportionalHazards(report: Report, model: FittedCox, transformed: Vector): Test[] {
  const trend = trendScoreOf(model, transformed)
  const plain = testsOf(model, trend, trend.variance, 'ph')
  const isSampled = model.study.weights?.kind === 'sampling'
  const isRobust = isSampled || (model.variance === 'sandwich' && model.clusters !== undefined)
  const shown = isRobust ? testsOf(model, trend, trend.robustVariance(), 'robustPh') : plain
  for (const test of plain) if (!Number.isNaN(test.chiSquare)) report.addStatistics(testStatistics(test))
  const kind = isRobust
    ? `robust, and allow for the ${isSampled ? 'sampling weights' : ''}${isSampled && model.clusters ? ' and the ' : ''}${model.clusters ? 'clusters' : ''}`
    : 'model-based'
  const footnotes = [
    `A small p-value means that the hazard ratio changes with time. The tests are ${kind}.`,
    ...cautionsOf(model),
  ]
  reportTests(
    report,
    { id: 'proportional-hazards', title: 'Tests of proportional hazards', footnotes, section: 'diagnostics' },
    shown,
  )
  const untested = shown.filter(({ chiSquare }) => Number.isNaN(chiSquare))
  if (untested.length < shown.length)
    report.sentences.push(
      `Proportional hazards were checked by the score test of Grambsch and Therneau${isRobust ? ', with a robust variance' : ''}.`,
    )
  else
    report.notes.push(
      report.summary(
        'Proportional hazards could not be tested: that needs finite estimates, and events at several times.',
      ),
    )
  return shown
}

/** Only the test of all covariates warns: among many single ones, some are small by chance. */
export function warnOfChangingRatios(
  report: Report,
  tests: readonly Test[],
  fixFor: (covariate: string) => Action | undefined,
): void {
  const [overall, singles] = [tests[tests.length - 1], tests.slice(0, -1).filter(({ p }) => !Number.isNaN(p))]
  if (!(overall.p < 0.05) || singles.length === 0) return
  const { label, suffix = '' } = singles.reduce((worst, test) => (test.p < worst.p ? test : worst))
  report.warn(
    'non-proportional-hazards',
    `The test of proportional hazards finds that ${singles.length > 1 ? `hazard ratios change with time, most clearly that of ${label}` : `the hazard ratio of ${label} changes with time`}. ` +
      `Its ratio in the table is then an average over this follow-up. The Schoenfeld plot shows whether the change is large enough to matter; a category that is only adjusted for can be made a stratum.`,
    { isSummary: true, fix: fixFor(suffix) },
  )
}

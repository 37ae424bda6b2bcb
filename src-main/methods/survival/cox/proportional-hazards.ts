import { InputError } from '@shared/errors'
import type { Action } from '@shared/result'
import type { Vector } from '@main/numerics/matrix'
import type { RiskSets } from '@main/models/cox/risk-sets'
import { riskBeforeTimes, trendScoreOf } from '@main/models/cox/trend-test'
import type { Division } from '@main/results/exposure'
import type { Report } from '@main/results/report'
import { reportTests, type Test, testStatistics } from '@main/results/tables'
import { trendTests } from '@main/results/trend-tests'
import type { HazardsTest } from '@main/study/regression'
import type { FittedCox } from './estimate'
import { cautionsOf, isSampled, survivesExcess } from './false-alarms'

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
  return riskBeforeTimes(sets)
}

/**
 * Grambsch and Therneau's (1994) score test for adding x·g(t), with the exact information. Sampling weights and clusters
 * make it reject correct models, so a robust one then decides, and is the one shown.
 */
function testsOf(model: FittedCox, transformed: Vector): { plain: Test[]; shown: Test[]; isRobust: boolean } {
  const trend = trendScoreOf({ ...model, partial: model.study.partial }, transformed)
  const plain = trendTests(model.design, trend, trend.variance, 'ph')
  const isRobust = isSampled(model) || (model.variance === 'sandwich' && model.clusters !== undefined)
  const shown = isRobust ? trendTests(model.design, trend, trend.robustVariance(), 'robustPh') : plain
  return { plain, shown, isRobust }
}

const isSignificant = ({ p }: Test): boolean => p < 0.05

/** Only the test of all covariates warns: among many single ones, some are small by chance. */
export function findsChange(model: FittedCox, tests: readonly Test[]): boolean {
  const overall = tests[tests.length - 1]
  return isSignificant(overall) && survivesExcess(model, overall)
}

export function testHazardsOf(model: FittedCox, covariate: string, transform: TimeTransform): HazardsTest | string {
  if (model.weighting) return 'the test does not serve a survey design'
  if (model.study.caseCohort) return 'the test does not serve a case-cohort sample'
  const { shown, isRobust } = testsOf(model, transformedTimes(model.fit.maximized.maximum.model.sets, transform))
  const test = shown.find(({ suffix }) => suffix === covariate)
  if (!test || Number.isNaN(test.chiSquare)) return 'the test needs a finite estimate, and events at several times'
  return { test, isRobust, isChanging: isSignificant(test) && findsChange(model, shown), cautions: cautionsOf(model) }
}

/** Returns the deciding tests. */
export function reportProportionalHazards(report: Report, model: FittedCox, transformed: Vector): Test[] {
  const { plain, shown, isRobust } = testsOf(model, transformed)
  const isWeighted = isSampled(model)
  for (const test of plain) if (!Number.isNaN(test.chiSquare)) report.addStatistics(testStatistics(test))
  const kind = isRobust
    ? `robust, and allow for the ${isWeighted ? 'sampling weights' : ''}${isWeighted && model.clusters ? ' and the ' : ''}${model.clusters ? 'clusters' : ''}`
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

export function warnOfChangingRatios(
  report: Report,
  tests: readonly Test[],
  fixFor: (covariate: string) => Action | undefined,
  division?: Division,
): void {
  const singles = tests.slice(0, -1).filter(({ p }) => !Number.isNaN(p))
  if (singles.length === 0) return
  // The exposure's ratio is the one that gets published, so it comes before an adjuster's with a smaller p.
  const tested = singles.filter(({ suffix = '' }) => division?.own.has(suffix))
  const ofExposure = tested.filter(isSignificant)
  const candidates = ofExposure.length > 0 ? ofExposure : singles
  const { label, suffix = '' } = candidates.reduce((worst, test) => (test.p < worst.p ? test : worst))
  const finding =
    singles.length > 1 && ofExposure.length === 0
      ? `hazard ratios change with time, most clearly that of ${label}`
      : `the hazard ratio of ${label} changes with time`
  const meaning =
    division?.own.has(suffix) === false
      ? `It is only adjusted for${tested.length > 0 ? ', and the test finds no change for the exposure' : ''}.`
      : 'Its ratio in the table is then an average over this follow-up.'
  report.warn(
    'non-proportional-hazards',
    `The test of proportional hazards finds that ${finding}. ${meaning} ` +
      'The Schoenfeld plot shows whether the change is large enough to matter; a category that is only adjusted for can be made a stratum.',
    { isSummary: true, fix: fixFor(suffix) },
  )
}

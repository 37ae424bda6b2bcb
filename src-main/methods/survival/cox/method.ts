import { type cox, coxEstimators } from '@shared/methods/survival/cox'
import { listed } from '@shared/text'
import type { Vector } from '@main/numerics/matrix'
import { budgets, noticeableWork, workOfRefits, workOfResiduals } from '@main/models/budget'
import { concordanceOf } from '@main/models/cox/concordance'
import { residualSumsOfSquares } from '@main/models/cox/residuals'
import { comparatorsOf } from '@main/results/comparators'
import { isWanted } from '@main/results/extras'
import { estimatesOf } from '@main/results/findings'
import { reportModelTests, reportRefits, reportWaldTests } from '@main/results/likelihood-tests'
import { measures } from '@main/results/measures'
import type { RegressionWords } from '@main/results/regression-words'
import type { Report } from '@main/results/report'
import { quantityTable } from '@main/results/tables'
import { cohortCounts, cohortSize, peopleCounted } from '@main/study/follow-up'
import { hasDelayedEntry } from '@main/study/people'
import { profilesOf } from '@main/study/profiles'
import type { Regression } from '@main/study/regression'
import { reportBaselineHazard, reportPredictedSurvival } from './baseline'
import { caseCohortMethod, caseCohortSize } from './case-cohort'
import { changingEffectAction } from './changing-effect'
import { type CoxContext, estimate, fittedBy, type FittedCox } from './estimate'
import { imputation } from './imputation'
import { periodsAction } from './periods'
import {
  findsChange,
  reportProportionalHazards,
  testHazardsOf,
  transformedTimes,
  warnOfChangingRatios,
} from './proportional-hazards'
import { reportResiduals } from './residual-plots'

/** The risk sums, the expected events and the information each go through the rows. */
const passesOfSweep = 3

/** Ranking the rows by their risk costs about as much as this many multiplications each. */
const workOfRanking = 400

function countCaveats({ cohort: { people, sets }, caseCohort, weights }: FittedCox['study']): string[] {
  if (weights?.kind === 'sampling') return ['The counts are of the sample, and not weighted.']
  if (caseCohort) return ['The counts are of the cases and the subcohort, not of the whole cohort.']
  return people && people.levels.length < sets.n ? ['A person is counted at each level that they spent time in.'] : []
}

function describe({ variables, options }: CoxContext, { frame, estimator, study }: FittedCox): RegressionWords {
  const isPenalized = estimator === 'firth'
  const { cohort, caseCohort } = study
  const features = [
    caseCohort && caseCohortMethod(caseCohort),
    `${options.ties === 'efron' ? "Efron's" : "Breslow's"} method for ties`,
    isPenalized && "Firth's correction",
    cohort.timeAxis.isDate && 'the calendar as the time scale',
    hasDelayedEntry(cohort.sets, cohort.people) && 'delayed entry',
    variables.strata.length > 0 && `strata of ${listed(variables.strata.map((name) => frame.label(name)))}`,
    variables.weights !== undefined &&
      `${frame.label(variables.weights)} as ${study.weights?.kind === 'counts' ? 'the number of people in each row' : 'sampling weights'}`,
    variables.offset !== undefined && `${frame.label(variables.offset)} as an offset`,
  ]
  return {
    measure: measures.hazardRatio,
    estimator: coxEstimators[estimator],
    method: `Cox regression (${features.filter(Boolean).join('; ')})`,
    size: caseCohort ? caseCohortSize(caseCohort) : cohortSize(cohort),
    counts: cohortCounts(cohort),
    caveats: countCaveats(study),
    isPenalized,
    separation: {
      code: 'monotone-likelihood',
      cause: 'The likelihood keeps rising, as when a group has no events',
      consequence: 'Any other terms are shown at their limits; the concordance and the baseline hazard are left out.',
      remedy: caseCohort && 'Merge rare levels, or remove the term.',
    },
  }
}

function reportFit(
  report: Report,
  { study: { partial, ml, cohort }, fit, clusters }: FittedCox,
  checks: boolean,
): void {
  const { maximum } = fit.maximized
  const { sets, weights } = partial.working
  const logLikelihood = fit === ml ? maximum.value : partial.likelihood()(fit.theta).value
  const penalizedLogLikelihood = fit === ml ? undefined : maximum.value
  const aic = 2 * partial.p - 2 * logLikelihood
  const ranking =
    !fit.separation && checks
      ? concordanceOf(sets, maximum.logRisk, { weights, clusters, people: cohort.people })
      : undefined

  report.addStatistics({
    ...(cohort.counts && peopleCounted(cohort)),
    logLikelihood,
    nullLogLikelihood: partial.atZero.value,
    penalizedLogLikelihood,
    aic,
    iterations: fit.iterations,
    ...ranking,
    ...(checks && residualSumsOfSquares(maximum)),
  })
  report.tables.push(
    quantityTable({ id: 'fit', title: 'Model fit', section: 'diagnostics' }, [
      ['Concordance', ranking?.concordance],
      ['Standard error of the concordance', ranking?.concordanceSe],
      ['Clusters', clusters?.levels.length, 'count'],
      ['Log partial likelihood', logLikelihood, 'statistic'],
      ['Log partial likelihood with no covariates', partial.atZero.value, 'statistic'],
      ['Penalised log partial likelihood', penalizedLogLikelihood, 'statistic'],
      ['AIC', aic, 'statistic'],
    ]),
  )
}

/** All of these take the weights as counts. */
function testModel(context: CoxContext, model: FittedCox, words: RegressionWords, transformed: Vector): void {
  const { options, report } = context
  const { frame, study } = model
  const tests = reportProportionalHazards(report, model, transformed)
  const periods = tests.some(({ p }) => p < 0.05) ? periodsAction(context, model) : undefined
  if (findsChange(model, tests))
    warnOfChangingRatios(
      report,
      tests,
      (covariate) => changingEffectAction(context, model, covariate) ?? periods,
      words.division,
    )
  if (periods) report.actions.push(periods)
  const checks = isWanted(report, {
    option: 'checks',
    asked: options.checks,
    isAffordable: workOfRanking * frame.n <= budgets.numbers,
    name: 'The concordance and the sums of squared residuals',
    offer: 'Work out the concordance',
  })
  reportModelTests(report, model, words, study.partial.atZero)
  reportFit(report, model, checks)
}

function addChecks(context: CoxContext, model: FittedCox, words: RegressionWords): void {
  const { variables, options, report, runner } = context
  const { frame, design, fit, study } = model
  if (study.caseCohort) return reportWaldTests(report, model, words)
  const residualWork = workOfResiduals(frame.n, design.p)
  const transformed = transformedTimes(fit.maximized.maximum.model.sets, options.phTransform)
  if (model.weighting) report.addStatistics({ iterations: fit.iterations })
  else testModel(context, model, words, transformed)
  if (!fit.separation && options.times?.length) {
    const { stratumLabels, sets } = study.cohort
    const prefixes = stratumLabels.map((label) => (sets.strata ? `${variables.strata.join(', ')}=${label}/` : ''))
    reportBaselineHazard(report, model, options.times, prefixes)
  }

  const plots = isWanted(report, {
    option: 'plots',
    asked: options.plots,
    isAffordable: options.curvesAt !== undefined || residualWork <= budgets.pictures,
    name: 'Survival curves and residuals',
    offer: 'Draw survival curves and residuals',
  })
  const refits =
    !model.weighting &&
    isWanted(report, {
      option: 'refits',
      asked: options.refits,
      isAffordable: passesOfSweep * workOfRefits(frame.n, design.p) <= budgets.numbers,
      name: 'The likelihood ratio test and the profile curve of each covariate',
      offer: 'Test and profile each covariate',
    })
  if (residualWork > noticeableWork && (plots || refits)) context.showEarly()
  if (plots) {
    if (!fit.separation)
      reportPredictedSurvival(report, model, profilesOf(frame, design, options.curvesAt), words.division)
    reportResiduals(report, model, transformed)
  }
  if (refits) reportRefits(report, runner, model, words)
}

export const regression: Regression<typeof cox, FittedCox> = {
  estimate,
  describe,
  compare: async (context, model) => ({
    comparators: await comparatorsOf(context.report, context.options.compare, coxEstimators, (name) =>
      estimatesOf(name === model.estimator ? model : fittedBy(context, model.study, name), name, context.runner),
    ),
  }),
  addChecks,
  testHazards: ({ options }, model, covariate) => testHazardsOf(model, covariate, options.phTransform),
  baselineRole: 'strata',
  imputation,
}

import { FitError } from '@shared/errors'
import { levelText } from '@shared/format'
import { type cox, coxEstimators } from '@shared/methods/survival/cox'
import { counted, listed } from '@shared/text'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { sum } from '@main/numerics/summaries'
import { measures } from '@main/results/measures'
import { type Estimates, reportEffects } from '@main/results/effects'
import type { Report } from '@main/results/report'
import { quantityTable } from '@main/results/tables'
import { covariateLabel, termLabel } from '@main/results/term-labels'
import type { Context } from '@main/study/context'
import { reportModelTests, reportRefits } from '@main/results/likelihood-tests'
import { estimableTerms } from '@main/study/estimable'
import { cohortCounts, cohortOf, cohortSize, requireEvents } from '@main/study/follow-up'
import { concordanceOf } from '@main/models/cox/concordance'
import { coxData } from '@main/models/cox/data'
import { fitCox } from '@main/models/cox/model'
import { residualSumsOfSquares } from '@main/models/cox/residuals'
import { coxLikelihood } from '@main/models/cox/sweep'
import { profilesOf } from '@main/study/profiles'
import { reportBaselineHazard, reportPredictedSurvival } from './baseline'
import { type Estimation, estimators, type Study, studyOf } from '@main/models/cox/estimators'
import { reportProportionalHazards, transformedTimes } from './proportional-hazards'
import { reportResiduals } from './residual-plots'

type EstimatorName = keyof typeof coxEstimators

/** Below this many clusters, robust standard errors are noticeably too small. */
const fewClusters = 30

function warnOfTrouble(report: Report, study: Study, main: Estimation, design: Design): void {
  const { infinite, clusters, variance } = study
  if (infinite.size > 0) {
    const terms = listed([...infinite.keys()].map((j) => termLabel(design, design.terms[j])))
    const finding = `The likelihood keeps rising, as when a group has no events, so maximum likelihood has no finite hazard ratio for ${terms}.`
    if (main.isFinite)
      report.warn('monotone-likelihood', `${finding} Firth's estimate is finite, but rests on little information.`)
    else
      report.warn(
        'monotone-likelihood',
        `${finding} Any other terms are shown at their limits; the concordance and the baseline hazard are left out. Firth's correction gives finite estimates.`,
        { severity: 'serious', fix: { label: "Use Firth's correction", options: { estimator: 'firth' } } },
      )
  }
  if (variance === 'sandwich' && main.interval === 'profile')
    report.warn(
      'limits-not-robust',
      'Profile limits and their p-values take the rows as independent and any weights as counts. Only the standard errors are robust.',
      {
        fix: { label: 'Use robust Wald limits', options: { interval: 'wald' } },
      },
    )
  if (variance === 'sandwich' && clusters && clusters.levels.length < fewClusters)
    report.warn(
      'few-clusters',
      `With only ${counted(clusters.levels.length, 'cluster')}, robust standard errors tend to be too small.`,
      {
        severity: clusters.levels.length <= design.p ? 'serious' : 'caution',
      },
    )
}

function estimatesOf(name: EstimatorName, { estimates, covariance }: Estimation, design: Design): Estimates {
  return {
    label: coxEstimators[name],
    coefficients: estimates.map((estimate, j) => ({ term: design.terms[j].name, ...estimate })),
    covariance,
  }
}

function describeFit(
  { variables, options }: Context<typeof cox>,
  frame: Frame,
  study: Study,
  main: Estimation,
): string {
  const isFirth = options.estimator === 'firth'
  const clustered = variables.cluster === undefined ? '' : `, clustered by ${frame.label(variables.cluster)}`
  const limits =
    main.interval === 'profile'
      ? `${isFirth ? 'penalised ' : ''}profile likelihood limits and likelihood ratio p-values`
      : `Wald limits and p-values${study.variance === 'sandwich' ? ` from robust standard errors${clustered}` : ''}`
  const features = [
    `${options.ties === 'efron' ? "Efron's" : "Breslow's"} method for ties`,
    isFirth && "Firth's correction",
    variables.entry !== undefined && 'delayed entry',
    variables.strata.length > 0 && `strata of ${listed(variables.strata.map((name) => frame.label(name)))}`,
    variables.weights !== undefined && `${frame.label(variables.weights)} as weights`,
    variables.offset !== undefined && `${frame.label(variables.offset)} as an offset`,
    `${levelText(study.level)} ${limits}${main.isFinite || main.interval === 'profile' ? '' : ' (profile likelihood for infinite estimates)'}`,
  ]
  return `with ${listed(features.filter((feature) => feature !== false))}`
}

function reportFit(
  report: Report,
  { data, ml, clusters }: Study,
  { fit, isFinite }: Estimation,
  checks: boolean,
): void {
  const { maximum } = fit
  const logLikelihood = fit === ml ? maximum.value : coxLikelihood(data)(maximum.estimate).value
  // The penalty is that of the columns in their own units.
  const penalizedLogLikelihood = fit === ml ? undefined : maximum.value + sum(data.scales.map(Math.log))
  const aic = 2 * data.p - 2 * logLikelihood
  const ranking =
    isFinite && checks ? concordanceOf(data.sets, maximum.logRisk, { weights: data.weights, clusters }) : undefined

  report.addStatistics({
    clusters: clusters?.levels.length,
    logLikelihood,
    nullLogLikelihood: data.atZero.value,
    penalizedLogLikelihood,
    aic,
    df: data.p,
    iterations: maximum.iterations,
    ...ranking,
    ...(checks && residualSumsOfSquares(maximum)),
  })
  report.tables.push(
    quantityTable({ id: 'fit', title: 'Model fit', section: 'diagnostics' }, [
      ['Concordance', ranking?.concordance],
      ['Standard error of the concordance', ranking?.concordanceSe],
      ['Clusters', clusters?.levels.length, 'count'],
      ['Log partial likelihood', logLikelihood, 'statistic'],
      ['Log partial likelihood with no covariates', data.atZero.value, 'statistic'],
      ['Penalised log partial likelihood', penalizedLogLikelihood, 'statistic'],
      ['AIC', aic, 'statistic'],
    ]),
  )
}

export function fit(context: Context<typeof cox>): void {
  const { variables, options, report, runner } = context
  const { estimator, level, ties } = options
  const frame = context.frame()
  const cohort = cohortOf(report, frame, variables)
  requireEvents(cohort, variables)
  const full = frame.design(variables.covariates)
  const weights =
    variables.weights === undefined
      ? undefined
      : frame.checkedNumbers(variables.weights, (value) => value > 0, 'above 0')
  const offset = variables.offset === undefined ? undefined : frame.numbers(variables.offset)
  const clusters = variables.cluster === undefined ? undefined : frame.labels(variables.cluster)
  const data = coxData({ sets: cohort.sets, x: full.x, p: full.p, ties, weights, offset })
  if (data.atZero.value === -Infinity)
    throw new FitError('The offset is too large to exponentiate. It must be on the scale of the log hazard.')
  if (data.p === 0)
    throw new FitError(
      `No covariate (${listed(variables.covariates)}) varies among the people at risk when an event occurs, so no hazard ` +
        `ratio can be estimated. A variable that defines the strata can enter only in an interaction.`,
    )
  const design = estimableTerms(report, full, data.columns)

  const variance =
    options.variance ?? (clusters || weights?.some((weight) => !Number.isInteger(weight)) ? 'sandwich' : 'model')
  const study = studyOf(data, fitCox(data), { clusters, level, interval: options.interval, variance, runner })
  const main = estimators[estimator](study)
  warnOfTrouble(report, study, main, design)
  const how = describeFit(context, frame, study, main)
  reportEffects(report, {
    measure: measures.hazardRatio,
    level,
    design,
    main: estimatesOf(estimator, main, design),
    comparators: [...new Set(options.compare)].map((name) => ({
      ...estimatesOf(name, name === estimator ? main : estimators[name](study), design),
      prefix: name,
    })),
    counts: cohortCounts(cohort),
    footnotes: [
      `Cox regression ${how}; ${cohortSize(cohort)}.${design.covariates.length > 1 ? ' Each variable is adjusted for the others.' : ''}`,
    ],
  })
  const covariates = listed(
    design.covariates.map(({ name }) => covariateLabel(design, name)),
    30,
  )
  report.sentences.unshift(
    `We estimated hazard ratios for ${covariates} from ${cohortSize(cohort)}, by Cox regression ${how}.`,
  )

  const transformed = transformedTimes(main.fit.data.sets, options.phTransform)
  const checks = options.checks ?? data.x.length <= 3e6
  if (checks) reportProportionalHazards(report, main, design, transformed)
  else report.actions.push({ label: 'Test proportional hazards, and find the concordance', options: { checks: true } })
  if ('phP' in report.statistics)
    report.sentences.push('Proportional hazards were checked by the score test of Grambsch and Therneau.')
  const fitted = { study, main, design, measure: measures.hazardRatio }
  reportModelTests(report, fitted, data.atZero)
  reportFit(report, study, main, checks)
  if (main.isFinite && options.times?.length) {
    const prefixes = cohort.stratumLabels.map((label) =>
      cohort.sets.strata ? `${variables.strata.join(', ')}=${label}/` : '',
    )
    reportBaselineHazard(report, cohort, main.fit, options.times, prefixes)
  }

  // Each of these is made unasked while it takes no more than a few tenths of a second.
  const plots = options.plots ?? (options.curvesAt !== undefined || frame.n * data.p <= 500_000)
  const refits = options.refits ?? frame.n * data.p * (data.p + 10) ** 2 < 3e7
  Object.assign(report.settled, { interval: main.interval, variance, checks, plots, refits })
  if (data.x.length > 5000 && (plots || refits)) context.showEarly()
  if (plots) {
    const timeLabel = frame.label(variables.time)
    if (main.isFinite)
      reportPredictedSurvival(report, cohort, main.fit, profilesOf(frame, design, options.curvesAt), timeLabel)
    reportResiduals(report, frame, design, main, timeLabel, transformed)
  } else report.actions.push({ label: 'Draw survival curves and residuals', options: { plots: true } })
  if (refits) reportRefits(report, fitted)
  else report.actions.push({ label: 'Test and profile each covariate', options: { refits: true } })
}

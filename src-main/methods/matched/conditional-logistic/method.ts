import { FitError } from '@shared/errors'
import { levelText } from '@shared/format'
import { conditionalEstimators, type conditionalLogistic } from '@shared/methods/matched/conditional-logistic'
import { counted, listed } from '@shared/text'
import type { Design } from '@main/data/design'
import { sum } from '@main/numerics/summaries'
import { measures } from '@main/results/measures'
import { type Estimates, reportEffects } from '@main/results/effects'
import type { Report } from '@main/results/report'
import { quantityTable } from '@main/results/tables'
import { covariateLabel, termLabel } from '@main/results/term-labels'
import type { Context } from '@main/study/context'
import { reportModelTests, reportRefits } from '@main/results/likelihood-tests'
import { type ConditionalData, isConcordant } from '@main/models/conditional/data'
import { fitMaximumLikelihood, heldSupremum } from '@main/models/conditional/model'
import { conditionalLikelihood } from '@main/models/conditional/likelihood'
import { infiniteSigns } from '@main/models/conditional/constraints'
import { matchedModel } from '@main/study/matched-model'
import { type MatchedSets, matchedSets, setShapesTable, sizeOfSet } from '@main/study/matched-sets'
import { type Estimation, type EstimatorName, estimators, type Study } from './estimators'
import { influenceOf, reportInfluence, setDataset } from './influence'
import { reportMantelHaenszel } from './mantel-haenszel'

/** Refits for every covariate are made unasked while they take no more than about a second. */
function isSmall(data: ConditionalData): boolean {
  const cells = data.leading.reduce((total, cases, set) => total + cases * sizeOfSet(data, set), 0)
  return cells * data.p * (data.p + 6) ** 2 < 1e8
}

function warnOfSeparation(
  report: Report,
  { infinite, variance }: Study,
  design: Design,
  estimator: EstimatorName,
): void {
  if (infinite.size === 0) return
  const terms = listed([...infinite.keys()].map((j) => termLabel(design, design.terms[j])))
  const finding = `The data separate cases from controls, so maximum likelihood has no finite odds ratio for ${terms}.`
  if (estimator === 'firth')
    report.warn('separation', `${finding} Firth's estimate is finite, but rests on little information.`)
  else
    report.warn(
      'separation',
      `${finding} Only a finite limit can be reported. Firth's correction gives finite estimates.`,
      {
        severity: 'serious',
        fix: { label: "Use Firth's correction", options: { estimator: 'firth' } },
      },
    )
  if (variance === 'sandwich')
    report.warn(
      'sandwich-unreliable',
      'Robust standard errors are far too small on separated data. Do not report them.',
      {
        severity: 'serious',
        fix: {
          label: 'Use model-based errors and profile limits',
          options: { variance: 'model', interval: 'profile' },
        },
      },
    )
}

function estimatesOf(name: EstimatorName, { estimates, covariance }: Estimation, design: Design): Estimates {
  const coefficients = estimates.map((estimate, j) => ({ term: design.terms[j].name, ...estimate }))
  return { label: conditionalEstimators[name], coefficients, covariance }
}

function describeFit({ variance, level, infinite }: Study, estimator: EstimatorName, { interval }: Estimation): string {
  const how = {
    ml: 'by maximum likelihood',
    firth: "with Firth's bias correction",
    jackknife: 'with the jackknife bias correction',
    greenland: "with Greenland's bias correction",
  }[estimator]
  const isRobust = variance === 'sandwich' && (estimator === 'ml' || estimator === 'firth')
  const limits =
    interval === 'profile'
      ? `${estimator === 'firth' ? 'penalised ' : ''}profile likelihood limits and likelihood ratio p-values`
      : `Wald limits and p-values${isRobust ? ' from robust standard errors' : ''}`
  const exception =
    infinite.size > 0 && estimator === 'ml' && interval === 'wald' ? ' (profile likelihood for infinite estimates)' : ''
  return `${how}, with ${levelText(level)} ${limits}${exception}`
}

function reportFit(report: Report, sets: MatchedSets, study: Study, main: Estimation, design: Design): void {
  const { data, ml } = study
  const likelihood = conditionalLikelihood(data)
  const atZero = (ml.isSeparated ? likelihood : ml.objective)(new Float64Array(data.p))
  const atEstimate = main.beta && main.beta !== ml.maximum.estimate ? likelihood(main.beta) : ml.maximum
  // The penalty is that of the columns in their own units.
  const penalizedLogLikelihood = main.fit === ml ? undefined : main.fit.maximum.value + sum(data.scales.map(Math.log))
  const aic = 2 * data.p - 2 * atEstimate.value
  const concordantSets = data.leading.filter((_, set) => isConcordant(data, set)).length
  const { iterations } = main.fit.maximum
  const [logLikelihood, nullLogLikelihood] = [atEstimate.value, atZero.value]
  report.addStatistics({
    concordantSets,
    logLikelihood,
    nullLogLikelihood,
    penalizedLogLikelihood,
    aic,
    df: data.p,
    iterations,
  })
  reportModelTests(report, { study, main, design, measure: measures.oddsRatio }, atZero)
  report.tables.push(
    setShapesTable(sets, (set) => isConcordant(data, set)),
    quantityTable({ id: 'fit', title: 'Model fit', section: 'diagnostics' }, [
      ['Log likelihood', logLikelihood, 'statistic'],
      ['Log likelihood with no covariates', nullLogLikelihood, 'statistic'],
      ['Penalised log likelihood', penalizedLogLikelihood, 'statistic'],
      ['AIC', aic, 'statistic'],
    ]),
  )
}

function reportSets(
  report: Report,
  sets: MatchedSets,
  { data }: Study,
  { beta, fit }: Estimation,
  design: Design,
): void {
  const information =
    beta === fit.maximum.estimate ? fit.maximum.information : beta && conditionalLikelihood(data)(beta).information
  const influence = beta && information && influenceOf(sets, data, beta, information)
  report.datasets.push(setDataset(sets, data, design, influence))
  if (influence) reportInfluence(report, sets, design, influence)
}

export async function fit(context: Context<typeof conditionalLogistic>): Promise<void> {
  const { variables, options, report, runner } = context
  const { estimator, level } = options
  const sets = matchedSets(report, context.frame(), context.allRows(), variables)
  const { design, data } = matchedModel(report, sets, variables)

  const ml = fitMaximumLikelihood(data)
  const infinite = ml.isSeparated ? infiniteSigns(data) : new Map<number, number>()
  const study: Study = {
    ...options,
    data,
    ml,
    infinite,
    setLabels: sets.labels,
    runner,
    heldSupremum: (held) => heldSupremum(data, held),
  }
  warnOfSeparation(report, study, design, estimator)
  const main = await estimators[estimator](study)
  if ('reason' in main)
    throw new FitError(
      `${conditionalEstimators[estimator]} does not exist: ${main.reason}. Use Firth's correction (estimator "firth").`,
    )
  const comparators = []
  for (const name of new Set(options.compare)) {
    const other = name === estimator ? main : await estimators[name](study)
    if ('reason' in other)
      report.warn('estimator-unavailable', `${conditionalEstimators[name]} is not shown: ${other.reason}.`)
    else comparators.push({ ...estimatesOf(name, other, design), prefix: name })
  }

  const how = describeFit(study, estimator, main)
  const size = `${counted(report.statistics.cases, 'case')} and ${counted(sets.frame.n - report.statistics.cases, 'control')} in ${counted(sets.labels.length, 'matched set')}`
  reportEffects(report, {
    measure: measures.oddsRatio,
    level,
    design,
    main: estimatesOf(estimator, main, design),
    comparators,
    counts: [
      { label: 'Cases', byRow: sets.isCase },
      { label: 'Controls', byRow: sets.isCase.map((isCase) => 1 - isCase) },
    ],
    footnotes: [
      `Conditional logistic regression ${how}; ${size}.${design.covariates.length > 1 ? ' Each variable is adjusted for the others.' : ''}`,
    ],
  })
  const covariates = listed(
    design.covariates.map(({ name }) => covariateLabel(design, name)),
    30,
  )
  report.sentences.unshift(
    `We estimated odds ratios for ${covariates} in ${size}, by conditional logistic regression on the exact likelihood, ${how}.`,
  )
  reportFit(report, sets, study, main, design)
  if (design.p === 1 && !data.offset && design.x.every((value) => value === 0 || value === 1))
    reportMantelHaenszel(report, sets, design.x)

  if (!ml.isSeparated) report.actions.push({ label: "Check this model's fit", method: 'matched-goodness-of-fit' })
  const refits = options.refits ?? isSmall(data)
  const influence = options.influence ?? (data.x.length <= 2e6 && sets.labels.length * data.p ** 3 < 3e9)
  Object.assign(report.settled, { interval: main.interval, refits, influence })
  if (data.x.length > 10_000 && (influence || refits)) context.showEarly()
  if (influence) reportSets(report, sets, study, main, design)
  else report.actions.push({ label: 'Find the influential sets', options: { influence: true } })
  if (refits) reportRefits(report, { study, main, design, measure: measures.oddsRatio })
  else report.actions.push({ label: 'Test and profile each covariate', options: { refits: true } })
}

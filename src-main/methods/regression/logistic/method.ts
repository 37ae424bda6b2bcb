import { allowsProfile, logisticEstimators } from '@shared/methods/regression/logistic'
import { linkNames } from '@shared/methods/regression/common'
import { capitalized, counted, listed } from '@shared/text'
import { plus, range, times } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { measures } from '@main/results/measures'
import { comparatorsOf } from '@main/results/comparators'
import { type Estimates, reportEffects } from '@main/results/effects'
import { quantityTable } from '@main/results/tables'
import { isPushed } from '@main/models/inference/separation'
import {
  adjustmentNote,
  describeLimits,
  describeSeparation,
  forCovariates,
  namedEstimates,
  reportProfileCurves,
  termsOfDesign,
  warnOfMissingLimits,
  warnOfSeparation,
} from '@main/results/findings'
import { reportFittedBounds, reportPlannedBounds } from './bounds'
import { takesLambda } from './estimators'
import { normalDesignAt } from './gaussian-jeffreys'
import type { BinomialModel, BinomialRows } from '@main/models/glm/binomial'
import { lassoPenalty, penaltyScales } from '@main/models/glm/penalties'
import { fitEstimator, type Fitted, type LogisticContext, type Study, studyOf } from './study'
import { reportCrossValidation, reportPath } from './tuning'

/** Profile curves are drawn unasked while they take no more than a moment. */
const isSmall = ({ patterns, p }: BinomialModel): boolean => patterns.count * p * (p + 6) ** 2 < 1e7

function describeFit({ name, tuning, interval }: Fitted, level: number): string {
  const scale = tuning.standardize ? ' on standardised covariates' : ''
  const how = {
    ml: 'by maximum likelihood',
    firth: "with Firth's bias correction",
    jeffreys: `with a Jeffreys-prior penalty of power ${tuning.penaltyPower}`,
    median: 'with median bias reduction',
    'log-f': `with log-F(${tuning.m}, ${tuning.m}) priors on the log odds ratios`,
    'gaussian-jeffreys': `with the Jeffreys prior for normal covariates${scale}`,
    ridge: `with a ridge penalty (λ = ${tuning.lambda})${scale}`,
    lasso: `with a lasso penalty (λ = ${tuning.lambda})${scale}`,
  }[name]
  return name === 'lasso' ? how : `${how}, with ${describeLimits(interval, level, name !== 'ml')}`
}

/** The log likelihood if each row had its own proportion. */
function saturated({ events, trials }: BinomialRows): number {
  const part = (count: number, total: number): number => (count > 0 ? count * Math.log(count / total) : 0)
  return sum(events.map((count, row) => part(count, trials[row]) + part(trials[row] - count, trials[row])))
}

function reportFit(study: Study, { name, model, fit, tuning }: Fitted): void {
  const { rows, ml, context } = study
  const logLikelihood = model.termsAt(fit.theta, fit.separation?.direction).value
  const penalizedLogLikelihood =
    name === 'lasso'
      ? logLikelihood - lassoPenalty(fit.theta, tuning.lambda, penaltyScales(model, tuning.standardize))
      : name === 'ml'
        ? undefined
        : fit.maximized?.maximum.value
  const margins = ml.separation && times(study.model.x, ml.separation.direction)
  const statistics = {
    events: sum(rows.events),
    logLikelihood,
    deviance: 2 * (saturated(rows) - logLikelihood),
    penalizedLogLikelihood,
    separatedRows: margins ? study.model.patterns.of.filter((pattern) => isPushed(margins[pattern])).length : 0,
    aic: name === 'ml' ? 2 * model.p - 2 * logLikelihood : undefined,
    lambda: takesLambda(name) ? tuning.lambda : undefined,
    df: model.p,
    iterations: fit.iterations,
  }
  context.report.addStatistics(statistics)
  context.report.tables.push(
    quantityTable({ id: 'fit', title: 'Model fit', section: 'diagnostics' }, [
      ['Log likelihood', logLikelihood, 'statistic'],
      ['Penalised log likelihood', penalizedLogLikelihood, 'statistic'],
      ['Deviance', statistics.deviance, 'statistic'],
      ['AIC', statistics.aic, 'statistic'],
      ['Penalty (λ)', statistics.lambda],
      ['Rows that are perfectly predicted', statistics.separatedRows || undefined, 'count'],
    ]),
  )
}

/** What the reader of this estimator's table must know. */
function caveatsOf({ design }: Study, { name, tuning }: Fitted): string[] {
  const numbers = [...design.codings.values()].filter(
    (coding) => coding.kind === 'spline' || (coding.kind === 'number' && !coding.isIndicator),
  )
  const isUnitBound = name === 'log-f' || (!tuning.standardize && (takesLambda(name) || name === 'gaussian-jeffreys'))
  return [
    isUnitBound &&
      numbers.length > 0 &&
      `The penalty acts on the effect of one unit of ${listed(numbers.map(({ label }) => label))}, so other units would give another answer.`,
    name === 'lasso' && 'The lasso has no valid confidence limits or p-values. It sets some coefficients to exactly 0.',
    name === 'ridge' && 'Ridge estimates are shrunk on purpose, so their limits may cover a large effect too seldom.',
  ].filter((caveat) => typeof caveat === 'string')
}

/** `rarer` counts the events or the non-events, whichever are fewer. */
function reportFewEvents({ context: { report } }: Study, rarer: number, terms: number): void {
  const firth = { estimator: 'firth' }
  if (rarer < 5 * terms)
    report.warn(
      'few-events',
      `The rarer outcome occurs ${counted(Math.round(rarer), 'time')} for ${counted(terms, 'term')}, fewer than 5 each. Maximum likelihood then overstates effects, and its limits may miss them too often.`,
      { fix: { label: "Use Firth's correction", options: firth } },
    )
  else if (rarer < 10 * terms) report.actions.push({ label: "Events are few: use Firth's correction", options: firth })
}

async function analyze(study: Study): Promise<void> {
  const { context, design, rows, ml } = study
  const { options, report, runner } = context
  const { estimator, level, link } = options
  const terms = termsOfDesign(design)
  const named = (fitted: Fitted): Estimates => namedEstimates(logisticEstimators[fitted.name], terms, fitted)
  const main = await fitEstimator(study, estimator, options.interval)
  const estimates = named(main)
  if (ml.separation)
    warnOfSeparation(report, describeSeparation(ml.separation, terms), estimator === 'ml', main.interval)
  if (main.interval === 'profile') warnOfMissingLimits(report, estimates.coefficients)

  // Maximum likelihood stands beside every other estimator, to show what the penalty did.
  const others = estimator === 'ml' ? options.compare : ['ml' as const, ...options.compare]
  const descriptions: string[] = []
  const comparators = await comparatorsOf(report, others, logisticEstimators, async (name) => {
    const interval = options.compare.includes(name) ? options.interval : 'wald'
    const other = name === estimator ? main : await fitEstimator(study, name, interval)
    descriptions.push(describeFit(other, level))
    return named(other)
  })

  const measure = link === 'logit' ? measures.oddsRatio : measures.coefficient
  const [events, people] = [sum(rows.events), sum(rows.trials)]
  const size = `${counted(Math.round(events), 'event')} in ${counted(Math.round(people), 'observation')}`
  const regression =
    link === 'logit' ? 'logistic regression' : `binomial regression (${linkNames[link].toLowerCase()} link)`
  const how = describeFit(main, level)
  reportEffects(report, {
    measure,
    level,
    design,
    main: estimates,
    comparators,
    counts: [
      { label: 'Events', byRow: rows.events },
      { label: 'Non-events', byRow: plus(rows.trials, rows.events, -1) },
    ],
    footnotes: [`${capitalized(regression)} ${how}; ${size}.${adjustmentNote(design)}`, ...caveatsOf(study, main)],
  })
  report.tables
    .find(({ id }) => id === 'estimators')
    ?.footnotes?.push(`Beside the main fit, the model was fitted ${descriptions.join('; and ')}.`)
  report.sentences.push(
    `We estimated ${measure.name.toLowerCase()}s${forCovariates(design)} from ${size}, using ${regression} ${how}.`,
  )
  reportFit(study, main)
  if (estimator === 'gaussian-jeffreys')
    reportFittedBounds(report, normalDesignAt(main.model, options.standardize, main.fit.theta), options.standardize)
  if (options.path?.length) reportPath(study, main, options.path)
  if (options.crossValidate || main.search) await reportCrossValidation(study, main)

  const shown = range(design.p).slice(Number(options.intercept))
  const refits = allowsProfile(estimator, link) && (options.refits ?? isSmall(main.model))
  Object.assign(report.settled, { interval: main.interval, refits, lambda: report.statistics.lambda })
  const curves = { ...main, ...estimates, terms, shown, measure, level, isPenalized: estimator !== 'ml' }
  if (refits) reportProfileCurves(report, runner, curves)
  else if (allowsProfile(estimator, link))
    report.actions.push({ label: 'Draw profile curves', options: { refits: true } })
  if (estimator === 'ml' && !ml.separation) reportFewEvents(study, Math.min(events, people - events), shown.length)
}

export async function fit(context: LogisticContext): Promise<void> {
  const { variables, options, report } = context
  if (variables.outcome !== undefined) await analyze(studyOf(context, variables.outcome))
  if (options.plan) reportPlannedBounds(report, options.plan)
}

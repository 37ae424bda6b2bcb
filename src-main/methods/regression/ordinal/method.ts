import { levelText } from '@shared/format'
import { linkNames } from '@shared/methods/regression/common'
import { ordinalEstimators } from '@shared/methods/regression/ordinal'
import type { TableRow } from '@shared/result'
import { capitalized, counted } from '@shared/text'
import { type Design, keepTerms } from '@main/data/design'
import { expit } from '@main/numerics/logistic'
import { pickColumns, range } from '@main/numerics/matrix'
import { normalCdf } from '@main/numerics/normal'
import { sum } from '@main/numerics/summaries'
import { measures } from '@main/results/measures'
import { comparatorsOf } from '@main/results/comparators'
import { type Estimates, reportEffects } from '@main/results/effects'
import { chiSquareTest, coefficientTable, quantityTable, reportTests } from '@main/results/tables'
import { fitMaximumLikelihood } from '@main/models/inference/maximum-likelihood'
import {
  adjustmentNote,
  describeLimits,
  describeSeparation,
  forCovariates,
  namedEstimates,
  warnOfMissingLimits,
  warnOfSeparation,
} from '@main/results/findings'
import { tryEstimator } from './estimators'
import { warnOfEmptyLevels } from './outcome'
import { parallelChiSquare } from './parallel-test'
import { chancePlots, mostLevelsDrawn, splitPlots } from './plots'
import { type Fitted, fittedBy, type OrdinalContext, posedFor, type Study, studyOf } from './study'

const cumulativeOddsRatio = { ...measures.oddsRatio, name: 'Cumulative odds ratio' }

/** Gioia (2019), section 2.2.4. For the logit it is an approximation. */
const superiorityOf = {
  logit: (beta: number) => expit(beta / Math.SQRT2),
  probit: (beta: number) => normalCdf(beta / Math.SQRT2),
  cloglog: expit,
}

const named = (fitted: Fitted): Estimates => namedEstimates(ordinalEstimators[fitted.name], fitted.terms.all, fitted)

function parallelPart({ design, rows, context }: Study): Design {
  const covariates = design.covariates.slice(0, context.variables.covariates.length)
  return { ...keepTerms(design, range(rows.firstNonParallel).slice(1)), covariates }
}

function reportSeparation(study: Study, main: Fitted): void {
  const { report, options } = study.context
  const { model, terms } = main.name === 'ml' ? main : posedFor(study, 'ml')
  const { separation } = main.name === 'ml' ? main.fit : fitMaximumLikelihood(model)
  if (separation)
    warnOfSeparation(report, describeSeparation(separation, terms.all), main.name === 'ml', options.interval)
}

function reportSuperiority({ context: { report, options }, design, rows }: Study, { estimates, terms }: Fitted): void {
  const chanceAt = (beta?: number | null): number | null =>
    typeof beta === 'number' ? superiorityOf[options.link](beta) : null
  const tableRows = range(rows.firstNonParallel).flatMap((k): TableRow[] => {
    const isIndicator = pickColumns(design.x, design.p, [k]).every((value) => value === 0 || value === 1)
    if (design.terms[k].parts.length !== 1 || !isIndicator) return []
    const j = terms.thresholds.length + k - 1
    const { name, label } = terms.all[j]
    const [estimate, lower, upper] = [estimates[j].estimate, estimates[j].lower, estimates[j].upper].map(chanceAt)
    report.addStatistics({
      [`superiority/${name}`]: estimate,
      [`superiorityLower/${name}`]: lower,
      [`superiorityUpper/${name}`]: upper,
    })
    return [{ cells: { label, chance: { estimate, lower, upper } } }]
  })
  if (tableRows.length === 0) return
  report.tables.push({
    id: 'superiority',
    isSummary: true,
    title: 'Ordinal superiority',
    columns: [
      { key: 'label', label: 'Comparison', format: 'text' },
      { key: 'chance', label: `Chance of lying higher (${levelText(options.level)} CI)`, format: 'percent' },
    ],
    rows: tableRows,
    footnotes: [
      'The chance that a person at this level lies above a like person at the reference, on the scale that underlies the outcome. 50% is no effect.' +
        (options.link === 'logit' ? ' For the logit link it is approximate.' : ''),
    ],
  })
}

function reportParallelTest({ context: { report } }: Study, { name, model, fit }: Fitted): void {
  const { cuts, ownWidth, sharedWidth } = model.layout
  if (cuts < 2 || ownWidth > 1 || sharedWidth === 0 || fit.separation) return
  const tested = name === 'median' ? tryEstimator(model, 'firth') : fit
  const chiSquare = tested ? parallelChiSquare(model, tested.theta, name !== 'ml') : NaN
  if (Number.isNaN(chiSquare)) {
    report.notes.push('The test of parallel effects is left out: the data cannot support a slope for every threshold.')
    return
  }
  const label = name === 'ml' ? 'Score test' : "Score test with Firth's adjustment"
  const footnotes = [
    'A small p suggests that some effect differs between thresholds. The test rejects too often when data are sparse.',
  ]
  reportTests(report, { id: 'parallel', title: 'Test of parallel effects', footnotes }, [
    chiSquareTest('parallel', label, chiSquare, sharedWidth * (cuts - 1)),
  ])
}

function reportFit({ context: { report, options }, rows }: Study, main: Fitted): void {
  const { name, model, fit, levels, category, terms } = main
  const logLikelihood = model.likelihood(fit.separation?.direction)(fit.theta).value
  const aic = name === 'ml' ? 2 * model.p - 2 * logLikelihood : undefined
  report.addStatistics({ categories: levels.length, logLikelihood, aic, df: model.p, iterations: fit.iterations })
  const counts = levels.map((_, c) => sum(rows.weights.filter((_, row) => category[row] === c)))
  report.tables.push(
    {
      id: 'outcome',
      title: 'The outcome, from low to high',
      columns: [
        { key: 'label', label: 'Level', format: 'text' },
        { key: 'count', label: 'Count', format: 'count' },
        { key: 'share', label: 'Share', format: 'percent' },
      ],
      rows: counts.map((count, c) => ({ cells: { label: levels[c], count, share: count / sum(counts) } })),
    },
    coefficientTable({
      id: 'thresholds',
      title: 'Thresholds',
      coefficients: terms.thresholds.map(({ label }, j) => ({ ...main.estimates[j], term: label, p: null })),
      labelOf: (label) => label,
      level: options.level,
      footnotes: [
        'Wald limits. The link of the chance of a level or below is its threshold minus the linear predictor.',
      ],
    }),
    quantityTable({ id: 'fit', title: 'Model fit', section: 'diagnostics' }, [
      ['Log likelihood', logLikelihood, 'statistic'],
      ['AIC', aic, 'statistic'],
    ]),
  )
}

export async function fit(context: OrdinalContext): Promise<void> {
  const { variables, options, report } = context
  const { estimator, link, level, interval } = options
  const study = studyOf(context)
  const main = fittedBy(study, estimator)
  const { levels, terms } = main
  warnOfEmptyLevels(report, study.outcome.empty, levels)
  reportSeparation(study, main)
  if (interval === 'profile') warnOfMissingLimits(report, named(main).coefficients.slice(terms.thresholds.length))
  const comparators = await comparatorsOf(report, options.compare, ordinalEstimators, (name) =>
    named(name === estimator ? main : fittedBy(study, name)),
  )

  const measure = link === 'logit' ? cumulativeOddsRatio : measures.coefficient
  const isPartial = variables.nonParallel.length > 0
  const kind =
    link === 'logit'
      ? `${isPartial ? 'partial ' : ''}proportional odds regression`
      : `cumulative ${linkNames[link].toLowerCase()} regression${isPartial ? ' with some effects not parallel' : ''}`
  const by = {
    ml: 'by maximum likelihood',
    firth: "with Firth's bias correction",
    median: 'with median bias reduction',
  }[estimator]
  const how = `${kind} ${by}, with ${describeLimits(interval, level)}${interval === 'wald' ? ` from the ${options.information} information` : ''}`
  const size = counted(Math.round(sum(study.rows.weights)), 'observation')
  const outcome = study.frame.label(variables.outcome)
  report.notes.push(
    `${link === 'logit' ? 'An odds ratio above 1' : 'A coefficient above 0'} means higher levels of ${outcome}, which runs from ${levels[0]} to ${levels.at(-1)}.`,
  )
  reportEffects(report, {
    measure,
    level,
    design: parallelPart(study),
    leadingLines: terms.nonParallelLines,
    main: named(main),
    comparators,
    counts: [{ label: 'n', byRow: study.rows.weights }],
    footnotes: [`${capitalized(how)}; ${size}.${adjustmentNote(study.design)}`],
  })
  report.sentences.push(
    `We estimated ${measure.name.toLowerCase()}s${forCovariates(study.design)} from ${size} of ${outcome} in ${levels.length} ordered levels, using ${how}.`,
  )
  reportSuperiority(study, main)
  reportParallelTest(study, main)
  reportFit(study, main)
  if (levels.length <= mostLevelsDrawn)
    report.plots.push(...chancePlots(study, main), ...splitPlots(study, main, measure))
}

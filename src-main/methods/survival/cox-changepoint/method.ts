import { FitError } from '@shared/errors'
import { shortNumber } from '@shared/format'
import { changepointEstimators, obstacleTo } from '@shared/methods/survival/cox-changepoint'
import type { Coefficient } from '@shared/result'
import { listed, quoted } from '@shared/text'
import { dot } from '@main/numerics/matrix'
import { remembered } from '@main/numerics/remembered'
import { standardDeviation } from '@main/numerics/summaries'
import { measures } from '@main/results/measures'
import { plainLine } from '@main/results/effect-lines'
import { reportEffects } from '@main/results/effects'
import { quantityTable } from '@main/results/tables'
import { termLabel } from '@main/results/term-labels'
import { readingsOf } from '@main/models/calibration/readings'
import { exposureNameOf, keepRowsWithReading } from '@main/study/mismeasured'
import { simexPlot } from '@main/results/correction'
import { joined } from '@main/numerics/columns'
import { comparatorsOf } from '@main/results/comparators'
import { estimableTerms } from '@main/study/estimable'
import { cohortOf, cohortSize, requireEvents } from '@main/study/follow-up'
import { concordanceOf } from '@main/models/cox/concordance'
import { coxData } from '@main/models/cox/data'
import { coefficientsOf, reportedTerms, terms } from './coefficients'
import { type ChangepointContext, errorSourceOf } from './error-source'
import { estimate, type EstimatorName, type Study } from './estimators'
import { hazardRatioPlot, thresholdProfilePlot } from './plots'
import { relativeRisks } from './relative-risk'
import { describe, reportErrorModel, reportThresholds } from './report'
import { warnOfMovingSlopes, warnOfTrouble } from './warnings'

export async function fit(context: ChangepointContext): Promise<void> {
  const { variables, options, report } = context
  const { level } = options
  const single = variables.exposure ?? variables.surrogate
  const names = single === undefined ? variables.replicates : [single]
  const frame = keepRowsWithReading(report, context.frame({ keepMissing: ['replicates'] }), names)
  const cohort = cohortOf(report, frame, variables)
  requireEvents(cohort, variables)
  const { sets } = cohort
  const columns = names.map((name) => frame.numbers(name))
  const spread = standardDeviation(readingsOf(columns).means)
  if (!(spread > 0))
    throw new FitError(`The exposure (${listed(names.map(quoted))}) has one value only, so it has no hazard ratio.`)
  const scale = 2 ** Math.round(Math.log2(spread))
  const readings = readingsOf(columns.map((values) => values.map((value) => value / scale)))
  const full = frame.design(variables.covariates)
  const data = coxData({ sets, x: full.x, p: full.p, ties: options.ties })
  const design = estimableTerms(report, full, data.columns)
  const predictors = joined(frame.n, new Float64Array(frame.n).fill(1), data.x)
  const source = variables.exposure === undefined ? errorSourceOf(context, readings, predictors, scale) : undefined
  const clusters = variables.cluster === undefined ? undefined : frame.labels(variables.cluster)
  const study: Study = { context, sets, z: data.x, covariateCount: data.p, clusters, readings, scale, source }

  const estimator = options.estimator ?? (source ? 'rr1' : 'naive')
  const exposure = exposureNameOf(frame, names)
  const covariates = design.terms.map((term, j) => ({
    term: term.name,
    label: termLabel(design, term),
    scale: data.scales[j],
  }))
  const reported = reportedTerms(
    exposure.labelWithUnit,
    exposure.unit / scale,
    options.slopeBelow === 'zero',
    covariates,
  )
  const slopes = reported.slice(0, reported.length - data.p)
  const estimationOf = remembered(async (name: EstimatorName) => {
    const estimation = await estimate(study, name)
    return {
      ...estimation,
      label: changepointEstimators[name],
      estimates: coefficientsOf(estimation, reported, scale, level),
    }
  })
  const main = await estimationOf(estimator)
  const beside: EstimatorName[] = [...options.compare, ...(estimator === 'naive' ? [] : ['naive' as const])]
  const comparators = await comparatorsOf(
    report,
    beside,
    changepointEstimators,
    async (name) => (await estimationOf(name)).estimates,
  )
  const others = await Promise.all(
    comparators.filter(({ prefix }) => prefix !== estimator).map(({ prefix }) => estimationOf(prefix)),
  )
  report.settled.estimator = estimator

  // After a search the Wald p of the change is far too small, so the tables leave it out; programs still get it.
  const displayed = <E extends { coefficients: readonly Coefficient[] }>(estimates: E): E => ({
    ...estimates,
    coefficients: estimates.coefficients.map((each) =>
      main.search && (each.term === terms.change || (each.term === terms.above && options.slopeBelow === 'zero'))
        ? { ...each, p: null }
        : each,
    ),
  })
  const how = describe(study, estimator, main)
  reportEffects(report, {
    measure: measures.hazardRatio,
    level,
    design,
    leadingLines: slopes.map(({ term, label }) => plainLine(term, label)),
    main: displayed({ ...main.estimates, label: main.label }),
    comparators: comparators.map(displayed),
    footnotes: [
      `The exposure's hazard ratios are for an increase of ${exposure.unit === 1 ? 'one unit' : shortNumber(exposure.unit)} on each side of ${shortNumber(main.fit.threshold * scale)}. ` +
        `The change is the one above divided by the one below${main.search ? '; its test is the test of no threshold' : ''}.`,
      `${how}; ${cohortSize(cohort)}.`,
    ],
  })
  report.coefficients.length = 0
  report.addCoefficients(main.estimates.coefficients)
  for (const { coefficients, prefix } of comparators) report.addCoefficients(coefficients, prefix)
  const adjusted =
    covariates.length > 0
      ? `, adjusted for ${listed(
          covariates.map(({ label }) => label),
          30,
        )},`
      : ''
  report.sentences.unshift(
    `We related ${exposure.label} to the hazard${adjusted} from ${cohortSize(cohort)}, by ${how}.`,
  )
  if (main.search)
    report.sentences.push(
      "The presence of a threshold was tested with Davies' bound for the largest likelihood ratio over the range searched.",
    )
  if (estimator !== 'naive')
    report.notes.push(
      `The correction assumes ${estimator === 'simex' ? 'normal errors that say' : 'that the true exposure and the errors are normal, and that the errors say'} nothing about risk` +
        `${estimator === 'mpple' ? '. It also needs censoring that is independent of the exposure' : estimator === 'simex' ? '' : '. It also needs a rare event'}.`,
    )
  else if (variables.exposure === undefined)
    report.notes.push('Nothing is corrected for measurement error, which tends to smooth a threshold away.')

  reportThresholds(report, [main, ...others], scale, level)
  reportErrorModel(report, study)
  const { logRisk } = relativeRisks(main.problem, main.fit.estimate, main.fit.threshold)
  const concordance = main.fit.drift ? undefined : concordanceOf(sets, logRisk).concordance
  report.addStatistics({ logLikelihood: main.fit.value, concordance })
  report.tables.push(
    quantityTable({ id: 'fit', title: 'Model fit', section: 'diagnostics' }, [
      ['Concordance', concordance],
      ['Log partial likelihood', main.fit.value, 'statistic'],
      ['Log partial likelihood with no threshold', main.search?.noThresholdValue, 'statistic'],
    ]),
  )
  const uncorrected = others.find(({ label }) => label === changepointEstimators.naive)
  report.plots.unshift(
    ...(main.fit.drift ? [] : [hazardRatioPlot(main, uncorrected, scale, exposure.label, level)]),
    ...(main.search ? [thresholdProfilePlot(main.search, scale, exposure.label, level)] : []),
  )
  for (const { simex } of [main, ...others])
    if (simex)
      report.plots.push(
        ...reported.map(({ term, label, weights, factor }) =>
          simexPlot(
            term,
            label,
            simex.curve,
            simex.means.map((each) => factor * dot(weights, each)),
          ),
        ),
      )
  const infinite = reported
    .filter((_, j) => !Number.isFinite(main.estimates.coefficients[j].estimate))
    .map(({ label }) => label)
  warnOfTrouble(study, estimator, main, infinite)
  warnOfMovingSlopes(report, main, slopes, main.estimates.coefficients)

  const setting = {
    isThresholdEstimated: Boolean(main.search),
    hasCalibration: Boolean(options.calibration),
    hasPeriods: Boolean(sets.entry ?? clusters),
  }
  const compare = (Object.keys(changepointEstimators) as EstimatorName[]).filter(
    (name) => name !== estimator && !obstacleTo(name, setting),
  )
  if (source && compare.length > others.length)
    report.actions.push({ label: 'Show all estimators side by side', options: { compare } })
}

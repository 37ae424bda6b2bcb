import { FitError, InputError } from '@shared/errors'
import { levelText } from '@shared/format'
import { oddsEstimators } from '@shared/methods/survival/proportional-odds-survival'
import type { Coefficient } from '@shared/result'
import { listed, quoted } from '@shared/text'
import { withoutAliased } from '@main/data/aliasing'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { rowsByLevel } from '@main/data/labels'
import { diagonal, type Matrix } from '@main/numerics/matrix'
import { remembered } from '@main/numerics/remembered'
import { unscaledCovariance, wald } from '@main/models/inference/coefficients'
import { measures } from '@main/results/measures'
import { plainLine } from '@main/results/effect-lines'
import { reportEffects } from '@main/results/effects'
import { reportAliased } from '@main/results/aliased'
import { coefficientTable, quantityTable } from '@main/results/tables'
import { termLabel } from '@main/results/term-labels'
import { calibrate, fitErrorModel } from '@main/models/calibration/error-model'
import { pooledErrorVariance, readingsOf } from '@main/models/calibration/readings'
import { exposureNameOf, keepRowsWithReading } from '@main/study/mismeasured'
import { warnOfCalibrationBias } from '@main/results/bias-warning'
import { joined } from '@main/numerics/columns'
import { comparatorsOf } from '@main/results/comparators'
import { cohortOf, cohortSize } from '@main/study/follow-up'
import { centeredAndScaled } from '@main/models/inference/coordinates'
import { endOfTimesUpTo, type RiskSets } from '@main/models/cox/risk-sets'
import { profilesOf } from '@main/study/profiles'
import {
  calibrationBiases,
  corrected,
  type Estimation,
  type EstimatorName,
  type OddsContext,
  regressionCalibration,
  type Study,
  uncorrected,
} from './estimators'
import { parallelOddsPlots, predictedSurvivalPlots } from './plots'
import { describe, reportError, warnOfDistantRoot } from './report'

const exposureTerm = '(Exposure)'

function studyOf(context: OddsContext, frame: Frame, sets: RiskSets, design: Design, names: readonly string[]): Study {
  const { x: z, means, scales } = centeredAndScaled(design.x, design.p)
  if (names.length === 0) return { context, sets, z, p: design.p, means, scales }
  const columns = names.map((name) => frame.numbers(name))
  const own = centeredAndScaled(readingsOf(columns).means, 1)
  if (own.x.every((value) => value === 0))
    throw new FitError(`The exposure (${listed(names.map(quoted))}) has one value only, so it has no odds ratio.`)
  const [center, scale] = [own.means[0], own.scales[0]]
  const readings = readingsOf(columns.map((values) => values.map((value) => (value - center) / scale)))
  const predictors = joined(frame.n, new Float64Array(frame.n).fill(1), z)
  const { errorVariance } = context.options
  const error = errorVariance === undefined ? pooledErrorVariance(readings) : errorVariance / scale ** 2
  const model = error === undefined ? undefined : fitErrorModel(readings, predictors, error, { unbiased: false })
  return {
    context,
    sets,
    z,
    p: design.p + 1,
    means: Float64Array.of(...means, center),
    scales: Float64Array.of(...scales, scale),
    exposure: { readings, predictors, model },
  }
}

/** `scales` turn the coefficients into the user's units. The log odds follow them, outside the covariance. */
function estimatesOf(
  { context: { options } }: Study,
  fit: Estimation,
  terms: string[],
  scales: Float64Array,
): { coefficients: Coefficient[]; covariance: Matrix } {
  const covariance = unscaledCovariance(fit.covariance, scales)
  const coefficients = Array.from(diagonal(covariance), (variance, j) => {
    const sign = fit.infinite?.get(j)
    if (sign === 0) return { term: terms[j], estimate: null, se: null, lower: null, upper: null, p: null }
    const estimate = sign ? sign * Infinity : fit.estimate[j] / scales[j]
    return { term: terms[j], ...wald(estimate, Math.sqrt(variance), options.level) }
  })
  const logOdds = (fit.infinite ? [] : (options.times ?? [])).map((time, k) => ({
    term: `logOdds@${time}`,
    ...wald(fit.logOdds[endOfTimesUpTo(fit.times, time) - 1], Math.sqrt(fit.logOddsVariances[k]), options.level),
  }))
  return { coefficients: [...coefficients, ...logOdds], covariance }
}

export async function fit(context: OddsContext): Promise<void> {
  const { variables, options, report } = context
  const { level } = options
  const names = variables.surrogate === undefined ? variables.replicates : [variables.surrogate]
  const complete = context.frame({ keepMissing: ['replicates'] })
  const frame = names.length > 0 ? keepRowsWithReading(report, complete, names) : complete
  const cohort = cohortOf(report, frame, variables)
  if (cohort.sets.eventRows.length === 0)
    throw new InputError(
      `There are no events: no row has ${cohort.eventLevel} in ${quoted(variables.event)}. Check the filter, and which value means the event.`,
    )
  const full = frame.design(variables.covariates)
  const design = withoutAliased(full, rowsByLevel(frame.labels([])))
  reportAliased(report, full, design)
  const study = studyOf(context, frame, cohort.sets, design, names)
  if (study.p === 0)
    throw new FitError(`No covariate varies (${listed(variables.covariates)}), so no odds ratio can be estimated.`)

  const exposure = study.exposure && exposureNameOf(frame, names)
  const terms = [...design.terms.map(({ name }) => name), ...(exposure ? [exposureTerm] : [])]
  const labels = [...design.terms.map((term) => termLabel(design, term)), ...(exposure ? [exposure.labelWithUnit] : [])]
  const scales = study.scales.map((scale, j) => (exposure && j === design.p ? scale / exposure.unit : scale))
  const startName = exposure ? 'regression-calibration' : 'naive'
  const estimationOf = remembered((name: EstimatorName): Estimation =>
    name === 'naive'
      ? uncorrected(study)
      : name === 'regression-calibration'
        ? regressionCalibration(study)
        : corrected(study, estimationOf(startName)),
  )
  const estimator = options.estimator ?? (exposure ? 'corrected-score' : 'naive')
  const main = estimationOf(estimator)
  const usual = (['regression-calibration', 'naive'] as const).filter(
    (name) => exposure && estimator !== 'naive' && name !== estimator,
  )
  const beside = options.compare ? [...options.compare, ...usual.filter((name) => name === 'naive')] : usual
  const comparators = await comparatorsOf(report, beside, oddsEstimators, (name) =>
    estimatesOf(study, estimationOf(name), terms, scales),
  )
  Object.assign(report.settled, { estimator, compare: comparators.map(({ prefix }) => prefix) })

  const estimates = estimatesOf(study, main, terms, scales)
  const { how, assumption } = describe(study, estimator)
  const model = `a proportional odds survival model, ${how}, with ${levelText(level)} Wald limits`
  report.notes.push(
    report.summary(
      'An odds ratio above 1 means earlier events: it multiplies the odds of having had the event by any given time.',
    ),
    ...(assumption ? [assumption] : []),
  )
  reportEffects(report, {
    measure: measures.oddsRatio,
    level,
    design,
    leadingLines: exposure && [plainLine(exposureTerm, exposure.labelWithUnit)],
    main: { ...estimates, label: oddsEstimators[estimator] },
    comparators,
    footnotes: [
      `From ${model}; ${cohortSize(cohort)}.${exposure?.unit === 1 ? " The exposure's odds ratio is for an increase of one unit." : ''}`,
    ],
  })
  report.sentences.unshift(
    `We estimated odds ratios for ${listed(labels, 30)} from ${cohortSize(cohort)}, in ${model}.`,
  )
  reportError(study)
  const logOdds = estimates.coefficients.slice(study.p).map((each) => ({ ...each, p: null }))
  if (logOdds.length > 0) {
    const person = estimator === 'corrected-score' && !options.center ? 'every column at 0' : 'every column at its mean'
    const footnotes = [`The log odds of having had the event, with ${person}. They stay level after the last event.`]
    report.tables.push(
      coefficientTable({
        id: 'log-odds',
        title: 'Baseline log odds',
        coefficients: logOdds,
        labelOf: (term) => `By ${term.split('@')[1]}`,
        level,
        footnotes,
      }),
    )
  }
  report.addStatistics({ logLikelihood: main.logLikelihood })
  if (main.logLikelihood !== undefined)
    report.tables.push(
      quantityTable({ id: 'fit', title: 'Model fit', section: 'diagnostics' }, [
        ['Log likelihood', main.logLikelihood, 'statistic'],
      ]),
    )

  if (main.infinite) {
    const infinite = labels.filter((_, j) => !Number.isFinite(estimates.coefficients[j].estimate))
    report.warn(
      'separation',
      `The likelihood keeps rising, as when a group has no events, so there is no finite odds ratio for ${listed(infinite)}. Merge levels, or remove the term.`,
      { isSummary: true, severity: 'serious' },
    )
  }
  if (estimator === 'regression-calibration' && !main.infinite) {
    const fix = { label: 'Use the corrected score', options: { estimator: 'corrected-score' } }
    warnOfCalibrationBias(report, labels, main.covariance, calibrationBiases(study, main), fix)
  }
  if (estimator === 'corrected-score' || comparators.some(({ prefix }) => prefix === 'corrected-score'))
    warnOfDistantRoot(
      study,
      labels,
      estimationOf('corrected-score'),
      estimationOf(startName),
      estimator === 'corrected-score',
    )

  const timeLabel = frame.label(variables.time)
  const shown = study.exposure && exposure && { label: exposure.label, values: bestGuesses(study, study.exposure) }
  if (!main.infinite)
    report.plots.push(
      ...predictedSurvivalPlots(study, main, profilesOf(frame, design, options.curvesAt), timeLabel, shown),
    )
  report.plots.push(...parallelOddsPlots(study, frame, design, timeLabel, shown))
}

/** The calibrated exposure where the error is described, and otherwise the mean reading, in the user's units. */
function bestGuesses(
  { means, scales, p }: Study,
  { readings, predictors, model }: NonNullable<Study['exposure']>,
): Float64Array {
  const values =
    model && model.exposureVariance > 0 ? calibrate(model.parameters, readings, predictors).mean : readings.means
  return values.map((value) => means[p - 1] + scales[p - 1] * value)
}

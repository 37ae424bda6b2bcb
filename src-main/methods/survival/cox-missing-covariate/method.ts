import { levelText } from '@shared/format'
import { type coxMissingCovariate, missingEstimators } from '@shared/methods/survival/cox-missing-covariate'
import { counted, listed } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { type Matrix, pickColumns, times, type Vector } from '@main/numerics/matrix'
import { remembered } from '@main/numerics/remembered'
import { replicateMoments } from '@main/numerics/resampling'
import { sandwich } from '@main/numerics/sandwich'
import { standardDeviation, sum, variance } from '@main/numerics/summaries'
import { measures } from '@main/results/measures'
import { reportEffects } from '@main/results/effects'
import { type Quantity, quantityTable } from '@main/results/tables'
import type { Context } from '@main/study/context'
import { comparatorsOf } from '@main/results/comparators'
import { warnOfCalibrationBias } from '@main/results/bias-warning'
import { cohortSize } from '@main/study/follow-up'
import { inverseInformation } from '@main/models/inference/model'
import { calibrationBiases } from '@main/models/validated-cox/calibration-bias'
import { calibrationEstimate, completeCase, regressionCalibration } from '@main/models/validated-cox/estimators'
import { inOwnUnits, validatedCohortOf } from '@main/study/validated-cohort'
import { byPerson, type ValidatedStudy } from '@main/models/validated-cox/study'
import { fittedRows, workingModelOf } from '@main/models/validated-cox/working-model'
import { warnOfFailedRefits } from '@main/results/failed-refits'
import { calibrate, continuousPredictors } from './calibration'
import { reportCalibrationPlots, reportSelection } from './checks'
import {
  bootstrapTask,
  type EstimatorName,
  maximizeApproximate,
  type Resampling,
  standInOf,
  usesRiskSets,
} from './estimators'
import { rowInfluence } from './influence'
import { approximatePartialLikelihood } from './lin-ying'

type MissingContext = Context<typeof coxMissingCovariate>

const descriptions: Record<EstimatorName, string> = {
  arr: 'the approximate relative risk of Wang, Xie and Prentice',
  'simple-arr': 'the simplified approximate relative risk of Wang, Xie and Prentice',
  'risk-set-calibration': 'regression calibration within each risk set',
  'regression-calibration': 'regression calibration',
  'approximate-partial-likelihood': 'the approximate partial likelihood of Lin and Ying',
  'complete-case': 'only the rows with a measured exposure',
}

async function bootstrapCovariance({ options, report, runner }: MissingContext, input: Resampling): Promise<Matrix> {
  const refits = await runner.map(bootstrapTask, input, options.bootstrap, { label: 'Resampling' })
  const estimates = refits.filter((each) => each !== null)
  warnOfFailedRefits(report, {
    code: 'bootstrap-failed',
    failed: refits.length - estimates.length,
    total: refits.length,
    noun: 'resample',
    fate: 'had no estimate',
    estimator: missingEstimators[input.estimator],
    consequence: 'the standard errors may be too small',
    refusal: 'That is too many to give a standard error.',
  })
  return replicateMoments(estimates).covariance
}

/** The share of each exposure's variance that its predictors explain, in the measured rows. */
function explainedShares(study: ValidatedStudy): number[] {
  const measured = (x: Matrix, a: number): Vector => pickColumns(x, study.p, [a]).filter((_, i) => study.isValidated[i])
  const fitted = fittedRows(study, workingModelOf(study).alpha)
  return study.predictorsOf.map((_, a) => variance(measured(fitted, a)) / variance(measured(study.x, a)))
}

/** The standard deviation of the exposures' part of the log hazard, in the measured rows. */
function spreadOfEffect({ x, isValidated, exposureCount }: ValidatedStudy, beta: Vector): number {
  const ofExposures = beta.map((value, j) => (j < exposureCount ? value : 0))
  return standardDeviation(times(x, ofExposures).filter((_, i) => isValidated[i]))
}

function warnOfPartlyMeasured(
  { report, variables }: MissingContext,
  frame: Frame,
  { isValidated, people }: ValidatedStudy,
): void {
  const columns = variables.exposure.map((name) => frame.numbers(name))
  const count = isValidated.filter((is, row) => !is && columns.some((values) => !Number.isNaN(values[row]))).length
  if (count === 0) return
  report.warn(
    'exposures-partly-measured',
    `${counted(count, 'row has', 'rows have')} only some of the exposures. ${count === 1 ? 'It counts' : 'They count'} as not measured, and those values are not used.` +
      (people && people.levels.length < frame.n
        ? ''
        : ' To use them, run ordinary Cox regression and impute the missing values.'),
    { isSummary: true },
  )
}

export async function fit(context: MissingContext): Promise<void> {
  const { variables, options, report, runner } = context
  const { estimator, level, seed } = options
  const frame = context.frame({ keepMissing: ['exposure'] })
  const whole = validatedCohortOf(report, frame, variables)
  const { study, cohort, design } = whole
  const isOne = study.exposureCount === 1
  warnOfPartlyMeasured(context, frame, study)
  const squared = options.varianceModel === 'quadratic' ? continuousPredictors(study) : undefined
  const minValidation = options.minValidation ?? Math.max(6, 2 * (study.predictorCount + (squared?.length ?? 0)))
  const settings = { squared, minValidation }
  const calibration = remembered(() => calibrate(study, settings))
  const calibrated = remembered(() => calibrationEstimate(study))
  const isResampled = (name: EstimatorName): boolean =>
    name === 'simple-arr' || (options.variance === 'bootstrap' && name === estimator)

  const solve = (name: EstimatorName): { estimate: Vector; covariance?: Matrix; logLikelihood?: number } => {
    if (name === 'complete-case') return completeCase(study)
    if (name === 'regression-calibration') return regressionCalibration(study)
    if (!usesRiskSets(name)) return approximatePartialLikelihood(study, calibrated())
    const standIn = standInOf(name, calibrated)
    const onTime = (fraction: number): void => runner.progress(`Fitting: ${missingEstimators[name]}`, fraction)
    const { estimate, information, value } = maximizeApproximate(calibration(), standIn, calibrated(), {}, onTime)
    const scores = isResampled(name) ? undefined : rowInfluence(calibration(), name === 'arr' ? 'arr' : 0, estimate)
    return {
      estimate,
      logLikelihood: value,
      covariance: scores && sandwich(inverseInformation(information), byPerson(study, scores)),
    }
  }
  const estimatesOf = remembered(
    async (
      name: EstimatorName,
    ): Promise<ReturnType<typeof inOwnUnits> & { estimate: Vector; logLikelihood?: number }> => {
      const { estimate, covariance: own, logLikelihood } = solve(name)
      const covariance =
        own && !isResampled(name)
          ? own
          : await bootstrapCovariance(context, { study, settings, estimator: name, start: estimate, seed })
      return { ...inOwnUnits(whole, { estimate, covariance }, level), estimate, logLikelihood }
    },
  )
  const { logLikelihood, estimate, ...main } = await estimatesOf(estimator)
  const usual = (['risk-set-calibration', 'regression-calibration', 'complete-case'] as const).filter(
    (name) => name !== estimator && (usesRiskSets(estimator) || !usesRiskSets(name)),
  )
  const beside = options.compare ? [...options.compare, ...usual.filter((name) => name === 'complete-case')] : usual
  const comparators = await comparatorsOf(report, beside, missingEstimators, estimatesOf)
  Object.assign(report.settled, { minValidation, compare: comparators.map(({ prefix }) => prefix) })

  const { validated, validatedEvents } = report.statistics
  const exposureLabels = variables.exposure.map((name) => frame.label(name))
  const size = `${cohortSize(cohort)}; ${listed(exposureLabels, 30)} ${isOne ? 'was' : 'were'} measured${isOne ? '' : ' together'} in ${counted(validated, 'row')}, with ${counted(validatedEvents, 'event')}`
  const errors = isResampled(estimator)
    ? `bootstrap standard errors (${counted(options.bootstrap, 'resample')}${study.people ? ' of people' : ''})`
    : `${estimator === 'complete-case' ? 'model-based' : 'sandwich'} standard errors${study.people && estimator !== 'complete-case' ? ', clustered by person' : ''}`
  const how = `Cox regression using ${descriptions[estimator]}, with Breslow's method for ties and ${levelText(level)} Wald limits from ${errors}`
  reportEffects(report, {
    measure: measures.hazardRatio,
    level,
    design,
    main: { ...main, label: missingEstimators[estimator] },
    comparators,
    footnotes: [`${how}. There were ${size}.`],
  })
  report.sentences.unshift(`We estimated hazard ratios for ${listed(study.labels, 30)} by ${how}. There were ${size}.`)
  const surrogateAssumption =
    variables.surrogate.length > 0
      ? `, and that the stand-in measures say nothing about risk once the ${isOne ? 'exposure is' : 'exposures are'} known`
      : ''
  report.notes.push(
    report.summary(
      `The estimate assumes that who was measured did not depend on the outcome, or on the ${isOne ? 'exposure itself' : 'exposures themselves'}${surrogateAssumption}.`,
    ),
  )
  if (
    estimator === 'approximate-partial-likelihood' ||
    comparators.some(({ prefix }) => prefix === 'approximate-partial-likelihood')
  )
    report.warn(
      'needs-random-missingness',
      'The approximate partial likelihood is badly biased unless the exposure is missing completely at random, whatever the covariates.',
      { isSummary: true },
    )

  if (estimator === 'regression-calibration' || estimator === 'risk-set-calibration') {
    const biases = calibrationBiases(study, calibrated()).map((bias, j) => bias / whole.scales[j])
    const fix = { label: 'Use the approximate relative risk', options: { estimator: 'arr' } }
    warnOfCalibrationBias(report, study.labels, main.covariance, biases, fix)
  }

  const perDeviation = spreadOfEffect(study, estimate)
  if (perDeviation > Math.log(6) && estimator !== 'complete-case' && estimator !== 'approximate-partial-likelihood')
    report.warn(
      'strong-effect',
      `The hazard ratio is beyond 6 (or 1/6) for a standard deviation of the ${isOne ? 'exposure' : 'exposures’ combined effect'}, where this approximation understates it.`,
      { isSummary: true },
    )

  const explained = explainedShares(study)
  explained.forEach((share, a) =>
    report.addStatistics({ [`explainedVariance${isOne ? '' : `/${variables.exposure[a]}`}`]: share }),
  )
  const usedTimes = usesRiskSets(estimator) ? calibration().usedTimes : undefined
  const eventsDropped = usedTimes && study.sets.eventRows.length - sum(usedTimes.map((k) => study.sets.counts[k]))
  report.addStatistics({ logLikelihood, eventsDropped, minValidation: usedTimes && minValidation })
  report.tables.push(
    quantityTable({ id: 'measured', title: 'The measured rows' }, [
      [isOne ? 'Rows with the exposure' : 'Rows with all the exposures', validated, 'count'],
      ['Events among them', validatedEvents, 'count'],
      ...explained.map((share, a): Quantity => [
        `Share of ${isOne ? 'its variance' : `the variance of ${exposureLabels[a]}`} that the predictors explain`,
        share,
        'percent',
      ]),
      ['Fewest measured people in a usable risk set', usedTimes && minValidation, 'count'],
      ['Events left out for having fewer', eventsDropped, 'count'],
      ['Approximate log partial likelihood', logLikelihood, 'statistic'],
    ]),
  )
  if (eventsDropped)
    report.warn(
      'events-dropped',
      `${counted(eventsDropped, 'event was', 'events were')} left out, because fewer than ${minValidation} people with a measured exposure were at risk at the time.`,
      {
        isSummary: true,
        severity: eventsDropped > 0.05 * study.sets.eventRows.length ? 'caution' : 'note',
      },
    )
  const { time, entry, event } = variables
  const roleLabels = { time: frame.label(time), entry: entry && frame.label(entry), event: frame.label(event) }
  if (usedTimes) reportCalibrationPlots(report, whole, calibration(), minValidation)
  reportSelection(report, whole, roleLabels, level)
  if (estimator === 'arr' && options.variance === 'sandwich')
    report.actions.push({ label: 'Use bootstrap standard errors', options: { variance: 'bootstrap' } })
}

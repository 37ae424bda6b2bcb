import { levelText } from '@shared/format'
import { robustErrorEstimators } from '@shared/methods/measurement-error/robust-measurement-error'
import { counted, listed } from '@shared/text'
import { interceptName } from '@main/data/design'
import { range, subvector } from '@main/numerics/matrix'
import { remembered } from '@main/numerics/remembered'
import { standardDeviation, sum } from '@main/numerics/summaries'
import { waldCoefficients } from '@main/models/inference/coefficients'
import { measures } from '@main/results/measures'
import { plainLine } from '@main/results/effect-lines'
import { covariateLabel } from '@main/results/term-labels'
import { comparatorsOf } from '@main/results/comparators'
import { type ErrorEstimates, reportCorrection, warnOfSeparation } from '@main/results/correction'
import { fitOrdinary } from '@main/models/glm/ordinary'
import { unlessFailed, warnIfDistant } from '@main/results/roots'
import { withLimits } from '@main/models/glm/separated-columns'
import { calibrationPlots, reliabilityOf, reportCalibration, reportWeights } from './diagnostics'
import { type CalibratedFit, fitCalibrated } from './estimate'
import { type RobustContext, type RobustStudy, robustStudyOf } from './study'

type EstimatorName = keyof typeof robustErrorEstimators
type Answer = Omit<ErrorEstimates, 'label' | 'prefix'>

function ordinaryAnswer(study: RobustStudy, name: 'naive' | 'complete-case', level: number): Answer {
  const { covariates, surrogates, exposures, validated, isCase } = study
  const own = name === 'naive' ? surrogates : exposures
  const rows = name === 'naive' ? range(isCase.length) : validated
  const columns = [...covariates, ...own]
  const { estimate, covariance, separation } = fitOrdinary(
    'logistic',
    columns.map(({ values }) => subvector(values, rows)),
    subvector(isCase, rows),
  )
  return {
    coefficients: withLimits(waldCoefficients([interceptName, ...columns], estimate, covariance, level), separation),
    covariance,
    // A lone surrogate stands in its exposure's row. Several cannot be paired off, and get rows of their own.
    lines: own.map((each) => ({
      ...plainLine(each.name, each.labelWithUnit),
      ...(own.length === 1 && { key: exposures[0].name }),
    })),
  }
}

function calibratedAnswer(
  { covariates, surrogates, exposures }: RobustStudy,
  fit: CalibratedFit,
  level: number,
): Answer {
  const predictors = [interceptName, '(Case)', ...[...covariates, ...surrogates].map(({ name }) => name)]
  const terms = [
    ...fit.system.groups.map(({ isPredicted }) => (isPredicted ? `predicted/${interceptName}` : interceptName)),
    ...covariates,
    ...exposures,
    ...fit.system.calibrations.flatMap(({ name }) => predictors.map((predictor) => `${name}/${predictor}`)),
  ]
  const coefficients = withLimits(waldCoefficients(terms, fit.estimate, fit.covariance, level), fit.separation)
  return { coefficients, covariance: fit.covariance }
}

function describeFit(
  { options }: RobustContext,
  { exposures, surrogates, validated, predicted, measured }: RobustStudy,
): string {
  const { estimator, jointCalibration } = options
  const [truths, readings] = [exposures, surrogates].map((each) => listed(each.map(({ label }) => label)))
  if (estimator === 'naive') return `ordinary logistic regression on ${readings}, with no correction for error`
  if (estimator === 'complete-case')
    return `ordinary logistic regression on ${truths} in the ${counted(validated.length, 'validation row')} alone`
  const regression = `${estimator === 'robust' ? 'leverage-weighted ' : ''}logistic regression`
  if (predicted.length === 0) return `${regression} on ${truths} (Wang and Carroll 1996)`
  return (
    `${regression} with ${estimator === 'robust' ? 'robust ' : ''}regression calibration (Wang and Carroll 1996). ` +
    `In ${measured.length > 0 ? `the ${counted(predicted.length, 'row')} without a measurement` : 'every row'}, ${truths} ` +
    `${exposures.length > 1 ? 'were' : 'was'} predicted from ${readings} by a regression in ${counted(validated.length, 'validation row')}` +
    `${jointCalibration ? ', fitted jointly with the logistic model' : ''}, whose uncertainty the sandwich variance includes`
  )
}

function assumptionOf({ options }: RobustContext, { predicted, measured }: RobustStudy): string {
  if (options.estimator === 'naive') return 'These odds ratios are not corrected for error.'
  if (options.estimator === 'complete-case')
    return 'Only the validation rows are used. That assumes that they were not chosen by exposure, and that their values have no error.'
  if (predicted.length === 0) return 'Every row has the true exposure, so nothing is corrected for error.'
  return (
    'The correction assumes that the error in the surrogates is the same for cases and controls, that the exposure is linear in them, ' +
    `and that the disease is rare and the effect moderate.${measured.length > 0 ? ' The validation rows must be a random sample of the cases and of the controls.' : ''}`
  )
}

export async function fit(context: RobustContext): Promise<void> {
  const { options, variables, report, runner } = context
  const { estimator, level } = options
  const study = robustStudyOf(context)
  const { exposures, surrogates, design, validated, frame } = study
  const calibrated = remembered((isRobust: boolean) => fitCalibrated(study, options, isRobust))
  const answerOf = remembered((name: EstimatorName): Answer => {
    runner.progress(robustErrorEstimators[name], 0)
    return name === 'naive' || name === 'complete-case'
      ? ordinaryAnswer(study, name, level)
      : calibratedAnswer(study, calibrated(name === 'robust'), level)
  })
  const main = answerOf(estimator)
  const usual = (['naive', 'complete-case', 'regression-calibration', 'robust'] as const).filter(
    (name) => name !== estimator && (name !== 'naive' || surrogates.length > 0),
  )
  const comparators = await comparatorsOf(report, [...usual, ...options.compare], robustErrorEstimators, answerOf)
  warnOfSeparation(report, main.coefficients)
  for (const { label, coefficients, prefix } of comparators)
    if (prefix !== estimator) warnOfSeparation(report, coefficients, 'note', `The comparator "${label}" has`)

  const isCorrected = estimator === 'robust' || estimator === 'regression-calibration'
  const robust = unlessFailed(() => calibrated(true))
  const shown = isCorrected ? calibrated(estimator === 'robust') : robust
  const cases = sum(study.isCase)
  const size = `${counted(cases, 'case')} and ${counted(frame.n - cases, 'control')}`
  const how = describeFit(context, study)
  const isPaired = surrogates.length === 1 && estimator !== 'naive'
  reportCorrection(report, {
    measure: measures.oddsRatio,
    level,
    design,
    exposures: exposures.map(({ name, labelWithUnit }, j) => ({
      ...plainLine(name, labelWithUnit),
      reliability: shown ? reliabilityOf(shown, j) : undefined,
    })),
    main: { ...main, label: robustErrorEstimators[estimator], prefix: estimator },
    comparators,
    footnotes: [
      `From ${size}, by ${how}. Wald limits.`,
      ...(isPaired ? [`The uncorrected odds ratio in the first row is that of ${surrogates[0].labelWithUnit}.`] : []),
      ...(shown && study.predicted.length > 0
        ? [
            "Reliability is the share of the exposure's variance, given case status and the covariates, that the surrogates explain." +
              (variables.replicates.length > 0 ? ' Noise in the repeated readings makes it too low.' : ''),
          ]
        : []),
    ],
  })
  report.notes.push(report.summary(assumptionOf(context, study)))
  const adjusted = design.covariates.map(({ name }) => covariateLabel(design, name))
  report.sentences.unshift(
    `We estimated odds ratios with ${levelText(level)} Wald limits in ${size}${adjusted.length > 0 ? `, adjusted for ${listed(adjusted, 30)},` : ''} by ${how}.`,
  )
  report.addStatistics({ validated: validated.length, cases })
  if (isCorrected && shown) reportCalibration(context, study, shown, main.coefficients)
  if (robust) reportWeights(context, study, robust)
  if (shown) report.plots.push(...calibrationPlots(study, shown, options.hampel[0]))

  const naive = comparators.find(({ prefix }) => prefix === 'naive')
  if (isCorrected && isPaired && naive) {
    const perSd = ({ coefficients }: Answer, name: string, sd: number): number =>
      Math.abs(coefficients.find(({ term }) => term === name)?.estimate ?? NaN) * sd
    const [exposure, surrogate] = [exposures[0], surrogates[0]]
    const shift =
      perSd(main, exposure.name, standardDeviation(subvector(exposure.values, validated))) -
      perSd(naive, surrogate.name, standardDeviation(surrogate.values))
    warnIfDistant(report, [{ label: exposure.label, shift }])
  }
}

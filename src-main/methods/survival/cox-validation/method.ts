import { levelText, shortNumber } from '@shared/format'
import { type coxValidation, validationEstimators } from '@shared/methods/survival/cox-validation'
import { counted, listed } from '@shared/text'
import { codedValue, type Coding } from '@main/data/coding'
import { codingIn } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { diagonal, type Matrix, range } from '@main/numerics/matrix'
import { remembered } from '@main/numerics/remembered'
import { covariance, extent, mean, variance } from '@main/numerics/summaries'
import { measures } from '@main/results/measures'
import { reportEffects } from '@main/results/effects'
import { thinned } from '@main/results/plots'
import type { Report } from '@main/results/report'
import { type Quantity, quantityTable } from '@main/results/tables'
import type { Context } from '@main/study/context'
import { comparatorsOf } from '@main/results/comparators'
import { warnOfCalibrationBias } from '@main/results/bias-warning'
import { cohortSize } from '@main/study/follow-up'
import type { Solution } from '@main/models/cox/finite-fit'
import { sumAtRisk } from '@main/models/cox/sums'
import { byEventTimePlot } from '@main/study/validated-at-risk-plot'
import { calibrationBiases } from '@main/models/validated-cox/calibration-bias'
import { completeCase, coxOn, regressionCalibration } from '@main/models/validated-cox/estimators'
import { inOwnUnits, type ValidatedCohort, validatedCohortOf } from '@main/study/validated-cohort'
import { warnOfSelectionOnOutcome, warnOfSelectionOnPredictors } from '@main/study/validated-selection'
import { validatedRows } from '@main/models/validated-cox/study'
import { filledIn } from '@main/models/validated-cox/working-model'
import { chen, solveModifiedScore } from './estimators'

type EstimatorName = keyof typeof validationEstimators
type Roles = Context<typeof coxValidation>['variables']

const enoughValidatedEvents = 30
const randomSample = 'the validated people are a simple random sample of the cohort'
const noFurtherRisk = 'the mismeasured exposure says nothing about risk once the true value is known'

const descriptions: Record<EstimatorName, { how: string; assumption: string }> = {
  'modified-score': {
    how: 'corrected for measurement error by the modified score of Zucker et al.',
    assumption: `The correction assumes that ${randomSample}, and that ${noFurtherRisk}. The error may have any form.`,
  },
  'regression-calibration': {
    how: 'corrected for measurement error by regression calibration',
    assumption: `The correction assumes that ${randomSample}, that ${noFurtherRisk}, and that the true value is linear in its predictors. It falls short when both the effect and the error are large.`,
  },
  chen: {
    how: "corrected for measurement error by Chen's method",
    assumption: `The correction assumes that ${randomSample}, with enough events among them.`,
  },
  'complete-case': {
    how: 'on the validated rows alone',
    assumption: 'Only the validated rows are used. Who was validated must not depend on the outcome.',
  },
  naive: {
    how: 'not corrected for measurement error',
    assumption: 'Nothing is corrected: the rough value stands in wherever the true one is missing.',
  },
}

/** The surrogates in the places and the units of their exposures, followed by the covariates. */
function roughRows(
  frame: Frame,
  { exposure, surrogate }: Roles,
  { study, design, means, scales }: ValidatedCohort,
): Matrix {
  const rough = study.x.slice()
  surrogate.forEach((name, e) => {
    const coding: Coding = codingIn(design, exposure[e])
    frame
      .numbers(name)
      .forEach((value, i) => (rough[i * study.p + e] = (codedValue(coding, 0, value) - means[e]) / scales[e]))
  })
  return rough
}

/** Plots each true exposure against its surrogate, and returns the lines that say how well they agree. */
function reportAgreement(report: Report, frame: Frame, roles: Roles, rows: Int32Array): Quantity[] {
  return roles.exposure.flatMap((name, e): Quantity[] => {
    const [exact, rough] = [name, roles.surrogate[e]].map((column) => {
      const values = frame.numbers(column)
      return Float64Array.from(rows, (row) => values[row])
    })
    const correlation = covariance(exact, rough) / Math.sqrt(variance(exact) * variance(rough))
    const slope = covariance(exact, rough) / variance(rough) || 0
    const [label, roughLabel] = [frame.label(name), frame.label(roles.surrogate[e])]
    report.addStatistics({ [roles.exposure.length > 1 ? `reliability/${name}` : 'reliability']: correlation ** 2 })
    const copies = new Map<string, { x: number; y: number; size: number }>()
    for (const k of thinned(rows.length)) {
      const key = `${rough[k]} ${exact[k]}`
      copies.set(key, { x: rough[k], y: exact[k], size: (copies.get(key)?.size ?? 0) + 1 })
    }
    const points = [...copies.values()]
    const sizes = points.some(({ size }) => size > 1) ? points.map(({ size }) => size) : undefined
    report.plots.push({
      kind: 'xy',
      id: `agreement/${name}`,
      title: `True against rough values: ${label}`,
      caption: `The validated rows, with the least-squares line on the mismeasured exposure alone${Number.isNaN(correlation) ? '' : `; the correlation is ${shortNumber(correlation, 2)}`}.`,
      section: 'diagnostics',
      group: { title: 'True against rough values', label },
      x: { label: roughLabel },
      y: { label },
      series: [
        { kind: 'points', x: points.map(({ x }) => x), y: points.map(({ y }) => y), size: sizes, color: 'muted' },
        {
          kind: 'curve',
          x: extent(rough),
          y: extent(rough).map((value) => mean(exact) + slope * (value - mean(rough))),
          color: 0,
        },
      ],
    })
    return [
      [`Correlation of ${label} with ${roughLabel}`, correlation],
      [`Reliability of ${roughLabel} (squared correlation)`, correlation ** 2],
    ]
  })
}

function warnOfInstability(report: Report, labels: string[], corrected: Solution, calibrated: Solution): void {
  const [own, reference] = [corrected, calibrated].map((each) => diagonal(each.covariance).map(Math.sqrt))
  const fix = { label: 'Use regression calibration', options: { estimator: 'regression-calibration' } }
  const unstable = labels.filter((_, j) => own[j] > 3 * reference[j])
  if (unstable.length > 0)
    report.warn(
      'unstable-correction',
      `The modified score is unstable: its standard error for ${listed(unstable)} is over 3 times that of regression calibration.`,
      { isSummary: true, fix },
    )
  const distant = labels.filter(
    (_, j) =>
      Math.abs(corrected.estimate[j] - calibrated.estimate[j]) >
      4 * Math.max(reference[j], Math.min(own[j], 3 * reference[j])),
  )
  if (distant.length > 0)
    report.warn(
      'distant-root',
      `The root of the modified score for ${listed(distant)} is over 4 standard errors from the regression calibration estimate. It may be a false root.`,
      { isSummary: true, fix },
    )
}

export async function fit(context: Context<typeof coxValidation>): Promise<void> {
  const { variables, options, report } = context
  const { estimator, level } = options
  const frame = context.frame({ keepMissing: ['exposure'] })
  const whole = validatedCohortOf(report, frame, variables)
  const { study, cohort, design } = whole
  const rough = roughRows(frame, variables, whole)
  const { exposureCount, sets } = study
  if (options.calibrationPredictors === 'own-surrogate')
    study.predictorsOf = range(exposureCount).map((e) => [0, 1 + e])
  const solution = remembered((name: EstimatorName): Solution => {
    if (name === 'modified-score') return solveModifiedScore(study, solution('regression-calibration').estimate)
    if (name === 'regression-calibration') return regressionCalibration(study)
    if (name === 'naive') return coxOn(study, filledIn(study, rough))
    return name === 'chen' ? chen(study, rough) : completeCase(study)
  })
  const main = { ...inOwnUnits(whole, solution(estimator), level), label: validationEstimators[estimator] }
  const everyOther = (Object.keys(validationEstimators) as EstimatorName[]).filter((name) => name !== estimator)
  const beside = options.compare ? [...options.compare, ...everyOther.filter((name) => name === 'naive')] : everyOther
  const comparators = await comparatorsOf(report, beside, validationEstimators, (name) =>
    inOwnUnits(whole, solution(name), level),
  )
  report.settled.compare = comparators.map(({ prefix }) => prefix)

  const { validated, validatedEvents } = report.statistics
  const size = `${cohortSize(cohort)}, of which ${counted(validated, 'row')} with ${counted(validatedEvents, 'event')} were validated`
  const { how, assumption } = descriptions[estimator]
  report.notes.push(report.summary(assumption))
  reportEffects(report, {
    measure: measures.hazardRatio,
    level,
    design,
    main,
    comparators,
    footnotes: [`Cox regression ${how}, with Wald limits; ${size}.`],
  })
  const errors = estimator === 'naive' || estimator === 'complete-case' ? 'model-based' : 'sandwich'
  report.sentences.unshift(
    `We estimated hazard ratios for ${listed(study.labels, 30)} by Cox regression ${how}, with Breslow's method for ties and ` +
      `${levelText(level)} Wald limits from ${errors} standard errors. There were ${size}.`,
  )

  const validatedAtRisk = sumAtRisk(sets, study.isValidated)
  const eventsUncorrected = sets.counts.reduce((total, count, k) => total + (validatedAtRisk[k] === 0 ? count : 0), 0)
  report.addStatistics({ eventsUncorrected })
  report.tables.push(
    quantityTable({ id: 'validation', title: 'The validation sample' }, [
      ['Validated rows', validated, 'count'],
      ['Events among them', validatedEvents, 'count'],
      ['Events with no validated person at risk', eventsUncorrected, 'count'],
      ...reportAgreement(report, frame, variables, validatedRows(study)),
    ]),
  )
  report.plots.push(
    byEventTimePlot(cohort, validatedAtRisk, {
      id: 'validated-at-risk',
      title: 'Validated people at risk',
      caption: 'The correction at each event time rests on these people, and is noisy where they are few.',
      y: { label: 'Validated people at risk', min: 0 },
    }),
  )

  const shown: EstimatorName[] = [estimator, ...comparators.map(({ prefix }) => prefix)]
  const severityFor = (...names: EstimatorName[]): { severity: 'caution' | 'note' } => ({
    severity: names.includes(estimator) ? 'caution' : 'note',
  })
  const otherMethod = { label: 'Allow for who was validated', method: 'cox-missing-covariate' }
  if (!warnOfSelectionOnOutcome(report, whole) && (estimator === 'modified-score' || estimator === 'chen'))
    warnOfSelectionOnPredictors(report, whole, otherMethod)
  if (eventsUncorrected > 0)
    report.warn(
      'empty-validation-risk-set',
      `${counted(eventsUncorrected, 'event')} came while no validated person was at risk. There the modified score falls back on regression calibration.`,
      severityFor('modified-score'),
    )
  if (validatedEvents < enoughValidatedEvents && shown.some((name) => name === 'chen' || name === 'complete-case'))
    report.warn(
      'few-validated-events',
      `With ${counted(validatedEvents, 'validated event')}, under ${enoughValidatedEvents}, Chen's estimate and that of the validated rows alone are unreliable.`,
      severityFor('chen', 'complete-case'),
    )
  if (estimator === 'regression-calibration') {
    const { estimate, covariance } = solution(estimator)
    const fix = { label: 'Use the modified score', options: { estimator: 'modified-score' } }
    warnOfCalibrationBias(report, study.labels, covariance, calibrationBiases(study, estimate), fix)
  }
  if (shown.includes('modified-score'))
    warnOfInstability(report, study.labels, solution('modified-score'), solution('regression-calibration'))
}

import { FitError } from '@shared/errors'
import { changepointEstimators, obstacleTo } from '@shared/methods/survival/cox-changepoint'
import { scaled, type Vector } from '@main/numerics/matrix'
import { extent } from '@main/numerics/summaries'
import type { Search } from '@main/models/threshold/search'
import type { ShapeFit } from '@main/models/threshold/shape-fit'
import type { LabelledFit } from '@main/results/threshold/ratios'
import type { Subject } from '@main/results/threshold/subject'
import { checkGivenThresholds, plainShapes } from '@main/study/threshold'
import { shapeFitOf } from './coefficients'
import { usableSource } from './error-source'
import { fitAt, noMaximum } from './fit'
import { isAccurateAt } from './mpple'
import { type Problem, thresholdLikelihood } from './relative-risk'
import { type Simex, simex, withoutBias } from './resampling'
import { smoothSearch } from './search'
import { isCommonEvent, type Study } from './study'
import { covarianceOf } from './variance'

export type EstimatorName = keyof typeof changepointEstimators

export interface Answer extends LabelledFit {
  name: EstimatorName
  /** With the exposure that this estimator takes: the readings, or what they lead one to expect. */
  subject: Subject
  simex?: Simex
}

const forms = {
  simex: 'hinge',
  rc1: 'hinge',
  rc2: 'mean-hinge',
  rr1: 'mean-risk',
  rr2: 'mean-risk',
  mpple: 'mpple',
} as const
type Correction = keyof typeof forms

export function canUse({ context: { options }, sets, clusters }: Study, name: EstimatorName): boolean {
  return !obstacleTo(name, {
    isThresholdEstimated: options.threshold === 'estimate',
    hasCalibration: Boolean(options.calibration),
    hasPeriods: Boolean(sets.entry ?? clusters),
  })
}

export function chosenEstimator(study: Study): EstimatorName {
  const { estimator } = study.context.options
  if (estimator !== undefined && estimator !== 'automatic') return estimator
  if (!study.source) return 'naive'
  return estimator === 'automatic' && isCommonEvent(study) && canUse(study, 'mpple') ? 'mpple' : 'rr1'
}

function problemOf({ context, sets, z, covariateScales, readings, source, scale }: Study, name: Correction): Problem {
  const { ties, shape } = context.options
  const asRead = { mean: readings.means, sd: new Float64Array(sets.n) }
  const exposure = name === 'simex' ? asRead : usableSource(source, scale).exposure
  return {
    sets,
    z,
    covariateCount: covariateScales.length,
    exposure,
    form: exposure.sd.every((sd) => sd === 0) ? 'hinge' : forms[name],
    ties: name === 'mpple' ? 'breslow' : ties,
    fixed: shape === 'flat-below' ? [0] : [],
  }
}

/** With no effect below it, a threshold under all the data is a straight line, and is allowed. */
function checkThreshold({ context, subject }: Study, expected: Vector): void {
  const values = Float64Array.of(...extent(subject.values), ...extent(expected))
  checkGivenThresholds(context, { ...subject, values }, context.options.shape === 'flat-below')
}

async function located(study: Study, subject: Subject, problem: Problem): Promise<{ search?: Search; start?: Vector }> {
  const { context, data } = study
  if (context.options.threshold !== 'estimate') return {}
  if (problem.form !== 'hinge') return smoothSearch(study, subject, problem)
  const outcome = { kind: 'survival', sets: problem.sets, ties: problem.ties } as const
  return { search: await plainShapes(context, subject, { ...data, outcome }).search() }
}

async function corrected(study: Study, name: Correction): Promise<Omit<Answer, 'name' | 'label'>> {
  const { context, clusters, scale } = study
  const { threshold, variance } = context.options
  const problem = problemOf(study, name)
  const subject = { ...study.subject, values: scaled(problem.exposure.mean, scale) }
  checkThreshold(study, subject.values)
  const { search, start } = await located(study, subject, problem)
  const fit = fitAt(problem, (search?.places[0].estimate ?? Number(threshold)) / scale, start)
  if (fit.isFlat) throw noMaximum(problem)
  if (problem.form === 'mpple' && fit.isSettled && !isAccurateAt(problem, fit.estimate, fit.threshold))
    throw new FitError(
      'MPPLE cannot be worked out accurately here: the estimated risk changes too steeply within the range of the measurement error. ' +
        'Check the description of the error, move the threshold towards the middle of the exposure, or choose another estimator.',
    )
  const { estimated } = usableSource(study.source, scale)
  if (!fit.isSettled && (name === 'rr2' || name === 'simex'))
    throw new FitError(
      'The estimate that it would correct is infinite. There are too few events on one side of the threshold, or in some group.',
    )
  if (name === 'simex' && estimated) {
    const found = await simex(context, { problem, fit }, study.readings, estimated, clusters)
    const extrapolated = { ...fit, estimate: found.estimate, value: NaN }
    return { ...shapeFitOf(study, problem, extrapolated, found.covariance), subject, simex: found }
  }
  const covariance = covarianceOf(problem, fit, {
    kind: name === 'mpple' ? 'model' : variance,
    clusters,
    estimated,
    isThresholdEstimated: Boolean(search),
  })
  if (name !== 'rr2') return { ...shapeFitOf(study, problem, fit, covariance, search), subject }
  const estimate = await withoutBias(context, problem, fit, clusters)
  const { value } = thresholdLikelihood(problem, fit.threshold)(estimate)
  return { ...shapeFitOf(study, problem, { ...fit, estimate, value }, covariance), subject }
}

function uncorrected(study: Study): Promise<ShapeFit> {
  const { context, subject, clusters, plain } = study
  checkThreshold(study, subject.values)
  return plain.fit(context.options.variance === 'sandwich' ? { clusters } : undefined)
}

export async function answerOf(study: Study, name: EstimatorName): Promise<Answer> {
  const found =
    name === 'naive' ? { ...(await uncorrected(study)), subject: study.subject } : await corrected(study, name)
  return { ...found, name, label: changepointEstimators[name] }
}

import { changepointEstimators, obstacleTo } from '@shared/methods/survival/cox-changepoint'
import { remembered } from '@main/numerics/remembered'
import { comparatorsOf } from '@main/results/comparators'
import { coefficientsOf } from './coefficients'
import { warnOfEdge } from './edge'
import type { ChangepointContext } from './error-source'
import { type Answer, estimate, type EstimatorName } from './estimators'
import { reportPlots } from './plots'
import { reportErrorModel, reportFit, reportHazardRatios, reportThresholds } from './report'
import { type Study, studyOf } from './study'
import { warnOfMovingSlopes, warnOfNonNormalReadings, warnOfTrouble } from './warnings'
import { reportWording } from './wording'

/** The main estimator's answer, and those of the estimators beside it. A correction always has the uncorrected fit. */
async function answersOf(study: Study, estimator: EstimatorName): Promise<{ main: Answer; beside: Answer[] }> {
  const { options, report } = study.context
  const answerOf = remembered(async (name: EstimatorName): Promise<Answer> => {
    const estimation = await estimate(study, name)
    const estimates = coefficientsOf(estimation, study.reported, study.scale, options.level)
    return { ...estimation, name, label: changepointEstimators[name], estimates }
  })
  const main = await answerOf(estimator)
  const wanted: EstimatorName[] = [...options.compare, ...(estimator === 'naive' ? [] : ['naive' as const])]
  const available = await comparatorsOf(
    report,
    wanted,
    changepointEstimators,
    async (name) => (await answerOf(name)).estimates,
  )
  return { main, beside: await Promise.all(available.map(({ prefix }) => answerOf(prefix))) }
}

function offerOtherEstimators({ context, sets, clusters, source }: Study, main: Answer, shown: number): void {
  const setting = {
    isThresholdEstimated: Boolean(main.search),
    hasCalibration: Boolean(context.options.calibration),
    hasPeriods: Boolean(sets.entry ?? clusters),
  }
  const compare = (Object.keys(changepointEstimators) as EstimatorName[]).filter(
    (name) => name !== main.name && !obstacleTo(name, setting),
  )
  if (source && compare.length > shown)
    context.report.actions.push({ label: 'Show all estimators side by side', options: { compare } })
}

export async function fit(context: ChangepointContext): Promise<void> {
  const study = studyOf(context)
  const estimator = context.options.estimator ?? (study.source ? 'rr1' : 'naive')
  context.report.settled.estimator = estimator
  const { main, beside } = await answersOf(study, estimator)
  const others = beside.filter(({ name }) => name !== estimator)

  reportHazardRatios(study, main, beside)
  reportWording(study, main)
  reportThresholds(study, [main, ...others])
  reportErrorModel(study)
  reportFit(study, main)
  reportPlots(study, main, others)

  warnOfEdge(study, main)
  warnOfTrouble(study, main)
  warnOfMovingSlopes(study, main)
  warnOfNonNormalReadings(study, main)
  offerOtherEstimators(study, main, others.length)
}

import { departureFromNormal } from '@main/results/non-normal'
import { type Answer, canUse } from './estimators'
import { eventShare, isCommonEvent, type Study } from './study'

/** The errors dilute the exposure's skewness: readings with a skewness of 1 already gave a false bend in most simulations. */
const normalEnough = { skewness: 0.5, kurtosis: 2 }
/** Above this reliability a correction is too slight for its assumptions to matter. */
const nearlyExact = 0.95

/** Every correction but SIMEX takes the true exposure, and so the readings, to be normal given the covariates. */
export function warnOfNonNormalReadings({ context, source, subject }: Study, { name }: Answer): void {
  const model = source?.estimated?.model
  if (!model || name === 'naive' || name === 'simex' || model.reliability > nearlyExact) return
  const departure = departureFromNormal(model.residuals, normalEnough)
  if (departure)
    context.report.warn(
      'non-normal-errors',
      `Given the covariates, the readings of ${subject.label} are ${departure}. The correction assumes that the exposure and its ` +
        `errors are normal, and can otherwise make a bend or hide one. Transform the readings, as by taking logarithms.`,
      { isSummary: true },
    )
}

export function warnOfCorrection(study: Study, { name }: Answer): void {
  const { report } = study.context
  if (isCommonEvent(study) && ['rc1', 'rc2', 'rr1', 'rr2'].includes(name)) {
    const fix = canUse(study, 'mpple')
      ? { label: 'Use the correction for a common event', options: { estimator: 'mpple' } }
      : undefined
    report.warn(
      'common-event',
      `This correction assumes a rare event, but ${Math.round(100 * eventShare(study))}% of people had it, so the change of slope may be underestimated.` +
        (fix
          ? ''
          : ' The correction for a common event allows neither an entry time nor a cluster, so there is no better one here.'),
      { fix },
    )
  }
  if (name === 'rc1' && study.source?.exposure.sd.some((sd) => sd > 0))
    report.warn(
      'calibration-biased',
      'RC1 takes each person to be on the side of the threshold where their expected exposure lies. That understates the change of slope, even for a rare event, so its limits miss the true value too often.',
      { fix: { label: 'Use the induced risk', options: { estimator: 'rr1' } } },
    )
  if (name === 'simex')
    report.warn(
      'simex-unreliable',
      'SIMEX did poorly in the simulations of Agami, Zucker and Spiegelman. Use it only beside another correction.',
    )
}

export function warnOfClusters({ context: { report, options }, sets, clusters }: Study, { search }: Answer): void {
  if (!clusters || !(search || options.compareShapes)) return
  if (new Set(sets.eventRows.map((i) => clusters.codes[i])).size === sets.eventRows.length) return
  report.warn(
    'search-ignores-clusters',
    'Some clusters have more than one event. The test of the threshold, its interval and any AIC take the events as independent, so they may claim too much. Only robust standard errors allow for the clusters.',
    { isSummary: true },
  )
}

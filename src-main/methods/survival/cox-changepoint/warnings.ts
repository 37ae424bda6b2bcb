import { shortNumber } from '@shared/format'
import { counted, listed, quoted } from '@shared/text'
import { dot } from '@main/numerics/matrix'
import { extent } from '@main/numerics/summaries'
import { departureFromNormal } from '@main/results/non-normal'
import { edgeOf, rangeSearched } from './edge'
import type { Answer } from './estimators'
import { slopesOf, type Study } from './study'

const fewEvents = 10
const commonShare = 0.1

/** The errors dilute the exposure's skewness: readings with a skewness of 1 already gave a false bend in most simulations. */
const normalEnough = { skewness: 0.5, kurtosis: 2 }
/** Above this reliability a correction is too slight for its assumptions to matter. */
const nearlyExact = 0.95

/** Every correction but SIMEX takes the true exposure, and so the readings, to be normal given the covariates. */
export function warnOfNonNormalReadings({ context, source, exposure }: Study, { name }: Answer): void {
  const model = source?.estimated?.model
  if (!model || name === 'naive' || name === 'simex' || model.reliability > nearlyExact) return
  const departure = departureFromNormal(model.residuals, normalEnough)
  if (departure)
    context.report.warn(
      'non-normal-errors',
      `Given the covariates, the readings of ${exposure.label} are ${departure}. The correction assumes that the exposure and its ` +
        `errors are normal, and can otherwise make a bend or hide one. Transform the readings, as by taking logarithms.`,
      { isSummary: true },
    )
}

/** Wald limits allow for an estimated threshold only as far as the slopes follow it in a straight line. */
export function warnOfMovingSlopes(study: Study, { search, estimates: { coefficients } }: Answer): void {
  if (!search) return
  const plausible = search.grid.filter(
    ({ threshold, drift }) => !drift && threshold >= search.lower && threshold <= search.upper,
  )
  const findings = slopesOf(study).flatMap(({ label, weights, factor }, j) => {
    const [least, most] = extent(plausible.map(({ estimate }) => factor * dot(weights, estimate)))
    const { lower, upper } = coefficients[j]
    if (!(least < (lower ?? -Infinity) || most > (upper ?? Infinity))) return []
    return `from ${shortNumber(Math.exp(least), 3)} to ${shortNumber(Math.exp(most), 3)} for ${quoted(label)}`
  })
  if (findings.length > 0)
    study.context.report.warn(
      'slopes-depend-on-threshold',
      `The limits of the hazard ratios are too narrow, because the threshold is loosely located. Over the thresholds within its interval, the estimate runs ${listed(findings)}.`,
    )
}

export function warnOfTrouble(
  { context, sets, clusters, scale, reported }: Study,
  { name, problem, fit, search, covariance, estimates }: Answer,
): void {
  const { report } = context
  const infinite = reported
    .filter((_, j) => !Number.isFinite(estimates.coefficients[j].estimate))
    .map(({ label }) => label)
  if (fit.drift)
    report.warn(
      'monotone-likelihood',
      `The likelihood keeps rising, so there is no finite hazard ratio for ${listed(infinite) || 'some terms'}. There are too few events on one side of the threshold, or in some group.`,
      { severity: 'serious' },
    )
  else if (!covariance)
    report.warn(
      'variance-unavailable',
      'The slopes have no standard errors, because the data on one side of the threshold cannot tell its place from the slope there. Give the threshold, or narrow its range.',
      { severity: 'serious' },
    )
  const withEvent = clusters ? new Set(sets.eventRows.map((i) => clusters.codes[i])).size : sets.eventRows.length
  const share = withEvent / (clusters?.levels.length ?? sets.n)
  if (share > commonShare && ['rc1', 'rc2', 'rr1', 'rr2'].includes(name))
    report.warn(
      'common-event',
      `This correction assumes a rare event, but ${Math.round(100 * share)}% of people had it, so the change of slope may be underestimated.`,
      {
        fix:
          sets.entry || clusters
            ? undefined
            : { label: 'Use the correction for a common event', options: { estimator: 'mpple' } },
      },
    )
  if (name === 'rc1' && problem.exposure.sd.some((sd) => sd > 0))
    report.warn(
      'calibration-biased',
      'RC1 takes each person to be on the side of the threshold where their expected exposure lies. That understates the change of slope, even for a rare event, so its limits miss the true value too often.',
      { fix: { label: 'Use the induced risk', options: { estimator: 'rr1' } } },
    )
  const above = sets.eventRows.filter((i) => problem.exposure.mean[i] > fit.threshold).length
  const fewest = Math.min(above, sets.eventRows.length - above)
  if (fewest < fewEvents)
    report.warn(
      'few-events-beside-threshold',
      `Only ${counted(fewest, 'event lies', 'events lie')} ${fewest === above ? 'above' : 'below'} the threshold, so the slope on that side is poorly estimated.`,
    )
  if (search?.isOpen) {
    const [low, high] = rangeSearched(search).map((value) => shortNumber(value * scale))
    report.warn(
      'threshold-interval-open',
      `The interval for the threshold reaches an end of the range searched (${low} to ${high}), so that limit is not a real one.` +
        (edgeOf(search) ? '' : ' Widen the range, or report it as open.'),
    )
  }
  if (name === 'simex')
    report.warn(
      'simex-unreliable',
      'SIMEX did poorly in the simulations of Agami, Zucker and Spiegelman. Use it only beside another correction.',
    )
}

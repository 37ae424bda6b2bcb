import { formatNumber } from '@shared/format'
import type { Action } from '@shared/result'
import { grouped, listed } from '@shared/text'
import { joined, onesOf } from '@main/numerics/columns'
import { dot } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { centeredAndScaled } from '@main/models/inference/coordinates'
import { selectionP } from '@main/models/sampling/selection'
import type { Report } from '@main/results/report'
import type { ValidatedCohort } from './validated-cohort'

/** The share of honest samples in which each check may warn. */
const falseAlarmRate = 0.01
/** Evidence this strong that the event itself mattered leaves no doubt. */
const beyondDoubt = 1e-4

const assumption = 'The method assumes that who was measured does not depend on the outcome.'

function measuredShares({ study: { sets, isValidated, exposureCount } }: ValidatedCohort): string {
  const [events, measuredEvents] = [sets.eventRows.length, dot(sets.event, isValidated)]
  if (events === sets.n) return ''
  const [ofEvents, ofOthers] = [measuredEvents / events, (sum(isValidated) - measuredEvents) / (sets.n - events)].map(
    (share) => formatNumber(share, 'percent'),
  )
  return `The ${exposureCount === 1 ? 'exposure was' : 'exposures were'} measured in ${ofEvents} of the ${grouped(events)} rows with the event, and in ${ofOthers} of the others. `
}

/**
 * Warns if being measured depends on the event or the follow-up time, given the predictors. Returns whether it did.
 * Where rows are periods, measuring may well grow rarer with time, so only the event is tested.
 */
export function warnOfSelectionOnOutcome(report: Report, whole: ValidatedCohort): boolean {
  const { sets, isValidated, predictors, people } = whole.study
  if (isValidated.every((is) => is === 1)) return false
  const timing = people ? sets.entry : sets.time
  const time = timing ? [centeredAndScaled(timing, 1).x] : []
  const ofEvent = (): number => selectionP(isValidated, joined(sets.n, predictors, ...time), sets.event, people)
  const p = people ? ofEvent() : selectionP(isValidated, predictors, joined(sets.n, ...time, sets.event))
  if (Number.isNaN(p))
    report.warn(
      'selection-unchecked',
      `In some group everyone or no one was measured, so the check of who was measured could not be fitted. ${measuredShares(whole)}${assumption}`,
      { isSummary: true },
    )
  if (!(p < falseAlarmRate)) return Number.isNaN(p)
  const isByEvent = (people ? p : ofEvent()) < beyondDoubt
  const skipped =
    people && people.levels.length < sets.n
      ? ' A common cause is that tests are skipped, or added, at the last visit before the event.'
      : ''
  const related = people ? 'the event' : 'the follow-up time or the event'
  report.warn(
    'selection-on-outcome',
    isByEvent
      ? `${measuredShares(whole)}${assumption} The hazard ratios are therefore biased, whichever estimator is chosen.${skipped} A sample taken by outcome, such as a case-cohort sample, needs Cox regression with sampling weights.`
      : `Being measured is related to ${related}, given the predictors (p < ${falseAlarmRate}). ${measuredShares(whole)}${assumption}${skipped || ' Later recruits being measured more or less often can also cause this, and does no harm.'}`,
    { severity: isByEvent ? 'serious' : 'caution', isSummary: true },
  )
  return true
}

/** For a method that needs a simple random sample. */
export function warnOfSelectionOnPredictors(report: Report, whole: ValidatedCohort, fix?: Action): void {
  const { sets, isValidated, predictors } = whole.study
  if (!(selectionP(isValidated, onesOf(sets.n), predictors) < falseAlarmRate)) return
  report.warn(
    'selection-on-covariates',
    `Who was validated is related to ${listed(whole.predictorLabels, 8, 'or')} (p < ${falseAlarmRate}), but the correction assumes a simple ` +
      `random sample. Cox regression with a partly missing exposure allows for such a choice.`,
    { fix, isSummary: true },
  )
}

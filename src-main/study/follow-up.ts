import { FitError, InputError } from '@shared/errors'
import { counted, listed, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import type { Report } from '@main/results/report'
import { type RiskSets, riskSetsOf, tiedUpTo } from '@main/models/cox/risk-sets'

export interface FollowUpRoles {
  time: string
  event: string
  entry?: string
  strata?: readonly string[]
}

export interface Cohort {
  sets: RiskSets
  /** One empty label where there are no strata. */
  stratumLabels: string[]
  /** The value of the event column that counts as the event. */
  eventLevel: string
}

function checkedTimes(frame: Frame, { time, entry }: FollowUpRoles): Pick<RiskSets, 'time' | 'entry'> {
  const isDate = (name?: string): boolean => name !== undefined && frame.column(name).type === 'date'
  if (isDate(time) !== isDate(entry))
    throw new InputError(
      `Column ${quoted(isDate(time) || entry === undefined ? time : entry)} holds dates, not lengths of follow-up. ` +
        `Derive a column of the last date minus the first, or give dates as both the entry and the follow-up time.`,
    )
  if (entry === undefined) return { time: frame.checkedNumbers(time, (value) => value >= 0, 'at least 0') }
  const ends = frame.numbers(time)
  const isBefore = (value: number, row: number): boolean => tiedUpTo(value) < ends[row]
  return { time: ends, entry: frame.checkedNumbers(entry, isBefore, `below the time in ${quoted(time)}`) }
}

/** Reads and checks the roles that all survival methods share, and records the number of events and what an event is. */
export function cohortOf(report: Report, frame: Frame, roles: FollowUpRoles): Cohort {
  const { values: event, eventLevel, otherLevels } = frame.binary(roles.event, true)
  const strata = roles.strata?.length ? frame.labels(roles.strata) : undefined
  const sets = riskSetsOf({ ...checkedTimes(frame, roles), event, strata: strata?.codes })
  report.addStatistics({ events: sets.eventRows.length })
  const censored = otherLevels.length > 0 ? `; ${listed(otherLevels, 6, 'or')} counts as censored` : ''
  report.notes.push(`The event is ${frame.label(roles.event)} = ${eventLevel}${censored}.`)
  return { sets, stratumLabels: strata?.levels ?? [''], eventLevel }
}

export function requireEvents({ sets, eventLevel }: Cohort, roles: FollowUpRoles): void {
  if (sets.eventRows.length > 0) return
  throw new FitError(
    `No row has the event (${quoted(roles.event)} = ${eventLevel}), so there is nothing to estimate. ` +
      `Check the filter, and which value means the event.`,
  )
}

/** "164 events in 228 rows", with the strata if there are any. */
export function cohortSize({ sets, stratumLabels }: Cohort): string {
  const strata = stratumLabels.length > 1 ? ` and ${counted(stratumLabels.length, 'stratum', 'strata')}` : ''
  return `${counted(sets.eventRows.length, 'event')} in ${counted(sets.n, 'row')}${strata}`
}

/** The `counts` of a table of effects. */
export function cohortCounts({ sets }: Cohort): { label: string; byRow: ArrayLike<number> }[] {
  return [
    { label: 'Rows', byRow: new Uint8Array(sets.n).fill(1) },
    { label: 'Events', byRow: sets.event },
  ]
}

import { counted, listed } from '@shared/text'
import { extent } from '@main/numerics/summaries'
import { warnOfThinStart } from '@main/study/thin-start'
import { type Cohort, timeText } from '@main/study/follow-up'
import { tiedUpTo } from '@main/models/cox/risk-sets'
import { countWithRepeatedEvents } from '@main/study/people'
import { medianOf } from './estimates'
import type { CurveContext, Group } from './groups'

export function warnOfLimits(
  { options: { restrictTo }, variables: { group }, report, allRows }: CurveContext,
  cohort: Cohort,
  groups: Group[],
): void {
  const where = (found: Group[]): string =>
    group === undefined
      ? ''
      : ` for ${allRows().label(group)} = ${listed(
          found.map(({ name }) => name),
          undefined,
          'or',
        )}`
  const high = groups.filter(({ curve }) => !medianOf(curve))
  if (high.length > 0)
    report.warn('median-not-reached', `Survival does not fall to a half${where(high)}, so there is no median.`, {
      isSummary: true,
      severity: 'note',
    })
  const short = groups.filter(
    ({ curve }) => restrictTo !== undefined && restrictTo > tiedUpTo(curve.lastTime) && curve.survival.at(-1) !== 0,
  )
  if (short.length > 0) {
    const horizon = extent(short.map(({ curve }) => curve.lastTime))[0]
    report.warn(
      'horizon-past-follow-up',
      `Follow-up ends before ${timeText(cohort, restrictTo ?? 0, 10)}${where(short)}. The restricted mean assumes no further events, so it is too high.`,
      {
        severity: 'serious',
        fix: { label: `Restrict the mean to ${timeText(cohort, horizon, 6)}`, options: { restrictTo: horizon } },
      },
    )
  }
  warnOfThinStart(report, cohort, groups, 'It pulls down the whole curve after it.')
}

export function warnOfRepeatedEvents({ report }: CurveContext, { people, sets }: Cohort): void {
  const count = people ? countWithRepeatedEvents(people, sets.event) : 0
  if (count === 0) return
  report.warn(
    'repeated-events',
    `${counted(count, 'person has', 'people have')} more than one event, so the curve is not the share of people who are event-free, and its limits are too narrow. Keep each person's follow-up only up to the first event.`,
    { severity: 'serious', isSummary: true },
  )
}

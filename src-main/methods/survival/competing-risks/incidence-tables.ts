import { withoutEmptyColumns } from '@shared/effects'
import { levelText } from '@shared/format'
import type { Cell, Estimate, TableRow } from '@shared/result'
import { remembered } from '@main/numerics/remembered'
import { extent, sum } from '@main/numerics/summaries'
import { tiedUpTo } from '@main/numerics/tied-times'
import { incidenceReader } from '@main/models/competing/incidence'
import { wald } from '@main/models/inference/coefficients'
import { stepAt } from '@main/models/kaplan-meier'
import { countsAtRisk, roundTimes } from '@main/results/survival-curves'
import { timeText, timeWords } from '@main/study/follow-up'
import type { Group, Grouping } from './groups'
import type { CompetingContext } from './kinds'
import type { Study } from './study'

const named = ({ prefix }: Group, statistics: Record<string, number>): Record<string, number> =>
  Object.fromEntries(Object.entries(statistics).map(([name, value]) => [prefix ? `${prefix}/${name}` : name, value]))

export function reportCounts({ report }: CompetingContext, { label, groups }: Grouping): void {
  const rows = groups.map((group): TableRow => {
    const { name, curve, rows: members } = group
    const [events, competingEvents] = [sum(curve.interest.events), sum(curve.competing.events)]
    const counts = { n: members.length, events, competingEvents, censored: members.length - events - competingEvents }
    report.addStatistics(named(group, counts))
    return { cells: { name, ...counts } }
  })
  report.tables.push({
    id: 'groups',
    title: 'How follow-up ended',
    isSummary: true,
    columns: [
      { key: 'name', label, format: 'text' },
      { key: 'n', label: 'People', format: 'count' },
      { key: 'events', label: 'Events of interest', format: 'count' },
      { key: 'competingEvents', label: 'Competing events', format: 'count' },
      { key: 'censored', label: 'Censored', format: 'count' },
    ],
    rows,
  })
}

function cellOf({ estimate, lower, upper }: Estimate, factor: number = 1): Cell {
  const times = (value?: number | null): number | null => (typeof value === 'number' ? factor * value : null)
  return { estimate: times(estimate), lower: times(lower), upper: times(upper) }
}

/** Before the first event the limits are both 0, which would read as certainty. */
const shareCell = (share: Estimate): Cell => (share.estimate === 0 ? 0 : cellOf(share))

/** The groups are independent, so their variances add. */
function differenceOf(own: Estimate, reference: Estimate, level: number): Estimate {
  const se = Math.hypot(own.se ?? 0, reference.se ?? 0)
  const estimate = (own.estimate ?? NaN) - (reference.estimate ?? NaN)
  return se > 0 ? wald(estimate, se, level) : { estimate, se, lower: null, upper: null, p: null }
}

export function reportIncidence(
  { options, report }: CompetingContext,
  study: Study,
  { label, groups }: Grouping,
): void {
  const { followUp, timeAxis, counts, words } = study
  const isChosen = Boolean(options.times?.length)
  const origin = followUp.entry ? extent(followUp.entry)[0] : 0
  const times = isChosen
    ? [...new Set(options.times)].sort((a, b) => a - b)
    : roundTimes(origin, extent(followUp.time)[1], timeAxis).filter((time) => time > origin)
  const read = incidenceReader(options.interval, options.level)
  const valueAt = ({ curve }: Group, kind: 'interest' | 'competing', time: number): Estimate | undefined =>
    time > tiedUpTo(curve.lastTime) ? undefined : read(curve[kind], stepAt(curve, time))
  const reference = groups.find(({ isReference }) => isReference) ?? groups[0]
  const countsOf = remembered(({ rows }: Group) => countsAtRisk(followUp, rows, times))
  const isGrouped = groups[0].prefix !== undefined

  const rowAt = (group: Group, time: number): TableRow[] => {
    const [incidence, base] = [group, reference].map((each) => valueAt(each, 'interest', time))
    const competing = counts.competingEvents > 0 ? valueAt(group, 'competing', time) : undefined
    const difference =
      incidence && base && group !== reference ? differenceOf(incidence, base, options.level) : undefined
    const atRisk = countsOf(group)[times.indexOf(time)]
    if (!incidence && !isChosen) return []
    for (const [name, value] of Object.entries({
      incidence,
      competingIncidence: competing,
      incidenceDifference: difference,
    }))
      if (value) report.addCoefficients([{ term: `${name}@${time}`, ...value }], group.prefix)
    if (incidence) report.addStatistics(named(group, { [`atRisk@${time}`]: atRisk }))
    const cells = {
      label: isGrouped ? group.name : timeText(study, time, 10),
      atRisk,
      incidence: incidence ? shareCell(incidence) : 'Past the end of follow-up',
      difference: difference ? cellOf(difference, 100) : group === reference && groups.length > 1 ? 'Reference' : null,
      p: difference?.p,
      competing: competing && shareCell(competing),
    }
    return [{ cells, indented: isGrouped }]
  }
  const rows = times.flatMap((time): TableRow[] => [
    ...(isGrouped ? [{ cells: { label: `By ${timeWords(study, time)}` }, style: 'heading' } as const] : []),
    ...groups.flatMap((group) => rowAt(group, time)),
  ])
  if (rows.length === 0) return
  const limits = `(${levelText(options.level)} CI)`
  report.tables.push(
    withoutEmptyColumns({
      id: 'incidence',
      title: `Cumulative incidence${options.eventName ? ` of ${words.name}` : ''}`,
      isSummary: true,
      columns: [
        { key: 'label', label: isGrouped ? label : timeAxis.label, format: 'text' },
        { key: 'atRisk', label: 'At risk', format: 'count' },
        { key: 'incidence', label: `Event of interest ${limits}`, format: 'percent' },
        { key: 'difference', label: `Difference, points ${limits}`, format: 'number' },
        { key: 'p', label: 'p', format: 'p' },
        { key: 'competing', label: `Competing events ${limits}`, format: 'percent' },
      ],
      rows,
      footnotes: [
        `CI, confidence interval. The share of people who had the event by each time (Aalen-Johansen), not adjusted. The event of interest is ${words.interest}.`,
      ],
    }),
  )
}

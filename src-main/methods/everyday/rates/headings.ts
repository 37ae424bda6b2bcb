import { shownInterval } from '@shared/effects'
import { levelText } from '@shared/format'
import type { Estimate, Interval, NumberFormat, TableColumn, TableRow } from '@shared/result'
import { grouped } from '@shared/text'
import { measures } from '@main/results/measures'
import { personTimeFormat } from '@main/results/person-time'
import type { Tally } from './cells'
import { rateOf } from './intervals'
import type { Group, Study } from './study'

const fewestRowsShared = 5

/** "per 1,000 person-years". */
export const perText = ({ per, unit }: Study): string =>
  per === 1 ? `per person-${unit.slice(0, -1)}` : `per ${grouped(per)} person-${unit}`

export const withLimits = ({ level }: Study, name: string): string => `${name} (${levelText(level)} CI)`

export const shownRatio = (value: Estimate = { estimate: null }): Interval => shownInterval(value, measures.rateRatio)

export const shownRate = (value: Estimate = { estimate: null }): Interval => shownInterval(value, measures.coefficient)

export const groupColumn = ({ grouping }: Study): TableColumn => ({
  key: 'label',
  label: grouping?.label ?? 'Group',
  format: 'text',
})

export const groupRow = ({ grouping, everyone }: Study, group: Group, cells: TableRow['cells']): TableRow => ({
  cells: { label: group.label, ...cells },
  style: grouping && group === everyone ? 'total' : undefined,
})

/** A row's style `reference` would hide its rate too, so the word is put in the ratio's own cell. */
export function ratioCell(
  { groups, grouping, everyone }: Study,
  group: Group,
  ratio?: Estimate,
): Interval | string | null {
  if (!grouping || groups.length < 2 || group === everyone) return null
  return group === groups[grouping.reference] ? 'Reference' : shownRatio(ratio)
}

export const timeFormat = ({ everyone }: Study): NumberFormat => personTimeFormat(everyone.time)

export const tallyColumns = (study: Study): TableColumn[] => [
  { key: 'events', label: 'Events', format: 'count' },
  { key: 'time', label: `Person-${study.unit}`, format: timeFormat(study) },
  { key: 'rate', label: withLimits(study, `Rate ${perText(study)}`), format: 'number' },
]

export const tallyCells = ({ per, level }: Study, tally: Tally): TableRow['cells'] => ({
  events: tally.events,
  time: tally.time,
  rate: shownRate(rateOf(tally, per, level)),
})

/** A line that rests on a handful of people may give away one person's follow-up. */
export const areSummaries = ({ hasPeople }: Study, lines: readonly (Tally & { people?: number })[]): boolean =>
  !hasPeople || lines.every(({ rows, people = rows }) => people === 0 || people >= fewestRowsShared)

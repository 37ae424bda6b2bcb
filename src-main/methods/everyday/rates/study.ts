import { FitError, InputError } from '@shared/errors'
import { findLevel } from '@shared/levels'
import type { SplitOffer } from '@shared/split-offer'
import { counted, listed, quoted } from '@shared/text'
import { bandOrderOf } from '@main/data/band-order'
import { categoryOf } from '@main/data/coding'
import type { Frame } from '@main/data/frame'
import type { Groups } from '@main/data/groups'
import { crossed, labelsOf, rowsByLevel } from '@main/data/labels'
import { inOrderOf, risingLabels } from '@main/data/level-order'
import { daysIn } from '@main/data/steps/follow-up'
import type { Column, Labels } from '@main/data/table'
import { range } from '@main/numerics/matrix'
import { inBandOrder } from '@main/data/bands'
import { warnOfAssumedOrder } from '@main/study/trend-order'
import { addTo, type Cell, cellsOf, emptyTally, type Tally, totalOf } from './cells'
import { declaredUnit, type RatesContext, rowTotalsOf, type TimeUnit } from './person-time'
import type { ByGroup } from './stratified'

/** A column that classifies the cells. Its `codes` go by cell, and not by row. */
export interface Classifier extends Labels {
  name: string
  label: string
  column: Column
}

/** A group, or everyone. */
export interface Group extends Tally {
  label: string
  /** What its terms and statistics begin with, such as `smoker=1/`. */
  prefix: string
  people?: number
}

export interface Stratum {
  label: string
  byGroup: ByGroup
}

/** The cells behind a study that was read from rows. */
export interface Source {
  frame: Frame
  cells: Cell[]
  groupCodes: Int32Array
  age?: Classifier
  match: Classifier[]
  /** Where the rows are people, followed in years or between dates. */
  followUp?: Pick<SplitOffer, 'from' | 'to' | 'event' | 'id'>
}

export interface Study {
  everyone: Group
  /** In the order to show them. Without a column of groups, everyone is the only one. */
  groups: Group[]
  grouping?: { label: string; reference: number }
  /** Without `stratifiedBy`, one stratum holds everyone. */
  strata: Stratum[]
  stratifiedBy?: string
  source?: Source
  /** A row is a person or a piece of one's follow-up. */
  hasPeople: boolean
  per: number
  unit: TimeUnit
  level: number
}

type Counts = Omit<Study, 'per' | 'unit' | 'level'>

const mostGroups = 1000

/** The cells summed by group, within each of `count` classes. A cell of class -1 is in none. */
export function tabulated(
  { cells, groupCodes }: Pick<Source, 'cells' | 'groupCodes'>,
  classOf: (cell: number) => number,
  count: number,
): ByGroup[] {
  const classes = range(count).map(() => new Map<number, Tally>())
  cells.forEach((cell, k) => {
    const byGroup: Map<number, Tally> | undefined = classes[classOf(k)]
    byGroup?.set(groupCodes[k], addTo(byGroup.get(groupCodes[k]) ?? emptyTally(), cell))
  })
  return classes
}

/** Where each person's rows stand together, as after a split, they need no sorting; otherwise undefined. */
function peopleInRuns({ codes: people }: Groups, { codes, levels }: Labels): number[] | undefined {
  const [counts, lastPerson] = [new Int32Array(levels.length), new Int32Array(levels.length).fill(-1)]
  for (let row = 0; row < codes.length; row++) {
    if (people[row] < lastPerson[codes[row]]) return undefined
    counts[codes[row]] += Number(people[row] !== lastPerson[codes[row]])
    lastPerson[codes[row]] = people[row]
  }
  return [...counts]
}

function peopleByLevel(people: Groups, labels: Labels): number[] {
  const inRuns = peopleInRuns(people, labels)
  if (inRuns) return inRuns
  const { rows, starts } = rowsByLevel(labels)
  const lastSeenIn = new Int32Array(people.count).fill(-1)
  return labels.levels.map((_, level) => {
    let count = 0
    for (let at = starts[level]; at < starts[level + 1]; at++) {
      const person = people.codes[rows[at]]
      if (lastSeenIn[person] !== level) count++
      lastSeenIn[person] = level
    }
    return count
  })
}

function referenceOf(column: Column, levels: readonly string[], first: string): number {
  if (levels.length > mostGroups)
    throw new InputError(
      `Column ${quoted(column.name)} has ${counted(levels.length, 'value')}, too many to be groups. Cut it into groups under Data.`,
    )
  return findLevel(levels, column.reference === undefined ? first : categoryOf(column).levels[0])
}

function fromRows(context: RatesContext): Counts {
  const { group, strata, age, match, event, entry, time = '', id } = context.variables
  const frame = context.frame()
  const { events, times, timeUnit, people } = rowTotalsOf(context, frame)
  const names = [...new Set([group ?? [], strata, age ?? [], match].flat())]
  const columnNamed = (name: string): Column => frame.table.columns.filter((column) => column.name === name)[0]
  const sorted = names.map((name) => labelsOf(columnNamed(name)))
  const byRow = sorted.map((labels, k) => {
    if (names[k] === age || match.includes(names[k])) return inBandOrder(labels)
    const bands = bandOrderOf(labels.levels)
    return bands?.isComplete ? inOrderOf(labels, bands.levels) : risingLabels(columnNamed(names[k]))
  })
  const cells = cellsOf(events, times, daysIn[timeUnit] / daysIn[context.options.rateUnit], byRow)
  const classifier = (name: string): Classifier => {
    const { codes, levels } = byRow[names.indexOf(name)]
    const byCell = Int32Array.from(cells, ({ firstRow }) => codes[firstRow])
    return { name, label: frame.label(name), column: columnNamed(name), levels, codes: byCell }
  }
  const whole: Labels = { codes: new Int32Array(cells.length), levels: [''] }
  const grouper = group === undefined ? undefined : classifier(group)
  const grouping = grouper && {
    label: grouper.label,
    reference: referenceOf(grouper.column, grouper.levels, sorted[0].levels[0]),
  }
  if (grouper && context.options.trend) warnOfAssumedOrder(context.report, grouper.column, grouper)
  const isInYears = timeUnit === 'years' || frame.column(time).type === 'date'
  const source: Source = {
    frame,
    cells,
    groupCodes: (grouper ?? whole).codes,
    age: age === undefined ? undefined : classifier(age),
    match: match.map(classifier),
    followUp: event !== undefined && isInYears ? { from: entry, to: time, event, id } : undefined,
  }
  const layers = strata.length > 0 ? crossed(strata.map(classifier)) : whole
  const [totals] = tabulated(source, () => 0, 1)
  const hasPeople = event !== undefined
  const groupOf = (tally: Tally, label: string, prefix: string, count?: number): Group => ({
    ...tally,
    label,
    prefix,
    people: count ?? (hasPeople ? tally.rows : undefined),
  })
  const everyone = groupOf(totalOf(cells), 'All', '', people?.count)
  const counts = people && grouper && peopleByLevel(people, byRow[names.indexOf(grouper.name)])
  const groups = grouper?.levels.map((level, code) =>
    groupOf(totals.get(code) ?? emptyTally(), level, `${group}=${level}/`, counts?.[code]),
  )
  return {
    everyone,
    groups: groups ?? [everyone],
    grouping,
    strata: tabulated(source, (cell) => layers.codes[cell], layers.levels.length).map((byGroup, code) => ({
      label: layers.levels[code],
      byGroup,
    })),
    stratifiedBy: strata.length > 0 ? listed(strata.map((name) => frame.label(name))) : undefined,
    source,
    hasPeople,
  }
}

function fromTyped(context: RatesContext, counts: NonNullable<RatesContext['options']['counts']>): Counts {
  const timeFactor = daysIn[declaredUnit(context)] / daysIn[context.options.rateUnit]
  const sides = ['unexposed', 'exposed'] as const
  const strata = [counts].flat().map((typed, k): Stratum => {
    const tallies = sides.map((side): Tally => {
      const events = typed[`${side}Events`]
      if (Number.isInteger(events)) return { events, time: timeFactor * typed[`${side}Time`], rows: 1 }
      const where = Array.isArray(counts) ? ` of stratum ${k + 1}` : ''
      throw new InputError(`The ${side} events${where} (${side}Events) must be a whole number, not ${events}.`)
    })
    return { label: `Stratum ${k + 1}`, byGroup: new Map(tallies.entries()) }
  })
  const groups = sides.map((side, code) => ({
    ...totalOf(strata.flatMap(({ byGroup }) => byGroup.get(code) ?? [])),
    label: code === 0 ? 'Unexposed' : 'Exposed',
    prefix: `group=${side}/`,
  }))
  return {
    everyone: { ...totalOf(groups), label: 'All', prefix: '' },
    groups,
    grouping: { label: 'Group', reference: 0 },
    strata,
    stratifiedBy: Array.isArray(counts) ? 'stratum' : undefined,
    hasPeople: false,
  }
}

function refuseEventsWithoutTime({ strata, groups, grouping, stratifiedBy, source }: Counts): void {
  for (const { label, byGroup } of strata)
    for (const [code, { events, time }] of byGroup) {
      if (events === 0 || time > 0) continue
      const places = [
        ...(grouping ? [`${grouping.label} ${quoted(groups[code].label)}`] : []),
        ...(stratifiedBy ? [`${stratifiedBy} ${quoted(label)}`] : []),
      ]
      throw new InputError(
        `There ${events === 1 ? 'is' : 'are'} ${counted(events, 'event')} but no person-time in ${places.join(', ') || 'these rows'}, so the rate would be infinite. ` +
          (source ? 'Correct the times, or merge it with a neighbouring level.' : 'Correct the counts.'),
      )
    }
}

export function studyOf(context: RatesContext): Study {
  const { counts, per, rateUnit, level } = context.options
  const found = counts ? fromTyped(context, counts) : fromRows(context)
  refuseEventsWithoutTime(found)
  if (found.everyone.time === 0)
    throw new FitError('There is no person-time, so there is no rate. Check the time at risk.')
  return { ...found, per, unit: rateUnit, level }
}

/** Each group, and then everyone, who are listed once if they are the only group. */
export const groupsAndEveryone = ({ groups, grouping, everyone }: Study): Group[] =>
  grouping ? [...groups, everyone] : [everyone]

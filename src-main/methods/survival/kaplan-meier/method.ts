import { FitError, InputError } from '@shared/errors'
import { withoutEmptyColumns } from '@shared/effects'
import { levelText } from '@shared/format'
import type { kaplanMeier } from '@shared/methods/survival/kaplan-meier'
import type { Estimate, Interval, TableRow } from '@shared/result'
import { capitalized, counted, listed, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { rowsByLevel } from '@main/data/labels'
import { pickIntegers } from '@main/data/table'
import { chiSquareP } from '@main/numerics/chi-square'
import { extent, sum } from '@main/numerics/summaries'
import { chiSquareTest, reportTests } from '@main/results/tables'
import { warnOfCompetingEvents } from '@main/study/competing-events'
import type { Context } from '@main/study/context'
import { warnOfThinStart } from '@main/study/thin-start'
import { type Cohort, cohortOf, cohortSize, timeText, timeWords } from '@main/study/follow-up'
import { type FollowUp, riskSetsOf, tiedUpTo } from '@main/models/cox/risk-sets'
import { curvesByStratum } from '@main/models/kaplan-meier'
import { changesWithinPeople, countWithRepeatedEvents, hasDelayedEntry, lastRowsOf, peopleOf } from '@main/study/people'
import { medianOf, restrictedMeanOf, survivalAt, unreachedMedianOf } from './estimates'
import { withBand } from '@main/models/kaplan-meier'
import { weightedCurves } from '@main/models/propensity/curves'
import { logRank } from './log-rank'
import {
  asWeighted,
  reportDifferences,
  reportWeightedTest,
  type Weighted,
  weightedAreaOf,
  weightedTestOf,
} from './weighted'
import {
  asSimonMakuch,
  countAtRisk,
  type GroupCurve,
  roundTimes,
  simonMakuchNote,
  survivalPlots,
} from '@main/results/survival-curves'

type CurveContext = Context<typeof kaplanMeier>
type Group = GroupCurve & { prefix?: string }

const mostGroups = 100

const inPopulation = (weighted?: Weighted): string => (weighted ? `, in ${weighted.population}` : '')
const weightedNote = (weighted?: Weighted): string[] =>
  weighted ? [`Weighted by the propensity score; counts are not. ${weighted.footnote}`] : []

const cellOf = ({ estimate, lower, upper }: Estimate): Interval => ({ estimate, lower, upper })

/** The rows that are still followed after the chosen start, entering no earlier than it. */
function followed(
  { variables, options: { startAt }, report }: CurveContext,
  all: Frame,
): { frame: Frame; cohort: Cohort } {
  const rows = cohortOf(report, all, variables)
  warnOfCompetingEvents(report, all, variables.event, {
    finding: 'one minus survival overstates the risk',
    severity: 'caution',
    mayOffer: variables.id === undefined,
  })
  // The curves pool the strata, so a person's rows may not overlap even in different ones.
  const peopleIn = (frame: Frame, sets: FollowUp): Cohort['people'] =>
    peopleOf(report, frame, variables, { ...sets, strata: undefined })
  const cohort = { ...rows, people: peopleIn(all, rows.sets) }
  if (startAt === undefined) return { frame: all, cohort }
  const { sets } = cohort
  const start = timeText(cohort, startAt, 10)
  const isKept = (_: unknown, row: number): boolean => sets.time[row] > tiedUpTo(startAt)
  const frame = all.keep((row) => isKept(0, row), `Follow-up ended by ${start}`)
  if (frame.n === 0) throw new FitError(`No one is followed past ${start}. Start the curves earlier.`)
  const entry = (sets.entry ?? new Float64Array(all.n)).filter(isKept).map((time) => Math.max(time, startAt))
  const later = riskSetsOf({
    time: sets.time.filter(isKept),
    event: sets.event.filter(isKept),
    strata: sets.strata?.filter(isKept),
    entry,
  })
  report.useRows(frame)
  report.addStatistics({ events: later.eventRows.length })
  report.notes.push(`All results are for people who were still event-free at ${start}.`)
  return { frame, cohort: { ...cohort, sets: later, people: peopleIn(frame, later) } }
}

function reportSummary(
  { options, report }: CurveContext,
  cohort: Cohort,
  groups: Group[],
  groupLabel: string,
  { expected, weighted }: { expected?: Float64Array; weighted?: Weighted },
): void {
  const { restrictTo, level } = options
  const rows = groups.map(({ name, prefix, curve, rows: members }, g): TableRow => {
    const median = medianOf(curve)
    const areaTo = (horizon: number): Estimate =>
      weighted ? weightedAreaOf(weighted, g, horizon, level) : restrictedMeanOf(curve, horizon, level)
    const area = restrictTo === undefined ? undefined : areaTo(restrictTo)
    if (median) report.addCoefficients([{ term: 'median', ...median }], prefix)
    if (area) report.addCoefficients([{ term: 'restrictedMean', ...area }], prefix)
    const people = cohort.people && new Set(pickIntegers(cohort.people.codes, members)).size
    const counts = { people, rows: members.length, events: sum(curve.events), expected: expected?.[g] }
    return {
      cells: {
        name,
        ...counts,
        median: { ...cellOf(median ?? unreachedMedianOf(curve)), infinity: 'NR' },
        area: area && cellOf(area),
      },
    }
  })
  const format = cohort.timeAxis.isDate ? 'date' : 'number'
  const limits = `(${levelText(level)} CI)`
  report.tables.push(
    withoutEmptyColumns({
      id: 'groups',
      isSummary: true,
      title: `Events and survival time${inPopulation(weighted)}`,
      columns: [
        { key: 'name', label: groupLabel, format: 'text' },
        { key: 'people', label: 'People', format: 'count' },
        { key: 'rows', label: 'Rows', format: 'count' },
        { key: 'events', label: 'Events', format: 'count' },
        { key: 'expected', label: 'Expected events', format: 'statistic' },
        { key: 'median', label: `Median ${limits}`, format },
        { key: 'area', label: `Mean up to ${timeText(cohort, restrictTo ?? 0, 10)} ${limits}`, format },
      ],
      rows,
      footnotes: [
        `CI, confidence interval.${expected ? ' Expected events are those if all groups had the same survival.' : ''} ` +
          'NR, not reached: the curve, or its confidence band, does not fall to a half.',
        ...(cohort.people ? [`${cohortSize({ ...cohort, stratumLabels: [''] })}.`] : []),
        ...weightedNote(weighted),
      ],
    }),
  )
}

function reportSurvival({ options, report }: CurveContext, cohort: Cohort, groups: Group[], weighted?: Weighted): void {
  const { sets, timeAxis } = cohort
  const isChosen = Boolean(options.times?.length)
  const origin = sets.entry ? extent(sets.entry)[0] : 0
  const times = isChosen
    ? [...new Set(options.times)]
    : roundTimes(origin, extent(sets.time)[1], timeAxis).filter((time) => time > origin)
  const rows = groups.flatMap(({ name, prefix, curve, rows: members }): TableRow[] => [
    ...(prefix ? [{ cells: { time: name }, style: 'heading' } as const] : []),
    ...times.flatMap((time): TableRow[] => {
      const value = survivalAt(curve, time)
      if (!value && !isChosen) return []
      if (value && isChosen) report.addCoefficients([{ term: `survival@${time}`, ...value }], prefix)
      const survival = value ? cellOf(value) : 'Past the end of follow-up'
      return [
        {
          indented: Boolean(prefix),
          cells: {
            time: timeText(cohort, time, 10),
            atRisk: countAtRisk(sets, members, time, time === origin),
            survival,
          },
        },
      ]
    }),
  ])
  if (times.length === 0) return
  report.tables.push({
    id: 'survival',
    isSummary: true,
    title: `Share event-free${inPopulation(weighted)}`,
    columns: [
      { key: 'time', label: timeAxis.label, format: 'text' },
      { key: 'atRisk', label: 'At risk', format: 'count' },
      { key: 'survival', label: `Event-free (${levelText(options.level)} CI)`, format: 'percent' },
    ],
    rows,
    ...(weighted && { footnotes: weightedNote(weighted) }),
  })
  if (weighted) reportDifferences(report, weighted, { cohort, groups, times, isChosen, level: options.level })
}

function warnOfLimits(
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

function warnOfRepeatedEvents({ report }: CurveContext, { people, sets }: Cohort): void {
  const count = people ? countWithRepeatedEvents(people, sets.event) : 0
  if (count === 0) return
  report.warn(
    'repeated-events',
    `${counted(count, 'person has', 'people have')} more than one event, so the curve is not the share of people who are event-free, and its limits are too narrow. Keep each person's follow-up only up to the first event.`,
    { severity: 'serious', isSummary: true },
  )
}

function curveDataset({ report }: CurveContext, cohort: Cohort, groups: Group[], groupLabel: string): void {
  const columns = {
    atRisk: 'At risk',
    events: 'Events',
    survival: 'Survival',
    lower: 'Lower limit',
    upper: 'Upper limit',
  } as const
  const times = groups.flatMap(({ curve }) => Array.from(curve.times))
  const { isDate } = cohort.timeAxis
  report.datasets.push({
    id: 'curves',
    title: 'The curves at every event time',
    columns: [
      { name: groupLabel, values: groups.flatMap(({ name, curve }) => Array.from(curve.times, () => name)) },
      {
        name: cohort.timeLabel,
        values: isDate ? times.map((time) => timeText(cohort, time)) : Float64Array.from(times),
      },
      ...(Object.keys(columns) as (keyof typeof columns)[]).map((key) => ({
        name: columns[key],
        values: Float64Array.from(groups.flatMap(({ curve }) => Array.from(curve[key]))),
      })),
    ],
  })
}

export function fit(context: CurveContext): void {
  const { variables, options, report } = context
  const { interval, level, rho } = options
  const { frame, cohort } = followed(context, context.frame())
  const { sets, timeAxis } = cohort
  const labels =
    variables.group === undefined
      ? { codes: new Int32Array(frame.n), levels: ['All'] }
      : frame.category(variables.group)
  if (labels.levels.length > mostGroups)
    throw new InputError(
      `Column ${quoted(variables.group ?? '')} has ${counted(labels.levels.length, 'value')}, and each would get a curve. ` +
        `Cut it into at most ${mostGroups} groups, or use Cox regression.`,
    )
  const { rows, starts } = rowsByLevel(labels)
  const byGroup = riskSetsOf({ ...sets, strata: labels.codes })
  const scored = context.weigh?.(frame)
  const weighted = scored && { ...scored, ...weightedCurves(byGroup, scored.weights, scored.error) }
  const groups = (weighted?.curves ?? curvesByStratum(byGroup)).map((curve, g): Group => ({
    name: labels.levels[g],
    prefix: variables.group === undefined ? undefined : `${variables.group}=${labels.levels[g]}`,
    curve: withBand(curve, interval, level),
    rows: rows.subarray(starts[g], starts[g + 1]),
  }))
  const groupLabel = variables.group === undefined ? 'Group' : frame.label(variables.group)
  const test = groups.length > 1 && !weighted ? logRank(sets, labels, rho) : undefined
  reportSummary(context, cohort, groups, groupLabel, { expected: test?.expected, weighted })
  reportSurvival(context, cohort, groups, weighted)
  warnOfLimits(context, cohort, groups)
  warnOfRepeatedEvents(context, cohort)
  const { people } = cohort
  const weightedTest = weighted && weightedTestOf(weighted, sets, labels)
  const name = rho === 0 ? 'log-rank' : rho === 1 ? 'Peto-Peto' : `Harrington-Fleming (rho = ${rho})`
  const printed =
    test && !Number.isNaN(test.chiSquare)
      ? {
          name: capitalized(variables.strata.length > 0 ? `stratified ${name}` : name),
          p: chiSquareP(test.chiSquare, test.df),
        }
      : weightedTest && { name: 'Weighted Wald', p: weightedTest.p }
  const plots = survivalPlots(sets, groups, timeAxis, level, people && lastRowsOf(people, sets.time)).map((plot) => ({
    ...(weighted ? asWeighted(plot, weighted) : plot),
    legendTitle: groupLabel,
    test: plot.survival && printed,
  }))
  const isChanging = people !== undefined && changesWithinPeople(people, labels.codes)
  report.plots.push(...(isChanging ? plots.map((plot) => asSimonMakuch(plot, groupLabel)) : plots))
  if (isChanging) report.notes.push(report.summary(simonMakuchNote(groupLabel)))
  curveDataset(context, cohort, groups, groupLabel)
  report.sentences.push(
    `We estimated survival${groups.length > 1 ? ` by ${groupLabel}` : ''} ${people ? `from ${cohortSize({ ...cohort, stratumLabels: [''] })}, ` : ''}with the ${weighted ? 'weighted ' : ''}Kaplan-Meier method` +
      `${isChanging ? ' as extended by Simon and Makuch to groups that change over time' : ''}${hasDelayedEntry(sets, people) ? ', allowing for delayed entry' : ''}, ` +
      `with ${levelText(level)} limits from ${weighted ? `${weighted.errors},` : "Greenwood's variance"} on the ${interval === 'plain' ? 'survival' : interval} scale.`,
  )
  if (timeAxis.isDate) report.sentences.push('The time scale was the calendar.')
  if (options.startAt !== undefined)
    report.sentences.push(
      `The curves began at a landmark of ${timeWords(cohort, options.startAt)}, and describe those still event-free then.`,
    )
  if (options.restrictTo !== undefined)
    report.sentences.push(
      `The restricted mean was the area under the curve up to ${timeText(cohort, options.restrictTo, 10)}.`,
    )
  if (variables.group === undefined) return
  if (weighted) return reportWeightedTest(report, weighted, weightedTest)
  if (!test || Number.isNaN(test.chiSquare))
    return report.warn(
      'test-unavailable',
      'No event occurred while two groups were at risk in one stratum, so the groups cannot be compared.',
      { isSummary: true },
    )
  const strata =
    variables.strata.length > 0 ? `, stratified by ${listed(variables.strata.map((each) => frame.label(each)))}` : ''
  reportTests(report, { id: 'log-rank', title: 'Test that the groups have the same survival' }, [
    chiSquareTest('logRank', capitalized(name) + strata, test.chiSquare, test.df),
  ])
  report.sentences.push(`Groups were compared by the ${name} test${strata}.`)
}

import { withoutEmptyColumns } from '@shared/effects'
import { levelText } from '@shared/format'
import type { Estimate, Interval, TableRow } from '@shared/result'
import { pickIntegers } from '@main/data/table'
import { timeUnitInName } from '@main/data/units'
import { extent, sum } from '@main/numerics/summaries'
import { type Cohort, cohortSize, timeText } from '@main/study/follow-up'
import { medianOf, restrictedMeanOf, survivalAt, unreachedMedianOf } from './estimates'
import { reportDifferences, type Weighted, weightedAreaOf } from './weighted'
import { countAtRisk, roundTimes } from '@main/results/survival-curves'
import type { CurveContext, Group } from './groups'

const inPopulation = (weighted?: Weighted): string => (weighted ? `, in ${weighted.population}` : '')

const weightedNote = (weighted?: Weighted): string[] =>
  weighted ? [`Weighted by the propensity score; counts are not. ${weighted.footnote}`] : []

const expectedNote = 'Expected events are those if all groups had the same survival.'
const unreachedNote = 'NR, not reached: the curve, or its confidence band, does not fall to a half.'

const unitNote = ({ timeAxis, timeUnit }: Cohort): string =>
  timeAxis.isDate
    ? ''
    : `Times are in ${timeUnit ?? timeUnitInName(timeAxis.label) ?? `the units of ${timeAxis.label}`}.`

const cellOf = ({ estimate, lower, upper }: Estimate): Interval => ({ estimate, lower, upper })

export function reportSummary(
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
        { key: 'expected', label: 'Expected events', format: 'statistic', note: expectedNote },
        { key: 'median', label: `Median ${limits}`, format, note: unreachedNote },
        { key: 'area', label: `Mean up to ${timeText(cohort, restrictTo ?? 0, 10)} ${limits}`, format },
      ],
      rows,
      footnotes: [
        ['CI, confidence interval.', unitNote(cohort), expected && expectedNote, unreachedNote]
          .filter(Boolean)
          .join(' '),
        ...(cohort.people ? [`${cohortSize({ ...cohort, stratumLabels: [''] })}.`] : []),
        ...weightedNote(weighted),
      ],
    }),
  )
}

export function reportSurvival(
  { options, report }: CurveContext,
  cohort: Cohort,
  groups: Group[],
  weighted?: Weighted,
): void {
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

export function curveDataset({ report }: CurveContext, cohort: Cohort, groups: Group[], groupLabel: string): void {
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

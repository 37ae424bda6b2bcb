import { FitError, InputError } from '@shared/errors'
import { levelText } from '@shared/format'
import { capitalized, counted, listed, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { rowsByLevel } from '@main/data/labels'
import { chiSquareP } from '@main/numerics/chi-square'
import { chiSquareTest, reportTests } from '@main/results/tables'
import { warnOfCompetingEvents } from '@main/study/competing-events'
import { type Cohort, cohortOf, cohortSize, timeText, timeWords } from '@main/study/follow-up'
import { type FollowUp, riskSetsOf, tiedUpTo } from '@main/models/cox/risk-sets'
import { curvesByStratum, withBand } from '@main/models/kaplan-meier'
import { changesWithinPeople, hasDelayedEntry, lastRowsOf, peopleOf } from '@main/study/people'
import { weightedCurves } from '@main/models/propensity/curves'
import { logRank } from './log-rank'
import { asWeighted, reportWeightedTest, weightedTestOf } from './weighted'
import { asSimonMakuch, simonMakuchNote, survivalPlots } from '@main/results/survival-curves'
import type { CurveContext, Group } from './groups'
import { reportSummary, reportSurvival, curveDataset } from './tables'
import { warnOfLimits, warnOfRepeatedEvents } from './warnings'

const mostGroups = 100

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
      report.about(
        ['groups#area', 'survival-differences'],
        `The restricted mean was the area under the curve up to ${timeWords(cohort, options.restrictTo)}.`,
      ),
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
  report.sentences.push(report.about(['log-rank', '#test'], `Groups were compared by the ${name} test${strata}.`))
}

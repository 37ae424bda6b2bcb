import { FitError, InputError } from '@shared/errors'
import { counted, quoted } from '@shared/text'
import { maxAbs, range } from '@main/numerics/matrix'
import { endOfTimesUpTo, tiedUpTo } from '@main/models/cox/risk-sets'
import { jumpCriticalValue, jumpSearchP } from '@main/models/threshold/jump'
import { timeText } from '@main/study/follow-up'
import { type ChangeScores, changeScoresOf } from './score-test'
import { locateChange } from './search'
import { type ChangeContext, finiteOrdinary, type Study } from './study'
import { type Timeline, timelineOf } from './timeline'

const fewestEvents = 5

export interface Searched {
  /** The candidates, with the score statistic of each. */
  times: number[]
  z: number[]
  lower: number
  upper: number
  isOpen: boolean
  /** The end of the candidates at which the best one lies, if it does, and the furthest time beyond that could be searched. */
  edge?: { end: 'first' | 'last'; furthest?: number }
}

/** When the hazard ratio changes, and the test that it does. */
export interface Change {
  time: number
  /** Of the last event time that is not after it. */
  place: number
  eventsBefore: number
  eventsAfter: number
  chiSquare: number
  p: number
  /** What takes the place of 1.96. */
  critical: number
  searched?: Searched
}

/** Enough digits to tell the event times apart, also as calendar years. */
export const changeTimeText = ({ cohort }: Study, time: number): string => timeText(cohort, time, 6)

function givenPlace(study: Study, { times }: Timeline, scores: ChangeScores, time: number): number {
  const place = endOfTimesUpTo(times, time) - 1
  const [typed, first, last] = [time, times[0], times[times.length - 1]].map((each) => changeTimeText(study, each))
  if (place < 0 || place === times.length - 1)
    throw new InputError(
      `No event falls ${place < 0 ? 'at or before' : 'after'} the time of the change, ${typed} (options.changeTime). The first event is at ` +
        `${first} and the last at ${last}. Give a time between them, in the units of ${quoted(study.cohort.timeAxis.label)}.`,
    )
  if (scores.isTestable(place)) return place
  throw new FitError(
    `On one side of ${typed}, the exposure does not vary among the people at risk when an event occurs, so it has no hazard ratio there. Give another time of change.`,
  )
}

function changeAt(
  { times, eventsUpTo }: Timeline,
  scores: ChangeScores,
  place: number,
  tested: number[],
  level: number,
): Change {
  const largest = maxAbs(tested.map(scores.z))
  const correlations = tested.slice(1).map((later, c) => scores.correlation(tested[c], later))
  return {
    time: times[place],
    place,
    eventsBefore: eventsUpTo[place],
    eventsAfter: eventsUpTo[times.length - 1] - eventsUpTo[place],
    chiSquare: largest ** 2,
    p: jumpSearchP(largest, correlations),
    critical: jumpCriticalValue(level, correlations),
  }
}

function noCandidate(study: Study, events: number, possible: number[]): FitError {
  const [first, last] = [possible[0], possible[possible.length - 1]]
  if (possible.length > 0)
    return new FitError(
      `No time in the range searched can be the time of the change. Those that can, with ${fewestEvents} events on each side, run from ` +
        `${changeTimeText(study, first)} to ${changeTimeText(study, last)}: give a range of times (options.timeRange) that takes some in.`,
    )
  return new FitError(
    `There is no time to search: of the ${counted(events, 'event')}, at least ${fewestEvents} must fall on each side of it, and the exposure must vary ` +
      `among those at risk on both sides. Use ordinary Cox regression, or give a time of change that was chosen beforehand.`,
  )
}

export function changeOf({ options, runner }: ChangeContext, study: Study): Change {
  const { changeTime, timeRange, level } = options
  const { fit } = finiteOrdinary(study)
  const { maximum } = fit.maximized
  const { model } = maximum
  const timeline = timelineOf(model.sets)
  const { times, eventsUpTo } = timeline
  const scores = changeScoresOf(maximum, timeline)
  if (changeTime !== 'estimate') {
    const place = givenPlace(study, timeline, scores, changeTime)
    return { ...changeAt(timeline, scores, place, [place], level), time: changeTime }
  }

  const events = eventsUpTo[times.length - 1]
  const fewestBeside = (place: number): number => Math.min(eventsUpTo[place], events - eventsUpTo[place])
  const timesOf = (places: number[]): number[] => places.map((place) => times[place])
  const possible = range(times.length).filter(
    (place) => fewestBeside(place) >= fewestEvents && scores.isTestable(place),
  )
  const candidates = possible.filter((place) =>
    timeRange
      ? tiedUpTo(times[place]) >= timeRange[0] && times[place] <= tiedUpTo(timeRange[1])
      : 10 * fewestBeside(place) >= events,
  )
  if (candidates.length === 0) throw noCandidate(study, events, timesOf(possible))

  const { best, lower, upper, isOpen } = locateChange({
    model,
    timeline,
    start: fit.theta,
    candidates,
    level,
    hasTwoValues: study.twoValues !== undefined,
    onFit: (share) => runner.progress('Searching for the time of the change', share),
  })
  const place = candidates[best]
  const edges = (['first', 'last'] as const).flatMap((end) => {
    const [own, furthest] = [candidates, possible].map((places) => places[end === 'first' ? 0 : places.length - 1])
    return own === place ? [{ end, furthest: furthest === place ? undefined : times[furthest] }] : []
  })
  const searched = {
    times: timesOf(candidates),
    z: candidates.map(scores.z),
    lower: times[candidates[lower]],
    upper: times[candidates[upper]],
    isOpen,
    edge: edges.find(({ furthest }) => furthest !== undefined) ?? edges[0],
  }
  return { ...changeAt(timeline, scores, place, candidates, level), searched }
}

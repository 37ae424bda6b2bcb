import type { Action } from '@shared/result'
import type { SplitStep } from '@shared/steps/cohort'
import { piecesOf } from '@main/data/pieces'
import { pickNumbers } from '@main/data/table'
import { extent, quantiles } from '@main/numerics/summaries'
import type { CoxContext, FittedCox } from './estimate'

const eventsForThreePeriods = 60

/** Round times that share the events about equally. */
function periodPoints(eventTimes: Float64Array): number[] {
  const [first, last] = extent(eventTimes)
  const exact = quantiles(eventTimes, eventTimes.length < eventsForThreePeriods ? [1 / 2] : [1 / 3, 2 / 3])
  const gap = Math.min(...[...exact, last].map((time, k) => time - (exact[k - 1] ?? first)).filter((each) => each > 0))
  const step = 10 ** Math.floor(Math.log10(gap / 2))
  const rounded = exact.map((time) => Number((Math.round(time / step) * step).toPrecision(12)))
  return [...new Set(rounded)].filter((time) => time >= first && time < last)
}

/** Splits the model's own time scale and repeats the analysis in each period, with a test that the periods differ. */
export function periodsAction({ variables }: CoxContext, { frame, study: { cohort } }: FittedCox): Action | undefined {
  const { time, entry, event, id } = variables
  const at = periodPoints(pickNumbers(cohort.sets.time, cohort.sets.eventRows))
  if (at.length === 0 || cohort.timeAxis.isDate || frame.table.draw) return undefined
  const period = `Period of ${time}`
  const isSplit = piecesOf(frame.table) !== undefined
  const names = {
    start: `${period}, start`,
    stop: `${period}, end`,
    personTime: `${period}, length`,
    ...(!isSplit && { person: `${period}, person` }),
  }
  const step: SplitStep = {
    step: 'split-follow-up',
    from: entry,
    to: time,
    event,
    id,
    bands: [{ name: period, at }],
    names,
  }
  return {
    label: 'Hazard ratios by period',
    beside: 'proportional-hazards',
    method: 'cox',
    steps: [step],
    variables: { entry: names.start, time: names.stop },
    subgroup: period,
  }
}

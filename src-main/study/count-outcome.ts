import { quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import type { Vector } from '@main/numerics/matrix'
import type { Report } from '@main/results/report'

/** The outcome of a Poisson model: whole numbers of events or, with one row a person, a yes/no column. */
export function countOutcome(report: Report, frame: Frame, name: string): Vector {
  const { type, event } = frame.column(name)
  if (type !== 'category' && event === undefined)
    return frame.checkedNumbers(
      name,
      (count) => Number.isInteger(count) && count >= 0,
      'a count (a whole number, 0 or more)',
    )
  const { values, eventLevel } = frame.binary(name)
  report.notes.push(report.summary(`The event is that ${frame.label(name)} is ${quoted(eventLevel)}.`))
  return values
}

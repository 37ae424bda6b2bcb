import { FitError } from '@shared/errors'
import type { missingCovariateEm } from '@shared/methods/missing/missing-covariate-em'
import type { Frame } from '@main/data/frame'
import { plus } from '@main/numerics/matrix'
import { unscaledColumn } from '@main/numerics/scaling'
import { extent, mean, standardDeviation } from '@main/numerics/summaries'
import type { Context } from '@main/study/context'
import { countOutcome } from '@main/study/count-outcome'
import { cohortOf, requireEvents } from '@main/study/follow-up'
import type { Outcome } from './model'

export type EmContext = Context<typeof missingCovariateEm>

/** The column of the outcome or, in a Cox model, of the event. The form requires whichever it shows. */
export const outcomeColumn = ({ variables }: EmContext): string => variables.outcome ?? variables.event ?? ''

export function readOutcome(context: EmContext, frame: Frame): Outcome {
  const { variables, report } = context
  const kind = context.options.model
  const name = outcomeColumn(context)
  const offset = variables.offset
    ? frame.checkedNumbers(variables.offset, Number.isFinite, 'finite')
    : new Float64Array(frame.n)
  if (kind === 'cox') {
    const { time = '', entry, strata } = variables
    const roles = { time, event: name, entry, strata }
    const cohort = cohortOf(report, frame, roles)
    requireEvents(cohort, roles)
    const { sets } = cohort
    return { kind, y: sets.event, offset, scaling: unscaledColumn, followUp: { sets, strata, entry } }
  }

  const binary = kind === 'logistic' ? frame.binary(name) : undefined
  const y = binary?.values ?? (kind === 'linear' ? frame.numbers(name) : countOutcome(report, frame, name))
  const net = kind === 'linear' ? plus(y, offset, -1) : y
  const [least, most] = extent(net)
  if (kind === 'poisson' ? most === 0 : least === most)
    throw new FitError(
      `${frame.label(name)} is the same in every row used, so there is nothing to explain. Check the column and the filter.`,
    )
  if (binary)
    report.notes.push(report.summary(`The model is of the odds that ${frame.label(name)} is ${binary.eventLevel}.`))
  return {
    kind,
    y,
    offset,
    scaling: kind === 'linear' ? { center: mean(net), scale: standardDeviation(net) } : unscaledColumn,
  }
}

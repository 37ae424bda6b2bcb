import { FitError, InputError } from '@shared/errors'
import type { coxTimeChangepoint } from '@shared/methods/survival/cox-time-changepoint'
import { counted, listed, quoted } from '@shared/text'
import { codingIn, type Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { pickColumns } from '@main/numerics/matrix'
import { extent } from '@main/numerics/summaries'
import { coxData } from '@main/models/cox/data'
import { type CoxFit, fitCox, type PartialLikelihood, partialLikelihood } from '@main/models/cox/model'
import type { CoxModel } from '@main/models/cox/sweep'
import { termLabel } from '@main/results/term-labels'
import type { Context } from '@main/study/context'
import { estimableTerms } from '@main/study/estimable'
import { type Cohort, cohortOf, requireEvents } from '@main/study/follow-up'
import { countWithRepeatedEvents, type People, peopleOf } from '@main/study/people'
import { clustersOf } from '@main/study/regression-inputs'

export type ChangeContext = Context<typeof coxTimeChangepoint>

export interface Fitted {
  partial: PartialLikelihood
  fit: CoxFit
}

export interface Study {
  frame: Frame
  cohort: Cohort
  /** The exposure is its first term. */
  design: Design
  exposureLabel: string
  /** The values of that term, if it has just two. */
  twoValues?: [number, number]
  /** In the columns' own units. */
  model: CoxModel
  /** The fit with no change. */
  ordinary: Fitted
  /** The clusters or, without any, the people. */
  units?: People
  /** How many of them have more than one event. */
  unitsWithRepeats: number
  variance: 'model' | 'sandwich'
}

function checkExposure(design: Design, exposure: string): void {
  const coding = codingIn(design, exposure)
  if (coding.kind === 'spline')
    throw new InputError(`The exposure ${quoted(exposure)} cannot be a spline in this method. Enter it as a number.`)
  if (coding.kind === 'category' && coding.levels.length > 2)
    throw new InputError(
      `The exposure ${quoted(exposure)} has ${counted(coding.levels.length, 'level')} (${listed(coding.shown.map(quoted))}), and this method ` +
        `compares two. Keep two with a filter, or merge levels.`,
    )
}

export function studyOf(context: ChangeContext): Study {
  const { variables, options, report } = context
  const { exposure } = variables
  const frame = context.frame()
  const rows = cohortOf(report, frame, variables)
  const cohort = { ...rows, people: peopleOf(report, frame, variables, rows.sets) }
  requireEvents(cohort, variables)
  const { sets } = cohort
  const full = frame.design([exposure, ...variables.covariates])
  checkExposure(full, exposure)
  const data = coxData({ sets, x: full.x, p: full.p, ties: options.ties })
  if (data.p === 0 || full.terms[data.columns[0]].covariate !== exposure)
    throw new FitError(
      `The exposure ${quoted(exposure)} does not vary among the people at risk when an event occurs, so it has no hazard ratio. ` +
        `Check the filter, and that the strata do not determine it.`,
    )
  const design = estimableTerms(report, full, data.columns)
  const exposureLabel = termLabel(design, design.terms[0])
  const partial = partialLikelihood(data)
  const fit = fitCox(partial)
  if (fit.separation?.infinite.has(0))
    throw new FitError(
      `The hazard ratio of ${quoted(exposure)} is infinite or zero over the whole follow-up, as when a group has no events, so a change in ` +
        `it cannot be estimated. Use Cox regression with Firth's correction.`,
    )
  const units = clustersOf(frame, variables.cluster) ?? cohort.people
  const unitsWithRepeats = units ? countWithRepeatedEvents(units, sets.event) : 0
  const variance = options.variance ?? (unitsWithRepeats > 0 ? 'sandwich' : 'model')
  const exposures = pickColumns(design.x, design.p, [0])
  const ends = extent(exposures)
  const twoValues = exposures.every((value) => ends.includes(value)) ? ends : undefined
  const model = { sets, x: design.x, p: design.p, ties: options.ties }
  return {
    frame,
    cohort,
    design,
    exposureLabel,
    twoValues,
    model,
    ordinary: { partial, fit },
    units,
    unitsWithRepeats,
    variance,
  }
}

/**
 * The ordinary fit with every coefficient finite. A covariate that is infinite there is so at every time of change too,
 * so the test and the search work in the limiting model.
 */
export function finiteOrdinary({ ordinary }: Study): Fitted {
  if (!ordinary.fit.separation) return ordinary
  const partial = partialLikelihood(coxData(ordinary.fit.maximized.maximum.model))
  return { partial, fit: fitCox(partial) }
}

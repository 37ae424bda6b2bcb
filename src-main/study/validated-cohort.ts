import { FitError, InputError } from '@shared/errors'
import type { Coefficient } from '@shared/result'
import { counted, listed, quoted } from '@shared/text'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { type Matrix, pickColumns, range, type Vector } from '@main/numerics/matrix'
import { mean, standardDeviation, sum } from '@main/numerics/summaries'
import { unscaled, unscaledCovariance, waldCoefficients } from '@main/models/inference/coefficients'
import type { Report } from '@main/results/report'
import { termLabel } from '@main/results/term-labels'
import { joined } from '@main/numerics/columns'
import { estimableTerms } from './estimable'
import { type Cohort, cohortOf, type FollowUpRoles, requireEvents } from './follow-up'
import { type People, peopleOf } from './people'
import { coxData } from '@main/models/cox/data'
import { centeredAndScaled } from '@main/models/inference/coordinates'
import type { Solution } from '@main/models/cox/finite-fit'
import type { ValidatedStudy } from '@main/models/validated-cox/study'

export interface ValidatedCohort {
  study: ValidatedStudy
  cohort: Cohort
  design: Design
  /** Of the columns of `x`, before they were standardised. */
  means: Vector
  scales: Vector
  /** Of the predictors after the constant. */
  predictorLabels: string[]
  predictorScales: Vector
}

interface ValidatedRoles extends FollowUpRoles {
  exposure: readonly string[]
  surrogate: readonly string[]
  covariates: readonly string[]
}

function hazardDesign(
  report: Report,
  frame: Frame,
  { sets }: Cohort,
  { exposure, covariates }: ValidatedRoles,
): Design {
  const count = exposure.length
  for (const name of exposure) frame.numbers(name)
  const full = frame.design([...exposure, ...covariates])
  const spline = exposure.find((name) => full.codings.get(name)?.kind === 'spline')
  if (spline)
    throw new InputError(`The exposure ${quoted(spline)} cannot be a spline in this method. Enter it as a number.`)
  const x = pickColumns(full.x, full.p, range(full.p).slice(count))
  const { columns } = coxData({ sets, x, p: full.p - count, ties: 'breslow' })
  return estimableTerms(report, full, [...range(count), ...columns.map((j) => count + j)])
}

/** A person has one row at a time, whatever the strata, and one event at most. */
function checkedPeople(report: Report, frame: Frame, roles: ValidatedRoles, { sets }: Cohort): People | undefined {
  const people = peopleOf(report, frame, roles, { ...sets, strata: undefined })
  if (!people) return undefined
  const eventRowOf = new Map<number, number>()
  for (const row of sets.eventRows) {
    const earlier = eventRowOf.get(people.codes[row])
    if (earlier !== undefined)
      throw new InputError(
        `Person ${quoted(people.levels[people.codes[row]])} has more than one event in ${quoted(roles.event)} (rows ${frame.rowName(earlier)} and ` +
          `${frame.rowName(row)}), and this method allows one. Mark the event only in the row in which it first happened, and leave out the rows after that.`,
      )
    eventRowOf.set(people.codes[row], row)
  }
  return people
}

/** Reads the roles, and records how many rows and events are validated. Each working model gets all the predictors. */
export function validatedCohortOf(report: Report, frame: Frame, roles: ValidatedRoles): ValidatedCohort {
  const { n } = frame
  const rows = cohortOf(report, frame, roles)
  const people = checkedPeople(report, frame, roles, rows)
  const cohort = { ...rows, people }
  requireEvents(cohort, roles)
  const { sets } = cohort
  const design = hazardDesign(report, frame, cohort, roles)
  const { p } = design
  const exposureCount = roles.exposure.length
  const exposures = range(exposureCount).map((j) => pickColumns(design.x, p, [j]))
  const isValidated = new Float64Array(n).map((_, i) => Number(exposures.every((values) => !Number.isNaN(values[i]))))
  const validated = sum(isValidated)
  const covariates = pickColumns(design.x, p, range(p).slice(exposureCount))
  const surrogates = frame.design(roles.surrogate)
  const predictorCount = 1 + surrogates.p + p - exposureCount
  if (validated <= predictorCount)
    throw new FitError(
      `Only ${counted(validated, 'row has', 'rows have')} a value in ${listed(roles.exposure.map(quoted))}, too few to ` +
        `predict ${exposureCount === 1 ? 'it' : 'them'} with ${counted(predictorCount, 'term')}. Use fewer predictors, or measure more people.`,
    )
  const known = exposures.map((values) => values.filter((_, i) => isValidated[i]))
  const constant = known.findIndex((values) => values.every((value) => value === values[0]))
  if (constant >= 0)
    throw new FitError(`Column ${quoted(roles.exposure[constant])} has one value only, so it has no hazard ratio.`)
  const rest = centeredAndScaled(covariates, p - exposureCount)
  const means = Float64Array.of(...known.map(mean), ...rest.means)
  const scales = Float64Array.of(...known.map(standardDeviation), ...rest.scales)
  const centered = exposures.map((values, j) =>
    values.map((value, i) => (isValidated[i] ? (value - means[j]) / scales[j] : 0)),
  )
  const predictors = centeredAndScaled(joined(n, surrogates.x, covariates), predictorCount - 1)
  const labels = design.terms.map((term) => termLabel(design, term))
  report.addStatistics({ validated, validatedEvents: sets.eventRows.filter((i) => isValidated[i]).length })
  const study = {
    sets,
    isValidated,
    x: joined(n, ...centered, rest.x),
    p,
    exposureCount,
    predictors: joined(n, new Float64Array(n).fill(1), predictors.x),
    predictorCount,
    predictorsOf: exposures.map(() => range(predictorCount)),
    labels,
    people,
  }
  const predictorLabels = [
    ...surrogates.terms.map((term) => termLabel(surrogates, term)),
    ...labels.slice(exposureCount),
  ]
  return { study, cohort, design, means, scales, predictorLabels, predictorScales: predictors.scales }
}

/** A solution in the columns' own units, with Wald limits. */
export function inOwnUnits(
  { design, scales }: ValidatedCohort,
  { estimate, covariance }: Solution,
  level: number,
): { coefficients: Coefficient[]; covariance: Matrix } {
  return {
    coefficients: waldCoefficients(design.terms, estimate, covariance, level).map((each, j) =>
      unscaled(each, scales[j]),
    ),
    covariance: unscaledCovariance(covariance, scales),
  }
}

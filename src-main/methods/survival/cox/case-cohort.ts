import { InputError } from '@shared/errors'
import type { cox } from '@shared/methods/survival/cox'
import { counted, grouped, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { crossProducts } from '@main/numerics/cross-products'
import { type Matrix, plus, sizeOf, type Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { type RiskSets, riskSetsOf } from '@main/models/cox/risk-sets'
import type { FittedModel } from '@main/models/fitted/fitted-model'
import { type Influence, influenceByUnit, sandwichOf, withCovariance } from '@main/models/fitted/influence'
import type { Context } from '@main/study/context'
import type { People } from '@main/study/people'

type CoxContext = Context<typeof cox>

/** A study whose covariates were measured in a random subcohort and in all cases. */
export interface CaseCohort {
  weighting: CoxContext['options']['weighting']
  /** Who is at risk when, and with what weight, in the pseudo-likelihood. */
  sets: RiskSets
  weights?: Vector
  members: number
  cohortSize?: number
}

/** The cases and the members of the subcohort, in a table that knows the size of their cohort if the data show it. */
export function sampledRows({ variables, options, report }: CoxContext, subcohort: string, all: Frame): Frame {
  const [isMember, isCase] = [all.binary(subcohort).values, all.binary(variables.event, true).values]
  const sample = all.keep((row) => isMember[row] === 1 || isCase[row] === 1, 'Neither a case nor in the subcohort')
  if (options.cohortSize !== undefined && options.cohortSize < all.n)
    throw new InputError(
      `The size of the cohort (options.cohortSize) is ${grouped(options.cohortSize)}, but the data have ${counted(all.n, 'row')}. ` +
        `Give the number of people that the subcohort was drawn from.`,
    )
  if (sample.n === 0) throw new InputError(`No row is a case, or in the subcohort by ${quoted(subcohort)}.`)
  const cohortSize = options.cohortSize ?? (sample.n < all.n ? all.n : all.table.cohortSize)
  if (cohortSize !== undefined) report.settled.cohortSize = cohortSize
  return sample.inCohortOf(cohortSize)
}

export function caseCohortOf(
  context: CoxContext,
  subcohort: string,
  frame: Frame,
  sets: RiskSets,
  people?: People,
): CaseCohort {
  const { options, report, imposed } = context
  const { weighting } = options
  if (imposed?.samplingWeights !== undefined)
    throw new InputError('A case-cohort analysis has weights of its own, so it cannot take sampling weights.')
  if (people && people.levels.length < frame.n)
    throw new InputError(
      `A case-cohort analysis needs one row for each person, but these are ${counted(frame.n, 'row')} of ${counted(people.levels.length, 'person', 'people')}. Use the rows before the split, or keep one row for each.`,
    )
  const isMember = frame.binary(subcohort).values
  const [members, cases] = [sum(isMember), sets.eventRows.length]
  if (frame.n === cases)
    throw new InputError(
      `The subcohort (${quoted(subcohort)}) has no member who is not a case, so there is nobody to compare the cases with. Check which value means a member.`,
    )
  report.addStatistics(report.summary({ subcohort: members }))
  const { cohortSize } = frame.table
  if (weighting === 'prentice') {
    // A row that enters at its own event is at risk at that time alone; -1 is before every time.
    const entry = sets.time.map((time, row) => (isMember[row] ? (sets.entry?.[row] ?? -1) : time))
    return { weighting, members, cohortSize, sets: riskSetsOf({ ...sets, entry }) }
  }
  if (cohortSize === undefined)
    throw new InputError(
      "Lin and Ying's weights need the size of the whole cohort, and the data hold only the cases and the subcohort. " +
        "Give the size of the cohort (options.cohortSize), or use Prentice's weights.",
    )
  const weight = (cohortSize - cases) / (frame.n - cases)
  return { weighting, members, cohortSize, sets, weights: sets.event.map((event) => (event ? 1 : weight)) }
}

/** What sampling the non-cases adds to the inverse information (Lin and Ying 1993; Therneau and Li 1999). */
function samplingCovariance(influence: Influence, { event, n, eventRows }: RiskSets, weights: Vector): Matrix {
  const p = sizeOf(influence.toTerms)
  const sampled = n - eventRows.length
  const dfbetas = influenceByUnit(influence).filter((_, at) => event[Math.floor(at / p)] === 0)
  const means = new Float64Array(p)
  dfbetas.forEach((value, at) => (means[at % p] += value / sampled))
  const unsampledShare = 1 - 1 / weights[event.indexOf(0)]
  const centered = dfbetas.map((value, at) => value - means[at % p])
  return crossProducts(centered, p).map((value) => unsampledShare * value)
}

/** A pseudo-likelihood gives estimates alone: no profile limits, no tests, no risks, and no influence that ignores the design. */
export function withCaseCohortVariance<M extends FittedModel>(model: M, { sets, weights }: CaseCohort): M {
  const influence = model.influence?.()
  if (!influence || !model.covariance) throw new Error('A Cox model has an influence and a covariance.')
  const covariance = weights
    ? plus(model.covariance, samplingCovariance(influence, sets, weights))
    : sandwichOf(influence, {})
  return {
    ...withCovariance(model, covariance),
    variance: weights ? 'case-cohort' : 'sandwich',
    settled: {},
    profileLimits: undefined,
    influence: undefined,
    predictor: undefined,
  }
}

export const caseCohortMethod = ({ weighting }: CaseCohort): string =>
  `a case-cohort design with ${weighting === 'prentice' ? "Prentice's" : "Lin and Ying's"} weights`

export function caseCohortSize({ sets, members, cohortSize }: CaseCohort): string {
  const cases = sets.eventRows.length
  const cohort = cohortSize === undefined ? '' : ` out of a cohort of ${grouped(cohortSize)}`
  return `${counted(cases, 'case')} and a subcohort of ${grouped(members)} (${grouped(members + cases - sets.n)} in both)${cohort}`
}

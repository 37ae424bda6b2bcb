import { FitError, InputError } from '@shared/errors'
import { levelText } from '@shared/format'
import { counted } from '@shared/text'
import { casesFor, detectableOddsRatio, type Plan, powerOf, type SetMoments, setMoments, wholeCases } from './dupont'

/** Exactly two are given. */
export interface Given {
  oddsRatio?: number
  cases?: number
  power?: number
}

export interface Answer {
  cases: number
  power: number
  unroundedCases?: number
  /** When the odds ratio is found, one of the two may not exist. */
  oddsRatio?: number
  protectiveOddsRatio?: number
  /** `oddsRatio` if there is one, and otherwise the protective one; and the moments there. */
  effect: number
  moments: SetMoments
}

const impossible = ({ correlation }: Plan): InputError =>
  new InputError(
    `A correlation of ${correlation} (options.correlation) is impossible with these proportions of cases and controls exposed. Choose one nearer to 0.`,
  )

function momentsAt(plan: Plan, oddsRatio: number): SetMoments {
  const moments = setMoments(plan, oddsRatio)
  if (!moments) throw impossible(plan)
  return moments
}

function findOddsRatios(plan: Plan, cases: number, power: number): Answer {
  const sides = ([1, -1] as const).map((side) => detectableOddsRatio(plan, cases, power, side))
  const [oddsRatio, protectiveOddsRatio] = sides.map((found) => (typeof found === 'number' ? found : undefined))
  const effect = oddsRatio ?? protectiveOddsRatio
  if (effect !== undefined)
    return { cases, power, oddsRatio, protectiveOddsRatio, effect, moments: momentsAt(plan, effect) }
  if (sides.includes('impossible')) throw impossible(plan)
  throw new FitError(
    `No odds ratio gives ${levelText(power)} power with ${counted(cases, 'case')}. Plan for more cases, or more controls for each.`,
  )
}

export function answerOf(plan: Plan, { oddsRatio, cases = NaN, power }: Given): Answer {
  if (oddsRatio === undefined) return findOddsRatios(plan, cases, power ?? NaN)
  const moments = momentsAt(plan, oddsRatio)
  const unroundedCases = power === undefined ? undefined : casesFor(moments, power)
  const planned = unroundedCases === undefined ? cases : wholeCases(unroundedCases)
  if (!Number.isSafeInteger(planned))
    throw new FitError('No study could be large enough. Choose an odds ratio further from 1, or a commoner exposure.')
  return { oddsRatio, cases: planned, unroundedCases, power: powerOf(moments, planned), effect: oddsRatio, moments }
}

/** For a variation of the plan, which may have no answer. */
export function answerIfAny(plan: Plan, given: Given): Answer | undefined {
  try {
    return answerOf(plan, given)
  } catch (error) {
    if (error instanceof InputError || error instanceof FitError) return undefined
    throw error
  }
}

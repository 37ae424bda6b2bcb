import { InputError } from '@shared/errors'
import { grouped, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { scaled, type Vector } from '@main/numerics/matrix'
import { mean, sum } from '@main/numerics/summaries'
import type { CoxContext } from './estimate'

export interface CoxWeights {
  kind: 'counts' | 'sampling'
  /** As fitted. */
  values: Vector
  /** Whether the analysis names the kind. If not, a row is one tied event whatever its weight, as in R's coxph. */
  isDeclared: boolean
}

/** The numbers at risk are kept as 32-bit integers. */
const mostPeople = 2e9

function declaredCounts(frame: Frame, column: string): Vector {
  const counts = frame.checkedNumbers(column, Number.isInteger, 'a whole number of people, or else a sampling weight')
  if (sum(counts) <= mostPeople) return counts
  throw new InputError(
    `Column ${quoted(column)} adds up to more than ${grouped(mostPeople)} people. If it holds sampling weights, say so under "Kind of weights".`,
  )
}

function warnOfGuess({ report, options }: CoxContext, label: string): void {
  const ifSampled =
    options.variance === 'sandwich'
      ? 'The robust errors take each row as one person, which is right only for sampling weights.'
      : 'If they are sampling weights, the limits are far too narrow.'
  report.warn(
    'weights-taken-as-counts',
    `${label} holds whole numbers, which are taken as counts of people. ${ifSampled} Choose under "Kind of weights" ` +
      `(options.weightKind): until then, a row counts as one event among those tied with it.`,
    { isSummary: true, fix: { label: 'They are sampling weights', options: { weightKind: 'sampling' } } },
  )
  report.actions.push({ label: 'The weights are counts of people', options: { weightKind: 'counts' } })
}

/**
 * Sampling weights get a mean of 1, so that nothing depends on their scale. Undeclared ones that are already of that order
 * stay as given, so that their likelihoods can still be checked against coxph; no estimate or robust test changes by it.
 */
export function weightsOf(context: CoxContext, frame: Frame): CoxWeights | undefined {
  const [column, declared] = [context.variables.weights, context.options.weightKind]
  if (column === undefined) return undefined
  if (declared === 'counts') return { kind: declared, values: declaredCounts(frame, column), isDeclared: true }
  const given = frame.numbers(column)
  if (declared === undefined && given.every(Number.isInteger)) {
    warnOfGuess(context, frame.label(column))
    return { kind: 'counts', values: given, isDeclared: false }
  }
  const [average, isDeclared] = [mean(given), declared !== undefined]
  const isKept = !isDeclared && average >= 1 / 2 && average <= 2
  return { kind: 'sampling', values: isKept ? given : scaled(given, 1 / average), isDeclared }
}

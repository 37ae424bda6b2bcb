import { InputError } from '@shared/errors'
import type { matchedPairs } from '@shared/methods/matched/matched-pairs'
import { listed, quoted } from '@shared/text'
import type { Context } from '@main/study/context'
import { exposureOf, typedExposure } from '@main/study/binary-exposure'
import { fitFinite, matchedModel } from '@main/study/matched-model'
import { type MatchedSets, matchedSets, sizeOfSet } from '@main/study/matched-sets'
import { reportCovariates } from './covariates'
import { reportOneExposure } from './one-exposure'

function pairsOf({ report, variables, frame, allRows }: Context<typeof matchedPairs>): MatchedSets {
  const { outcome, set } = variables
  if (outcome === undefined)
    throw new InputError('Choose the column that tells cases from controls, or type the counts.')
  const sets = matchedSets(report, frame(), allRows(), { outcome, set })
  const large = sets.labels.findIndex((_, each) => sizeOfSet(sets, each) > 2)
  if (large < 0) return sets
  const rows = Array.from(sets.rows.subarray(sets.starts[large], sets.starts[large + 1]), (row) =>
    sets.frame.rowNumber(row),
  )
  throw new InputError(
    `Set ${quoted(sets.labels[large])} of column ${listed(set.map(quoted))} is not a pair: it has ${rows.length} rows (${listed(rows)}). ` +
      `Correct the labels or, for larger sets, use conditional logistic regression (conditional-logistic).`,
  )
}

export function fit(context: Context<typeof matchedPairs>): void {
  const { report, variables } = context
  const { counts: typed, level } = context.options
  if (typed)
    return reportOneExposure(
      report,
      Float64Array.of(typed.both, typed.caseOnly, typed.controlOnly, typed.neither),
      typedExposure,
      level,
    )
  const pairs = pairsOf(context)
  if (variables.exposure === undefined)
    return reportCovariates(report, fitFinite(pairs, matchedModel(report, pairs, variables)), level)

  const exposure = exposureOf(pairs.frame, variables.exposure)
  const counts = new Float64Array(4)
  for (let k = 0; k < pairs.rows.length; k += 2) {
    const [first, second] = [pairs.rows[k], pairs.rows[k + 1]]
    const [theCase, control] = pairs.isCase[first] ? [first, second] : [second, first]
    counts[3 - 2 * exposure.values[theCase] - exposure.values[control]]++
  }
  report.notes.push(report.summary(`The exposed are the rows where ${exposure.label} is ${exposure.exposed}.`))
  reportOneExposure(report, counts, exposure, level)
}

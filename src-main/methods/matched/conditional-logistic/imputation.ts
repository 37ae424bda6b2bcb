import type { conditionalLogistic } from '@shared/methods/matched/conditional-logistic'
import { type Imputable, offsetOf } from '@main/study/imputable'
import { matchedSets } from '@main/study/matched-sets'
import type { FittedConditional } from './estimate'
import { reportSets, wantsInfluence } from './influential-sets'

export const imputation: Imputable<typeof conditionalLogistic, FittedConditional> = {
  roles: ['outcome', 'set', 'covariates', 'cluster', 'offset'],
  unpooledOptions: ['refits'],
  countsEvents: true,
  outcomeModel: (context, complete) => {
    const { variables, report } = context
    const { frame, isCase, rows, starts } = matchedSets(report, complete, context.allRows(), variables)
    const offset = offsetOf(frame, variables.offset)
    return { frame, outcome: { kind: 'matched', y: isCase, sets: { rows, starts }, offset } }
  },
  checkCopy: (context, model) => {
    if (wantsInfluence(context, model)) reportSets(context.report, model)
  },
}

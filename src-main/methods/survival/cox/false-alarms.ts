import { chiSquareP } from '@main/numerics/chi-square'
import { sum } from '@main/numerics/summaries'
import type { Test } from '@main/results/tables'
import type { FittedCox } from './estimate'

// The test of proportional hazards rejects correct models too often in two situations. docs/methods/cox.md has the rates.

/** With fewer, the test of all covariates rejects over 8% of correct models. */
const fewEventsPerTerm = 20

const eventsPerTerm = ({ study: { partial } }: FittedCox): number => sum(partial.working.sets.counts) / partial.p

export const isSampled = ({ study }: FittedCox): boolean => study.weights?.kind === 'sampling'

/** Footnotes for the table of the tests. */
export const cautionsOf = (model: FittedCox): string[] => [
  ...(eventsPerTerm(model) < fewEventsPerTerm ? ['With so few events for each term, the p-values are too small.'] : []),
  ...(isSampled(model) ? ['With very unequal weights they are too ready to reject, so look for p below 0.01.'] : []),
]

/**
 * Whether a significant test of all covariates still is so when its known excess is allowed for. The chi-square is too
 * large by about the share that the terms of the larger model, twice as many, take of the events.
 */
export function survivesExcess(model: FittedCox, { chiSquare, df }: Test): boolean {
  const p = chiSquareP(chiSquare / (1 + 2 / eventsPerTerm(model)), df)
  return p < (isSampled(model) ? 0.01 : 0.075)
}

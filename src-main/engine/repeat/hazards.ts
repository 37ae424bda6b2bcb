import { asList } from '@shared/analysis'
import { inlineRunner } from '@main/models/task'
import type { HazardsTest } from '@main/study/regression'
import { checkAnalysis } from '@main/engine/check'
import { contextOf } from '@main/engine/context'
import { regressionOf } from '@main/engine/estimate'
import type { Copies } from '@main/engine/impute/copies'
import { analysisOfCopy, fitCopy } from '@main/engine/impute/pooled'
import { isFitted } from './cell'
import type { Fit, Order } from './fit-cells'
import type { Plan } from './plan'

/** The test of proportional hazards for one outcome and exposure. */
export interface PairHazards {
  /** The adjustment set in which it was made. */
  set: number
  /** The test, or why there is none. Absent if it was skipped to save time. */
  found?: HazardsTest | string
  /** A pooled model has no residuals, so its first imputation is tested. */
  isOfFirstCopy?: boolean
}

/** A test costs about a third of a fit. A longer table is a screen, of which only the findings are published. */
export const mostPairsTested = 100

/** In the fullest model that has an estimate. Undefined where the method assumes no proportional hazards. */
export async function hazardsOf(
  { analysis: { method, repeat }, outcomes }: Plan,
  orders: readonly Order[],
  fits: readonly Fit[],
  copies?: Copies,
): Promise<PairHazards | undefined> {
  const regression = await regressionOf(method)
  const sizeOf = (set: number): number => asList(orders[set].analysis.variables?.covariates).length
  const set = [...fits.keys()]
    .filter((k) => isFitted(fits[k].cell))
    .sort((a, b) => sizeOf(a) - sizeOf(b))
    .at(-1)
  if (!regression?.testHazards || set === undefined) return undefined
  const [{ cell, outcome }, { analysis, table, exposure }] = [fits[set], orders[set]]
  if (!isFitted(cell) || !outcome?.regression) return undefined
  if (outcomes.length * repeat.exposures.length > mostPairsTested && (cell.p ?? 0) >= 0.05) return { set }
  if (copies) {
    const { context, model } = await fitCopy(analysisOfCopy(analysis), copies, 0)
    return { set, found: regression.testHazards(context, model, exposure), isOfFirstCopy: true }
  }
  const context = contextOf(checkAnalysis(analysis), { table }, inlineRunner)
  return { set, found: regression.testHazards(context, outcome.regression.model, exposure) }
}

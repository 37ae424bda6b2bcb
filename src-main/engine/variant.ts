import type { Analysis } from '@shared/analysis'
import type { Effects } from '@shared/result'
import { Frame } from '@main/data/frame'
import type { Table } from '@main/data/table'
import type { Imposed } from '@main/models/fitted/fitted-model'
import type { Runner } from '@main/models/task'
import type { Anchors } from '@main/results/modifiers'
import { effectsOfModel } from '@main/study/regression'
import { checkAnalysis, type CheckedAnalysis, columnsByRole } from './check'
import { contextOf } from './context'
import { estimateAnalysis, type Estimated, regressionOf } from './estimate'
import { type Outcome, reportAnalysis } from './fit'
import type { Copies } from './impute/copies'
import { estimateImputed } from './impute/impute'
import { estimatePooled } from './impute/pooled'

// A method may take crude estimates and tests of interaction without being an ordinary regression. It has no fitted
// model, so it is run again in full, and its report is read.

/** The rows of the main fit and its codings. */
export interface SameRows {
  table: Table
  imposed: Imposed
  /** Its imputations. Without them, an analysis that imputes does so anew. */
  copies?: Copies
}

export function sameRowsAs({ regression, copies }: Outcome, checked: CheckedAnalysis, table: Table): SameRows {
  if (regression)
    return { table: regression.model.frame.table, imposed: { codings: regression.model.design.codings }, copies }
  return { table: new Frame(table).complete([...columnsByRole(checked, table).values()].flat()).table, imposed: {} }
}

/** Another model of an analysis, as cheaply as its method allows. */
export async function fitVariant(
  analysis: Analysis,
  { table, imposed, copies }: SameRows,
  runner: Runner,
): Promise<Outcome> {
  const own = await regressionOf(analysis.method)
  if (!own) return reportAnalysis(analysis, { table }, runner)
  const imputeAnew = async (): Promise<Estimated | undefined> => {
    if (!analysis.impute || !own.imputation) return undefined
    const checked = checkAnalysis(analysis)
    const context = { ...contextOf(checked, { table }, runner), showEarly: () => {} }
    return estimateImputed(checked, context, own.imputation, false)
  }
  const pooled = await (copies ? estimatePooled(analysis, copies, runner) : imputeAnew())
  const { report, ...regression } = pooled ?? (await estimateAnalysis(analysis, table, imposed, runner))
  return { report, regression }
}

export function effectsOfOutcome({ report, regression }: Outcome, anchors?: Anchors): Effects | undefined {
  return regression ? effectsOfModel(regression, anchors) : report.effects
}

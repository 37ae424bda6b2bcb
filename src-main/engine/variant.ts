import type { Analysis } from '@shared/analysis'
import type { Effects } from '@shared/result'
import { Frame } from '@main/data/frame'
import type { Table } from '@main/data/table'
import type { Imposed } from '@main/models/fitted/fitted-model'
import type { Runner } from '@main/models/task'
import type { Anchors } from '@main/results/modifiers'
import { effectsOfModel } from '@main/study/regression'
import { type CheckedAnalysis, columnsByRole } from './check'
import { estimateAnalysis, regressionOf } from './estimate'
import { type Outcome, reportAnalysis } from './fit'

// A method may take crude estimates and tests of interaction without being an ordinary regression. It has no fitted
// model, so it is run again in full, and its report is read.

/** The rows of the main fit and its codings. */
export interface SameRows {
  table: Table
  imposed: Imposed
}

export function sameRowsAs({ regression }: Outcome, checked: CheckedAnalysis, table: Table): SameRows {
  if (regression) return { table: regression.model.frame.table, imposed: { codings: regression.model.design.codings } }
  return { table: new Frame(table).complete([...columnsByRole(checked, table).values()].flat()).table, imposed: {} }
}

/** Another model of an analysis, as cheaply as its method allows. */
export async function fitVariant(analysis: Analysis, { table, imposed }: SameRows, runner: Runner): Promise<Outcome> {
  if (!(await regressionOf(analysis.method))) return reportAnalysis(analysis, { table }, runner)
  const { report, ...regression } = await estimateAnalysis(analysis, table, imposed, runner)
  return { report, regression }
}

export function effectsOfOutcome({ report, regression }: Outcome, anchors?: Anchors): Effects | undefined {
  return regression ? effectsOfModel(regression, anchors) : report.effects
}

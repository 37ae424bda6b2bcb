import { asList } from '@shared/analysis'
import type { Repeat } from '@shared/repeat'
import type { Table } from '@main/data/table'
import type { Runner } from '@main/models/task'
import { Report } from '@main/results/report'
import type { CheckedAnalysis } from '@main/engine/check'
import { contextOf } from '@main/engine/context'
import { trendCaveat } from '@main/engine/contrasts/scores'
import { nothingToImpute } from '@main/engine/impute/plan'
import { assumption } from '@main/engine/impute/words'
import type { Inputs } from '@main/engine/inputs'
import { splitBy } from '@main/engine/subgroup-rows'
import { fittedIn } from './cell'
import { completeCasesTable } from './complete-cases'
import { reportHazards } from './hazards-report'
import { checkInput, warnOfIgnored, warnOfSelfAdjustment } from './mistakes'
import { offersOf } from './offers'
import { outbreakTable } from './outbreak-table'
import { pairTask } from './pair'
import { optionsOfExtras, planOf } from './plan'
import { plotsOf } from './plots'
import { recordStudy } from './records'
import { useRowsOf, warnOfRows } from './rows'
import { type Study, studyOf } from './study'
import { effectsTable, interactionsTable } from './table'
import { warnOfCells } from './warnings'
import { describeStudy, settingsOfStudy } from './words'

const mostNotes = 4

function addNotes(report: Report, { analysis, found }: Study): void {
  const fitted = fittedIn(found)
  const notes = [...new Set(fitted.flatMap(({ about }) => about.notes))]
  if (notes.length <= mostNotes) report.notes.push(...notes)
  if (fitted.some(({ trend }) => trend)) report.notes.push(report.summary(trendCaveat))
  if (fitted.some(({ about }) => about.imputations)) report.notes.push(report.summary(assumption))
  else if (analysis.impute) report.warn('setting-ignored', nothingToImpute, { severity: 'note', isSummary: true })
}

/** Fits every cell of a table of many models, and reports them together. */
export async function reportRepeat(
  checked: CheckedAnalysis,
  repeat: Repeat,
  inputs: Inputs & { table: Table },
  runner: Runner,
): Promise<Report> {
  const { method, analysis } = checked
  const plan = planOf(method, { ...analysis, repeat }, inputs.table)
  await checkInput(method, plan)
  for (const modifier of asList(analysis.subgroup)) splitBy(plan.table, modifier, new Report())
  const count = plan.outcomes.length * repeat.exposures.length
  const study = studyOf(method, plan, await runner.map(pairTask, plan, count, { label: 'Fitting the models' }))

  const { report } = contextOf(checked, inputs, runner)
  recordStudy(report, study)
  useRowsOf(report, study)
  warnOfIgnored(report, method, plan.analysis)
  warnOfSelfAdjustment(report, plan)
  warnOfRows(report, study)
  addNotes(report, study)
  warnOfCells(report, study)
  const interactions = interactionsTable(study)
  const besideComplete = completeCasesTable(study)
  report.tables.push(
    ...study.sheets.map((sheet) => (study.isTwoByTwo ? outbreakTable : effectsTable)(study, sheet)),
    ...(besideComplete ? [besideComplete] : []),
    ...(interactions.columns.length > 1 ? [interactions] : []),
  )
  report.plots.push(...study.sheets.flatMap((sheet) => plotsOf(study, sheet)))
  report.actions.push(...offersOf(study))
  describeStudy(report, study)
  reportHazards(report, study)
  report.settings.push(...settingsOfStudy(study))
  Object.assign(report.settled, study.about.settled)
  for (const name of optionsOfExtras) if (method.options[name]?.kind === 'boolean') report.settled[name] = false
  report.drewNothing = true
  return report
}

import { changeOf } from './change'
import { plotsOf } from './plots'
import { ratiosOf } from './ratios'
import { reportChange } from './report'
import { type ChangeContext, studyOf } from './study'
import { warnOfChange } from './warnings'

export function fit(context: ChangeContext): void {
  const { level } = context.options
  const study = studyOf(context)
  const change = changeOf(context, study)
  const ratios = ratiosOf(study, change, level)
  context.report.plots.push(...plotsOf(study, change, ratios, level))
  reportChange(context, study, change, ratios)
  warnOfChange(context, study, change, ratios)
}

import { asList } from '@shared/analysis'
import { imputeSettingsOf } from '@shared/impute'
import { keepTerms } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { labelsOf } from '@main/data/labels'
import { columnOf } from '@main/data/table'
import { methodModules } from '@main/methods/registry'
import type { Runner } from '@main/models/task'
import type { Context } from '@main/study/context'
import type { Restated } from '@main/study/imputable'
import { checkAnalysis, type CheckedAnalysis } from '@main/engine/check'
import { contextOf } from '@main/engine/context'
import { regressionOf } from '@main/engine/estimate'
import type { Outcome } from '@main/engine/fit'
import type { Inputs } from '@main/engine/inputs'
import { estimateImputed, type Imputed } from './impute'
import { isCovariateRole, observedLevel } from './inputs'
import { nothingToImpute, whyOutcomesGo } from './plan'
import { reportImputed } from './report'

const quietContext = (checked: CheckedAnalysis, inputs: Inputs, runner: Runner): Context => ({
  ...contextOf(checked, inputs, runner),
  showEarly: () => {},
})

/** The rows analysed, with their gaps. In a stacked file, the data as observed if it has them. */
function observedRows({ method, analysis }: CheckedAnalysis, context: Context): Frame {
  const frame = context.frame({
    keepMissing: Object.keys(method.roles).filter((role) => isCovariateRole(method, role)),
  })
  const [name] = asList(imputeSettingsOf(analysis)?.column)
  if (name === undefined) return frame
  const column = columnOf(frame.table, name)
  const { codes, levels } = labelsOf(column)
  const original = observedLevel(column, levels)
  return original < 0 ? frame : frame.keep((row) => codes[row] === original, 'An imputation')
}

/** The method's own lines take the place of those of the columns that it made. */
function shownAs({ columns, lines }: Restated, imputed: Imputed): Imputed {
  const { design } = imputed.model
  const isOther = (covariate: string = ''): boolean => !columns.includes(covariate)
  const others = {
    ...keepTerms(
      design,
      design.terms.flatMap(({ covariate }, j) => (isOther(covariate) ? j : [])),
    ),
    covariates: design.covariates.filter(({ name }) => isOther(name)),
  }
  return { ...imputed, words: { ...imputed.words, shown: { design: others, leadingLines: lines } } }
}

/** The outcome of an analysis with `impute` or, if there is nothing to fill in, a sentence that says so. */
export async function imputedOutcome(
  given: CheckedAnalysis,
  inputs: Inputs,
  runner: Runner,
): Promise<Outcome | string> {
  const original = quietContext(given, inputs, runner)
  const { restate } = await methodModules[given.method.id]()
  // The declaration that typed the method's context is the one that the analysis was just checked against.
  const restated = restate?.(original as never, observedRows(given, original))
  const checked = restated ? checkAnalysis({ ...given.analysis, ...restated.analysis }) : given
  const context = restated ? quietContext(checked, { ...inputs, table: restated.table }, runner) : original
  const imputable = (await regressionOf(checked.method.id))?.imputation
  if (!imputable) throw new Error(`The method "${checked.method.id}" cannot impute.`)
  const imputed = await estimateImputed(checked, context, imputable, true)
  if (!imputed) return [nothingToImpute, ...whyOutcomesGo(checked, context, imputable)].join(' ')
  await reportImputed(checked, context, imputable, restated ? shownAs(restated, imputed) : imputed)
  const { report } = context
  if (!restated) return { report, regression: imputed, copies: imputed.copies }
  report.warnings.push(...original.report.warnings.filter(({ code }) => code === 'setting-ignored'))
  // They would set options of the regression, which this method lacks.
  report.actions.length = 0
  for (const warning of report.warnings) if (warning.fix?.options) warning.fix = undefined
  restated.finish(report, imputed.model)
  return { report }
}

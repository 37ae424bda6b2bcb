import type { Analysis } from '@shared/analysis'
import { FitError, InputError } from '@shared/errors'
import type { Result } from '@shared/result'
import { inlineRunner, type Runner } from '@main/models/task'
import { checkAnalysis } from './check'
import { addCrude } from './crude'
import { fitAnalysis } from './fit'
import type { Inputs } from './inputs'
import type { Refit } from './refit'
import { addSubgroups } from './subgroups'

/** The method's result, with the crude estimates and the subgroups that the analysis asks for. */
export async function runAnalysis(
  analysis: Analysis,
  prepared: Inputs,
  runner: Runner = inlineRunner,
): Promise<Result> {
  const checked = checkAnalysis(analysis)
  const { files = {} } = checked.method
  if (
    analysis.subgroup !== undefined &&
    Object.keys(analysis.files ?? {}).some((name) => files[name].kind === 'output')
  )
    throw new InputError('Each subgroup would overwrite the output file. Run them one at a time, with a filter.')
  // Crude and subgroup estimates change the main tables, so nothing can be shown before them.
  const own = analysis.crude || analysis.subgroup !== undefined ? { ...runner, showEarly: undefined } : runner
  const result = await fitAnalysis(analysis, prepared, own)
  const refit: Refit = (variant, table) => {
    const quiet = 'refits' in checked.method.options ? { refits: false } : {}
    return fitAnalysis({ ...variant, options: { ...variant.options, ...quiet } }, { ...prepared, table }, own).catch(
      (error) => {
        if (error instanceof FitError || error instanceof InputError) return error.message
        throw error
      },
    )
  }
  const { table } = prepared
  if (table && analysis.subgroup !== undefined) await addSubgroups(result, checked, table, analysis.subgroup, refit)
  if (table && analysis.crude) await addCrude(result, checked, table, refit)
  return result
}

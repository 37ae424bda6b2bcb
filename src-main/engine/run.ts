import { type Analysis, asList } from '@shared/analysis'
import { InputError } from '@shared/errors'
import { formOf } from '@shared/methods/form'
import type { Result } from '@shared/result'
import { quoted } from '@shared/text'
import { inlineRunner, type Runner } from '@main/models/task'
import { checkAnalysis } from './check'
import { checkExposure } from './exposure'
import { reportAnalysis, resultOf } from './fit'
import type { Inputs } from './inputs'
import { resultInPanels } from './panels'

/** The method's result, with what the analysis asks for on top of it. The code of each such part loads on demand. */
export async function runAnalysis(
  analysis: Analysis,
  prepared: Inputs,
  runner: Runner = inlineRunner,
): Promise<Result> {
  const checked = checkAnalysis(analysis)
  checkExposure(checked)
  const { files = {} } = checked.method
  const hasSubgroups = asList(analysis.subgroup).length > 0
  if (hasSubgroups && Object.keys(analysis.files ?? {}).some((name) => files[name].kind === 'output'))
    throw new InputError('Each subgroup would overwrite the output file. Run them one at a time, with a filter.')
  const refusal = hasSubgroups && checked.method.refusesSubgroups?.(formOf(checked.method, checked.analysis))
  if (refusal) throw new InputError(refusal)
  if (analysis.crude && prepared.table && !checked.method.regression)
    throw new InputError(`${quoted(checked.method.name)} has no crude estimates: remove "crude".`)
  const { table } = prepared
  if (analysis.repeat && table) {
    const { reportRepeat } = await import('./repeat/run')
    return resultOf(checked, await reportRepeat(checked, analysis.repeat, { ...prepared, table }, runner))
  }
  // Crude and subgroup estimates change the main tables, so nothing can be shown before them.
  const own = analysis.crude || hasSubgroups ? { ...runner, showEarly: undefined } : runner
  const contrasts = analysis.contrasts && (await import('./contrasts/check')).checkedContrasts(checked, table)
  const inPanels = await resultInPanels(checked, prepared, own)
  if (inPanels) return inPanels
  const main = await reportAnalysis(analysis, prepared, own)
  const subgroups =
    table && hasSubgroups
      ? await (await import('./subgroups')).subgroupAddition(checked, { ...prepared, table }, main, own)
      : undefined
  const crude =
    table && analysis.crude ? await (await import('./crude')).crudeAddition(checked, table, main, own) : undefined
  const fits = { main, crude, subgroups: subgroups?.outcomes }
  const additions = [
    main.balance,
    subgroups,
    subgroups && (await import('./standardize/subgroups')).standardizedSubgroups(subgroups.outcomes),
    crude,
    contrasts &&
      (await (await import('./contrasts/contrasts')).contrastsAddition(checked, contrasts, table, fits, own)),
  ]
  return resultOf(
    checked,
    main.report,
    additions.filter((addition) => typeof addition === 'object'),
  )
}

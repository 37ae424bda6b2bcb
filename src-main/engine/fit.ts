import type { Analysis } from '@shared/analysis'
import { formOf, holds } from '@shared/methods/form'
import type { Result, Warning } from '@shared/result'
import { version } from '@shared/version'
import { methodModules } from '@main/methods/registry'
import { inlineRunner, type Runner } from '@main/models/task'
import type { Report } from '@main/results/report'
import { checkAnalysis, type CheckedAnalysis } from './check'
import { contextOf } from './context'
import type { Inputs } from './inputs'
import { preparationOf } from './preparation'
import { settingsOf } from './settings'

function paragraphOf({ method, analysis }: CheckedAnalysis, sentences: readonly string[]): string {
  const form = formOf(method, analysis)
  const seed = method.options.seed && holds(method.options.seed.when ?? true, form) ? form.option('seed') : undefined
  const software = `The analysis used Riskset ${version}${seed === undefined ? '' : ` with random seed ${seed}`}.`
  return [...sentences, software].filter(Boolean).join(' ')
}

const severityOrder: Warning['severity'][] = ['serious', 'caution', 'note']

function resultOf(checked: CheckedAnalysis, report: Report): Result {
  const { method } = checked
  const { coefficients, statistics, notes, effects, tables, plots, datasets, sample, actions } = report
  const prepared = preparationOf(checked, report)
  const warnings = [...report.warnings, ...prepared.warnings].sort(
    (a, b) => severityOrder.indexOf(a.severity) - severityOrder.indexOf(b.severity),
  )
  return {
    method: method.id,
    methodName: method.name,
    coefficients,
    statistics: { ...statistics, ...prepared.statistics },
    warnings,
    notes: [...notes, ...prepared.notes],
    effects,
    tables,
    plots: [...plots, ...prepared.plots],
    datasets,
    sample,
    decisions: prepared.decisions,
    actions,
    paragraph: paragraphOf(checked, [...report.sentences, ...prepared.sentences]),
    references: [...method.references],
    settings: settingsOf(checked, report.settled),
    summaries: report.summaries,
    version,
  }
}

/** Runs an analysis on inputs that `prepareInputs` has made ready. */
export async function fitAnalysis(
  analysis: Analysis,
  prepared: Inputs,
  runner: Runner = inlineRunner,
): Promise<Result> {
  const checked = checkAnalysis(analysis)
  const context = contextOf(checked, prepared, runner)
  const showEarly = (): void => runner.showEarly?.({ ...resultOf(checked, context.report), datasets: [] })
  const module = await methodModules[checked.method.id]()
  // The declaration that typed the method's context is the one that the analysis was just checked against.
  await module.fit({ ...context, showEarly } as never)
  return resultOf(checked, context.report)
}

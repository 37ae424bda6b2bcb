import { type Analysis, asList } from '@shared/analysis'
import { paragraphOf } from '@shared/methods-section/paragraph'
import type { Action, Result, Warning } from '@shared/result'
import { version } from '@shared/version'
import { methodModules } from '@main/methods/registry'
import type { Runner } from '@main/models/task'
import type { Report } from '@main/results/report'
import type { Context } from '@main/study/context'
import { type Described, reportRegression } from '@main/study/regression'
import { accountOf, withSizeInPeople } from './account'
import { checkAnalysis, type CheckedAnalysis } from './check'
import { contextOf } from './context'
import { estimateIn, regressionOf } from './estimate'
import type { Copies } from './impute/copies'
import type { Inputs } from './inputs'
import { preparationOf } from './preparation'
import { weightsForMethod } from './propensity/estimate'
import { type Scored, scoreOf } from './propensity/score'
import type { Addition } from './refit'
import { settingsOf } from './settings'

const severityOrder: Warning['severity'][] = ['serious', 'caution', 'note']

/** The result is made here, once, from the method's report and what was ticked on top of it. */
export function resultOf(checked: CheckedAnalysis, report: Report, additions: readonly Addition[] = []): Result {
  const { method } = checked
  const { effects, likelihood, sample } = report
  const added = additions.map((addition) => addition.report)
  const parts = [report, ...added]
  const prepared = preparationOf(checked, report)
  const account = accountOf(checked, report, added, prepared)
  // An offer may take some of the user's subgroups away, but must not put others in their place.
  const isOnOffer = ({ subgroup }: Action): boolean => {
    const own = asList(checked.analysis.subgroup)
    const offered = asList(subgroup ?? undefined)
    return (
      own.length === 0 ||
      offered.length === 0 ||
      (offered.length < own.length && offered.every((name) => own.includes(name)))
    )
  }
  const warnings = [...parts, prepared]
    .flatMap((part) => part.warnings)
    .map((warning) => (warning.fix && !isOnOffer(warning.fix) ? { ...warning, fix: undefined } : warning))
    .sort((a, b) => severityOrder.indexOf(a.severity) - severityOrder.indexOf(b.severity))
  const tables = [
    ...additions.flatMap(({ beforeMain = [] }) => beforeMain),
    ...report.tables.slice(0, 1),
    ...additions.flatMap(({ afterMain = [] }) => afterMain),
    ...report.tables.slice(1),
    ...[...added, prepared].flatMap((part) => part.tables),
  ]
  return {
    method: method.id,
    methodName: method.name,
    coefficients: parts.flatMap((part) => part.coefficients),
    // A name that the method has used keeps its value.
    statistics: Object.assign({}, ...parts.map((part) => part.statistics), report.statistics, prepared.statistics),
    warnings,
    notes: [...parts, prepared].flatMap((part) => part.notes),
    effects,
    likelihood,
    tables: tables.map((table) => withSizeInPeople(table, account)),
    plots: [...[...added].reverse(), report, prepared].flatMap((part) => part.plots),
    datasets: parts.flatMap((part) => part.datasets),
    sample,
    decisions: prepared.decisions,
    actions: parts.flatMap((part) => part.actions).filter(isOnOffer),
    ...paragraphOf(account, version),
    account,
    settings: [
      ...settingsOf(checked, report.settled),
      ...report.settings,
      ...additions.flatMap(({ settings }) => settings),
    ],
    summaries: parts.flatMap((part) => part.summaries),
    version,
  }
}

export interface Outcome {
  report: Report
  /** Of an ordinary regression. */
  regression?: Described
  /** Of one that combines imputations. */
  copies?: Copies
  /** With `propensity`: what stands above the effect. */
  balance?: Addition
}

/** Runs an analysis's method, with all its checks and plots, on inputs that `prepareInputs` has made ready. */
export async function reportAnalysis(analysis: Analysis, prepared: Inputs, runner: Runner): Promise<Outcome> {
  if (!analysis.standardize) return reportMethod(analysis, prepared, runner)
  const { withStandardized } = await import('./standardize/run')
  return withStandardized(analysis, prepared, runner, (own) => reportMethod(analysis, prepared, own))
}

async function balanced(checked: CheckedAnalysis, outcome: Outcome, scored?: Scored): Promise<Outcome> {
  if (!checked.analysis.propensity) return outcome
  return (await import('./propensity/report')).withBalance(checked, outcome, scored)
}

async function reportMethod(analysis: Analysis, prepared: Inputs, runner: Runner): Promise<Outcome> {
  const checked = checkAnalysis(analysis)
  const { method, needsData } = checked
  const { propensity } = analysis
  // A weighted effect is never shown without its balance.
  const showEarly = (): void => {
    if (!propensity) runner.showEarly?.({ ...resultOf(checked, context.report), datasets: [] })
  }
  let scored: Scored | undefined
  const weigh: Context['weigh'] =
    propensity && ((frame) => weightsForMethod((scored = scoreOf(context, frame, propensity))))
  const context: Context = { ...contextOf(checked, prepared, runner), showEarly, weigh }
  const regression = needsData ? await regressionOf(method.id) : undefined
  const imputed =
    analysis.impute && needsData
      ? await (await import('./impute/run')).imputedOutcome(checked, prepared, runner)
      : undefined
  if (typeof imputed === 'object') return balanced(checked, imputed)
  if (imputed) context.report.warn('setting-ignored', imputed, { severity: 'note', isSummary: true })
  const described = regression && (await estimateIn(context, regression))
  if (regression && described) await reportRegression(context, regression, described)
  const module = await methodModules[method.id]()
  // The declaration that typed the method's context is the one that the analysis was just checked against.
  await module.fit?.(context as never)
  return balanced(checked, { report: context.report, regression: described }, described?.scored ?? scored)
}

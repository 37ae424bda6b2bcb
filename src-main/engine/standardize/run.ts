import { type Analysis, asList } from '@shared/analysis'
import type { Action } from '@shared/result'
import { standardizeTick } from '@shared/standardize'
import { labelsOf } from '@main/data/labels'
import type { FittedModel } from '@main/models/fitted/fitted-model'
import type { Runner } from '@main/models/task'
import type { Report } from '@main/results/report'
import { checkAnalysis } from '@main/engine/check'
import type { Outcome } from '@main/engine/fit'
import type { Inputs } from '@main/engine/inputs'
import { standardize } from './estimate'
import { planOf } from './plan'
import { standardizedPlots } from './plots'
import { combined, standardizeCopies, type Value } from './pooled'
import { type Request, requestOf } from './request'
import { type Shown, shownOf } from './shown'
import { standardizedId, standardizedTable } from './table'
import { notesOf, referencesOf, sentenceOf, settingsOf } from './words'

function recordTerms(report: Report, { plan, answers, quantity }: Shown): void {
  answers.forEach(({ averages, differences, ratios, fraction }, t) => {
    const time = plan.horizons[t]
    const named = (name: string): string => `standardized/${name}${time === undefined ? '' : `@${time}`}`
    const record = (name: string, value?: Value): void =>
      report.addCoefficients(value ? [{ term: named(name), ...value }] : [])
    plan.levels.forEach(({ name }, k) => {
      const { p: _, ...average } = averages[k] ?? { estimate: null }
      record(`${name}/${quantity}`, averages[k] && average)
      record(`${name}/${quantity}Difference`, differences[k])
      record(`${name}/${quantity}Ratio`, ratios[k])
      const { estimate, lower, upper } = differences[k] ?? {}
      if (quantity !== 'risk' || typeof estimate !== 'number') return
      report.addStatistics({ [named(`${name}/numberNeeded`)]: 1 / estimate })
      if (lower && upper && lower * upper > 0)
        report.addStatistics({
          [named(`${name}/numberNeededLower`)]: 1 / upper,
          [named(`${name}/numberNeededUpper`)]: 1 / lower,
        })
    })
    record('attributableFraction', fraction)
  })
}

function warnOfDesign(
  report: Report,
  analysis: Analysis,
  { frame }: FittedModel,
  { predicted, isCaseControl }: Request,
): void {
  const [outcome] = asList(analysis.variables?.outcome)
  // Sampling weights restore the population, however its people were chosen.
  if (isCaseControl || outcome === undefined || analysis.survey) return
  const column = frame.column(outcome)
  const isCoded = column.type === 'category' && labelsOf(column).levels.some((level) => /^controls?$/i.test(level))
  if (!isCoded && !frame.table.draw) return
  const fix: Action = {
    label: 'It is a case-control study',
    standardize: { ...analysis.standardize, design: 'case-control', variance: undefined },
  }
  report.warn(
    'design-in-doubt',
    `${isCoded ? `${frame.label(outcome)} is coded as cases and controls` : 'The controls were drawn by a step'}. If people were chosen for being cases, ` +
      `the adjusted risks only reflect how many controls were taken, and are no risks. Only the attributable fraction of a case-control study can then be given, from odds ratios.`,
    {
      severity: 'serious',
      isSummary: true,
      fix: predicted === 'risk-or-odds' && !analysis.propensity ? fix : undefined,
    },
  )
}

async function addStandardized(analysis: Analysis, request: Request, outcome: Outcome, runner: Runner): Promise<void> {
  const { report, regression, copies } = outcome
  if (!regression) throw new Error(`The method "${analysis.method}" has no fitted model.`)
  const { model } = regression
  const columnIn = (role: string): string | undefined => asList(analysis.variables?.[role]).at(0)
  const plan = planOf(report, model, request, columnIn('outcome'))
  report.settings.push(...settingsOf(plan))
  const found = copies ? await standardizeCopies(analysis, copies, plan, runner) : standardize(model, report, plan)
  if (typeof found === 'string')
    return report.warn(
      'standardize-unavailable',
      `${standardizeTick(plan.predicted)} cannot be given, because ${found}.`,
      {
        severity: 'serious',
        isSummary: true,
      },
    )
  const shown = shownOf(combined([found].flat(), model), model, plan, columnIn('time'))
  warnOfDesign(report, analysis, model, request)
  if (shown.extrapolations.length > 0)
    report.warn(
      'extrapolation',
      `${shown.extrapolations.slice(0, 6).join(' ')} What is predicted there rests on the model alone, and the data cannot check it.`,
      { isSummary: true },
    )
  recordTerms(report, shown)
  if (shown.answers.length > 0) report.tables.splice(1, 0, standardizedTable(shown))
  report.plots.splice(1, 0, ...standardizedPlots(shown))
  report.notes.push(...notesOf(shown).map((note) => report.summary(note)))
  report.say('further', report.about([standardizedId], sentenceOf(shown)))
  report.references.push(...referencesOf(shown))
}

/** The outcome of `fit`, with the averages that the analysis asks for. They are part of its report, so each subgroup has its own. */
export async function withStandardized(
  analysis: Analysis,
  { table }: Inputs,
  runner: Runner,
  fit: (runner: Runner) => Promise<Outcome>,
): Promise<Outcome> {
  if (!analysis.standardize || !table) return fit(runner)
  const checked = checkAnalysis(analysis)
  const request = requestOf(checked, analysis.standardize, table)
  // They may add warnings, so nothing is shown before them.
  const outcome = await fit({ ...runner, showEarly: undefined })
  await addStandardized(checked.analysis, request, outcome, runner)
  return outcome
}

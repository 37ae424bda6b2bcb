import type { Propensity } from '@shared/propensity'
import type { Coefficient, ResultTable } from '@shared/result'
import { listed } from '@shared/text'
import { extent, mean } from '@main/numerics/summaries'
import { pool } from '@main/models/fitted/pooling'
import { normalPivot } from '@main/models/inference/coefficients'
import { estimateAt } from '@main/models/inference/solution'
import { inlineRunner } from '@main/models/task'
import { reportAliased } from '@main/results/aliased'
import { Report } from '@main/results/report'
import { coefficientTable } from '@main/results/tables'
import { covariateLabel, termLabel } from '@main/results/term-labels'
import type { Described } from '@main/study/regression'
import type { CheckedAnalysis } from '@main/engine/check'
import { contextOf } from '@main/engine/context'
import type { Outcome } from '@main/engine/fit'
import { type Copies, copyOf } from '@main/engine/impute/copies'
import { balancePlot, balanceTable, overlapPlot, scoresDataset, weightsTable } from './display'
import { type Scored, scoreOf } from './score'
import { averaged, maxImbalanceOf, summaryOf, type WeightSummary } from './summary'
import { warnOfWeights } from './warnings'
import { assumption, referencesOf, sentencesOf, settingsOf } from './words'

function scoresOfCopies(checked: CheckedAnalysis, copies: Copies, propensity: Propensity): Scored[] {
  return Array.from({ length: copies.count }, (_, copy) => {
    const context = contextOf(checked, { table: copyOf(copies, copy) }, inlineRunner)
    return scoreOf({ ...context, imposed: { codings: copies.codings } }, context.frame(), propensity)
  })
}

function reportScoreModel(report: Report, copies: readonly Scored[], level: number): ResultTable {
  const [{ design, frame, estimate, covariance, plan, levels }] = copies
  const names = design.terms.map(({ name }) => name)
  const fits = copies.map((each) => ({ ...each, terms: each.design.terms.map(({ name }) => name) }))
  const solution =
    copies.length > 1
      ? pool(fits, names, Math.max(1, frame.n - design.p), level)
      : { estimate, covariance, pivot: normalPivot(level) }
  const coefficients = names.map((term, j): Coefficient => ({ term, ...estimateAt(solution, j) }))
  report.addCoefficients(coefficients, 'propensity')
  return coefficientTable({
    id: 'propensity-model',
    title: `Model of the propensity score (log odds of ${frame.label(plan.exposure)}: ${levels[1]})`,
    coefficients,
    labelOf: (term) => termLabel(design, design.terms[names.indexOf(term)]),
    level,
    footnotes: ['It is judged by the balance that it gives. Its p-values are no guide to which confounders to keep.'],
  })
}

function reportStatistics(report: Report, summary: WeightSummary, copies: readonly Scored[]): void {
  const { lines, groups, truncated } = summary
  const [minWeight, maxWeight] = extent(groups.flatMap(({ least, most }) => [least, most]))
  const balance = lines.flatMap(({ name, before, after }) => [
    [`balanceBefore/${name}`, before.difference],
    [`balanceAfter/${name}`, after.difference],
  ])
  report.addStatistics({ minWeight, maxWeight })
  report.addStatistics(
    report.summary({
      effectiveSizeExposed: groups[1].effectiveSize,
      effectiveSizeUnexposed: groups[0].effectiveSize,
      meanWeight: mean(copies.map(({ weights }) => mean(weights))),
      truncated,
      ...(Object.fromEntries(balance) as Record<string, number>),
      maxImbalance: maxImbalanceOf(summary),
    }),
  )
}

/** Odds and hazard ratios do not collapse, so one that is adjusted further is no longer that of the population. */
function noteOnCovariates({ model, words }: Described, exposure: string): string[] {
  const others = model.design.covariates.filter(({ name }) => name !== exposure)
  if (others.length === 0) return []
  const measure = words.measure.name.toLowerCase()
  const labels = listed(others.map(({ name }) => covariateLabel(model.design, name)))
  const conditional = /odds|hazard/.test(measure)
    ? `The ${measure} is then conditional on them, and no longer that of the weighted population as a whole. `
    : ''
  return [
    `The outcome model also holds ${labels}. ${conditional}The weights were made for ${model.frame.label(exposure)} alone, so do not read the other estimates as effects.`,
  ]
}

/**
 * Adds the balance to the outcome of a weighted analysis. Its numbers and warnings join the method's own, so that each
 * subgroup has them; its tables and plots stand before those of the method. `scored` is absent after imputation.
 */
export function withBalance(checked: CheckedAnalysis, outcome: Outcome, scored?: Scored): Outcome {
  const { propensity, options } = checked.analysis
  const { report, regression } = outcome
  if (!propensity) return outcome
  const copies = outcome.copies ? scoresOfCopies(checked, outcome.copies, propensity) : scored ? [scored] : []
  const [first] = copies
  const summary = averaged(copies.map(summaryOf))
  const level = regression?.model.level ?? (options?.level as number | undefined) ?? 0.95
  reportStatistics(report, summary, copies)
  // Subgroups read these, so that "per SD" is the whole study's in their scores too.
  for (const coding of first.design.codings.values())
    if (coding.kind === 'number') report.addStatistics({ [`unitSd/${coding.column}`]: coding.sd })
  reportAliased(
    report,
    first.fullDesign,
    first.design,
    'constant, or determined by the other confounders of the propensity score',
  )
  warnOfWeights(report, copies, summary, propensity)
  const notes = [assumption, ...(regression ? noteOnCovariates(regression, propensity.exposure) : [])]
  report.notes.push(...notes.map((note) => report.summary(note)))
  report.say('model', ...sentencesOf(first, maxImbalanceOf(summary), summary.truncated, copies.length))
  report.references.push(...referencesOf(first.plan))
  const shown = new Report()
  shown.tables.push(reportScoreModel(report, copies, level))
  shown.plots.push(balancePlot(summary), overlapPlot(first, copies.length))
  shown.datasets.push(scoresDataset(copies))
  const beforeMain = [balanceTable(first, summary, copies.length), weightsTable(first, summary, copies.length)]
  return { ...outcome, balance: { report: shown, beforeMain, settings: settingsOf(first.plan) } }
}

import { type Contrasts, questionsIn } from '@shared/contrasts'
import type { Coefficient, Effects, Measure, ResultTable } from '@shared/result'
import { measures } from '@main/results/measures'
import type { Report } from '@main/results/report'
import { eValueReference, eValueStatistics, ratioKindOf } from './e-values'
import { effectivenessStatistics } from './effectiveness'
import {
  effectivenessForest,
  effectivenessSentence,
  effectivenessTable,
  eValueSentence,
  eValueTable,
} from './ratio-tables'

const estimatorLabels: Record<string, string> = {
  'mantel-haenszel': 'Adjusted (Mantel-Haenszel)',
  crude: 'Crude',
  exact: 'Crude, conditional, with exact limits',
  'mid-p': 'Crude, conditional, with mid-p limits',
}

type Quantity = 'riskRatio' | 'oddsRatio'

/** By estimator. Risks of exactly 0 and 1 give a standard error of 0, and limits that would claim certainty. */
function ratiosIn(coefficients: readonly Coefficient[], quantity: Quantity): [string, Coefficient][] {
  return Object.keys(estimatorLabels).flatMap((estimator): [string, Coefficient][] => {
    const found = coefficients.find(({ term }) => term === `${estimator}/${quantity}`)
    return found ? [[estimator, { ...(found.se === 0 ? { estimate: found.estimate } : found), term: quantity }]] : []
  })
}

/** Effectiveness and E-values of a two-by-two table. Its tables show the risk ratio or, without one, the odds ratio. */
export function reportRatiosOfTable(report: Report, main: Report, contrasts: Contrasts, level: string): void {
  const asked = questionsIn(contrasts)
  const shown: Quantity = ratiosIn(main.coefficients, 'riskRatio').length > 0 ? 'riskRatio' : 'oddsRatio'
  const measure: Measure = measures[shown]
  for (const quantity of ['riskRatio', 'oddsRatio'] as const)
    for (const [estimator, ratio] of ratiosIn(main.coefficients, quantity)) {
      if (asked.includes('effectiveness')) report.addStatistics(effectivenessStatistics([ratio], `${estimator}/`))
      // Beside a risk ratio nobody need say whether the outcome is rare.
      if (asked.includes('eValues') && (quantity === shown || contrasts.rareOutcome !== undefined))
        report.addStatistics(
          eValueStatistics([ratio], ratioKindOf(measures[quantity], contrasts.rareOutcome), `${estimator}/`),
        )
    }

  const lines = ratiosIn(main.coefficients, shown).map(([key, value]) => {
    const label = estimatorLabels[key]
    return { key, label, fullLabel: label, value }
  })
  const effects: Effects = { measure, intervalLabel: `${level} CI`, lines }
  const described = ({ columns: [first, ...others], footnotes = [], ...table }: ResultTable): ResultTable => ({
    ...table,
    columns: [{ ...first, label: 'Estimate' }, ...others],
    footnotes: [...main.tables.slice(0, 1).map(({ title }) => `${title}.`), ...footnotes],
  })
  if (asked.includes('effectiveness')) {
    report.tables.push(described(effectivenessTable(effects)))
    report.plots.push(effectivenessForest(effects))
    report.sentences.push(report.about(['effectiveness'], effectivenessSentence(measure.name.toLowerCase())))
  }
  if (asked.includes('eValues')) {
    const kind = ratioKindOf(measure, contrasts.rareOutcome)
    report.tables.push(described(eValueTable(effects, kind)))
    report.sentences.push(report.about(['e-values'], eValueSentence(effects, kind)))
    report.references.push(eValueReference)
  }
}

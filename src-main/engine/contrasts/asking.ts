import type { Analysis } from '@shared/analysis'
import type { Contrasts } from '@shared/contrasts'
import { levelText } from '@shared/format'
import type { Effects } from '@shared/result'
import { capitalized, listed } from '@shared/text'
import { infiniteTerms } from '@main/models/fitted/fitted-model'
import type { JointEstimates } from '@main/results/contrasts'
import type { Report } from '@main/results/report'
import { covariateLabel } from '@main/results/term-labels'
import type { Described } from '@main/study/regression'
import { partsIn } from '@main/engine/refit'
import type { SameRows } from '@main/engine/variant'

/** What is asked of one fit: the whole study's, or a subgroup's. The answers go into `report`. */
export interface Asking extends Described {
  analysis: Analysis
  contrasts: Contrasts
  rows: SameRows
  report: Report
}

/** Enough of `Effects` for the headings and abbreviations of a table. */
export const headingsOf = ({ model, words }: Described): Effects => ({
  measure: words.measure,
  intervalLabel: `${levelText(model.level)} CI`,
  lines: [],
})

/** The estimates alone, since the limits of a profile would take refits. */
export function jointEstimatesOf({ model: { terms, estimate, covariance } }: Described): JointEstimates {
  return {
    coefficients: terms.map(({ name }, j) => ({ term: name, estimate: estimate[j] })),
    covariance: covariance ?? new Float64Array(terms.length ** 2).fill(NaN),
  }
}

/** `what` is the subject of the sentence. */
export function warnUnavailable({ model, words, report }: Asking, what: string, reason?: string): void {
  const isInfinite = infiniteTerms(model).length > 0
  const cause = isInfinite ? 'is infinite' : 'could not be estimated'
  const offersFirth = isInfinite && reason === undefined && !words.separation.remedy
  report.warn(
    'contrast-unavailable',
    `${what} cannot be given. ${reason ?? `A coefficient that is needed ${cause}.`}`,
    {
      isSummary: true,
      fix: offersFirth ? { label: "Use Firth's correction", options: { estimator: 'firth' } } : undefined,
    },
  )
}

/** The model behind a table that is read alone, with what it adjusts for beside these columns. */
export function modelFootnote({ analysis, model, words }: Asking, own: readonly string[]): string {
  const { design, terms, pooling } = model
  const estimated = design.covariates.filter(({ name }) => terms.some(({ covariate }) => covariate === name))
  const others = estimated.filter(({ columns }) => !columns.every((column) => own.includes(column)))
  const labels = others.map(({ name }) => covariateLabel(design, name))
  const balanced = analysis.propensity?.covariates.map((term) =>
    partsIn(model.frame.table, term)
      .map((part) => model.frame.label(part))
      .join(' × '),
  )
  return [
    `${capitalized(words.method)}; ${words.size}${pooling ? `, combined over ${pooling.imputations} imputations` : ''}.`,
    labels.length > 0 && `Adjusted for ${listed(labels, 30)}.`,
    balanced?.length && `Weighted to balance ${listed(balanced, 30)}.`,
    model.weighting?.footnote,
  ]
    .filter(Boolean)
    .join(' ')
}

/** The same where each of several columns is adjusted for the others too. */
export function eachFootnote(asking: Asking, columns: readonly string[]): string {
  const isSeveral = new Set(columns).size > 1
  return modelFootnote(asking, columns) + (isSeveral ? ' The variables shown are adjusted for one another.' : '')
}

export const waldFootnotes = ({ model }: Described): string[] =>
  model.interval === 'profile' ? ['These are Wald limits and p-values, and not profile ones as in the main table.'] : []

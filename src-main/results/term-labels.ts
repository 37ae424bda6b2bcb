import { type Design, codingIn, interceptName, type Term } from '@main/data/design'
import type { Coding } from '@main/data/coding'

/** "Smoker: current vs never", "Age (per 10)". */
export function codedLabel(coding: Coding, index: number): string {
  if (coding.kind === 'category') return `${coding.label}: ${coding.levels[index + 1]} vs ${coding.levels[0]}`
  if (coding.kind === 'spline') return `${coding.label} (spline term ${index + 1})`
  return coding.unitLabel ? `${coding.label} (${coding.unitLabel})` : coding.label
}

/** A term in the user's words, to be read alone. */
export function termLabel(design: Pick<Design, 'codings'>, term: Term): string {
  if (term.name === interceptName) return 'Intercept'
  return term.parts.map(({ column, index }) => codedLabel(codingIn(design, column), index)).join(' × ')
}

/** An entry of `covariates` in the user's words: "Smoker × Age". */
export function covariateLabel(design: Design, covariate: string): string {
  const columns = design.covariates.find(({ name }) => name === covariate)?.columns ?? []
  return columns.map((column) => codingIn(design, column).label).join(' × ') || covariate
}

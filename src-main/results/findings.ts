import { levelText } from '@shared/format'
import type { Coefficient, Measure } from '@shared/result'
import { listed } from '@shared/text'
import type { Design } from '@main/data/design'
import { profileCurve } from '@main/numerics/profile'
import type { Estimates } from './effects'
import { profilePlot } from './plots'
import type { Report } from './report'
import { covariateLabel, termLabel } from './term-labels'
import type { Runner } from '@main/models/task'
import type { Estimation, IntervalName } from '@main/models/inference/solution'
import type { Fit, Model, Separation } from '@main/models/inference/model'
import { termProfile } from '@main/models/inference/term-profile'

/** A reported term: its name in the result, and in the user's words. */
export interface NamedTerm {
  name: string
  label: string
}

export function termsOfDesign(design: Design): NamedTerm[] {
  return design.terms.map((term) => ({ name: term.name, label: termLabel(design, term) }))
}

export function namedEstimates(label: string, terms: readonly NamedTerm[], estimation: Estimation): Estimates {
  const coefficients = estimation.estimates.map((estimate, j) => ({ term: terms[j].name, ...estimate }))
  return { label, coefficients, covariance: estimation.covariance }
}

/** " for Age and Smoker", or nothing for a model with no covariates. */
export function forCovariates(design: Design): string {
  const labels = design.covariates.map(({ name }) => covariateLabel(design, name))
  return labels.length === 0 ? '' : ` for ${listed(labels, 30)}`
}

export function adjustmentNote(design: Design): string {
  return design.covariates.length > 1 ? ' Each variable is adjusted for the others.' : ''
}

export function describeLimits(interval: IntervalName, level: number, isPenalized: boolean = false): string {
  return interval === 'wald'
    ? `${levelText(level)} Wald limits and p-values`
    : `${levelText(level)} ${isPenalized ? 'penalised ' : ''}profile likelihood limits and likelihood ratio p-values`
}

export function describeSeparation({ infinite }: Separation, terms: readonly NamedTerm[]): string {
  const labels = listed([...infinite.keys()].map((j) => terms[j].label))
  return `Some outcomes are perfectly predicted (separation), so maximum likelihood has no finite estimate for ${labels}.`
}

/** For a method that has Firth's correction and profile limits to offer. */
export function warnOfSeparation(report: Report, finding: string, isMl: boolean, interval: IntervalName): void {
  if (!isMl) {
    report.warn('separation', `${finding} The estimates shown are finite, but these rest on little information.`, {
      isSummary: true,
    })
    return
  }
  report.warn('separation', `${finding} Firth's correction gives finite estimates.`, {
    severity: 'serious',
    isSummary: true,
    fix: { label: "Use Firth's correction", options: { estimator: 'firth' } },
  })
  if (interval === 'wald')
    report.actions.push({ label: 'Find the finite limits of infinite estimates', options: { interval: 'profile' } })
}

export function warnOfMissingLimits(report: Report, profiled: readonly Coefficient[]): void {
  const failed = profiled.filter(({ lower, upper, p }) => [lower, upper, p].includes(null))
  if (failed.length === 0) return
  report.warn(
    'not-converged',
    `A profile limit or p-value is left empty for ${listed(failed.map(({ term }) => term))}: its fits did not converge.`,
    { isSummary: true, fix: { label: 'Use Wald limits', options: { interval: 'wald' } } },
  )
}

interface ProfileCurves {
  model: Model
  fit: Fit
  terms: readonly NamedTerm[]
  coefficients: readonly Coefficient[]
  /** The positions of the terms to draw. */
  shown: readonly number[]
  measure: Measure
  level: number
  isPenalized: boolean
}

export function reportProfileCurves(report: Report, runner: Runner, curves: ProfileCurves): void {
  const { model, fit, terms, coefficients, shown, measure, level, isPenalized } = curves
  for (const j of shown) {
    runner.progress('Drawing profile curves', j / model.p)
    const { se } = coefficients[j]
    if (!se || se === Infinity) continue
    const curve = profileCurve(termProfile(model, fit, j, se), level)
    report.plots.push(profilePlot({ term: terms[j].name, label: terms[j].label, curve, measure, level, isPenalized }))
  }
}

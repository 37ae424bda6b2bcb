import { formatNumber } from '@shared/format'
import type { Coefficient, Warning } from '@shared/result'
import { listed } from '@shared/text'
import { withoutAliased } from '@main/data/aliasing'
import { chiSquareP } from '@main/numerics/chi-square'
import type { Vector } from '@main/numerics/matrix'
import { criticalZ } from '@main/numerics/normal'
import { withinSetDispersion } from '@main/models/matched-exposure/residuals'
import type { Report } from '@main/results/report'
import { covariateLabel, termLabel } from '@main/results/term-labels'
import type { ExposureStudy } from './study'

const mostDispersion = 1.2
/** The share of correct models in which each test here may warn. */
const falseAlarmRate = 0.01

/**
 * A covariate adjusts the exposure's odds ratio only through the exposure model. A modifier that is not in that model
 * turns its own link with the exposure into an interaction.
 */
export function warnIfNotAdjusted(report: Report, study: ExposureStudy): void {
  const { sets, design, exposureDesign, exposureLabel } = study
  const predictors = exposureDesign.covariates.map(({ name }) => name)
  const addsToPredictors = (name: string): boolean =>
    !predictors.includes(name) &&
    withoutAliased(sets.frame.design([...predictors, name], { intercept: true })).p > exposureDesign.p
  const omitted = [...new Set([...study.covariates, ...study.modifiers])].filter(addsToPredictors)
  if (omitted.length === 0) return
  const labelsOf = (names: string[]): string =>
    listed(names.map((name) => design.codings.get(name)?.label ?? covariateLabel(design, name)))
  const [covariates, modifiers] = [study.covariates, study.modifiers].map((names) =>
    names.filter((name) => omitted.includes(name)),
  )
  const sentences = [
    covariates.length > 0 &&
      `The odds ratio of ${exposureLabel} is not adjusted for ${labelsOf(covariates)}, although ` +
        `${covariates.length === 1 ? 'that has a row' : 'they have rows'} in the table. In this method a covariate adjusts it only ` +
        `if it is also among the predictors of the exposure.`,
    modifiers.length > 0 &&
      `Since the predictors of the exposure lack ${labelsOf(modifiers)}, any link with ${exposureLabel} shows as a false interaction.`,
  ]
  report.warn('exposure-not-adjusted', sentences.filter(Boolean).join(' '), {
    isSummary: true,
    severity: 'serious',
    fix: { label: 'Add them to the predictors', variables: { exposureCovariates: [...predictors, ...omitted] } },
  })
  report.sentences.push(`The odds ratio of ${exposureLabel} was not adjusted for ${labelsOf(omitted)}.`)
}

/** A count's log odds ratio is in effect a log ratio of means, too large by about the factor variance/mean. */
export function checkDispersion(report: Report, { rows, exposureLabel }: ExposureStudy, parameters: Vector): void {
  if (rows.distribution !== 'count') return
  const { chiSquare, df } = withinSetDispersion(rows, parameters)
  if (df === 0) return
  const dispersion = chiSquare / df
  report.addStatistics({ dispersion })
  if (!(dispersion > mostDispersion && chiSquareP(chiSquare, df) < falseAlarmRate)) return
  report.warn(
    'overdispersion',
    `Within sets, the variance of ${exposureLabel} is ${dispersion.toFixed(1)} times what a Poisson count would have, so its log odds ` +
      `ratio is too far from 0 by about that factor. Take it as a measurement, or group the count into levels.`,
    {
      isSummary: true,
      severity: 'serious',
      fix: { label: 'Take it as a measurement', options: { distribution: 'normal' } },
    },
  )
}

/** Call it after `checkDispersion`: an overdispersed count also raises z, and explains it better. */
export function warnIfSetsDiffer(report: Report, exposureLabel: string, z: number, fix: Warning['fix']): void {
  if (z > criticalZ(0.9) && !report.warnings.some(({ code }) => code === 'overdispersion'))
    report.warn(
      'set-heterogeneity',
      `Members of a set are more alike in ${exposureLabel} than the exposure model explains (z = ${z.toFixed(2)}), so the odds ` +
        `ratio may be pulled towards the unmatched one. Add the matching variables to the predictors of the exposure, beside the covariates, or ` +
        `use the Bayesian analysis in which sets may differ.`,
      { isSummary: true, fix },
    )
}

interface TwoFits {
  main: readonly Coefficient[]
  completeCase?: readonly Coefficient[]
  /** What else could explain a gap, as a sentence. */
  otherSuspect?: string
}

/** Hausman's test. The variance of the gap has a floor, since its estimate is often near 0 or negative. */
export function warnIfFarFromCompleteCase(
  report: Report,
  { design, exposureLabel }: ExposureStudy,
  fits: TwoFits,
): void {
  const exposure = design.covariates[0].name
  const terms = design.terms.filter(({ parts }) => parts.some(({ column }) => column === exposure))
  const critical = criticalZ(1 - falseAlarmRate / terms.length)
  const gaps = terms.flatMap((term) => {
    const [ours, plain] = [fits.main, fits.completeCase].map((fit) => {
      const found = fit?.find((each) => each.term === term.name)
      return { estimate: found?.estimate ?? NaN, variance: (found?.se ?? NaN) ** 2 }
    })
    const gap = Math.abs(ours.estimate - plain.estimate)
    const spread = Math.sqrt(Math.max(plain.variance - ours.variance, plain.variance / 4))
    if (!(Number.isFinite(gap) && gap > critical * spread)) return []
    const [here, there] = [ours, plain].map(({ estimate }) => formatNumber(Math.exp(estimate), 'ratio'))
    return `${termLabel(design, term)} is ${here} here and ${there} among the complete cases`
  })
  if (gaps.length === 0) return
  report.warn(
    'far-from-complete-case',
    `The odds ratio of ${listed(gaps)}, a wider gap than chance explains. Conditional logistic regression assumes ` +
      `nothing about how ${exposureLabel} is distributed, so the exposure model is the first suspect.` +
      (fits.otherSuspect ? ` ${fits.otherSuspect}` : ''),
    { isSummary: true },
  )
}

import { listed } from '@shared/text'
import { codingIn, type Design } from '@main/data/design'
import { mean, observed } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'
import type { ContinuousColumn, IncompleteColumns } from './incomplete-columns'

const fewValues = 6
/** About that of a log-normal number whose logarithm has an SD of a half. */
const clearSkewness = 1.5
/** With fewer rows missing, the wrong shape can do little harm. */
const shareThatMatters = 0.1

function skewnessOf({ values, scaling }: ContinuousColumn): number {
  return mean(observed(values).map((value) => ((value - scaling.center) / scaling.scale) ** 3))
}

function subjectOf(columns: ContinuousColumn[], one: string, many: string): string {
  const labels = columns.map(({ label }) => label)
  return `${listed(labels, 30)} ${labels.length === 1 ? one : many}`
}

/** Tells of the incomplete numbers that are plainly not normal. */
export function reportShapes(report: Report, continuous: ContinuousColumn[]): void {
  const coarse = continuous.filter(({ values }) => new Set(observed(values)).size <= fewValues)
  const skewed = continuous.filter((column) => !coarse.includes(column) && Math.abs(skewnessOf(column)) > clearSkewness)
  const often = skewed.filter(({ missing, values }) => missing >= shareThatMatters * values.length)
  const seldom = skewed.filter((column) => !often.includes(column))
  const note = (text: string): number => report.notes.push(report.summary(text))
  const advice = 'Derive the logarithm, or another form that is roughly symmetric, and use that instead.'
  if (often.length > 0)
    report.warn(
      'skewed-covariate',
      `${subjectOf(often, 'is', 'are')} clearly skewed and often missing, but missing values are taken to be normal. The estimates ` +
        `can then be biased, so that the limits often miss. ${advice}`,
      { isSummary: true },
    )
  if (seldom.length > 0)
    note(
      `${subjectOf(seldom, 'is', 'are')} clearly skewed, but the few missing values are taken to be normal. ${advice}`,
    )
  if (coarse.length > 0)
    note(
      `${subjectOf(coarse, 'has', 'have')} at most ${fewValues} different values, but missing ones are taken to be normal. Such a ` +
        `score is often better as a category.`,
    )
}

/** The simulations fell short with 300 rows, and not with 500. */
const rowsOfLargeSample = 500

/** For the models whose limits were a little narrow in the simulations: Cox's, and those with a curve in an incomplete number. */
export function warnOfSmallSample(report: Report, design: Design, { all }: IncompleteColumns, isCox: boolean): void {
  const plainParts = design.terms.flatMap(({ parts }) =>
    parts.every(({ column }) => column === parts[0].column) ? (parts[0]?.column ?? []) : [],
  )
  const isCurved = ({ name }: { name: string }): boolean =>
    codingIn(design, name).kind !== 'category' && plainParts.filter((column) => column === name).length > 1
  if (all.length > 0 && design.n < rowsOfLargeSample && (isCox || all.some(isCurved)))
    report.warn(
      'approximate-limits',
      'The limits are for large samples. In simulations of such a model with 300 rows, some were a little too narrow.',
      { isSummary: true, severity: 'note' },
    )
}

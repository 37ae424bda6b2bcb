import { shownInterval } from '@shared/effects'
import { shortNumber } from '@shared/format'
import type { XyPlot } from '@shared/plot'
import type { Effects } from '@shared/result'
import { codedNames, codedValue, type Coding } from '@main/data/coding'
import { codingIn, type Design, termsOfCovariate } from '@main/data/design'
import { pickColumns } from '@main/numerics/matrix'
import { evenlySpaced, observed, quantileOfSorted } from '@main/numerics/summaries'
import type { Pivot } from '@main/models/inference/coefficients'
import { estimateContrast, type JointEstimates, waldTest } from './contrasts'
import { covariateLines, headingLine, type PlannedLine } from './effect-lines'
import type { Report } from './report'
import { reportTests } from './tables'

interface Spline {
  coding: Coding & { kind: 'spline' }
  /** Rounded, so that a label shows exactly the value that was used. */
  percentile: (probability: number) => number
  /** The weights of the terms that compare a value with the median. */
  contrastAt: (value: number) => Record<string, number>
}

/** Undefined unless the covariate is a spline with all its terms. */
function splineOf(design: Design, { name, columns }: Design['covariates'][number]): Spline | undefined {
  const coding = codingIn(design, columns[0])
  const positions = termsOfCovariate(design, name)
  if (columns.length > 1 || coding.kind !== 'spline' || positions.length < coding.knots.length - 1) return undefined
  const ascending = observed(pickColumns(design.x, design.p, [positions[0]])).sort()
  const spread = ascending[ascending.length - 1] - ascending[0]
  const decimals = Math.min(20, Math.max(0, 2 - Math.floor(Math.log10(spread))))
  const percentile = (probability: number): number => Number(quantileOfSorted(ascending, probability).toFixed(decimals))
  const weight = (index: number, value: number): number =>
    codedValue(coding, index, value) - codedValue(coding, index, percentile(0.5))
  const contrastAt = (value: number): Record<string, number> =>
    Object.fromEntries(codedNames(coding).map((term, index) => [term, weight(index, value)]))
  return { coding, percentile, contrastAt }
}

/** A design's lines, where a spline is shown by its effect at five percentiles: its own terms mean nothing to a reader. */
export function doseResponseLines(design: Design): PlannedLine[] {
  return design.covariates.flatMap((covariate) => {
    const spline = splineOf(design, covariate)
    if (!spline) return covariateLines(design, covariate)
    const { coding, percentile, contrastAt } = spline
    const median = percentile(0.5)
    const lines = [...new Set([0.1, 0.25, 0.5, 0.75, 0.9].map(percentile))].map((value): PlannedLine => {
      const line = { covariate: covariate.name, label: String(value), indented: true }
      const key = `${coding.column}@${value}/${median}`
      if (value === median) return { ...line, key, fullLabel: `${coding.label}: ${value}`, style: 'reference' }
      return { ...line, key, fullLabel: `${coding.label}: ${value} vs ${median}`, contrast: contrastAt(value) }
    })
    return [headingLine(covariate.name, coding.label), ...lines]
  })
}

function curveOf(spline: Spline, joint: JointEstimates, effects: Effects, pivot: number | Pivot): XyPlot | undefined {
  const { coding, percentile, contrastAt } = spline
  const { measure, intervalLabel } = effects
  const x = [...evenlySpaced(percentile(0.01), percentile(0.99), 100), percentile(0.5)].sort((a, b) => a - b)
  const points = x.flatMap((value) => estimateContrast(joint, contrastAt(value), pivot) ?? [])
  if (points.length === 0) return undefined
  const along = (part: 'estimate' | 'lower' | 'upper'): number[] =>
    points.map((point) => shownInterval(point, measure)[part] ?? NaN)
  const isRatio = measure.scale === 'ratio'
  return {
    kind: 'xy',
    id: `dose-response/${coding.column}`,
    isSummary: true,
    title: `Dose-response curve of ${coding.label}`,
    caption:
      `Restricted cubic spline with knots at ${coding.knots.map((knot) => shortNumber(knot)).join(', ')}, compared with ` +
      `the median (${percentile(0.5)}), from the 1st to the 99th percentile. Ticks mark the percentiles.`,
    x: { label: coding.label },
    y: { label: `${measure.name} (${intervalLabel})`, log: isRatio },
    series: [
      { kind: 'curve', x, y: along('estimate'), lower: along('lower'), upper: along('upper') },
      { kind: 'rug', x: evenlySpaced(0.01, 0.99, 99).map(percentile), color: 'muted' },
    ],
    rules: [{ axis: 'y', value: isRatio ? 1 : 0 }],
  }
}

/** For each spline: its curve, and Wald tests of any association and of non-linearity. */
export function reportDoseResponse(
  report: Report,
  design: Design,
  joint: JointEstimates,
  effects: Effects,
  pivot: number | Pivot,
): void {
  const splines = design.covariates.flatMap((covariate) => splineOf(design, covariate) ?? [])
  const tests = splines.flatMap((spline) => {
    const { label, column, knots } = spline.coding
    const curve = curveOf(spline, joint, effects, pivot)
    if (curve) report.plots.push(curve)
    report.sentences.push(`${label} entered as a restricted cubic spline with ${knots.length} knots.`)
    const terms = codedNames(spline.coding)
    const overall = waldTest(joint, terms, `${label}: any association`, pivot)
    const nonLinear = waldTest(joint, terms.slice(1), `${label}: non-linearity`, pivot)
    return [
      overall && { ...overall, name: 'association', suffix: column },
      nonLinear && { ...nonLinear, name: 'nonLinearity', suffix: column },
    ]
  })
  reportTests(report, { id: 'splines', title: 'Wald tests of the dose-response curves' }, tests)
}

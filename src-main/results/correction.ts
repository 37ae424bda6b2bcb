import {
  effectsForest,
  estimatorsTable,
  type NamedEffects,
  sideBySideTable,
  withoutEmptyColumns,
} from '@shared/effects'
import type { Measure, Coefficient } from '@shared/result'
import { counted, listed } from '@shared/text'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { type PlannedLine } from './effect-lines'
import { type EffectsDisplay, effectsOf, plannedLines, type Estimates, reportEffects } from './effects'
import type { Report } from './report'
import type { XyPlot } from '@shared/plot'
import { dot } from '@main/numerics/matrix'
import { evenlySpaced } from '@main/numerics/summaries'
import type { Extrapolant } from '@main/models/calibration/simex'

export interface ErrorEstimates extends Estimates {
  /** The estimator's option value. */
  prefix: string
  /** Its own lines for the exposures, where they differ from `exposures`. Lines with one key share a row. */
  lines?: readonly PlannedLine[]
}

export interface CorrectionSpec {
  measure: Measure
  level: number
  /** Of the error-free covariates. */
  design: Design
  exposures: readonly (PlannedLine & { reliability?: number })[]
  main: ErrorEstimates
  /** The first is the uncorrected fit, which stands beside the main one in the main table. */
  comparators: readonly ErrorEstimates[]
  footnotes: readonly string[]
}

/** `reportEffects`, with the uncorrected estimates and the reliability in the main table. */
export function reportCorrection(report: Report, spec: CorrectionSpec): void {
  const { measure, level, design, exposures, main, comparators, footnotes } = spec
  const linesOf = ({ lines }: ErrorEstimates): readonly PlannedLine[] =>
    lines ?? exposures.map(({ reliability, ...line }) => line)
  const effectsSpec = { measure, level, design, main, footnotes, leadingLines: linesOf(main) }
  const models = [main, ...comparators.filter(({ prefix }) => prefix !== main.prefix)].map((each): NamedEffects => ({
    name: each.label,
    effects: effectsOf(effectsSpec, plannedLines({ ...effectsSpec, leadingLines: linesOf(each) }), each),
  }))
  const display = ({ tables: [{ id, title, footnotes: notes }] }: EffectsDisplay): EffectsDisplay => {
    const pair = sideBySideTable(id, title, models.slice(0, 2))
    // The main estimator's exposures lead the table, in their own order.
    const reliabilities = linesOf(main).map(({ key }) => exposures.find((line) => line.key === key)?.reliability)
    const table = withoutEmptyColumns({
      ...pair,
      columns: [...pair.columns, { key: 'reliability', label: 'Reliability', format: 'ratio' }],
      rows: pair.rows.map((row, k) => ({ ...row, cells: { ...row.cells, reliability: reliabilities[k] } })),
      footnotes: notes,
    })
    const all = models.length > 2 ? [estimatorsTable('estimators', 'Estimators side by side', models)] : []
    return { tables: [table, ...all], forest: effectsForest('forest', title, models) }
  }
  reportEffects(report, { ...effectsSpec, display })
  for (const { coefficients, prefix } of comparators) report.addCoefficients(coefficients, prefix)
}

/** Warns of the incomplete rows of a second table, such as "the validation study". */
export function warnOfIncompleteRows(report: Report, study: string, { exclusions }: Frame): void {
  for (const { rows, reason, examples } of exclusions)
    report.warnOfDroppedRows(
      `In ${study}, ${counted(rows, 'row was', 'rows were')} left out (${reason[0].toLowerCase()}${reason.slice(1)}; the first is row ${examples[0]}).`,
    )
}

export function warnOfSeparation(
  report: Report,
  coefficients: readonly Coefficient[],
  severity: 'serious' | 'note' = 'serious',
  subject: string = 'There is',
): void {
  const terms = coefficients.filter(({ estimate }) => !Number.isFinite(estimate)).map(({ term }) => term)
  if (terms.length > 0)
    report.warn(
      'separation',
      `${subject} no finite estimate for ${listed(terms)}: the outcome is predicted perfectly in some rows. ` +
        'Finite estimates come from the other rows. Merge rare levels, or leave out the variable.',
      { isSummary: true, severity },
    )
}

/** `means` is one term's average estimate at each λ. */
export function simexPlot(term: string, label: string, { lambdas, valueAt }: Extrapolant, means: number[]): XyPlot {
  const x = evenlySpaced(-1, Math.max(...lambdas), 61)
  return {
    kind: 'xy',
    id: `simex/${term}`,
    isSummary: true,
    title: `SIMEX extrapolation: ${label}`,
    caption:
      'The points are average estimates after adding more error. The curve carries them back to −1, where there would be none.',
    section: 'diagnostics',
    group: { title: 'SIMEX extrapolation', label },
    x: { label: 'Added error variance, as a multiple of the original' },
    y: { label: 'Coefficient' },
    series: [
      { kind: 'curve', x, y: x.map((lambda) => dot(valueAt(lambda), means)), color: 0, dashed: true },
      { kind: 'points', name: 'Simulated', x: [...lambdas], y: means, color: 0 },
      { kind: 'points', name: 'Extrapolated', x: [-1], y: [dot(valueAt(-1), means)], color: 1 },
    ],
  }
}

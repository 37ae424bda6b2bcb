import { asList } from '@shared/analysis'
import {
  abbreviationsOf,
  effectCells,
  effectColumns,
  effectRow,
  effectsForest,
  estimatorsTable,
  type NamedEffects,
  withAdjustment,
  withoutEmptyColumns,
} from '@shared/effects'
import { levelText } from '@shared/format'
import type { Plot } from '@shared/plot'
import type { Coefficient, Effects, Estimate, Measure, ResultTable, TableColumn } from '@shared/result'
import { listed } from '@shared/text'
import type { Design } from '@main/data/design'
import type { Labels } from '@main/data/table'
import type { Matrix } from '@main/numerics/matrix'
import { rowsInBlock, sum } from '@main/numerics/summaries'
import { normalPivot, type Pivot } from '@main/models/inference/coefficients'
import type { Limits } from '@main/models/inference/solution'
import { estimateContrast } from './contrasts'
import { doseResponseLines, reportDoseResponse } from './dose-response'
import { designLines, type PlannedLine } from './effect-lines'
import { dividedLines, type Division } from './exposure'
import { reportInteractions, reportWithinLevels } from './interactions'
import { type Anchors, type Contrast, noAnchors } from './modifiers'
import type { Report } from './report'
import { coefficientTable } from './tables'
import type { Tallies } from './tallies'
import { termLabel } from './term-labels'

/** Weighted sums of the coefficients of a Bayesian fit, summarised from its draws. */
export interface DrawnEffects {
  limitsName: string
  estimate(contrast: Contrast): Estimate | undefined
  /** The same with the diagnostics of a coefficient, which take longer. */
  diagnosed(contrast: Contrast): Coefficient | undefined
}

/** One estimator's answer. */
export interface Estimates {
  /** The estimator in the user's words, for when it stands beside others. */
  label: string
  coefficients: readonly Coefficient[]
  /** In the order of `coefficients`. With it, splines get a curve and a test, and interactions get effects by level. */
  covariance?: Matrix
  /** In place of `covariance`. It gives the effects of splines and interactions, but no curve and no test. */
  drawn?: DrawnEffects
  /** Profile limits for a weighted sum of the coefficients, where theirs are of that kind. */
  contrastLimits?: (contrast: Contrast) => Limits
  /** Where it differs from the main estimator's, as for a "CI" beside a Bayesian fit. */
  intervalName?: string
}

export interface RowCount {
  /** For an ordinary regression, whose exposure and subgroups choose among its counts. `others` had no event. */
  kind?: 'people' | 'events' | 'others' | 'personTime'
  label: string
  /** In place of `label` in the tables of an exposure and of subgroups. */
  tallyLabel?: string
  byRow: ArrayLike<number>
  /** Of the rows that share one of these, such as a person, only the first counts. */
  units?: Labels
}

export interface EffectsSpec {
  measure: Measure
  level: number
  /** In place of the normal distribution, for effects worked out from the covariance. */
  pivot?: Pivot
  /** "CI" unless given; "CrI" for a Bayesian fit. */
  intervalName?: string
  main: Estimates
  /** Their coefficients are recorded under `prefix/`. */
  comparators?: readonly (Estimates & { prefix: string })[]
  /** A footnote for their table. */
  comparatorsNote?: string
  design?: Design
  /** By default, a number that modifies other effects is held at 0. */
  anchors?: Anchors
  /** Lines for terms that are not in the design, shown before its own. */
  leadingLines?: readonly PlannedLine[]
  /** Columns such as "Cases": each row's contribution, in the order of the design's rows. */
  counts?: readonly RowCount[]
  /** With it the tables and the plot are the exposure's. `tallies` takes the place of `counts`. */
  division?: Division
  tallies?: Tallies
  /** Further fields of the main coefficients to show beside the effect, by key. */
  further?: readonly TableColumn[]
  /** By default, the measure's name in the plural. */
  title?: string
  footnotes?: readonly string[]
  /** For a method that shows its effects in another way than the usual one. */
  display?: (usual: EffectsDisplay, main: Effects) => EffectsDisplay
}

export interface EffectsDisplay {
  /** The main table, and those that stand with it. */
  tables: ResultTable[]
  forest: Plot
}

export function plannedLines({ design, main, anchors, leadingLines = [], division }: EffectsSpec): PlannedLine[] {
  const own = !design ? [] : main.covariance || main.drawn ? doseResponseLines(design, anchors) : designLines(design)
  const lines = [...leadingLines, ...own]
  return design && division ? dividedLines(lines, design, division) : lines
}

function valueOf(
  spec: EffectsSpec,
  { term, contrast, isMovedTerm }: PlannedLine,
  estimates: Estimates,
): Estimate | undefined {
  const { coefficients, covariance, contrastLimits, drawn } = estimates
  const own = coefficients.find((each) => each.term === term)
  if (own) return { estimate: own.estimate, se: own.se, lower: own.lower, upper: own.upper, p: own.p }
  if (!contrast) return undefined
  if (drawn) return drawn.estimate(contrast)
  const joint = { coefficients, covariance: covariance ?? new Float64Array(coefficients.length ** 2).fill(NaN) }
  const value = estimateContrast(joint, contrast, spec.pivot ?? spec.level)
  return value && isMovedTerm ? { ...value, ...contrastLimits?.(contrast) } : value
}

export function effectsOf(spec: EffectsSpec, planned: readonly PlannedLine[], estimates: Estimates): Effects {
  const lines = planned.map((each) => {
    const { contrast, isMovedTerm, includesRow, ...line } = each
    const counts = spec.tallies?.byLine[line.key]
    return { ...line, value: valueOf(spec, each, estimates), ...(counts && { counts }) }
  })
  // The events and the others add up to the people.
  const countColumns = spec.tallies?.columns.filter(
    ({ key }, _, all) => key !== 'people' || !all.some((other) => other.key === 'others'),
  )
  return {
    measure: spec.measure,
    intervalLabel: `${levelText(spec.level)} ${estimates.intervalName ?? spec.intervalName ?? 'CI'}`,
    lines,
    ...(spec.division && { adjustment: spec.division.footnote, countColumns }),
  }
}

/** Lists the included rows of a block, with no branch on the data, which a large study would often mispredict. */
function listRows(includesRow: (row: number) => boolean, first: number, end: number, rows: Int32Array): number {
  let count = 0
  for (let row = first; row < end; row++) {
    rows[count] = row
    count += Number(includesRow(row))
  }
  return count
}

function addRows(total: number, rows: Int32Array, count: number, byRow: ArrayLike<number>): number {
  for (let k = 0; k < count; k++) total += byRow[rows[k]]
  return total
}

function totalOfUnits(
  includesRow: (row: number) => boolean,
  byRow: ArrayLike<number>,
  { codes, levels }: Labels,
): number {
  const firsts = new Float64Array(levels.length)
  for (let row = 0; row < byRow.length; row++) if (includesRow(row)) firsts[codes[row]] ||= byRow[row]
  return sum(firsts)
}

function countCells({ counts = [] }: EffectsSpec, { includesRow }: PlannedLine): Record<string, number> {
  if (!includesRow || counts.length === 0) return {}
  const [n, rows] = [counts[0].byRow.length, new Int32Array(rowsInBlock)]
  const totals = counts.map(() => 0)
  for (let first = 0; first < n; first += rowsInBlock) {
    const count = listRows(includesRow, first, Math.min(n, first + rowsInBlock), rows)
    for (const [k, { byRow, units }] of counts.entries()) if (!units) totals[k] = addRows(totals[k], rows, count, byRow)
  }
  return Object.fromEntries(
    counts.map(({ byRow, units }, k) => [`count${k}`, units ? totalOfUnits(includesRow, byRow, units) : totals[k]]),
  )
}

/** How to read the lines of these covariates. */
function readingOf(spec: EffectsSpec, covariates: Design['covariates'], hasCounts: boolean): string[] {
  const { design, division } = spec
  const columns = new Set(covariates.flatMap((covariate) => covariate.columns))
  const codings = [...(design?.codings.values() ?? [])].filter(({ column }) => !division || columns.has(column))
  const numbers = codings.filter((coding) => coding.kind === 'number')
  const unlabelled = numbers.filter(({ unitLabel }) => !unitLabel)
  const perUnit = unlabelled.filter(({ isIndicator }) => !isIndicator).map(({ label }) => label)
  const indicators = unlabelled.filter(
    ({ column, isIndicator }) => isIndicator && !division?.exposures.includes(column),
  )
  // A line that is not of the design has a unit of its own.
  const isMixed = unlabelled.length < numbers.length || (spec.leadingLines?.length ?? 0) > 0 || division !== undefined
  const isShown = (name?: string): boolean => covariates.some((covariate) => covariate.name === name)
  const hasProducts = design?.terms.some(
    ({ parts, covariate }) =>
      parts.length > 1 && (!division || isShown(covariate) || parts.some(({ column }) => isShown(column))),
  )
  return [
    perUnit.length > 0 && `The effect of ${isMixed ? listed(perUnit, 8) : 'a number'} is for an increase of one unit.`,
    indicators.length > 0 &&
      `A 0/1 column compares 1 with 0${hasCounts && !division ? ', and its counts are of the 1s' : ''}.`,
    hasProducts &&
      `The effect of a part of an interaction holds only at the values in brackets${hasCounts ? ', but its counts are of everybody' : ''}.`,
    codings.some(({ kind }) => kind === 'spline') &&
      `Values of a spline are percentiles, compared with the median${spec.main.drawn ? '' : ' (Wald limits)'}.`,
  ].filter((sentence) => typeof sentence === 'string')
}

function mainTable(spec: EffectsSpec, planned: readonly PlannedLine[], effects: Effects): ResultTable {
  const { counts = [], further = [], design, division } = spec
  const rows = effects.lines.flatMap((line, k) => {
    if (line.isAdjuster) return []
    const { contrast } = planned[k]
    const coefficient = contrast
      ? spec.main.drawn?.diagnosed(contrast)
      : spec.main.coefficients.find(({ term }) => term === line.term)
    const furtherCells = Object.fromEntries(further.map(({ key }) => [key, coefficient?.[key]]))
    const countsOfLine = spec.tallies ? line.counts : countCells(spec, planned[k])
    return effectRow(line, { ...furtherCells, ...countsOfLine, ...effectCells(line, effects.measure) })
  })
  const countColumns =
    effects.countColumns ?? counts.map(({ label }, k): TableColumn => ({ key: `count${k}`, label, format: 'count' }))
  const covariates = design?.covariates.filter(({ name }) => division?.own.has(name) ?? true) ?? []
  const reading = readingOf(spec, covariates, countColumns.length > 0)
  return withoutEmptyColumns({
    id: 'effects',
    isSummary: true,
    title: spec.title ?? `${spec.measure.name}s`,
    columns: [
      { key: 'label', label: 'Variable', format: 'text' },
      ...countColumns,
      ...effectColumns(effects),
      ...further,
    ],
    rows,
    footnotes: [
      ...asList(effects.adjustment),
      [abbreviationsOf(effects), ...reading].join(' '),
      ...(spec.footnotes ?? []),
    ],
  })
}

/** Read as effects, these would be the "Table 2 fallacy" of Westreich and Greenland (2013). */
function adjustersTable(spec: EffectsSpec, effects: Effects): ResultTable[] {
  const lines = effects.lines.filter(({ isAdjuster }) => isAdjuster)
  if (lines.length === 0) return []
  const covariates = spec.design?.covariates.filter(({ name }) => !spec.division?.own.has(name)) ?? []
  const table = withoutEmptyColumns({
    id: 'adjusters',
    isSummary: true,
    section: 'diagnostics',
    title: 'What was adjusted for (not effects to interpret)',
    columns: [{ key: 'label', label: 'Variable', format: 'text' }, ...effectColumns(effects)],
    rows: lines.map((line) => effectRow(line, effectCells(line, effects.measure))),
    footnotes: [
      'These variables are in the model to remove confounding of the exposure. Their own coefficients may be confounded, and ' +
        'leave out whatever acts through the exposure. To study one of them, make it the exposure of another analysis.',
      [abbreviationsOf(effects), ...readingOf(spec, covariates, false)].join(' '),
    ],
  })
  return [table]
}

function comparatorsTable({ comparatorsNote }: EffectsSpec, models: readonly NamedEffects[]): ResultTable {
  const table = estimatorsTable('estimators', 'Estimators side by side', models)
  return { ...table, footnotes: [models[0].effects.adjustment, table.footnotes, comparatorsNote].flatMap(asList) }
}

/** Records a regression's coefficients, with those of its comparators, and shows them. */
export function reportEffects(report: Report, spec: EffectsSpec): void {
  report.addCoefficients(spec.main.coefficients)
  for (const { coefficients, prefix } of spec.comparators ?? []) report.addCoefficients(coefficients, prefix)
  showEffects(report, spec)
}

/**
 * The main table with its reference rows, the estimators side by side, the forest plot, what splines and interactions
 * call for, and the coefficients on their own scale. It records no coefficient.
 */
export function showEffects(report: Report, spec: EffectsSpec): void {
  const { design, main, comparators = [], leadingLines = [], level, intervalName } = spec
  const planned = plannedLines(spec)
  const models = [main, ...comparators].map((each) => ({ name: each.label, effects: effectsOf(spec, planned, each) }))
  for (const coding of design?.codings.values() ?? [])
    if (coding.kind === 'number') report.addStatistics({ [`unitSd/${coding.column}`]: coding.sd })

  if (planned.length > 0) {
    report.effects = models[0].effects
    const usual = {
      tables: [
        mainTable(spec, planned, report.effects),
        ...(comparators.length > 0 ? [comparatorsTable(spec, models)] : []),
      ],
      forest: effectsForest('forest', spec.title ?? `${spec.measure.name}s`, models),
    }
    const { tables, forest } = spec.display?.(usual, report.effects) ?? usual
    report.tables.push(...tables)
    report.plots.push(withAdjustment(forest, report.effects))
  }
  if (design && main.covariance) {
    const joint = { coefficients: main.coefficients, covariance: main.covariance }
    const { pivot = normalPivot(level), anchors = noAnchors } = spec
    const reading = { design, joint, pivot, anchors, effects: models[0].effects, division: spec.division }
    reportDoseResponse(report, reading)
    reportInteractions(report, reading)
  }
  if (design && main.drawn)
    reportWithinLevels(report, { design, anchors: spec.anchors ?? noAnchors, effects: models[0].effects }, main.drawn)

  report.tables.push(...adjustersTable(spec, models[0].effects))
  const labels = new Map([
    ...(design?.terms.map((term) => [term.name, termLabel(design, term)] as const) ?? []),
    ...leadingLines.map((line) => [line.term, line.fullLabel] as const),
  ])
  const coefficients = main.coefficients.filter(({ term }) => labels.has(term))
  const labelOf = (term: string): string => labels.get(term) ?? term
  const title =
    spec.measure.scale === 'ratio' ? `Coefficients (log ${spec.measure.name.toLowerCase()}s)` : 'Coefficients'
  report.tables.push(coefficientTable({ id: 'coefficients', title, coefficients, labelOf, level, intervalName }))
}

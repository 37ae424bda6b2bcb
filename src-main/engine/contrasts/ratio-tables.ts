import { columnsAsked } from '@shared/contrasts'
import { abbreviationsOf, effectColumns, effectsForest, shownInterval, withoutEmptyColumns } from '@shared/effects'
import { formatNumber } from '@shared/format'
import type { ForestPlot } from '@shared/plot'
import type { Coefficient, EffectLine, Effects, Estimate, ResultTable, TableColumn, TableRow } from '@shared/result'
import { listed } from '@shared/text'
import { peopleIn } from '@main/data/people'
import { sum } from '@main/numerics/summaries'
import { eValuesOf, type RatioKind } from '@main/models/contrasts/e-value'
import { coefficientsOf, positionsOf } from '@main/models/fitted/fitted-model'
import { divisionOf } from '@main/results/exposure'
import { modifiersOf } from '@main/results/modifiers'
import { effectsOfModel, timeNote } from '@main/study/regression'
import { type Asking, eachFootnote, waldFootnotes, warnUnavailable } from './asking'
import type { Difference } from './differences'
import { eValueFootnote, eValueReference, eValueStatistics, ratioKindOf } from './e-values'
import { effectivenessColumn, effectivenessOf, effectivenessStatistics } from './effectiveness'

// Two further readings of a ratio: as effectiveness, and as an E-value.

const mostEventsIfRare = 0.15

/** The lines of some columns, whether they are exposures or adjusted for. */
function effectsOfColumns({ model, words }: Asking, columns: readonly string[]): Effects {
  // Under imputation only the counts that all copies agree on are shown, and those are of the exposures.
  const division = model.pooling ? words.division : divisionOf(model, columns)
  const effects = effectsOfModel({ model, words: { ...words, division } })
  const lines = columns.flatMap((column) => effects.lines.filter(({ covariate }) => covariate === column))
  return { ...effects, lines: lines.map((line) => ({ ...line, isAdjuster: undefined })) }
}

const termsOf = ({ model }: Asking, columns: readonly string[]): Coefficient[] =>
  coefficientsOf(
    model,
    columns.flatMap((column) => positionsOf(model, column)),
  )

function unitOf({ model }: Asking, column: string = ''): string {
  const coding = model.design.codings.get(column)
  return coding?.kind === 'number' && !coding.isIndicator && !coding.unitLabel ? ' (per unit)' : ''
}

/** `crude` gives the crude estimate of a line, where those are shown. */
export function effectivenessTable(effects: Effects, crude?: (line: EffectLine) => Estimate | undefined): ResultTable {
  const { measure, intervalLabel, lines, countColumns = [] } = effects
  const columnsOf = (key: string, group?: string): TableColumn[] => [
    effectColumns(effects, key, group)[0],
    effectivenessColumn(`effectiveness${key}`, intervalLabel, group),
  ]
  const cellsOf = ({ style }: EffectLine, key: string, given?: Estimate): TableRow['cells'] => {
    const value = style === 'reference' ? { estimate: 0 } : (given ?? { estimate: null })
    return style === 'heading'
      ? {}
      : { [`effect${key}`]: shownInterval(value, measure), [`effectiveness${key}`]: effectivenessOf(value) }
  }
  return withoutEmptyColumns({
    id: 'effectiveness',
    title: 'Effectiveness',
    columns: [
      { key: 'label', label: 'Variable', format: 'text' },
      ...countColumns,
      ...(crude ? [...columnsOf('Crude', 'Crude'), ...columnsOf('', 'Adjusted')] : columnsOf('')),
    ],
    rows: lines.map((line) => ({
      cells: {
        label: line.label,
        ...line.counts,
        ...cellsOf(line, '', line.value),
        ...(crude && cellsOf(line, 'Crude', crude(line))),
      },
      style: line.style,
      indented: line.indented,
    })),
    footnotes: [
      `${abbreviationsOf(effects)} Effectiveness is 100 × (1 − ${measure.name.toLowerCase()}); a negative value means a higher risk.`,
    ],
  })
}

export function effectivenessForest(effects: Effects): ForestPlot {
  const forest = effectsForest('effectiveness', 'Effectiveness', [{ name: '', effects }])
  const rows = forest.rows.map(({ estimate, lower, upper, ...row }) => {
    const [ratio, least, most] = [estimate, lower, upper].map((value) => Math.log(value ?? NaN))
    return row.style ? row : { ...row, ...effectivenessOf({ estimate: ratio, lower: least, upper: most }) }
  })
  return { ...forest, axis: { label: `Effectiveness, % (${effects.intervalLabel})`, isEffectiveness: true }, rows }
}

export const effectivenessSentence = (ratio: string, of?: string): string =>
  `${of ? `The effectiveness of ${of}` : 'Effectiveness'} was calculated as 100 × (1 − ${ratio}).`

/** `crude` holds the coefficients of the crude models, with their prefix. */
export function reportEffectiveness(
  asking: Asking,
  differences: readonly Difference[],
  crude?: readonly Coefficient[],
): void {
  const { contrasts, model, words, report } = asking
  const columns = columnsAsked(contrasts.effectiveness, [])
  if (columns.length === 0) return
  // The terms of a spline are no effects by themselves.
  const terms = termsOf(
    asking,
    columns.filter((column) => model.design.codings.get(column)?.kind !== 'spline'),
  )
  const crudeOf = (term?: string): Coefficient | undefined => crude?.find((each) => each.term === `crude/${term}`)
  const crudeTerms = terms.flatMap(({ term }) => (crudeOf(term) ? [{ estimate: null, ...crudeOf(term), term }] : []))
  const compared = differences.filter((each) => each.columns.every((column) => columns.includes(column)))
  const comparedTerms = compared.flatMap(({ name, value }) => (value ? [{ term: name, ...value }] : []))
  report.addStatistics({
    ...effectivenessStatistics(terms),
    ...effectivenessStatistics(crudeTerms, 'crude/'),
    ...effectivenessStatistics(comparedTerms, 'difference/'),
  })

  const own = effectsOfColumns(asking, columns)
  const lines = [
    ...own.lines.map((line) =>
      line.indented || line.style ? line : { ...line, label: line.label + unitOf(asking, line.covariate) },
    ),
    ...compared.map(({ name, label, value }) => ({ key: `difference/${name}`, label, fullLabel: label, value })),
  ]
  const effects = { ...own, lines }
  // The line of a part of an interaction is its effect in one group, which no crude model estimates.
  const crudeOfLine = ({ term, covariate = '' }: EffectLine): Estimate | undefined =>
    modifiersOf(model.design, [covariate]).length > 0 ? undefined : crudeOf(term)
  const table = effectivenessTable(effects, lines.some(crudeOfLine) ? crudeOfLine : undefined)
  const ofComparisons =
    compared.length > 0 && waldFootnotes(asking).length > 0 ? ['The further comparisons have Wald limits.'] : []
  report.tables.push({
    ...table,
    footnotes: [
      ...(table.footnotes ?? []),
      eachFootnote(asking, columns),
      ...timeNote(words, table.columns),
      ...ofComparisons,
    ],
  })
  report.plots.push(effectivenessForest(effects))
  const labels = columns.map((column) => model.frame.label(column))
  report.sentences.push(
    report.about(['effectiveness'], effectivenessSentence(words.measure.name.toLowerCase(), listed(labels, 30))),
  )
}

export function eValueTable(effects: Effects, kind: RatioKind): ResultTable {
  const { measure, lines } = effects
  return {
    id: 'e-values',
    title: 'E-values',
    columns: [
      { key: 'label', label: 'Variable', format: 'text' },
      effectColumns(effects)[0],
      { key: 'eValue', label: 'For the estimate', format: 'ratio', group: 'E-value' },
      { key: 'eValueLimit', label: 'For the limit', format: 'ratio', group: 'E-value' },
    ],
    rows: lines.flatMap(({ fullLabel, value }) =>
      value ? [{ cells: { label: fullLabel, effect: shownInterval(value, measure), ...eValuesOf(value, kind) } }] : [],
    ),
    footnotes: [`${abbreviationsOf(effects)} ${eValueFootnote(measure, kind)}`],
  }
}

export function eValueSentence({ measure }: Pick<Effects, 'measure'>, kind: RatioKind, of?: string): string {
  const ratios = `${measure.name.toLowerCase()}s`
  const reading =
    kind !== 'risk'
      ? `, after converting ${ratios} to approximate risk ratios for a common outcome`
      : /odds|hazard/.test(ratios)
        ? `, taking ${ratios} as risk ratios for a rare outcome`
        : ''
  return `We assessed sensitivity to unmeasured confounding by E-values${of ? ` for ${of}` : ''} (VanderWeele and Ding 2017)${reading}.`
}

export function warnOfCommonEvent({
  analysis,
  contrasts,
  model,
  report,
}: Pick<Asking, 'analysis' | 'contrasts' | 'model' | 'report'>): void {
  if (analysis.method !== 'cox' || !contrasts.rareOutcome) return
  const { people, events = [] } = model.counts()
  const { table } = model.frame
  const share =
    sum(events) /
    (table.cohortSize ?? (model.frequencies?.some((count) => count !== 1) ? undefined : peopleIn(table)) ?? sum(people))
  if (share > mostEventsIfRare)
    report.warn(
      'common-event',
      `The E-values take the outcome to be rare, but ${formatNumber(share, 'percent')} of those followed had the event. They are then too large.`,
      { isSummary: true, fix: { label: 'Treat the outcome as common', contrasts: { rareOutcome: false } } },
    )
}

export function reportEValues(asking: Asking): void {
  const { contrasts, model, words, report } = asking
  const columns = columnsAsked(contrasts.eValues, [])
  if (columns.length === 0) return
  const kind = ratioKindOf(words.measure, contrasts.rareOutcome)
  const own = effectsOfColumns(asking, columns)
  const isFinite = (value?: Estimate): boolean => Number.isFinite(value?.estimate)
  const lacking = [
    ...own.lines.filter(({ style, value }) => !style && !isFinite(value)).map(({ fullLabel }) => fullLabel),
    ...columns.filter((column) => positionsOf(model, column).length === 0).map((column) => model.frame.label(column)),
  ]
  if (lacking.length > 0) warnUnavailable(asking, `The E-value of ${listed(lacking)}`)
  const lines = own.lines
    .filter(({ value }) => isFinite(value))
    .map((line) => ({ ...line, fullLabel: line.fullLabel + unitOf(asking, line.covariate) }))
  if (lines.length === 0) return
  report.addStatistics(eValueStatistics(termsOf(asking, columns).filter(isFinite), kind))
  const table = eValueTable({ ...own, lines }, kind)
  report.tables.push({ ...table, footnotes: [...(table.footnotes ?? []), eachFootnote(asking, columns)] })
  const labels = columns.map((column) => {
    const line = lines.find(({ covariate }) => covariate === column)
    return model.design.codings.get(column)?.kind === 'number' && line ? line.fullLabel : model.frame.label(column)
  })
  report.sentences.push(report.about(['e-values'], eValueSentence(words, kind, listed(labels, 30))))
  report.references.push(eValueReference)
  warnOfCommonEvent(asking)
}

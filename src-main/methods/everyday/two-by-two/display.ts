import { shownInterval, withoutEmptyColumns } from '@shared/effects'
import { levelText } from '@shared/format'
import type { ForestPlot, ForestRow } from '@shared/plot'
import type { Cell, Estimate, Interval, ResultTable, TableColumn, TableRow } from '@shared/result'
import { capitalized } from '@shared/text'
import { sum } from '@main/numerics/summaries'
import { measures } from '@main/results/measures'
import { hasBothExposures, hasBothOutcomes, newcombeDifference, oddsRatio, riskRatio } from './crude'
import type { Cells } from '@main/models/exact-tables'
import { plainOutcome, type Study } from './study'

export type Quantity = 'oddsRatio' | 'riskRatio' | 'riskDifference'

export interface Finding {
  estimator: 'mantel-haenszel' | 'crude' | 'exact' | 'mid-p' | 'newcombe'
  quantity: Quantity
  value: Estimate
}

const quantityNames = { oddsRatio: 'Odds ratio', riskRatio: 'Risk ratio', riskDifference: 'Risk difference per 100' }
const mostStrataPlotted = 30
const mostStrataListed = 200

const quantitiesOf = ({ hasRisks }: Study): Quantity[] =>
  hasRisks ? ['oddsRatio', 'riskRatio', 'riskDifference'] : ['oddsRatio']

/** Risks of exactly 0 and 1 give a standard error of 0, and limits that would claim certainty. */
const credible = (value: Estimate): Estimate => (value.se === 0 ? { estimate: value.estimate } : value)

function shown(quantity: Quantity, value: Estimate): Interval {
  if (quantity !== 'riskDifference') return shownInterval(credible(value), measures[quantity])
  const [estimate, lower, upper] = [value.estimate, credible(value).lower, credible(value).upper].map((risk) =>
    typeof risk === 'number' ? 100 * risk : null,
  )
  return { estimate, lower, upper }
}

function estimatorLabel({ estimator, value }: Finding): string {
  return {
    'mantel-haenszel': 'Adjusted (Mantel-Haenszel)',
    crude: value.se === Infinity ? 'Crude (exact limits, as a cell is empty)' : 'Crude',
    exact: 'Crude, conditional, with exact limits',
    'mid-p': 'Crude, conditional, with mid-p limits',
    newcombe: "Crude, with Newcombe's limits",
  }[estimator]
}

export function findingsTable(study: Study, findings: readonly Finding[]): ResultTable {
  const rows = quantitiesOf(study).flatMap((quantity): TableRow[] => [
    { cells: { label: quantityNames[quantity] }, style: 'heading' },
    ...findings
      .filter((finding) => finding.quantity === quantity)
      .map((finding) => ({
        cells: { label: estimatorLabel(finding), effect: shown(quantity, finding.value), p: credible(finding.value).p },
        indented: true,
      })),
  ])
  return {
    id: 'effects',
    isSummary: true,
    title: study.exposure.contrast,
    columns: [
      { key: 'label', label: 'Measure', format: 'text' },
      { key: 'effect', label: `Estimate (${levelText(study.level)} CI)`, format: 'ratio' },
      { key: 'p', label: 'p', format: 'p' },
    ],
    rows,
    footnotes: [
      'CI, confidence interval. Limits are Wald limits unless stated. The conditional odds ratio is the maximum likelihood estimate with the margins held fixed.' +
        (study.stratified ? ` Adjusted estimates are adjusted for ${study.stratified.by}.` : ''),
    ],
  }
}

function outcomeColumns(
  names: Pick<Study['outcome'], 'cases' | 'others'>,
  group?: string,
  suffix: string = '',
): TableColumn[] {
  return [
    { key: `cases${suffix}`, label: names.cases, format: 'count', group },
    { key: `others${suffix}`, label: names.others, format: 'count', group },
  ]
}

export function countsTable(study: Study): ResultTable {
  const { exposure, hasRisks } = study
  const [a, b, c, d] = study.cells
  const line = (label: string, cases: number, others: number): TableRow['cells'] => ({
    label,
    cases,
    others,
    total: cases + others,
    risk: hasRisks ? cases / (cases + others) : null,
  })
  const exposedShares: TableRow = {
    cells: { label: 'Share exposed', cases: a / (a + c), others: b / (b + d) },
    format: 'percent',
  }
  return withoutEmptyColumns({
    id: 'counts',
    isSummary: true,
    title: study.stratified ? 'The table, summed over the strata' : 'The table',
    columns: [
      { key: 'label', label: exposure.label, format: 'text' },
      ...outcomeColumns(study.outcome, study.outcome.label),
      { key: 'total', label: 'Total', format: 'count' },
      { key: 'risk', label: 'Risk', format: 'percent' },
    ],
    rows: [
      { cells: line(exposure.exposed, a, b) },
      { cells: line(exposure.unexposed, c, d) },
      { cells: line('Total', a + c, b + d), style: 'total' },
      ...(hasRisks ? [] : [exposedShares]),
    ],
  })
}

function inStratum(quantity: Quantity, cells: Cells, level: number): Interval {
  const exists = hasBothExposures(cells) && (quantity !== 'oddsRatio' || hasBothOutcomes(cells))
  const estimate = { oddsRatio, riskRatio, riskDifference: newcombeDifference }[quantity]
  return exists ? shown(quantity, estimate(cells, level)) : { estimate: null }
}

/** Strata this small may be matched sets or single people. */
const hasTinyStrata = ({ outcome, stratified }: Study): boolean =>
  outcome.label !== undefined && Boolean(stratified?.strata.some(({ cells }) => sum(cells) < 5))

/** Undefined without strata, or with too many to read. */
export function strataTable(study: Study): ResultTable | undefined {
  const { stratified, exposure, level } = study
  if (!stratified || stratified.strata.length > mostStrataListed) return undefined
  const quantities = quantitiesOf(study).slice(0, 2)
  const headingOf = (name: string): string => (study.outcome.label ? `${exposure.label}: ${name}` : name)
  return {
    id: 'strata',
    title: `By ${stratified.by}`,
    columns: [
      { key: 'label', label: capitalized(stratified.by), format: 'text' },
      ...outcomeColumns(plainOutcome(study.hasRisks), headingOf(exposure.exposed), 'Exposed'),
      ...outcomeColumns(plainOutcome(study.hasRisks), headingOf(exposure.unexposed), 'Unexposed'),
      ...quantities.map((key): TableColumn => ({
        key,
        label: `${quantityNames[key]} (${levelText(level)} CI)`,
        format: 'ratio',
      })),
    ],
    rows: stratified.strata.map(({ label, cells }) => {
      const [casesExposed, othersExposed, casesUnexposed, othersUnexposed] = cells
      const ratios = quantities.map((quantity): [string, Cell] => [quantity, inStratum(quantity, cells, level)])
      return {
        cells: { label, casesExposed, othersExposed, casesUnexposed, othersUnexposed, ...Object.fromEntries(ratios) },
      }
    }),
    footnotes: [`${exposure.contrast}. The odds ratio of a stratum with an empty cell has exact limits.`],
    showsRows: hasTinyStrata(study),
    isSummary: !hasTinyStrata(study),
  }
}

export function forestPlots(study: Study, findings: readonly Finding[]): ForestPlot[] {
  const { stratified, exposure, level } = study
  const strata = stratified && stratified.strata.length <= mostStrataPlotted ? stratified.strata : []
  return quantitiesOf(study).map((quantity): ForestPlot => {
    const isRatio = quantity !== 'riskDifference'
    const summaries = findings
      .filter((finding) => finding.quantity === quantity)
      .filter(({ estimator }) => !stratified || ['mantel-haenszel', isRatio ? 'crude' : 'newcombe'].includes(estimator))
      .map((finding): ForestRow => ({
        label: estimatorLabel(finding),
        style: stratified && 'summary',
        ...shown(quantity, finding.value),
      }))
    return {
      kind: 'forest',
      id: `forest/${quantity}`,
      isSummary: !hasTinyStrata(study),
      title: `${quantityNames[quantity]}. ${exposure.contrast}`,
      caption: stratified && strata.length === 0 ? 'There are too many strata to draw one by one.' : undefined,
      group: study.hasRisks ? { title: 'Forest plot', label: quantityNames[quantity] } : undefined,
      axis: { label: `${quantityNames[quantity]} (${levelText(level)} CI)`, log: isRatio },
      rows: [
        ...strata.map(({ label, cells }) => ({ label, ...inStratum(quantity, cells, level) })),
        ...(stratified ? summaries.reverse() : summaries),
      ],
    }
  })
}

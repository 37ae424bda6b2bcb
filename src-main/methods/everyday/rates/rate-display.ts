import { withoutEmptyColumns } from '@shared/effects'
import type { ForestPlot, ForestRow } from '@shared/plot'
import type { Estimate, ResultTable, TableRow } from '@shared/result'
import { capitalized } from '@shared/text'
import { sum } from '@main/numerics/summaries'
import { emptyTally, type Tally } from './cells'
import type { Comparison } from './comparisons'
import {
  areSummaries,
  groupColumn,
  groupRow,
  perText,
  ratioCell,
  shownRate,
  shownRatio,
  tallyCells,
  tallyColumns,
  withLimits,
} from './headings'
import { exactRatio, rateOf } from './intervals'
import { groupsAndEveryone, type Stratum, type Study } from './study'

const mostLinesListed = 400
export const mostLinesPlotted = 40

function peopleFootnotes({ groups, everyone, source }: Study): string[] {
  if (everyone.people === undefined) return []
  if (source?.frame.table.person === undefined) return ['Each row is counted as one person.']
  const isShared = sum(groups.map(({ people = 0 }) => people)) > everyone.people
  return isShared ? ['A person counts in every group in which they spent time.'] : []
}

export function ratesTable(study: Study, comparisons: readonly Comparison[]): ResultTable {
  const { grouping, stratifiedBy, groups } = study
  const isCompared = comparisons.length > 0
  const isAdjusted = isCompared && stratifiedBy !== undefined
  return withoutEmptyColumns({
    id: 'rates',
    title: grouping ? `Rates by ${grouping.label}` : 'Rate',
    isSummary: areSummaries(study, groups),
    columns: [
      groupColumn(study),
      { key: 'people', label: 'People', format: 'count' },
      ...tallyColumns(study),
      { key: 'crude', label: withLimits(study, 'Crude rate ratio'), format: 'ratio' },
      { key: 'adjusted', label: withLimits(study, 'Adjusted rate ratio'), format: 'ratio' },
    ],
    rows: groupsAndEveryone(study).map((group) => {
      const own = comparisons.find((each) => each.group === group)
      return groupRow(study, group, {
        people: group.people,
        ...tallyCells(study, group),
        crude: ratioCell(study, group, own?.exactRatio),
        adjusted: isAdjusted ? ratioCell(study, group, own?.adjustedRatio) : null,
      })
    }),
    footnotes: [
      [
        `CI, confidence interval. Rates${isCompared ? ' and crude ratios' : ''} have exact limits.`,
        ...(isAdjusted ? [`Adjusted ratios are Mantel-Haenszel estimates, adjusted for ${stratifiedBy}.`] : []),
        ...peopleFootnotes(study),
      ].join(' '),
    ],
  })
}

function comparisonCells(label: string, ratio?: Estimate, difference?: Estimate): TableRow['cells'] {
  return { label, ratio: shownRatio(ratio), p: ratio?.p, difference: shownRate(difference) }
}

export function comparisonsTable(study: Study, comparisons: readonly Comparison[]): ResultTable[] {
  if (comparisons.length === 0) return []
  const isAdjusted = study.stratifiedBy !== undefined
  const rows = comparisons.flatMap((each): TableRow[] =>
    isAdjusted
      ? [
          { cells: { label: each.label }, style: 'heading' },
          { cells: comparisonCells('Crude', each.exactRatio, each.difference), indented: true },
          { cells: comparisonCells('Adjusted', each.adjustedRatio, each.adjustedDifference), indented: true },
        ]
      : [{ cells: comparisonCells(each.label, each.exactRatio, each.difference) }],
  )
  return [
    {
      id: 'comparisons',
      title: `${isAdjusted ? 'Rate' : 'Crude rate'} ratios and differences`,
      isSummary: true,
      columns: [
        { key: 'label', label: 'Comparison', format: 'text' },
        { key: 'ratio', label: withLimits(study, 'Rate ratio'), format: 'ratio' },
        { key: 'p', label: 'p', format: 'p' },
        { key: 'difference', label: withLimits(study, `Rate difference ${perText(study)}`), format: 'number' },
      ],
      rows,
      footnotes: [
        `The p is for the ratio. The crude ratio has exact limits and p; ${isAdjusted ? 'all else has' : 'the difference has'} Wald limits.` +
          (isAdjusted ? ` Adjusted estimates are adjusted for ${study.stratifiedBy} (Mantel-Haenszel).` : ''),
      ],
    },
  ]
}

const tallyIn = ({ byGroup }: Stratum, code: number): Tally => byGroup.get(code) ?? emptyTally()

function ratioIn({ grouping, level }: Study, stratum: Stratum, code: number): Estimate | undefined {
  return grouping && exactRatio(tallyIn(stratum, code), tallyIn(stratum, grouping.reference), level)
}

const strataAreSummaries = (study: Study): boolean =>
  study.strata.every(({ byGroup }) => areSummaries(study, [...byGroup.values()]))

export const hasTooManyStrata = ({ strata, groups }: Study): boolean => strata.length * groups.length > mostLinesListed

export function strataTable(study: Study): ResultTable[] {
  const { strata, groups, grouping, stratifiedBy, source } = study
  if (stratifiedBy === undefined || hasTooManyStrata(study)) return []
  const rows = strata.flatMap((stratum): TableRow[] => {
    if (!grouping) return [{ cells: { label: stratum.label, ...tallyCells(study, tallyIn(stratum, 0)) } }]
    const byGroup = groups.map((group, code): TableRow => {
      const ratio = ratioCell(study, group, code === grouping.reference ? undefined : ratioIn(study, stratum, code))
      return { cells: { label: group.label, ...tallyCells(study, tallyIn(stratum, code)), ratio }, indented: true }
    })
    return [
      { cells: { label: source ? `${stratifiedBy}: ${stratum.label}` : stratum.label }, style: 'heading' },
      ...byGroup,
    ]
  })
  const isSummary = strataAreSummaries(study)
  return [
    withoutEmptyColumns({
      id: 'strata',
      title: `Rates by ${stratifiedBy}`,
      isSummary,
      showsRows: !isSummary,
      columns: [
        { key: 'label', label: grouping?.label ?? capitalized(stratifiedBy), format: 'text' },
        ...tallyColumns(study),
        { key: 'ratio', label: withLimits(study, 'Rate ratio'), format: 'ratio' },
      ],
      rows,
      footnotes: ['All limits are exact.'],
    }),
  ]
}

/** The rates of the groups or, without groups, of the strata. */
export function ratesPlot(study: Study): ForestPlot[] {
  const { groups, grouping, strata, stratifiedBy, everyone, per, level } = study
  const by = grouping?.label ?? stratifiedBy
  const byStratum = by === undefined ? [] : strata.map((stratum) => ({ ...tallyIn(stratum, 0), label: stratum.label }))
  const lines = grouping ? groups : byStratum
  if (lines.length > mostLinesPlotted) return []
  return [
    {
      kind: 'forest',
      id: 'rates',
      title: by === undefined ? 'Rate' : `Rates by ${by}`,
      caption: 'Crude rates with exact limits. The line marks the rate of everyone.',
      isSummary: areSummaries(study, [...lines, everyone]),
      axis: { label: withLimits(study, `Rate ${perText(study)}`) },
      ruleAt: (per * everyone.events) / everyone.time,
      rows: [...lines, everyone].map((line) => ({
        label: line.label,
        style: line === everyone ? 'summary' : undefined,
        ...shownRate(rateOf(line, per, level)),
      })),
    },
  ]
}

/** A plot for each group against the reference: the strata, and their summary. */
export function strataPlots(study: Study, comparisons: readonly Comparison[]): ForestPlot[] {
  const { strata, stratifiedBy } = study
  if (stratifiedBy === undefined || comparisons.length > mostLinesPlotted) return []
  const drawn = strata.length > mostLinesPlotted ? [] : strata
  return comparisons
    .filter(({ exactRatio }) => exactRatio)
    .map(({ code, group, label, exactRatio, adjustedRatio }) => ({
      kind: 'forest',
      id: `${group.prefix}forest`,
      title: `Rate ratios by ${stratifiedBy}. ${label}`,
      caption: drawn.length === 0 ? 'There are too many strata to draw one by one.' : undefined,
      isSummary: drawn.length === 0 || strataAreSummaries(study),
      group: comparisons.length > 1 ? { title: `Rate ratios by ${stratifiedBy}`, label: group.label } : undefined,
      axis: { label: withLimits(study, 'Rate ratio'), log: true },
      rows: [
        ...drawn.map((stratum): ForestRow => ({ label: stratum.label, ...shownRatio(ratioIn(study, stratum, code)) })),
        { label: 'Crude', style: 'summary', ...shownRatio(exactRatio) },
        { label: 'Adjusted (Mantel-Haenszel)', style: 'summary', ...shownRatio(adjustedRatio) },
      ],
    }))
}

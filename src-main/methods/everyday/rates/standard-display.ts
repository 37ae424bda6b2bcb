import { withoutEmptyColumns } from '@shared/effects'
import type { ForestPlot, Series, XyPlot } from '@shared/plot'
import type { ResultTable, TableRow } from '@shared/result'
import { range } from '@main/numerics/matrix'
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
import { mostLinesPlotted } from './rate-display'
import type { Smrs } from './smr'
import type { Standardized } from './standardized'
import type { Study } from './study'

const mostCurves = 12
const mostTicks = 7

export function standardizedTable(study: Study, { standard, lines }: Standardized): ResultTable {
  const hasRatios = lines.some(({ ratio }) => ratio)
  // With 20 events, a crude rate's upper limit is only 1.54 times the rate.
  const isStretched = lines.some(
    ({ group, rate }) => group.events >= 20 && Number(rate?.upper) > 3 * Number(rate?.estimate),
  )
  return withoutEmptyColumns({
    id: 'standardized',
    title: `Rates standardised to ${standard}`,
    isSummary: areSummaries(study, study.groups),
    columns: [
      groupColumn(study),
      { key: 'events', label: 'Events', format: 'count' },
      { key: 'rate', label: withLimits(study, `Standardised rate ${perText(study)}`), format: 'number' },
      { key: 'ratio', label: withLimits(study, 'Standardised rate ratio'), format: 'ratio' },
      { key: 'p', label: 'p', format: 'p' },
    ],
    rows: lines.map(({ group, rate, ratio }) =>
      groupRow(study, group, {
        events: group.events,
        rate: shownRate(rate),
        ratio: ratioCell(study, group, ratio),
        p: ratio?.p,
      }),
    ),
    footnotes: [
      `Rates have gamma limits (Fay and Feuer)${hasRatios ? ', and ratios Wald limits' : ''}.` +
        (study.stratifiedBy === undefined ? '' : ' The strata play no part here.'),
      ...(isStretched
        ? [
            'An upper limit is very high because a band has little person-time for its weight. Use wider bands, or leave out the thinnest ages.',
          ]
        : []),
    ],
  })
}

const groupLines = ({ groups }: Study, { lines }: Standardized): Standardized['lines'] => lines.slice(0, groups.length)

const bandsAreSummaries = (study: Study, { lines }: Standardized): boolean =>
  lines.every(({ byBand }) => areSummaries(study, byBand))

export function ageSpecificTable(study: Study, standardized: Standardized): ResultTable {
  const { bands, ageLabel } = standardized
  const rows = bands.flatMap(({ label, weight }, band): TableRow[] => {
    const byGroup = groupLines(study, standardized).map(({ group, byBand }) => ({
      cells: { label: group.label, weight, ...tallyCells(study, byBand[band]) },
      indented: true,
    }))
    if (!study.grouping) return [{ cells: { ...byGroup[0].cells, label } }]
    return [{ cells: { label: `${ageLabel}: ${label}` }, style: 'heading' }, ...byGroup]
  })
  return {
    id: 'age-specific',
    title: 'Age-specific rates, and the weights used',
    isSummary: bandsAreSummaries(study, standardized),
    columns: [
      { key: 'label', label: study.grouping?.label ?? ageLabel, format: 'text' },
      ...tallyColumns(study),
      { key: 'weight', label: 'Weight', format: 'percent' },
    ],
    rows,
    footnotes: ['The weights are rescaled to add up to 100% over the bands in which anyone has person-time.'],
  }
}

export function ageSpecificPlot(study: Study, standardized: Standardized): XyPlot[] {
  const { bands, ageLabel } = standardized
  const lines = groupLines(study, standardized)
  const series = lines.flatMap(({ group, byBand }, color): Series[] => {
    const x = range(bands.length).filter((band) => byBand[band].events > 0 && byBand[band].time > 0)
    const y = x.map((band) => (study.per * byBand[band].events) / byBand[band].time)
    const name = study.grouping ? `${study.grouping.label}: ${group.label}` : group.label
    const labels = x.map((band) => bands[band].label)
    if (x.length === 0) return []
    return [
      { kind: 'curve', name, color, x, y },
      { kind: 'points', name, color, x, y, labels },
    ]
  })
  if (series.length === 0 || lines.length > mostCurves) return []
  const step = Math.ceil(bands.length / mostTicks)
  const ticks = bands.map(({ label }, value) => ({ value, label })).filter(({ value }) => value % step === 0)
  const hasGaps = lines.some(({ byBand }) => byBand.some(({ events }) => events === 0))
  return [
    {
      kind: 'xy',
      id: 'age-specific',
      title: 'Age-specific rates',
      caption:
        (lines.length > 1
          ? 'On this log axis, parallel lines mean the same rate ratio at all ages.'
          : 'The axis is logarithmic.') + (hasGaps ? ' A band with no events has no point.' : ''),
      isSummary: bandsAreSummaries(study, standardized),
      x: { label: ageLabel, ticks, min: -0.5, max: bands.length - 0.5 },
      y: { label: `Rate ${perText(study)}`, log: true },
      series,
    },
  ]
}

export function smrTable(study: Study, { basis, lines }: Smrs): ResultTable {
  return {
    id: 'smr',
    title: 'Observed and expected events',
    isSummary: areSummaries(study, study.groups),
    columns: [
      groupColumn(study),
      { key: 'observed', label: 'Observed', format: 'count' },
      { key: 'expected', label: 'Expected', format: 'number' },
      { key: 'smr', label: withLimits(study, 'SMR'), format: 'ratio' },
      { key: 'p', label: 'p', format: 'p' },
    ],
    rows: lines.map(({ group, expected, smr }) =>
      groupRow(study, group, { observed: group.events, expected, smr: shownRatio(smr), p: smr?.p }),
    ),
    footnotes: [
      `SMR, standardised mortality (or incidence) ratio: observed over expected, with exact limits and p. Expected events are from the population's rates (${basis}).` +
        (study.stratifiedBy === undefined ? '' : ' The strata play no part here.'),
      ...(study.groups.length > 1
        ? [
            'Each SMR is weighted by its own group’s person-time, so a ratio of two can be confounded, and none is given.',
          ]
        : []),
    ],
  }
}

export function smrPlot(study: Study, { lines }: Smrs): ForestPlot[] {
  if (lines.length > mostLinesPlotted || lines.every(({ smr }) => !smr)) return []
  return [
    {
      kind: 'forest',
      id: 'smr',
      title: study.grouping ? `SMRs by ${study.grouping.label}` : 'SMR',
      caption: 'At 1, there are as many events as the population’s rates would give.',
      isSummary: areSummaries(study, study.groups),
      axis: { label: withLimits(study, 'SMR'), log: true },
      rows: lines.map(({ group, smr }) => ({
        label: group.label,
        style: group === study.everyone ? 'summary' : undefined,
        ...shownRatio(smr),
      })),
    },
  ]
}

import { asList } from '@shared/analysis'
import { shownInterval, withoutEmptyColumns } from '@shared/effects'
import type { NumberFormat, ResultTable, TableColumn, TableRow } from '@shared/result'
import { capitalized } from '@shared/text'
import { personTimeWords } from '@main/data/units'
import { personTimeFormat } from '@main/results/person-time'
import {
  type CellLine,
  type FittedCell,
  fittedIn,
  isFitted,
  type Pair,
  prefixOfSheet,
  type Sheet,
  type Tally,
} from './cell'
import {
  askedCells,
  blocksOf,
  effectColumnsOf,
  firstHeading,
  keyOfSet,
  lineIn,
  linesOf,
  nameOfSet,
  notEstimable,
  pairLabel,
  sharedExposureLabel,
  sourceOf,
  titleOf,
} from './layout'
import { cellLabel, type Study } from './study'
import { footnotesOf } from './words'

type Cells = TableRow['cells']

interface Count {
  key: string
  label: string
  format?: NumberFormat
  of(tally: Tally): Cells[string]
}

function personTimeLabel({ outcomes, frame }: Study): string {
  const units = new Set(outcomes.map(({ variables }) => personTimeWords(frame.column(asList(variables.time)[0]))))
  return capitalized((units.size === 1 && [...units][0]) || 'person-time')
}

function countsOf(study: Study): Count[] {
  const { analysis } = study
  const [{ total }] = fittedIn(study.found)
  const events: Count = { key: 'events', label: 'Events', of: (tally) => tally.events }
  const people: Count = { key: 'people', label: 'n', of: (tally) => tally.people }
  if (total.events === undefined) return [people]
  if (total.personTime !== undefined) {
    // The time of a sample from a cohort is not the time in which its cases arose.
    const time = analysis.variables?.subcohort
      ? []
      : [
          {
            key: 'personTime',
            label: personTimeLabel(study),
            format: personTimeFormat(total.personTime),
            of: (tally: Tally) => tally.personTime,
          },
        ]
    return [events, ...time]
  }
  if (analysis.options?.model === 'poisson') return [events, people]
  if (analysis.variables?.set)
    return [
      { ...events, label: 'Cases' },
      { key: 'controls', label: 'Controls', of: (tally) => tally.people - (tally.events ?? 0) },
    ]
  const share = (tally: Tally): Cells[string] => ({
    pattern: '{0}/{1}',
    values: [tally.events ?? null, tally.people],
    formats: ['count', 'count'],
  })
  return [{ key: 'cases', label: 'Cases/total', of: share }]
}

/** What every row of a table is laid out by. */
interface Layout {
  study: Study
  sheet: Sheet
  counts: Count[]
  /** Whether each set has counts of its own. */
  hasOwnCounts: boolean
  exposureLabel?: string
}

function countCells({ counts }: Layout, tally: Tally | undefined, keyOf: (name: string) => string): Cells {
  return Object.fromEntries(counts.map(({ key, of }) => [keyOf(key), tally && of(tally)]))
}

function cellsOfSet(layout: Layout, pair: Pair, set: number, line: CellLine, isFirst: boolean): Cells {
  const { study, hasOwnCounts } = layout
  const key = (name: string): string => keyOfSet(study, name, set)
  if (!isFitted(pair.cells[set])) return isFirst ? { [key('effect')]: notEstimable } : {}
  const own = lineIn(pair, set, line)
  if (!own) return {}
  const effect = own.style === 'reference' ? 'Reference' : own.value && shownInterval(own.value, study.about.measure)
  return {
    ...countCells(layout, own.tally, hasOwnCounts ? key : (name) => name),
    [key('effect')]: effect ?? (own.style ? null : { estimate: null }),
    ...askedCells(study, pair, set, own),
  }
}

/** One set has columns for its tests. Several have rows, to keep the table narrow. */
function testRows({ study }: Layout, { cells }: Pair): TableRow[] {
  const hasRows = study.sets.length > 1
  const isAdjusted = cells.some((cell) => isFitted(cell) && cell.adjustedP !== undefined)
  const tests: [string, boolean, (cell: FittedCell) => number | null | undefined][] = [
    ['p for trend', true, ({ trend }) => trend?.p],
    ['p', hasRows && (isAdjusted || study.order === 'p'), ({ p }) => p],
    ['Adjusted p', hasRows, ({ adjustedP }) => adjustedP],
  ]
  return tests.flatMap(([label, isShown, valueOf]): TableRow[] => {
    const values = cells.map((cell) => (isFitted(cell) ? (valueOf(cell) ?? null) : null))
    if (!isShown || values.every((value) => value === null)) return []
    const own = Object.fromEntries(values.map((value, set) => [keyOfSet(study, 'effect', set), value]))
    return [{ cells: { label, ...own }, indented: true, format: 'p' }]
  })
}

function rowsOfPair(layout: Layout, pair: Pair, isInBlock: boolean): TableRow[] {
  const { study, sheet, exposureLabel } = layout
  const [only] = study.sets.length === 1 ? fittedIn([pair]) : []
  const rows = linesOf(study, pair).map((line, k): TableRow => {
    const label = k === 0 ? pairLabel(study, pair, line.label, exposureLabel) : line.label
    const bySet = study.sets.map((_, set) => cellsOfSet(layout, pair, set, line, k === 0))
    const tests = k === 0 && only ? { p: only.p, adjustedP: only.adjustedP } : {}
    const style = line.style === 'heading' && !isInBlock ? 'heading' : undefined
    return { cells: { label, ...Object.assign({}, ...bySet), ...tests }, style, indented: line.indented }
  })
  const source = sourceOf(study, sheet, pair)
  return [...rows, ...testRows(layout, pair)].map((row) => ({ ...row, source }))
}

/** Exposures down, and an adjustment set to a column. */
export function effectsTable(study: Study, sheet: Sheet): ResultTable {
  const { sets, about } = study
  const layout = {
    study,
    sheet,
    counts: countsOf(study),
    hasOwnCounts: sheet.pairs.some(
      (pair) => new Set(fittedIn([pair]).map(({ total, levels }) => JSON.stringify([total, levels]))).size > 1,
    ),
    exposureLabel: sharedExposureLabel(study, sheet.pairs),
  }
  const countColumns = (set?: number): TableColumn[] =>
    layout.counts.map(({ key, label, format = 'count' }) =>
      set === undefined
        ? { key, label, format }
        : { key: keyOfSet(study, key, set), label, format, group: nameOfSet(study, set), set },
    )
  const group = sets.length === 1 ? nameOfSet(study, 0) : undefined
  const table = withoutEmptyColumns({
    id: `${prefixOfSheet(sheet)}repeat`,
    isSummary: true,
    title: titleOf(study, sheet, `${about.measure.name}s`),
    columns: [
      { key: 'label', label: firstHeading(study), format: 'text' },
      ...(layout.hasOwnCounts ? [] : countColumns()),
      ...sets.flatMap((_, set) => [...(layout.hasOwnCounts ? countColumns(set) : []), ...effectColumnsOf(study, set)]),
      { key: 'p', label: 'p', format: 'p', group },
      { key: 'adjustedP', label: 'Adjusted p', format: 'p', group },
    ],
    rows: blocksOf(study, sheet.pairs).flatMap(({ heading, pairs }): TableRow[] => [
      ...(heading === undefined ? [] : [{ cells: { label: heading }, style: 'heading' as const }]),
      ...pairs.flatMap((pair) => rowsOfPair(layout, pair, heading !== undefined)),
    ]),
  })
  const showsP = sets.length === 1 || table.rows.some(({ cells, format }) => format && cells.label === 'p')
  return { ...table, footnotes: footnotesOf(study, sheet, showsP) }
}

/** The p for interaction of each exposure with each modifier. */
export function interactionsTable(study: Study): ResultTable {
  const { sets, found, frame, sheets } = study
  const places = asList(study.analysis.subgroup).flatMap((modifier, k) =>
    sets.map((_, set) => ({ k, set, key: keyOfSet(study, `p/${modifier}`, set), label: frame.label(modifier) })),
  )
  return withoutEmptyColumns({
    id: 'repeat-interactions',
    isSummary: true,
    title: 'p for interaction',
    columns: [
      { key: 'label', label: 'Exposure', format: 'text' },
      ...places.map(({ key, label, set }): TableColumn =>
        sets.length > 1
          ? { key, label: nameOfSet(study, set) ?? '', group: label, format: 'p' }
          : { key, label, format: 'p' },
      ),
    ],
    rows: found.map((pair) => ({
      cells: {
        label: cellLabel(study, sheets[0], pair),
        ...Object.fromEntries(places.map(({ key, k, set }) => [key, pair.modified[k]?.tests[set]?.p])),
      },
    })),
    footnotes: [
      'Wald tests that the effect of an exposure, at all its levels together, is the same in every subgroup. They are ' +
        'not adjusted for multiple testing. An empty cell has no test, for lack of finite estimates in the subgroups.',
    ],
  })
}

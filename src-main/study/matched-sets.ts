import { FitError } from '@shared/errors'
import type { ResultTable } from '@shared/result'
import { counted, listed } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { rowsByLevel, type RowsByLevel } from '@main/data/labels'
import { sum } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'

/** The usable matched sets. `rows` and `starts` list each set's rows of the frame, in the file's order. */
export interface MatchedSets extends RowsByLevel {
  frame: Frame
  labels: string[]
  /** By row of the frame. */
  isCase: Float64Array
  setOfRow: Int32Array
  /** By set. */
  cases: Int32Array
  /** Sets that are in the data but are not used. */
  dropped: number
}

function groupInSets(frame: Frame, isCase: Float64Array, set: readonly string[]): MatchedSets {
  const { codes, levels } = frame.labels(set)
  const cases = new Int32Array(levels.length)
  for (let row = 0; row < frame.n; row++) cases[codes[row]] += isCase[row]
  return { frame, labels: levels, isCase, cases, dropped: 0, setOfRow: codes, ...rowsByLevel({ codes, levels }) }
}

export const sizeOfSet = ({ starts }: Pick<RowsByLevel, 'starts'>, set: number): number => starts[set + 1] - starts[set]

/**
 * Groups rows into sets, drops the sets that have no case or no control, and records them in the report. `allRows` is
 * the data before rows were dropped for missing values, which may have taken whole sets.
 */
export function matchedSets(
  report: Report,
  frame: Frame,
  allRows: Frame,
  { outcome, set }: { outcome: string; set: readonly string[] },
): MatchedSets {
  const { values, eventLevel } = frame.binary(outcome)
  report.notes.push(report.summary(`Cases are the rows where ${frame.label(outcome)} is ${eventLevel}.`))
  const found = groupInSets(frame, values, set)
  const isUsable = (each: number): boolean => found.cases[each] > 0 && found.cases[each] < sizeOfSet(found, each)
  const unusable = found.labels.filter((_, each) => !isUsable(each))
  if (unusable.length === found.labels.length)
    throw new FitError(
      `No matched set has both a case and a control. Check that ${listed(set.map((name) => frame.label(name)))} ` +
        `labels the sets, and that ${frame.label(outcome)} tells cases from controls.`,
    )
  const kept =
    unusable.length === 0
      ? frame
      : frame.keep((row) => isUsable(found.setOfRow[row]), 'In a set with no case or no control')
  const sets =
    kept === frame
      ? found
      : groupInSets(
          kept,
          values.filter((_, row) => isUsable(found.setOfRow[row])),
          set,
        )
  const used = new Set(allRows.n === kept.n ? [] : sets.labels)
  const dropped = allRows.n === kept.n ? [] : allRows.labels(set).levels.filter((label) => !used.has(label))
  if (dropped.length > 0)
    report.warn(
      'sets-dropped',
      `${counted(dropped.length, 'set was', 'sets were')} left out for having no case or no control` +
        `${allRows.n > frame.n ? ' with complete data' : ''}: ${listed(dropped)}.`,
      { severity: dropped.length > 0.05 * sets.labels.length ? 'caution' : 'note' },
    )
  report.useRows(kept)
  const cases = sets.cases.reduce((total, count) => total + count, 0)
  report.addStatistics({ cases, sets: sets.labels.length, droppedSets: dropped.length })
  return { ...sets, dropped: dropped.length }
}

type SetCounts = Record<'cases' | 'controls' | 'sets' | 'concordant', number>

/** How many sets have each number of cases and controls. */
export function setShapesTable(sets: MatchedSets, isConcordant?: (set: number) => boolean): ResultTable {
  const shapes = new Map<number, SetCounts>()
  for (let set = 0; set < sets.cases.length; set++) {
    const cases = sets.cases[set]
    const controls = sizeOfSet(sets, set) - cases
    const key = cases * (sets.frame.n + 1) + controls
    const shape = shapes.get(key) ?? { cases: 0, controls: 0, sets: 0, concordant: 0 }
    if (shape.sets++ === 0) shapes.set(key, shape)
    shape.cases += cases
    shape.controls += controls
    if (isConcordant?.(set)) shape.concordant++
  }
  const totalOf = (count: keyof SetCounts): number => sum([...shapes.values()].map((shape) => shape[count]))
  const total = {
    cases: totalOf('cases'),
    controls: totalOf('controls'),
    sets: totalOf('sets'),
    concordant: totalOf('concordant'),
  }
  const rows = [...shapes]
    .sort(([a], [b]) => a - b)
    .map(([, shape]) => ({ cells: { label: `${shape.cases / shape.sets}:${shape.controls / shape.sets}`, ...shape } }))
  return {
    id: 'set-shapes',
    isSummary: true,
    title: 'Matched sets',
    columns: [
      { key: 'label', label: 'Cases:controls', format: 'text' },
      { key: 'sets', label: 'Sets', format: 'count' },
      ...(isConcordant ? [{ key: 'concordant', label: 'Concordant', format: 'count' as const }] : []),
      { key: 'cases', label: 'Cases', format: 'count' },
      { key: 'controls', label: 'Controls', format: 'count' },
    ],
    rows: [
      ...rows,
      { cells: { label: 'All used', ...total }, style: 'total' },
      ...(sets.dropped > 0 ? [{ cells: { label: 'Left out', sets: sets.dropped } }] : []),
    ],
    footnotes: isConcordant && [
      'In a concordant set everybody has the same covariates, so it says nothing about the odds ratios.',
    ],
  }
}

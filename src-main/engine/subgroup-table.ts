import {
  abbreviationsOf,
  effectCells,
  effectColumns,
  type NamedEffects,
  shownInterval,
  withoutEmptyColumns,
} from '@shared/effects'
import type { ForestPlot, ForestRow } from '@shared/plot'
import type { EffectLine, Effects, ResultTable, TableRow } from '@shared/result'

export interface Subgroup extends NamedEffects {
  rows?: number
}

export interface SubgroupDisplay {
  modifierLabel: string
  /** What the subgroups' `rows` count. */
  countLabel: string
  all: Subgroup
  subgroups: readonly Subgroup[]
  /** The tests of interaction, by covariate. */
  tests: ReadonlyMap<string, { label: string; p: number }>
  footnote: string
}

/** The full label names the reference level, which a subgroup may lack. */
export const lineLike = ({ lines }: Effects, { key, fullLabel }: EffectLine): EffectLine | undefined =>
  lines.find((line) => line.key === key && line.fullLabel === fullLabel)

/** Each effect in each subgroup, and then in all. */
export function subgroupDisplay(display: SubgroupDisplay): { table: ResultTable; forest: ForestPlot } {
  const { modifierLabel, all, subgroups, tests, footnote } = display
  const { measure, intervalLabel } = all.effects
  const rows: TableRow[] = []
  const forestRows: ForestRow[] = []
  const shown = all.effects.lines.filter((line) => subgroups.some(({ effects }) => lineLike(effects, line)?.value))
  for (const line of shown) {
    rows.push({ cells: { label: line.fullLabel, interactionP: tests.get(line.covariate ?? '')?.p }, style: 'heading' })
    forestRows.push({ label: line.fullLabel, style: 'heading' })
    for (const subgroup of [...subgroups, all]) {
      const { name: label, effects, rows: count } = subgroup
      const value = lineLike(effects, line)?.value
      rows.push({ cells: { label, count, ...effectCells({ value }, measure) }, indented: true })
      const style = subgroup === all ? 'summary' : undefined
      if (value) forestRows.push({ label, indented: true, style, ...shownInterval(value, measure) })
    }
  }
  // A spline has its effects in each subgroup's own table, but its test belongs here.
  for (const [covariate, { label, p }] of tests)
    if (!shown.some((line) => line.covariate === covariate))
      rows.push({ cells: { label, interactionP: p }, style: 'heading' })
  const title = `${measure.name}s by ${modifierLabel}`
  const table = withoutEmptyColumns({
    id: 'subgroups',
    isSummary: true,
    title,
    columns: [
      { key: 'label', label: 'Subgroup', format: 'text' },
      { key: 'count', label: display.countLabel, format: 'count' },
      ...effectColumns(all.effects),
      { key: 'interactionP', label: 'p for interaction', format: 'p' },
    ],
    rows,
    footnotes: [`${abbreviationsOf(all.effects)} ${footnote}`],
  })
  const axis = { label: `${measure.name} (${intervalLabel})`, log: measure.scale === 'ratio' }
  return { table, forest: { kind: 'forest', id: 'subgroups', isSummary: true, title, axis, rows: forestRows } }
}

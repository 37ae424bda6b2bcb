import { typedNumber } from '@shared/format'
import { counted, listed } from '@shared/text'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import type { Labels } from '@main/data/table'
import { extent } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'
import type { IncompleteColumns } from './incomplete-columns'

/** A group in which an incomplete column is never known, as at a centre that did not record it. */
export interface BlindSpot {
  column: string
  group: string
  rows: number
}

/** A smaller group bears only on its own term, which other warnings cover. */
const leastRows = 5

/** Undefined for a measurement. */
function groupsOf(frame: Frame, name: string, isCategory: boolean): Labels | undefined {
  if (isCategory) return frame.labels(name)
  const values = frame.numbers(name)
  const ends = extent(values)
  if (values.some((value) => value > ends[0] && value < ends[1])) return undefined
  return { codes: Int32Array.from(values, (value) => ends.indexOf(value)), levels: ends.map((end) => typedNumber(end)) }
}

export function blindSpotsOf(
  frame: Frame,
  design: Design,
  strata: readonly string[],
  { all }: IncompleteColumns,
): BlindSpot[] {
  if (all.length === 0) return []
  return [...new Set([...design.codings.keys(), ...strata])].flatMap((name) => {
    const groups = groupsOf(frame, name, strata.includes(name) || design.codings.get(name)?.kind === 'category')
    if (!groups) return []
    const { codes, levels } = groups
    const label = design.codings.get(name)?.label ?? frame.label(name)
    return all.flatMap((column) => {
      const [rows, known] = [new Int32Array(levels.length), new Int32Array(levels.length)]
      for (let row = 0; row < frame.n; row++) {
        if (codes[row] < 0) continue
        rows[codes[row]]++
        if (!Number.isNaN(column.values[row])) known[codes[row]]++
      }
      return levels.flatMap((level, k) =>
        known[k] === 0 && rows[k] >= leastRows
          ? [{ column: column.label, group: `${label} is ${level}`, rows: rows[k] }]
          : [],
      )
    })
  })
}

export function warnOfBlindSpots(report: Report, spots: BlindSpot[]): void {
  if (spots.length === 0) return
  const places = [...new Set(spots.map(({ group }) => group))].map((group) => {
    const own = spots.filter((spot) => spot.group === group)
    const columns = listed(own.map(({ column }) => column))
    return `${columns} ${own.length === 1 ? 'is' : 'are'} never known where ${group} (${counted(own[0].rows, 'row')})`
  })
  report.warn(
    'never-known-in-group',
    `${listed(places, 4)}. The data cannot tell such a group's own effect from that of its missing values, so that effect is ` +
      `undetermined, or rests wholly on the models of the covariates. ` +
      `Merge the group with a like one that has known values, or take its column out of the model.`,
    { isSummary: true },
  )
}

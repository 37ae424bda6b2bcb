import { tiedUpTo } from '@main/numerics/tied-times'
import { type Groups, rowsByGroup } from './groups'

/** The first two rows of one group whose spans (start, end] overlap. Without `starts`, all begin together. */
export function firstOverlap(
  groups: Groups,
  starts: Float64Array | undefined,
  ends: Float64Array,
): [number, number] | undefined {
  if (groups.count === ends.length) return undefined
  const { rows, starts: firsts } = rowsByGroup(groups)
  const follows = (at: number): boolean => starts !== undefined && tiedUpTo(starts[rows[at]]) >= ends[rows[at - 1]]
  const firstClash = (group: number): number => {
    for (let at = firsts[group] + 1; at < firsts[group + 1]; at++) if (!follows(at)) return at
    return -1
  }
  for (let group = 0; group < groups.count; group++) {
    // A person's rows mostly come in order, and then need no sorting.
    if (firstClash(group) < 0) continue
    if (starts) rows.subarray(firsts[group], firsts[group + 1]).sort((a, b) => starts[a] - starts[b])
    const at = firstClash(group)
    if (at >= 0) return [Math.min(rows[at - 1], rows[at]), Math.max(rows[at - 1], rows[at])]
  }
  return undefined
}

import { findLevel } from '@shared/levels'
import { bandOrderOf } from './band-order'
import { plainNumber } from './cells'
import { inOrder, labelsOf, levelValuesOf } from './labels'
import type { Column, Labels } from './table'

/**
 * A category's levels that have rows, from lowest to highest. The order is that of an `order` that lists them all, of a
 * cut, of their codes, or of the numbers or bands that they are. Undefined where only the alphabet orders them.
 */
export function orderedLevels(column: Column): string[] | undefined {
  if (column.type !== 'category') return undefined
  const { levels } = labelsOf(column)
  const codes = levelValuesOf(column, levels)
  const listed = new Set(column.applied?.order?.map((level) => findLevel(levels, level, codes)))
  if (levels.every((_, k) => listed.has(k))) return levels
  const inRanking = levels.map((level) => (column.ranking?.includes(level) ? column.ranking.indexOf(level) : NaN))
  const places = [inRanking, codes, levels.map(plainNumber)].find(
    (each) => each?.every(Number.isFinite) && new Set(each).size === levels.length,
  )
  if (places) return [...levels.keys()].sort((a, b) => places[a] - places[b]).map((k) => levels[k])
  const bands = bandOrderOf(levels)
  return bands?.isComplete ? bands.levels : undefined
}

/** The same labels in an order that lists them all. */
export const inOrderOf = (labels: Labels, order: readonly string[] = labels.levels): Labels =>
  inOrder(
    labels,
    order.map((level) => labels.levels.indexOf(level)),
  )

/** A column's labels from lowest to highest, as far as that is known. Bands come before a level such as "unknown". */
export function risingLabels(column: Column): Labels {
  const labels = labelsOf(column)
  const isPartlyOrdered = column.applied?.order !== undefined
  return inOrderOf(labels, orderedLevels(column) ?? (isPartlyOrdered ? undefined : bandOrderOf(labels.levels)?.levels))
}

/** The order after levels are renamed. Undefined if there was none, or if levels that were not neighbours now share a name. */
export function renamedRanking(
  ranking: readonly string[] | undefined,
  nameOf: (level: string) => string,
): string[] | undefined {
  const runs = ranking?.map(nameOf).filter((name, k, names) => name !== names[k - 1])
  return runs && new Set(runs).size === runs.length ? runs : undefined
}

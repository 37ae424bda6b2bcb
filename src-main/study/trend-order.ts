import { bandOrderOf } from '@main/data/band-order'
import { orderedLevels } from '@main/data/level-order'
import type { Column } from '@main/data/table'
import type { Report } from '@main/results/report'

/** For a trend over `levels`, as they stand. `remedy` is a further way out, such as ", or give the scores". */
export function warnOfAssumedOrder(
  report: Report,
  column: Column,
  { label, levels }: { label: string; levels: string[] },
  remedy: string = '',
): void {
  if (column.type !== 'category' || levels.length < 2 || orderedLevels(column)) return
  report.warn(
    'assumed-order',
    `The trend takes the groups of ${label} in ${bandOrderOf(levels) ? 'this' : 'alphabetical'} order: ${levels.join(', ')}. ` +
      `If that is not their true order, the test means nothing. Order the levels under Data${remedy}.`,
    { fix: { label: 'This order is right', columns: { [column.name]: { order: levels } } } },
  )
}

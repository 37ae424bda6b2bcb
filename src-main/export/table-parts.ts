import type { ResultTable } from '@shared/result'

/**
 * A table that is too wide, as several that each repeat its first column. Columns under one heading stay together where
 * they can, and the footnotes follow the last part.
 */
export function partsOf(table: ResultTable, mostColumns: number): ResultTable[] {
  if (table.columns.length <= mostColumns) return [table]
  const [lead, ...rest] = table.columns
  const parts: ResultTable['columns'][] = []
  for (let start = 0; start < rest.length;) {
    const furthest = start + mostColumns - 1
    const splitsGroup = (at: number): boolean => rest[at]?.group !== undefined && rest[at].group === rest[at - 1].group
    let end = furthest
    while (end > start && splitsGroup(end)) end--
    if (end === start) end = furthest
    parts.push([lead, ...rest.slice(start, end)])
    start = end
  }
  return parts.map((columns, k) => ({
    ...table,
    title: `${table.title} (part ${k + 1} of ${parts.length})`,
    columns,
    footnotes: k === parts.length - 1 ? table.footnotes : undefined,
  }))
}

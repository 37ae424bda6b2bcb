import type { Mark } from '@shared/data-check'
import { counted, listed, quoted } from '@shared/text'
import { cellOf } from '@main/data/cells'
import { firstRows, type Groups, groupsOf } from '@main/data/groups'
import { idColumnsOf } from '@main/data/ids'
import { type Column, pickColumnRows, pickRows, rowName, rowsWhere, type Table } from '@main/data/table'
import { listedRows } from './values'

/** With fewer different values than this share of its rows, a column repeats by design: a set, or a person's visits. */
const leastShareDistinct = 0.8
const rowsSampled = 500
/** It is small, since related columns agree far more often than independent ones. */
const mostPairsByChance = 1e-4

function repeatedRows({ codes, count }: Groups): Int32Array {
  const sizes = new Int32Array(count)
  for (const code of codes) if (code >= 0) sizes[code]++
  return rowsWhere(codes.length, (row) => sizes[codes[row]] > 1)
}

/** Without an id or a finely measured column, different people may well have identical rows. */
function tellingColumn(table: Table, ids: readonly Column[]): Column | undefined {
  const sample = rowsWhere(Math.min(table.rowCount, rowsSampled), () => true)
  const isFine = (column: Column): boolean =>
    groupsOf([pickColumnRows(column, sample)]).count >= leastShareDistinct * sample.length
  return table.columns.length < 3 ? undefined : (ids[0] ?? table.columns.find(isFine))
}

/** How many pairs of rows would be alike by chance if the columns were independent. */
function pairsByChance({ columns, rowCount }: Table): number {
  return columns.reduce(
    (pairs, column) => {
      if (pairs < mostPairsByChance) return pairs
      const { codes, count } = groupsOf([column], true)
      const shares = new Float64Array(count)
      for (const code of codes) shares[code] += 1 / rowCount
      return pairs * shares.reduce((total, share) => total + share * share, 0)
    },
    rowCount ** 2 / 2,
  )
}

/** The rows that repeat an earlier one in every cell. */
function copiesIn(table: Table, key: Column): Int32Array {
  const candidates = repeatedRows(groupsOf([key]))
  if (candidates.length === 0) return candidates
  const groups = groupsOf(pickRows(table, candidates).columns, true)
  const first = firstRows(groups)
  return candidates.filter((_, k) => first[groups.codes[k]] !== k)
}

export function duplicateMarks(table: Table): Mark[] {
  const ids = idColumnsOf(table)
  const key = tellingColumn(table, ids)
  const copies = key ? copiesIn(table, key) : new Int32Array()
  const marks: Mark[] = []
  if (key && copies.length > 0 && (ids.length > 0 || pairsByChance(table) < mostPairsByChance))
    marks.push({
      kind: 'duplicate-row',
      message: `${counted(copies.length, 'row repeats', 'rows repeat')} an earlier row in every cell (the first is row ${rowName(table, copies[0])}).`,
      rows: listedRows(table, copies, key),
      fixes: [{ label: 'Keep one of each', step: { step: 'distinct' } }],
    })
  const grouped = ids.map((id) => ({ id, groups: groupsOf([id]) }))
  // Where one id tells all rows apart, the others are those of a household, a mother or a clinic.
  if (grouped.some(({ groups }) => groups.count === table.rowCount)) return marks
  for (const { id, groups } of grouped) {
    const known = groups.codes.filter((code) => code >= 0).length
    if (groups.count < leastShareDistinct * known || known - groups.count <= copies.length) continue
    const rows = repeatedRows(groups).sort((a, b) => groups.codes[a] - groups.codes[b] || a - b)
    const values = [...new Set(Array.from(rows, (row) => quoted(cellOf(id, row) ?? '')))]
    marks.push({
      kind: 'duplicate-id',
      column: id.name,
      message: `${listed(values, 4)} ${values.length > 1 ? 'each stand' : 'stands'} in more than one row. Correct the id, or keep one row.`,
      rows: listedRows(table, rows, id),
      fixes: (['first', 'last'] as const).map((keep) => ({
        label: `Keep the ${keep} row of each`,
        step: { step: 'distinct', by: [id.name], keep },
      })),
    })
  }
  return marks
}

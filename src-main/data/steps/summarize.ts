import { InputError } from '@shared/errors'
import type { StepOf } from '@shared/preparation'
import type { Finding } from '@shared/steps/definition'
import { type Statistic, statisticWords } from '@shared/steps/rows'
import { listed, quoted } from '@shared/text'
import { extent, mean, median, standardDeviation, sum } from '@main/numerics/summaries'
import { pickOrMissing } from '@main/data/cells'
import { labelOf } from '@main/data/coding'
import { countedNotes, inheritedNotes } from '@main/data/column-notes'
import { reshaped } from '@main/data/flow'
import { Frame } from '@main/data/frame'
import { firstRows, type Groups, groupsOf, identitiesOf, rowsByGroup } from '@main/data/groups'
import { type Column, columnOf, isMissing, pickRows, rowsWhere, type Table } from '@main/data/table'
import { findingOn, keeping, type Outcome, withColumns } from './outcome'
import { withKeys } from './reshape'

/** What orders rows: numbers and dates by value, and a category by its order of levels. */
function ranksOf(table: Table, orderBy: string | undefined): Float64Array | undefined {
  if (orderBy === undefined) return undefined
  const column = new Frame(table).column(orderBy)
  return column.type === 'category' ? identitiesOf(column) : column.values
}

/** Each group's first or last row that passes the test, or -1. Ties go by the file; a row with no rank is a last resort. */
function endRows(
  { codes, count }: Groups,
  end: 'first' | 'last',
  ranks?: Float64Array,
  test?: (row: number) => boolean,
): Int32Array {
  const chosen = new Int32Array(count).fill(-1)
  const replaces = (row: number, earlier: number): boolean => {
    if (!ranks || Object.is(ranks[row], ranks[earlier])) return end === 'last'
    return Number.isNaN(ranks[earlier]) || (end === 'first' ? ranks[row] < ranks[earlier] : ranks[row] > ranks[earlier])
  }
  for (let row = 0; row < codes.length; row++) {
    const group = codes[row]
    if (group >= 0 && (!test || test(row)) && (chosen[group] < 0 || replaces(row, chosen[group]))) chosen[group] = row
  }
  return chosen
}

function unranked(table: Table, orderBy: string | undefined, ranks: Float64Array | undefined): Finding[] {
  const rows = rowsWhere(table.rowCount, (row) => Number.isNaN(ranks?.[row]))
  return findingOn(
    table,
    rows,
    (count) => `${orderBy} is missing in ${count}: taken only where a group has nothing else.`,
    { isCaution: true },
  )
}

const ofKnownValues: Record<Exclude<Statistic, 'count' | 'first' | 'last'>, (values: Float64Array) => number> = {
  sum,
  mean,
  sd: standardDeviation,
  median,
  min: (values) => extent(values)[0],
  max: (values) => extent(values)[1],
}

function byGroup(values: Float64Array, groups: Groups, statistic: (known: Float64Array) => number): Float64Array {
  const { rows, starts } = rowsByGroup({
    ...groups,
    codes: groups.codes.map((code, row) => (Number.isNaN(values[row]) ? -1 : code)),
  })
  const inOrder = new Float64Array(rows.length).map((_, k) => values[rows[k]])
  return new Float64Array(groups.count).map((_, group) =>
    starts[group] < starts[group + 1] ? statistic(inOrder.subarray(starts[group], starts[group + 1])) : NaN,
  )
}

function summaryColumn(
  table: Table,
  groups: Groups,
  { name, column: source, statistic }: StepOf<'summarize'>['columns'][number],
  ranks?: Float64Array,
): Column {
  const frame = new Frame(table)
  if (statistic === 'count') {
    const column = source === undefined ? undefined : columnOf(table, source)
    const values = new Float64Array(groups.count)
    groups.codes.forEach((group, row) => group >= 0 && !(column && isMissing(column, row)) && values[group]++)
    return { name, type: 'number', values }
  }
  if (source === undefined)
    throw new InputError(`Say which column ${quoted(name)} is the ${statisticWords[statistic]} of.`)
  const column = frame.column(source)
  const notes = countedNotes(inheritedNotes([column]))
  if (statistic === 'first' || statistic === 'last') {
    const rows = endRows(groups, statistic, ranks, (row) => !isMissing(column, row))
    return { ...pickOrMissing(column, rows), name, label: name === source ? column.label : undefined, notes }
  }
  if (column.type === 'date' && statistic === 'sum')
    throw new InputError(
      `Column ${quoted(source)} holds dates, which have no sum. Take the first, the last or the mean.`,
    )
  const values = byGroup(frame.numbers(source), groups, ofKnownValues[statistic])
  if (column.type !== 'date')
    return { name, type: 'number', values, unit: column.unit, followUpUnit: column.followUpUnit, notes }
  return statistic === 'sd'
    ? { name, type: 'number', values, unit: 'days', notes }
    : { name, type: 'date', values, notes }
}

export function summarize(given: Table, { by, columns, orderBy, keepRows }: StepOf<'summarize'>): Outcome {
  const { table, findings } = keepRows ? { table: given, findings: [] } : withKeys(given, by)
  const keys = by.map((name) => columnOf(table, name))
  const groups = groupsOf(keys)
  const ranks = ranksOf(table, orderBy)
  const made = columns.map((column) => summaryColumn(table, groups, column, ranks))
  findings.push(...unranked(table, orderBy, ranks))
  if (keepRows) {
    const outside = rowsWhere(table.rowCount, (row) => groups.codes[row] < 0)
    findings.push(
      ...findingOn(table, outside, (count) => `${listed(by, 8, 'or')} is missing in ${count}, and so is the summary.`),
    )
    return {
      table: withColumns(
        table,
        made.map((column) => pickOrMissing(column, groups.codes)),
      ),
      findings,
    }
  }
  const short = withColumns(pickRows({ ...table, columns: keys }, firstRows(groups)), made)
  return { table: reshaped(table, short, `One row for each ${listed(keys.map(labelOf))}`), findings }
}

/** Without `by`, rows are the same if all their cells are, empty ones included. */
export function distinct(table: Table, { by, orderBy, keep = 'first' }: StepOf<'distinct'>): Outcome {
  const keys = by?.map((name) => columnOf(table, name))
  const groups = groupsOf(keys ?? table.columns, !keys)
  const ranks = ranksOf(table, orderBy)
  const chosen = endRows(groups, keep, ranks)
  const reason = keys
    ? `Not the ${keep} row of its ${listed(keys.map(labelOf))}${orderBy === undefined ? '' : `, by ${labelOf(columnOf(table, orderBy))}`}`
    : 'A copy of another row'
  const kept = keeping(table, (row) => groups.codes[row] < 0 || chosen[groups.codes[row]] === row, reason, keys)
  return { ...kept, findings: [...kept.findings, ...unranked(table, orderBy, ranks)] }
}

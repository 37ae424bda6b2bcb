import { InputError } from '@shared/errors'
import type { StepOf } from '@shared/preparation'
import { type Finding, named } from '@shared/steps/definition'
import { counted, listed, quoted } from '@shared/text'
import { missingColumn, pickOrMissing } from '@main/data/cells'
import { labelOf } from '@main/data/coding'
import { reshaped } from '@main/data/flow'
import { Frame } from '@main/data/frame'
import { firstRows, type Groups, groupsOf, identitiesOf } from '@main/data/groups'
import { labelsOf } from '@main/data/labels'
import { checkSize } from '@main/data/limits'
import { stacked } from '@main/data/stack'
import {
  type Column,
  columnOf,
  isMissing,
  pickColumnRows,
  pickRows,
  rowName,
  rowsWhere,
  type Table,
} from '@main/data/table'
import { checkNamesFree, findingOn, keeping, type Kept, keyText, type Outcome, withColumns } from './outcome'

export function lengthen(table: Table, step: StepOf<'lengthen'>): Outcome {
  const levels = step.levels.map(String)
  if (new Set(levels.map((level) => level.toLowerCase())).size < levels.length)
    throw new InputError('Give each level a name of its own.')
  const groups = Object.entries(step.columns).map(([name, sources]) => {
    if (sources.length !== levels.length)
      throw new InputError(
        `${quoted(name)} has ${counted(sources.length, 'column')} for ${levels.length} levels. Give one for each, or null where a level has none.`,
      )
    return { name, sources: sources.map((source) => (source === null ? undefined : columnOf(table, source))) }
  })
  const hasRow = (row: number, level: number): boolean =>
    groups.some(({ sources }) => sources[level] !== undefined && !isMissing(sources[level], row))
  const isFilled = (row: number): boolean => levels.some((_, level) => hasRow(row, level))
  const spent = new Set(groups.flatMap(({ sources }) => sources))
  const others = table.columns.filter((column) => !spent.has(column))
  checkNamesFree({ ...table, columns: others }, named(step.rowName, step.name, ...Object.keys(step.columns)))

  const [n, width] = [table.rowCount, levels.length]
  const cells = rowsWhere(n * width, (cell) => hasRow(Math.floor(cell / width), cell % width))
  checkSize(cells.length, others.length + groups.length + 2)
  const rows = cells.map((cell) => Math.floor(cell / width))
  const codes = cells.map((cell) => cell % width)
  const positions = rows.map((row, k) => codes[k] * n + row)
  const made: Column[] = [
    ...named(step.rowName).map((name): Column => ({
      name,
      type: 'number',
      values: Float64Array.from(rows, (row) => row + 1),
    })),
    { name: step.name, type: 'category', codes, levels },
    ...groups.map(({ name, sources }) => {
      const { applied } = sources.find(Boolean) ?? {}
      const parts = sources.map((source) => source ?? { ...missingColumn(name, n), applied })
      // A source's label, such as "Smoking of the case", does not fit the other levels.
      const label =
        new Set(sources.flatMap((source) => (source ? [source.label] : []))).size === 1 ? parts[0].label : undefined
      return { ...pickColumnRows(stacked(name, parts), positions), label }
    }),
  ]
  const filled = keeping(table, isFilled, `Nothing recorded for any ${step.name}`)
  const long = withColumns(pickRows({ ...table, columns: others }, rows), made)
  const gaps = levels.flatMap((level, code) =>
    findingOn(
      table,
      rowsWhere(n, (row) => !hasRow(row, code) && isFilled(row)),
      (count) => `Nothing is recorded for ${quoted(level)} in ${count}, so that level gives no row there.`,
    ),
  )
  return {
    table: reshaped(filled.table, long, `One row for each ${step.name} (${listed(levels)})`),
    findings: [...filled.findings, ...gaps],
  }
}

/** The rows that have all the keys, which the others are left out for lacking. */
export function withKeys(table: Table, names: readonly string[]): Kept {
  const lacking = new Frame(table).incomplete(names).map((name) => columnOf(table, name))
  const reason = `Missing ${listed(lacking.map(labelOf), 8, 'or')}`
  const kept = keeping(table, (row) => !lacking.some((column) => isMissing(column, row)), reason)
  return { ...kept, findings: kept.findings.map((finding) => ({ ...finding, isCaution: true })) }
}

/** Each group's row with a known value, or -1; nothing if a group has two values. A gap is no second value. */
function constantRows(column: Column, { codes, count }: Groups): Int32Array | undefined {
  const identities = identitiesOf(column)
  const rows = new Int32Array(count).fill(-1)
  for (let row = 0; row < codes.length; row++) {
    if (Number.isNaN(identities[row])) continue
    if (rows[codes[row]] < 0) rows[codes[row]] = row
    else if (identities[rows[codes[row]]] !== identities[row]) return undefined
  }
  return rows
}

export function widen(given: Table, { by, from, columns }: StepOf<'widen'>): Outcome {
  const names = [...by, from, ...columns]
  const twice = names.find((name, k) => names.indexOf(name) < k)
  if (twice !== undefined) throw new InputError(`Column ${quoted(twice)} is named twice. Take it out of one place.`)
  const { table, findings } = withKeys(given, [...by, from])
  const keys = by.map((name) => columnOf(table, name))
  const groups = groupsOf(keys)
  const occasion = columnOf(table, from)
  const { codes, levels } = labelsOf(occasion)
  checkSize(groups.count, table.columns.length + columns.length * levels.length)
  const rowsAt = levels.map(() => new Int32Array(groups.count).fill(-1))
  groups.codes.forEach((group, row) => {
    const earlier = rowsAt[codes[row]][group]
    if (earlier >= 0)
      throw new InputError(
        `Rows ${rowName(table, earlier)} and ${rowName(table, row)} both have ${keyText([...keys, occasion], row)}. ` +
          `Correct one, or first summarise such rows (summarize) or keep one of them (distinct).`,
      )
    rowsAt[codes[row]][group] = row
  })
  const varying: string[] = []
  const constant = table.columns.flatMap((column) => {
    if (column.name === from || columns.includes(column.name)) return []
    const rows = constantRows(column, groups)
    if (!rows) varying.push(quoted(column.name))
    return rows ? [pickOrMissing(column, rows)] : []
  })
  const spread = columns.flatMap((source) =>
    levels.map((level, code): Column => {
      const column = pickOrMissing(columnOf(table, source), rowsAt[code])
      const name = `${source}_${level}`
      const notes = column.notes?.map((note) => (note.isInherited ? note : { ...note, column: name }))
      return { ...column, name, notes, label: column.label && `${column.label}, ${labelOf(occasion)} ${level}` }
    }),
  )
  const wide = withColumns({ ...pickRows({ ...table, columns: [] }, firstRows(groups)), columns: constant }, spread)
  const dropped: Finding[] =
    varying.length === 0
      ? []
      : [{ text: `Dropped, for varying within ${listed(by)}: ${listed(varying, 20)}.`, isCaution: true }]
  return {
    table: reshaped(table, wide, `One row for each ${listed(keys.map(labelOf))}`),
    findings: [...findings, ...dropped],
  }
}

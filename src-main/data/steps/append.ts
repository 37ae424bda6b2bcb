import { InputError } from '@shared/errors'
import type { StepOf } from '@shared/preparation'
import type { Exclusion, FlowStage } from '@shared/result'
import type { Finding } from '@shared/steps/definition'
import { counted, listed, quoted } from '@shared/text'
import { missingColumn } from '@main/data/cells'
import { withNote } from '@main/data/column-notes'
import { freshRowKeys, stagesOf } from '@main/data/flow'
import { checkSize } from '@main/data/limits'
import { peopleIn } from '@main/data/people'
import { concatenated, stacked, stackedLabels } from '@main/data/stack'
import { type Column, type Labels, problemOf, type Table } from '@main/data/table'
import { checkNamesFree, notesFrom, noting, type Outcome } from './outcome'

const constant = (name: string, level: string, rowCount: number): Column => ({
  name,
  type: 'category',
  codes: new Int32Array(rowCount),
  levels: [level],
  applied: { order: [level] },
})

/** Each column's namesake in the other table: spelled the same, or else the only one in another letter case. */
function partnersOf(table: Table, other: Table): (Column | undefined)[] {
  const exact = new Map(other.columns.map((column) => [column.name, column]))
  const own = new Set(table.columns.map(({ name }) => name))
  const loose = new Map(
    other.columns.filter(({ name }) => !own.has(name)).map((column) => [column.name.toLowerCase(), column]),
  )
  return table.columns.map(({ name }) => {
    const partner = exact.get(name) ?? loose.get(name.toLowerCase())
    if (!exact.has(name)) loose.delete(name.toLowerCase())
    return partner
  })
}

/** Both tables with the column that says where a row came from. A third table may add a level to it. */
function withSourceColumn(
  table: Table,
  other: Table,
  { name, levels, table: tableName }: StepOf<'append'>,
): [Table, Table] {
  if (name === undefined) {
    if (levels) throw new InputError('"levels" are the values of a new column. Give its "name" too.')
    return [table, other]
  }
  const [own, added] = levels?.map(String) ?? ['main', tableName]
  if (own.toLowerCase() === added.toLowerCase()) throw new InputError('Give the two tables different levels.')
  const earlier = table.origins && table.columns.find((column) => column.name === name)
  const continues = earlier?.type === 'category' && earlier.levels.includes(own)
  if (!continues) checkNamesFree(table, [name])
  checkNamesFree(other, [name])
  const marked = (each: Table, level: string): Table => ({
    ...each,
    columns: [...each.columns, constant(name, level, each.rowCount)],
  })
  return [continues ? table : marked(table, own), marked(other, added)]
}

function originsOf({ origins, rowCount }: Table, name?: string): Labels {
  const { codes, levels } = origins ?? { codes: new Int32Array(rowCount).fill(-1), levels: [] }
  if (name === undefined) return { codes, levels }
  return { codes: codes.map((code) => code + 1), levels: [name, ...levels] }
}

/** The added table enters the flow as it was read, followed by its own exclusions, unless its rows were regrouped. */
function withFlow(before: Table, after: Table, other: Table, name: string): Table {
  const exclusions = (other.flow ? [] : (other.filtered ?? [])).map(({ reason, rows, examples }): Exclusion => ({
    reason: `${reason}, in ${quoted(name)}`,
    rows,
    examples,
    exampleNames: examples.map((row) => `${row} of ${quoted(name)}`),
  }))
  const rows = exclusions.reduce((total, each) => total + each.rows, other.rowCount)
  const people = exclusions.length > 0 ? NaN : (peopleIn(after) ?? NaN) - (peopleIn(before) ?? NaN)
  const added: FlowStage = { kind: 'added', label: `From ${quoted(name)}`, rows, ...(people >= 0 && { people }) }
  const { filtered = [] } = before
  return {
    ...after,
    filtered: [...filtered, ...exclusions],
    flow: { stages: [...stagesOf(before), added], exclusionCount: filtered.length },
  }
}

export function append(given: Table, step: StepOf<'append'>, givenOther: Table): Outcome {
  const [table, other] = withSourceColumn(given, givenOther, step)
  const partners = partnersOf(table, other)
  const matched = new Set(partners)
  const onlyHere = table.columns.filter((_, k) => !partners[k])
  const onlyThere = other.columns.filter((column) => !matched.has(column))
  if (!given.columns.some((_, k) => partners[k]))
    throw new InputError(`No column of ${quoted(step.table)} has the name of one in this table. Check its header row.`)
  const rowCount = table.rowCount + other.rowCount
  checkSize(rowCount, table.columns.length + onlyThere.length)
  // A column that one table lacks was not left empty there, so nothing is put in for its empty cells.
  const absent = ({ name, applied }: Column, count: number): Column =>
    withNote(
      { ...missingColumn(name, count), applied },
      { kind: 'missing-code', text: '', cells: new Uint8Array(count).fill(1) },
    )
  const columns = [
    ...table.columns.map((column, k) => stacked(column.name, [column, partners[k] ?? absent(column, other.rowCount)])),
    ...onlyThere.map((column) => stacked(column.name, [absent(column, table.rowCount), column])),
  ]
  const appended: Table = {
    ...table,
    rowCount,
    columns,
    rowNumbers: concatenated([table.rowNumbers, other.rowNumbers], new Int32Array(rowCount)),
    rowKeys: freshRowKeys(rowCount),
    origins: stackedLabels([originsOf(table), originsOf(other, step.table)]),
  }
  const oneSided = (some: Column[], where: string): Finding[] =>
    some.length === 0
      ? []
      : [
          {
            text: `Only ${where} has ${listed(
              some.map(({ name }) => quoted(name)),
              20,
            )}: missing in the other's rows.`,
            isCaution: true,
          },
        ]
  const clashes = table.columns.flatMap((column, k) => {
    const problem = partners[k] && partners[k].type !== column.type && problemOf(appended, columns[k])
    return problem ? [{ text: problem, isCaution: true }] : []
  })
  return {
    table: noting(withFlow(given, appended, other, step.table), notesFrom(other, step.table, other.flow !== undefined)),
    findings: [
      { text: `${counted(other.rowCount, 'row')} added.` },
      ...oneSided(onlyHere, 'this table'),
      ...oneSided(onlyThere, quoted(step.table)),
      ...clashes,
    ],
  }
}

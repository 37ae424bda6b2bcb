import { expect, test } from 'vitest'
import { InputError } from '@shared/errors'
import { sizesAfter } from '@shared/flow'
import { type Step, stepSchema } from '@shared/preparation'
import { cellOf, rowCountOf } from '@main/data/cells'
import { checkData } from '@main/data/check/check-data'
import { flowOf } from '@main/data/flow'
import { rowKeysOf, type Table } from '@main/data/table'
import { Random } from '@main/numerics/random'
import { csvOf, tableIn } from '@main/testing/data-files'
import { applyStep } from './apply'
import { correctionOf } from './correct'

function anyStep(random: Random, table: Table, name: string): Step {
  const one = <Value>(values: readonly Value[]): Value => values[random.integer(values.length)]
  const column = () => one(table.columns).name
  const value = () => one([1, 2, 9, 'a', 'B', '<1', '', '2020-01-02'])
  const settings = () =>
    one([
      { missing: [value()] },
      { labels: { 1: 'One', 2: 'Two', a: 'One' } },
      { belowLimit: 'half' },
      { replace: { [value()]: value() } },
      { type: one(['number', 'category', 'date']) },
      { person: true },
    ])
  const statistic = one(['count', 'sum', 'mean', 'sd', 'median', 'min', 'max', 'first', 'last'])
  return stepSchema.parse(
    one([
      { step: 'column', column: column(), settings: settings() },
      { step: 'column', column: column(), settings: settings() },
      { step: 'join', table: 'other', by: [[column(), 'id']], keep: one(['all', 'matched']) },
      { step: 'append', table: 'other' },
      { step: 'lengthen', name, levels: [1, 2], columns: { [`${name}x`]: [column(), one([column(), null])] } },
      { step: 'widen', by: [column()], from: column(), columns: [column()] },
      {
        step: 'summarize',
        by: [column()],
        orderBy: one([undefined, column()]),
        keepRows: one([true, false]),
        columns: [{ name, column: column(), statistic }],
      },
      { step: 'distinct', by: one([undefined, [column()]]), keep: 'last' },
      { step: 'indicator', name, column: column(), levels: [value()] },
      { step: 'filter', formula: `not missing([${column()}])`, reason: 'Unknown' },
      {
        step: 'derive',
        name,
        formula: `${one(['first', 'total', 'latest', 'in', 'contains'])}([${column()}], ${one([`[${column()}]`, '1', '"a"'])})`,
      },
      ...(table.rowCount > 0 ? [correctionOf(table, random.integer(table.rowCount), column(), value())] : []),
    ]),
  )
}

test('any steps give a whole table whose flow adds up, or a clear refusal', async () => {
  const random = new Random(1)
  const sheet = (ids: (number | string)[]) => {
    const one = (values: (number | string)[]) => values[random.integer(values.length)]
    const rows = ids.map((id, k) => [
      id,
      one([1, 2, 9, '']),
      k === 2 ? '<1' : k + 0.5,
      one(['a', 'B', '']),
      one(['2020-01-02', '2021-03-04', '']),
    ])
    return tableIn(csvOf([['id', 'code', 'lab', 'word', 'day'], ...rows]))
  }
  const [source, other] = [await sheet([1, 1, 2, 3, 4, 4, '', 5]), await sheet([1, 2, 3, 6, 7, 8])]
  let applied = 0
  for (let run = 0; run < 150; run++) {
    let table = source
    for (let k = 0; k < 6; k++) {
      const step = anyStep(random, table, `new${k}`)
      try {
        table = applyStep(table, step, other).table
      } catch (error) {
        if (error instanceof InputError) continue
        throw error
      }
      applied++
      const { rowCount, columns } = table
      const isWhole = columns.every(
        (column) =>
          rowCountOf(column) === rowCount &&
          (column.notes ?? []).every(({ cells }) => !cells || cells.length === rowCount) &&
          Array.from({ length: rowCount }, (_, row) => cellOf(column, row)).every(
            (cell) => cell !== undefined && !Number.isNaN(cell),
          ),
      )
      const [last, analysed] = sizesAfter(flowOf(table)).slice(-2)
      const found = [isWhole, new Set(columns.map(({ name }) => name)).size, new Set(rowKeysOf(table)).size, last.rows]
      expect(found, JSON.stringify(step)).toEqual([true, columns.length, rowCount, analysed.rows])
      if (last.people !== undefined) expect(last.people, JSON.stringify(step)).toBe(analysed.people)
    }
    checkData(table)
  }
  expect(applied).toBeGreaterThan(400)
})

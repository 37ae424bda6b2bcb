import { expect, test } from 'vitest'
import { pageOfRows } from '@main/data/describe'
import { findValue, sortedRows } from './grid'
import { tableOf } from '@main/data/table-of'

const table = tableOf({ age: [19, NaN, 9, 40, 9], town: ['York', 'Bath', 'Yorkton', 'Bath', 'Ely'] })

test('sorting puts missing values last in both directions, and keeps the order of ties', () => {
  expect([...sortedRows(table, { column: 'age', descending: false })]).toEqual([2, 4, 0, 3, 1])
  const order = sortedRows(table, { column: 'age', descending: true })
  expect([...order]).toEqual([3, 0, 2, 4, 1])
  expect(pageOfRows(table, { firstRow: 3, rowCount: 9, firstColumn: 0, columnCount: 2 }, order)).toMatchObject({
    rows: [4, 1],
    cells: [
      ['9', 'Ely'],
      [null, 'Bath'],
    ],
  })
})

test('a value is found whole before it is found as a part, in the order shown, and round again', () => {
  const find = (text: string, row: number, backward = false, order?: Int32Array) =>
    findValue(table, order, { text, after: { row, column: 0 }, backward })
  expect(find('9', -1)).toEqual({ count: 2, match: { number: 1, row: 2, column: 0 } })
  expect(find('9', 2).match?.row).toBe(4)
  expect(find('9', 4).match?.row).toBe(2)
  expect(find('9', 2, true).match).toEqual({ number: 2, row: 4, column: 0 })
  expect([find('york', -1).count, find('yor', -1).count, find('Hull', -1).count]).toEqual([1, 2, 0])
  expect(find('ely', -1, false, sortedRows(table, { column: 'town', descending: false })).match?.row).toBe(2)
})

import { expect, test } from 'vitest'
import type { ColumnSettings, Step } from '@shared/preparation'
import { cellsOf, csvOf, tableIn } from '@main/testing/data-files'
import { Frame } from './frame'
import { prepareTable } from './prepare'
import { tableOf } from './table-of'

const read = (cells: (string | number)[], separator = ',') =>
  tableIn(csvOf([['x', 'n'], ...cells.map((cell) => [cell, 1])], separator))
const set = (settings: ColumnSettings): Step => ({ step: 'column', column: 'x', settings })

test.each<[(string | number)[], ColumnSettings, unknown[]]>([
  [[2, 1, 9, 3], { missing: [9], labels: { 1: 'Yes', 2: 'No', 9: 'Unknown' } }, ['No', 'Yes', null, '3']],
  [['m', 'F'], { labels: { M: 'Male', F: 'Female' } }, ['Male', 'Female']],
  [[40, 999], { missing: [999], labels: { 999: 'Unknown' } }, [40, null]],
  [[1, 2, 3, 4, 5, '<0.3', '> 200'], { belowLimit: 'half' }, [1, 2, 3, 4, 5, 0.15, 200]],
  [['<2', '<2', '≤4', 5], { belowLimit: 'root-two' }, [2 / Math.SQRT2, 2 / Math.SQRT2, 4 / Math.SQRT2, 5]],
  [[1.5, 2, 3, 4, 800, '>1,000', '>2.000', '<1.250'], { belowLimit: 'limit' }, [1.5, 2, 3, 4, 800, 1000, 2000, 1.25]],
  [['<LOD', '<lod', '<LOD', 0.2], { replace: { '<LOD': 0.05 } }, [0.05, 0.05, 0.05, 0.2]],
  [[10, '', 999], { missing: [999], replace: { '': 0 } }, [10, 0, null]],
  [[1, 2], { replace: { 1: 2, 2: 1 } }, [2, 1]],
  [['Yes', ''], { replace: { '': 'No' } }, ['Yes', 'No']],
])('%j with %j', async (cells, settings, expected) => {
  const table = await read(cells)
  const copy: Step = { step: 'derive', name: 'copy', formula: 'x' }
  expect(cellsOf(prepareTable(table, { steps: [set(settings)] }), 'x')).toEqual(expected)
  const early = prepareTable(table, { steps: [copy], columns: { x: settings } })
  expect([cellsOf(early, 'x'), cellsOf(early, 'copy')]).toEqual([expected, expected])
})

test('a limit may have a decimal comma', async () => {
  const table = await read(['1,5', '2,5', 3, 4, 5, '<0,3', '<1,250'], ';')
  expect(cellsOf(prepareTable(table, { steps: [set({ belowLimit: 'limit' })] }), 'x').slice(-2)).toEqual([0.3, 1.25])
})

test('a missing code does not become the value for empty cells, though it was declared earlier', () => {
  const table = prepareTable(tableOf({ x: [null, 99] }), {
    steps: [set({ missing: [99] }), set({ replace: { '': 0 } })],
  })
  expect(cellsOf(table, 'x')).toEqual([0, null])
})

test.each([
  [[10, 2, 1], { 1: 'Low', 2: 'Middle', 10: 'High' }, 10],
  [['h', 'm', 'l'], { l: 'Low', m: 'Middle', h: 'High' }, 'h'],
])('reference and event take a code or a label: %j', (x, labels, code) => {
  for (const chosen of [code, 'high']) {
    const frame = new Frame(
      prepareTable(tableOf({ x }), { steps: [set({ labels }), set({ reference: chosen, event: chosen })] }),
    )
    expect(frame.category('x').levels).toEqual(['High', 'Low', 'Middle'])
    expect([...frame.binary('x', true).values]).toEqual([1, 0, 0])
  }
})

test.each([
  ['Y', 'N'],
  ['Dead', 'Alive'],
  ['Cases', 'Controls'],
])('%s is the event beside %s', (event, other) => {
  expect([...new Frame(tableOf({ x: [other, event] })).binary('x').values]).toEqual([0, 1])
})

test('a formula sees labels that are given under columns, and can still use their codes', () => {
  const derive = (formula: string, labels: Record<string, string>) =>
    cellsOf(
      prepareTable(tableOf({ x: [1, 2] }), {
        steps: [{ step: 'derive', name: 'y', formula }],
        columns: { x: { labels } },
      }),
      'y',
    )
  expect(derive('x = "No"', { 1: 'Yes', 2: 'No' })).toEqual([0, 1])
  expect(derive('x >= 2', { 1: 'Low', 2: 'High' })).toEqual([0, 1])
  expect(() => derive('x >= 2', { 1: 'Yes', 2: 'No' })).toThrow(/set its type to number/)
})

test('a type comes before a step that needs it, and after one that uses the codes as numbers', () => {
  const table = prepareTable(tableOf({ a: [20200131], b: [20200201], x: [3] }), {
    steps: [{ step: 'derive', name: 'days', formula: 'b - a + x' }],
    columns: { a: { type: 'date' }, b: { type: 'date' }, x: { type: 'category' } },
  })
  expect([cellsOf(table, 'days'), cellsOf(table, 'x')]).toEqual([[4], ['3']])
})

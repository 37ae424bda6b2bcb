import fs from 'node:fs'
import { expect, test } from 'vitest'
import { stepSchema } from '@shared/preparation'
import { prepareTable } from '@main/data/prepare'
import { isCopiedOnDemand } from '@main/data/repeat-rows'
import { applyStep } from '@main/data/steps/apply'
import { columnOf } from '@main/data/table'
import { tableOf } from '@main/data/table-of'
import { Random } from '@main/numerics/random'
import { cellsOf, tableIn } from '@main/testing/data-files'
import { referenceFile } from '@main/testing/reference-data'

const stepOf = (keys) => stepSchema.parse({ step: 'split-follow-up', ...keys })
const split = (table, keys) => applyStep(table, stepOf(keys))
const rowsOf = (table, ...names) => {
  const columns = names.map((name) => cellsOf(table, name))
  return columns[0].map((_, row) => columns.map((cells) => cells[row]))
}
const warningsOf = (table) => Object.fromEntries(table.notes.warnings.map(({ code, message }) => [code, message]))

test('pieces tile each row, keep its time and event, lie in one band, and ignore the order of the bands', () => {
  const random = new Random(1)
  for (let run = 0; run < 60; run++) {
    // Tenths make cuts that coincide with each other and with the ends, but for rounding.
    const tenths = (most) => Array.from({ length: 12 }, () => random.integer(most) / 10)
    const [from, born, ageIn] = [tenths(30), tenths(20), tenths(20)]
    const to = tenths(40).map((length, row) => from[row] + length + 0.1)
    const began = tenths(60).map((time) => (random.bernoulli(0.3) ? NaN : time))
    const died = from.map(() => random.bernoulli(0.5))
    const source = tableOf({ from, to, born, ageIn, began, died })
    const bands = [
      { name: 'age', since: 'born', at: [0.3, 1, 2.2] },
      { name: 'clock', at: [3, 1.1, 2] },
      { name: 'older', atEntry: 'ageIn', at: [0.7, 1.9] },
    ]
    const keys = { from: 'from', to: 'to', event: 'died', changes: [{ name: 'on', at: 'began', lag: 0.2 }] }
    const names = ['person', 'start', 'stop', 'personTime', 'died', 'on', 'age', 'clock', 'older']
    const pieces = rowsOf(split(source, { ...keys, bands }).table, ...names)
    expect(rowsOf(split(source, { ...keys, bands: [...bands].reverse() }).table, ...names)).toEqual(pieces)
    from.forEach((_, row) => {
      const own = pieces.filter(([person]) => person === source.rowNumbers[row])
      expect([...own.map(([, start]) => start), to[row]]).toEqual([from[row], ...own.map(([, , stop]) => stop)])
      expect(own.reduce((total, piece) => total + piece[3], 0)).toBeCloseTo(to[row] - from[row], 12)
      expect(own.map((piece) => piece[4])).toEqual([...own.slice(1).fill(0), died[row]])
      const label = (value, points) => {
        const k = points.filter((point) => point <= value).length
        return k === 0
          ? `<${points[0]}`
          : k === points.length
            ? `≥${points[k - 1]}`
            : `${points[k - 1]} to <${points[k]}`
      }
      const stateAt = (time) => [
        Number(time > began[row] + 0.2),
        label(time - born[row], [0.3, 1, 2.2]),
        label(time, [1.1, 2, 3]),
        label(ageIn[row] + time - from[row], [0.7, 1.9]),
      ]
      for (const [, start, stop, length, , ...state] of own) {
        expect(length).toBeGreaterThan(0.09)
        expect([stateAt(start + 0.01), stateAt(stop - 0.01)]).toEqual([state, state])
      }
      expect(new Set(own.map((piece) => String(piece.slice(5)))).size).toBe(own.length)
    })
  }
})

const dated = () =>
  tableIn(`id,born,entered,left,status,pill,lab
A,1930-01-01,1978-01-01,1982-01-01,2,1981-01-01,<1
B,1940-06-01,1979-01-01,1980-01-01,2,1980-01-01,4
C,1940-06-01,1979-01-01,1979-01-01,2,,5
D,,1979-01-01,1981-01-01,1,,6
E,1945-01-01,1979-07-01,1980-07-01,1,1970-01-01,7`)
const byDates = {
  from: 'entered',
  to: 'left',
  event: 'status',
  id: 'id',
  unit: 'days',
  bands: [
    { name: 'age', since: 'born', at: [50 * 365.25] },
    { name: 'period', at: [1980, '1981-07-01'] },
  ],
  changes: [{ name: 'treated', at: 'pill' }],
}

test('dates: true calendar points, an event at a point, rows left out, and settings that are spent', async () => {
  const columns = { status: { event: 2, missing: [0] }, lab: { belowLimit: 'half' } }
  const table = prepareTable(await dated(), { steps: [stepOf(byDates)], columns })
  expect(rowsOf(table, 'person', 'start', 'stop', 'period', 'treated', 'status')).toEqual([
    ['A', 0, 730, '<1980', 0, 0],
    ['A', 730, 730.5, '1980 to <1981-07-01', 0, 0],
    ['A', 730.5, 1096, '1980 to <1981-07-01', 0, 0],
    ['A', 1096, 1277, '1980 to <1981-07-01', 1, 0],
    ['A', 1277, 1461, '≥1981-07-01', 1, 1],
    ['B', 0, 365, '<1980', 0, 1],
    ['E', 0, 184, '<1980', 1, 0],
    ['E', 184, 366, '1980 to <1981-07-01', 1, 0],
  ])
  expect(Array.from(table.rowNumbers)).toEqual([2, 2, 2, 2, 2, 3, 6, 6])
  expect(warningsOf(table)).toEqual({
    'rows-dropped': '1 row of 5 was left out before follow-up was split, for a missing value in born.',
    'no-follow-up': expect.stringMatching(/^1 row was left out .* with it 1 event\. .*half a day/),
    'event-at-cut': expect.stringContaining('1 event fell exactly when treated would have become 1'),
  })
  // One value was below the limit, however many pieces repeat it.
  expect(Array.from(columnOf(table, 'lab').notes[0].cells)).toEqual([1, 0, 0, 0, 0, 0, 0, 0])
})

const numbers = () => tableOf({ id: [7, 7, 8], a: [0, 2, 0], b: [2, 5, 4], died: [0, 1, 0], ageIn: [50, 50, 60] })
const plain = { from: 'a', to: 'b', event: 'died', id: 'id', bands: [{ name: 'band', at: [3] }] }

test('a second split keeps the people, and the summary shows the totals and one person', () => {
  const { table, summary } = split(numbers(), plain)
  expect(isCopiedOnDemand(columnOf(table, 'ageIn'))).toBe(true)
  expect(cellsOf(structuredClone(table), 'ageIn')).toEqual([50, 50, 50, 60, 60])
  const [totals, before, after] = summary.tables.map(({ rows }) =>
    rows.map(({ cells }) => Object.values(cells).join(' ')),
  )
  expect(totals).toEqual(['Before 3 2 1 9', 'After 5 2 1 9'])
  expect([before, after]).toEqual([['2 5 1'], ['2 3 1 <3 0', '3 5 2 ≥3 1']])
  const again = { from: 'start', to: 'stop', event: 'died', bands: [{ name: 'late', at: [4] }] }
  expect(() => split(table, again)).toThrow(/already a column "start".*"names"/)
  const names = { start: 't0', stop: 't1', personTime: 'length' }
  expect(rowsOf(split(table, { ...again, names }).table, 'person', 't0', 'died').join(' ')).toBe(
    '7,0,0 7,2,0 7,3,0 7,4,1 8,0,0 8,3,0',
  )
  expect(() => split(table, { ...again, names, from: 'a', to: 'b' })).toThrow('Go from "start" to "stop"')
})

test('warnings of points in the wrong unit, of a clock that restarts, and of overlap', () => {
  const warned = (keys) => warningsOf(split(numbers(), { ...plain, ...keys }).table)
  expect(warned({})).toEqual({})
  expect(warned({ bands: [{ name: 'band', at: [365] }] })['nothing-split']).toContain('"band" cuts nobody')
  expect(warned({ bands: [{ name: 'age', atEntry: 'ageIn', at: [51] }] })['scale-restarts']).toContain('"ageIn"')
  expect(warned({ from: undefined })['rows-overlap']).toMatch(/Rows \d and \d are both of person "7"/)
})

test.each([
  [{ bands: [] }, 'at least one of "bands" and "changes"'],
  [{ unit: 'days' }, 'Remove "unit"'],
  [{ from: 'b', to: 'a' }, /In row \d, a \(0\) is before b \(2\)/],
  [{ bands: [{ name: 'x', at: [1], since: 'a', atEntry: 'ageIn' }] }, 'both "since" and "atEntry"'],
  [{ bands: [{ name: 'x', at: ['1995-07-01'] }] }, 'must be a number'],
  [{ bands: [{ name: 'ageIn', at: [1] }] }, 'already a column "ageIn"'],
])('refuses %j', (keys, message) => expect(() => split(numbers(), { ...plain, ...keys })).toThrow(message))

test('refuses dates that do not fit, and too many pieces with their count', async () => {
  const table = applyStep(await dated(), { step: 'column', column: 'status', settings: { event: 2 } }).table
  expect(() => split(table, { ...byDates, from: undefined })).toThrow('("from")')
  expect(() => split(table, { ...byDates, origin: 'status' })).toThrow('Both must be dates')
  expect(() => split(table, { ...byDates, bands: [{ name: 'p', at: [1980.5] }] })).toThrow('a whole year')
  const long = tableOf({ b: new Array(3000).fill(5000), died: new Array(3000).fill(0) })
  const at = Array.from({ length: 1999 }, (_, k) => k + 1)
  expect(() => split(long, { to: 'b', event: 'died', bands: [{ name: 'x', at }] })).toThrow(
    /6,000,000 rows.*wider bands/,
  )
})

test("on three scales at once, time and events agree with R's pyears", async () => {
  const steps = [
    { step: 'derive', name: 'nasal', formula: 'icd == 160' },
    { step: 'derive', name: 'yearIn', formula: 'born + ageIn' },
    stepOf({
      from: 'ageIn',
      to: 'ageOut',
      event: 'nasal',
      bands: [
        { name: 'age', at: [40, 45, 50, 55, 60] },
        { name: 'year', atEntry: 'yearIn', at: [1941, 1946, 1951] },
        { name: 'followed', since: 'ageIn', at: [10, 20] },
      ],
    }),
  ]
  const table = prepareTable(await tableIn(fs.readFileSync(referenceFile('cohort-nickel.csv'))), { steps })
  const pieces = rowsOf(table, 'personTime', 'nasal', 'followed')
  const totals = (rows) => [0, 1].map((k) => Number(rows.reduce((total, row) => total + row[k], 0).toFixed(4)))
  expect(totals(pieces)).toEqual([15348.0565, 56])
  expect(totals(pieces.filter(([, , followed]) => followed === '<10'))).toEqual([6182.8405, 21])
})

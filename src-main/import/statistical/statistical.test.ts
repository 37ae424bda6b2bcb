import { expect, test } from 'vitest'
import { prepareTable } from '@main/data/prepare'
import { columnOf } from '@main/data/table'
import { cellsOf, fixture, tableIn } from '@main/testing/data-files'

// What fixtures/make.R wrote.
const written = {
  id: ['007', '7', 'a1', 'Zürich', 'b', 'c'],
  bmi: [25.1, null, 19.75, null, 31, -2.5],
  day: ['1959-12-31', '2020-02-29', null, '1999-01-01', '2024-03-31', '1970-01-01'],
  at: ['2020-03-29 02:30:00', null, '1950-01-01', ...Array(3).fill('2021-06-01 23:59:59')],
  smoker: ['current', 'never', 'former', null, 'never', null],
  ward: ['Heart', null, 'oncology-22', 'Heart', null, 'oncology-22'],
  note: [expect.stringMatching(/^x{255,}$/), ...Array(5).fill('b')],
  age: ['50', '61', 'unknown', '47', '55', '70'],
}

test.each([
  ...['compressed.sav', 'plain.sav', 'zipped.zsav'].map((name) => [name, 'id bmi day at smoker ward note age']),
  ...[117, 118, 119].map((format) => [`format-${format}.dta`, 'id bmi day at smoker note']),
  ...[113, 114].map((format) => [`format-${format}.dta`, 'id bmi day at smoker']),
  ['format-110.dta', 'id bmi smoker'],
  ...[5, 8].map((version) => [`version-${version}.xpt`, 'id bmi day at']),
])('%s holds what was written', async (file, names) => {
  const table = await tableIn(fixture(file))
  expect(table.columns.map(({ name }) => name).join(' ')).toBe(names)
  for (const { name } of table.columns) expect(cellsOf(table, name)).toEqual(written[name as keyof typeof written])
})

test.each(['compressed.sav', 'format-114.dta', 'format-118.dta'])(
  '%s keeps its labels, in code order',
  async (file) => {
    expect(columnOf(await tableIn(fixture(file)), 'smoker')).toMatchObject({
      label: 'Smoking',
      levels: ['never', 'former', 'current'],
      levelValues: [1, 2, 3],
    })
  },
)

test('a column whose only label is listed as a missing code becomes a number', async () => {
  const table = prepareTable(await tableIn(fixture('plain.sav')), { columns: { age: { missing: [99] } } })
  expect(cellsOf(table, 'age')).toEqual([50, 61, null, 47, 55, 70])
})

/** Format 114 with one float variable, x, high byte first. */
function stataFloats(values: number[]) {
  const head = Buffer.alloc(109 + 1 + 33 + 4 + 49 + 33 + 81 + 5)
  head.set([114, 1, 1, 0, 0, 1, 0, 0, 0, values.length])
  head.set([254, 'x'.charCodeAt(0)], 109)
  return Buffer.concat([head, Buffer.from(Float32Array.from(values).buffer).swap32()])
}

test("Stata's floats are the numbers that were typed", async () => {
  const table = await tableIn(stataFloats([25.1, -99.9, 0.000123, 16_777_215, 1 / 3, 2 ** 127]))
  expect(cellsOf(table, 'x')).toEqual([25.1, -99.9, 0.000123, 16_777_215, Math.fround(1 / 3), null])
})

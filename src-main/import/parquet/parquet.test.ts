import fs from 'node:fs'
import path from 'node:path'
import { expect, test, vi } from 'vitest'
import { limits } from '@main/import/limits'
import { cellsOf, contentOf, imported, tableIn } from '@main/testing/data-files'

const fixture = (name: string) => fs.readFileSync(path.join(__dirname, 'fixtures', `${name}.parquet`))
const times = { type: 'date', cells: ['2020-03-29 02:30:00', null, '1950-01-01'] }
const doses = { type: 'number', cells: [0.07, -1234.57, null] }

test.each(['snappy', 'gzip', 'zstd', 'brotli'])('a file packed with %s holds what was written', async (codec) => {
  const { table, report } = await imported(fixture(codec))
  expect(contentOf(table)).toEqual({
    id: { type: 'category', cells: ['9007199254740993', '9007199254740992', null] },
    code: { type: 'category', cells: ['12345678901234567891', '12345678901234567892', null] },
    visits: { type: 'number', cells: [4e9, 0, null] },
    small: { type: 'number', cells: [-5, null, 7] },
    bmi: { type: 'number', cells: [25.1, null, -2.5] },
    x: { type: 'number', cells: [0.30000000000000004, null, null] },
    ...{ dose: doses, fine: doses },
    day: { type: 'date', cells: ['1959-12-31', null, '2020-02-29'] },
    ...{ seen: times, nanos: times, millis: times, zoned: times },
    clock: { type: 'number', cells: [0.25, null, 0.75] },
    died: { type: 'category', cells: ['TRUE', null, 'FALSE'] },
    site: { type: 'category', cells: ['Zürich', null, 'Oslo'] },
  })
  expect(report.notes.join(' ')).toMatch(/left out: "list".*as text: "id" and "code".*UTC.*"zoned"/)
})

test('dictionaries are read across groups of rows', async () => {
  const table = await tableIn(fixture('dictionaries'))
  const expected = (valueOf) => Array.from({ length: 5000 }, (_, n) => valueOf(n))
  expect(cellsOf(table, 'n')).toEqual(expected((n) => n % 300))
  expect(cellsOf(table, 'smoker')).toEqual(expected((n) => ['never', 'former', 'current', null][n % 4]))
  expect(cellsOf(table, 'day')).toEqual(expected((n) => `2020-01-0${1 + (n % 3)}`))
  expect(cellsOf(table, 'dose')).toEqual(expected((n) => (n % 5) / 10))
})

test('a file is refused if it is cut short, packed in another way or too large unpacked', async () => {
  await expect(imported(fixture('snappy').subarray(0, -9))).rejects.toThrow(/damaged or cut short/)
  await expect(imported(fixture('lz4'))).rejects.toThrow(/LZ4_RAW.*Snappy/)
  const limit = vi.spyOn(limits, 'unpackedBytes', 'get').mockReturnValue(1000 as never)
  await expect(imported(fixture('dictionaries'))).rejects.toThrow(/unpacks to more than the limit/)
  limit.mockRestore()
})

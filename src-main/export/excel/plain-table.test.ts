import { strFromU8, unzipSync } from 'fflate'
import { read } from 'xlsx'
import { expect, test } from 'vitest'
import { cellsOf, contentOf, csvOf, studyRows, tableIn } from '@main/testing/data-files'
import { tableAsWorkbook } from './plain-table'

const savedAgain = async (text: string) => tableIn(tableAsWorkbook(await tableIn(text)))
const cellsIn = async (text: string) => read(tableAsWorkbook(await tableIn(text)), { cellNF: true }).Sheets.Data

test('a table comes back from its workbook as it was, also when it is written in many pieces', async () => {
  const [header, ...rows] = studyRows()
  const table = await tableIn(csvOf([header, ...Array(100).fill(rows).flat()]))
  expect(contentOf(await tableIn(tableAsWorkbook(table)))).toEqual(contentOf(table))
})

test('times of day, dates before 1900 and all digits of a number are kept', async () => {
  const table = await savedAgain('at,x\n2020-03-29 02:30:00,0.30000000000000004\n1899-05-01,1e-300\n1900-02-28,\n')
  expect(cellsOf(table, 'at')).toEqual(['2020-03-29 02:30:00', '1899-05-01', '1900-02-28'])
  expect(cellsOf(table, 'x')).toEqual([0.30000000000000004, 1e-300, null])
})

test('text stays text, as it was typed', async () => {
  const texts = ['=1+1', '_x0041_', 'a_x005F_x0042_', '<b> & "c"', '__proto__', 'constructor']
  const cells = await cellsIn(csvOf([['_x0042_', 'n'], ...texts.map((text) => [text, 1])]))
  expect(cells.A1.v).toBe('_x0042_')
  expect(texts.map((_, k) => cells[`A${k + 2}`])).toMatchObject(texts.map((v) => ({ t: 's', v, z: '@' })))
})

test('ids keep their zeros and digits, and a stray word is not lost', async () => {
  const cells = await cellsIn('id,long,crp\n007,12345678901234567,3\n7,12345678901234568,<5\n8,1,4\n')
  expect(['A2', 'A3', 'B2', 'B3', 'C2', 'C3'].map((name) => cells[name].v)).toEqual([
    ...['007', '7', '12345678901234567', '12345678901234568'],
    ...[3, '<5'],
  ])
})

test('the names stay in view and head each printed page', async () => {
  const parts = unzipSync(tableAsWorkbook(await tableIn('a,b\n1,2\n')))
  expect(strFromU8(parts['xl/worksheets/sheet1.xml'])).toMatch(/fitToPage="1".*state="frozen".*fitToWidth="1"/)
  expect(strFromU8(parts['xl/workbook.xml'])).toContain(`'Data'!$1:$1`)
})

test('a table that a sheet cannot hold is refused', () => {
  expect(() => tableAsWorkbook({ columns: [], rowCount: 2 ** 20 })).toThrow(/1,048,575 rows.*CSV/)
})

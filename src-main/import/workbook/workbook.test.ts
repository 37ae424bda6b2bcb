import { CFB } from 'xlsx'
import { unzipSync, zipSync } from 'fflate'
import { describe, expect, test } from 'vitest'
import { limits } from '@main/import/limits'
import { cellsOf, dateCellOf, fixture, imported, tableIn, workbookOf } from '@main/testing/data-files'
import { xlsxOf, type XlsxParts } from '@main/testing/xlsx-files'
import { streamedBook } from './xlsx/streamed-book'

const text = (xml: string) => `<c t="inlineStr"><is><t>${xml}</t></is></c>`

/** A column x with these cells, beside their numbers. */
const columnOf = (cells: string[], parts: Partial<XlsxParts> = {}) =>
  xlsxOf({
    rows: `<row>${text('n')}${text('x')}</row>${cells.map((cell, k) => `<row><c><v>${k}</v></c>${cell}</row>`).join('')}`,
    ...parts,
  })
const cellsIn = async (bytes: Uint8Array) => cellsOf(await tableIn(bytes), 'x')

describe.each([
  ['streamed', ''],
  ['through SheetJS', '<!-- a comment -->'],
])('a number format, %s', (_, after) => {
  const valuesUnder = (format: number | string, ...values: number[]) =>
    cellsIn(
      columnOf(
        values.map((value) => `<c s="1"><v>${value}</v></c>`),
        { formats: [format], after },
      ),
    )

  test.each([27, 31, 36, 50, 55, 57, 58, 71, 81, 'yyyy"年"m"月"', '[$-404]e/m', 'mmm'])(
    '%s is a date',
    async (format) => {
      expect(await valuesUnder(format, 45_322, 367)).toEqual(['2024-01-31', '1901-01-01'])
    },
  )

  test.each([20, 32, 33, 34, 56, '[h]:mm', '0.0E+00', '0 "days"', '0\\d', '[Red]General', '0.0_y'])(
    '%s leaves a number',
    async (format) => expect(await valuesUnder(format, 0.5, 0.25)).toEqual([0.5, 0.25]),
  )
})

test('a built-in East Asian date format is a date in the binary formats too', async () => {
  const rows = [['x'], [dateCellOf('2024-01-31', false, 'd-mmm-yy')]]
  const [written, eastAsian] = [15, 31]
  const container = CFB.read(workbookOf(rows, { bookType: 'xls' }), { type: 'buffer' })
  const stream = CFB.find(container, '/Workbook').content
  stream[Buffer.from(stream).indexOf(Uint8Array.of(0xe0, 0, 20, 0, 0, 0, written, 0)) + 6] = eastAsian
  expect(await cellsIn(CFB.write(container, { type: 'buffer' }))).toEqual(['2024-01-31'])
  const parts = unzipSync(workbookOf(rows, { bookType: 'xlsb' }))
  const style = Buffer.from(parts['xl/styles.bin']).indexOf(Uint8Array.of(47, 16, 0, 0, written, 0))
  expect(style).toBeGreaterThan(0)
  parts['xl/styles.bin'][style + 4] = eastAsian
  expect(await cellsIn(zipSync(parts))).toEqual(['2024-01-31'])
})

test('a workbook of openxlsx holds what was written', async () => {
  const table = await tableIn(fixture('openxlsx.xlsx'))
  expect(cellsOf(table, 'id')).toEqual(['007', '7', 'a1', 'Zürich', 'b', 'c'])
  expect(cellsOf(table, 'bmi')).toEqual([25.1, null, 19.75, null, 31, -2.5])
  expect(cellsOf(table, 'day')).toEqual(['1959-12-31', '2020-02-29', null, '1999-01-01', '2024-03-31', '1970-01-01'])
})

test.each(['<c><f>A2*2</f></c>', '<c><f>A2*2</f><v/></c>', '<c t="str"><f>A2*2</f></c>'])(
  'the formula %s is refused, and is neither 0 nor missing',
  async (cell) => await expect(imported(columnOf([cell]))).rejects.toThrow(/B2 has never been calculated/),
)

test('reading a sheet again with other settings changes neither reading', async () => {
  const bytes = columnOf(['<c><v>45000</v></c>', '', '<c><v>45001</v></c>', '<c><v>45002</v></c>'])
  const first = await tableIn(bytes)
  const again = await tableIn(bytes, { firstRow: 3, columns: { x: { type: 'date' } } })
  expect(cellsOf(again, 'x')).toEqual([null, '2023-03-16', '2023-03-17'])
  for (const table of [first, await tableIn(bytes)]) expect(cellsOf(table, 'x')).toEqual([45_000, null, 45_001, 45_002])
})

test('an empty shared text keeps its place, and an escape is undone once', async () => {
  const cells = ['<c t="s"><v>1</v></c>', '<c t="s"><v>2</v></c>', '<c t="str"><v>&amp;lt;&#x1F600;</v></c>']
  expect(await cellsIn(columnOf(cells, { strings: ['', '<t>a</t>', '<t>b</t>'] }))).toEqual(['a', 'b', '&lt;😀'])
})

test('a date that is stored as text, as strict files have it, is a date', async () => {
  const cells = ['2024-01-31', '2024-02-01T12:30:00.000Z'].map((date) => `<c t="d"><v>${date}</v></c>`)
  expect(await cellsIn(columnOf(cells))).toEqual(['2024-01-31', '2024-02-01 12:30:00'])
})

test('markup that the stream does not expect is read by SheetJS', async () => {
  const bytes = columnOf([text('<![CDATA[a&b]]>'), text('c')])
  await expect((await streamedBook(bytes)).sheetAt(0)).rejects.toThrow(/CDATA/)
  expect(await cellsIn(bytes)).toEqual(['a&b', 'c'])
})

describe('a sheet that is unpacked in several pieces', () => {
  const count = 30_000
  const strings = Array.from({ length: count }, (_, k) => `<t>person ${k} of the study, é</t>`)
  const cells = strings.map((_, k) => `<c r="B${k + 2}" t="s"><v>${k}</v></c>`)
  const bytes = columnOf(cells, { strings })
  const entry = bytes.lastIndexOf('xl/worksheets/sheet1.xml') - 46
  const declaring = (offset: number, value: number) => {
    const copy = Buffer.from(bytes)
    copy.writeUInt32LE(value, entry + offset)
    return copy
  }

  test('loses no cell at their ends', async () => {
    const sheet = await (await streamedBook(bytes)).sheetAt(0)
    const rows = sheet.firstRows(count, 2).map(({ cells }) => cells.join())
    expect(rows.join()).toBe(strings.map((_, k) => `${k},person ${k} of the study, é`).join())
  })

  test.each([
    ['a wrong checksum', 16, 1, /damaged/],
    ['too small a size', 24, 2 ** 20 + 1, /damaged/],
    ['a size beyond the limit', 24, limits.streamedBytes + 1, /limit of 2,000 MB/],
  ])('is refused if it declares %s', async (_, offset, value, message) => {
    await expect(imported(declaring(offset, value))).rejects.toThrow(message)
  })
})

import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate'
import { describe, expect, test } from 'vitest'
import { InputError } from '@shared/errors'
import { decisionsOf } from '@main/data/decisions'
import { type Cell, cellsOf, dateCellOf, fixture, imported, tableIn, workbookOf } from '@main/testing/data-files'
import { limits } from './limits'

const columnOfCells = (cells: string, separator = '\t') =>
  `n${separator}x\n${cells
    .split(' | ')
    .map((cell, k) => `${k}${separator}${cell}\n`)
    .join('')}`

function edited(zip: Uint8Array, part: string, change: (xml: string) => string) {
  const parts = unzipSync(zip)
  return zipSync({ ...parts, [part]: strToU8(change(strFromU8(parts[part]))) })
}

describe('an ambiguous column is refused, naming itself and the setting that settles it', () => {
  test.each([
    ['01/02/2024 | 03/04/2024', '\t', { dateOrder: 'mdy' }, ['2024-01-02', '2024-03-04']],
    ['01/02/2024 | 03/04/2024', '\t', { dateOrder: 'dmy' }, ['2024-02-01', '2024-04-03']],
    ['24-01-15 | 24-02-03', '\t', { dateOrder: 'ymd' }, ['2024-01-15', '2024-02-03']],
    ['1,234 | 2,500', '\t', { decimal: '.' }, [1234, 2500]],
    ['1,234 | 2,500', '\t', { decimal: ',' }, [1.234, 2.5]],
    ['1.234 | 2.500', ';', { decimal: '.' }, [1.234, 2.5]],
    ['950 | 1.234 | 12.500', '\t', { decimal: ',' }, [950, 1234, 12_500]],
    ['950 | 1,234 | 12,500', ';', { decimal: '.' }, [950, 1234, 12_500]],
  ] as const)('%s', async (cells, separator, settings, settled) => {
    const [setting] = Object.keys(settings)
    const text = columnOfCells(cells, separator)
    const table = await tableIn(text)
    expect(() => cellsOf(table, 'x')).toThrow(new RegExp(`"x".*read\\.${setting}`))
    expect(decisionsOf(table)).toMatchObject([{ status: 'open', setting: { path: ['columns', 'x', setting] } }])
    expect(cellsOf(table, 'n')[1]).toBe(1)
    expect(cellsOf(await tableIn(text, settings), 'x')).toEqual(settled)
  })

  test.each([
    ['windows-1251', 'e4e0 ede5f2', ['да', 'нет']],
    ['gbk', 'c4d0 c5ae', ['男', '女']],
    ['shift_jis', '926a90ab 8f9790ab', ['男性', '女性']],
  ])('text in %s', async (encoding, hex, words) => {
    const cells = hex.split(' ').map((word) => Buffer.from(word, 'hex').toString('latin1'))
    const bytes = Buffer.from(columnOfCells(cells.join(' | ')), 'latin1')
    const table = await tableIn(bytes)
    expect(() => cellsOf(table, 'x')).toThrow(/"x".*read\.encoding/)
    expect(cellsOf(await tableIn(bytes, { encoding }), 'x')).toEqual(words)
  })

  test('but another column can settle it', async () => {
    const table = await tableIn('a\tb\tc\td\n01/02/2024\t31/01/2024\t1,234\t0,5\n')
    expect([cellsOf(table, 'a'), cellsOf(table, 'c')]).toEqual([['2024-02-01'], [1.234]])
  })

  test('though not a comment that looks like a number', async () => {
    expect(cellsOf(await tableIn('x,note\n1.234,"1,5"\n2.345,ill\n3.456,away\n'), 'x')).toEqual([1.234, 2.345, 3.456])
  })

  test('a mark that shows only after the sampled rows holds for the whole column', async () => {
    const table = await tableIn(`n;x\n${'1;1,250\n'.repeat(300)}2;1,234.5\n3;0.5\n`)
    expect(cellsOf(table, 'x').slice(-3)).toEqual([1250, 1234.5, 0.5])
  })
})

describe('a column is refused when it is used', () => {
  test.each([
    ['3 | <5 | 7', /"x" holds numbers, but row 3 has "<5"/],
    ['<5 | <5 | <5 | 7', /row 2 has "<5"/],
    ['1.5 | 2,5 | 3.5', /row 3 has "2,5"/],
    ['12% | 13 | 14', /row 2 has "12%"/],
    ['1 | Inf | -Inf', /row 3 has "Inf"/],
    ['2024-01-31 | 2023-02-29', /holds dates, but row 3 has "2023-02-29"/],
    ['2024-01-31 | 2024-01-31 25:00:00', /row 3/],
    ['2024-01-31 | 45000', /row 3 has "45000"/],
    [
      `${'alive | '.repeat(9)}2020-01-01 | 2020-01-02 | 2020-01-03 | 2020-01-04 | 2020-01-05`,
      /holds dates, but row 2 has "alive"/,
    ],
    ['31/01/2024 | 01/31/2024', /Some dates have the day first and others the month/],
    ['31/01/28 | 15/02/35', /century/],
  ])('%s', async (cells, message) => {
    const table = await tableIn(columnOfCells(cells))
    expect(() => cellsOf(table, 'x')).toThrow(message)
  })

  test.each<[string, Cell[], RegExp]>([
    [
      'half converted dates',
      [dateCellOf('2024-03-01'), '25/01/2024', dateCellOf('2024-11-02')],
      /swapped their day and month/,
    ],
    ['a number that became a date', [1.2, dateCellOf('2024-05-01'), 1.7], /row 3 has "2024-05-01"/],
    ['day zero', [dateCellOf('2024-05-01'), { t: 'n', v: 0, z: 'dd/mm/yyyy' }], /row 3 has "0"/],
  ])('%s in a workbook', async (_, cells, message) => {
    const table = await tableIn(workbookOf([['x'], ...cells.map((cell) => [cell])]))
    expect(() => cellsOf(table, 'x')).toThrow(message)
  })
})

describe('a file is refused', () => {
  const withFormula = (cell: Cell) =>
    workbookOf([
      ['a', 'b'],
      [1, cell],
    ])
  const zeroed = edited(withFormula({ t: 'n', v: 0, f: 'A2*2' }), 'xl/workbook.xml', (xml) =>
    xml.replace('</workbook>', '<calcPr fullCalcOnLoad="1"/></workbook>'),
  )
  test.each<[string, string | Uint8Array, RegExp]>([
    ['empty', '', /empty/],
    ['only a header', 'a,b\n', /no rows of data/],
    ['only a header, twice', 'a,b\na,b\n', /no rows of data/],
    ['a workbook with only a header', workbookOf([['a', 'b']]), /no rows of data/],
    ['no header', '1,2\n3,4\n', /read\.headerRow/],
    ['decimal commas without quotes', 'id,bmi\n1,23,5\n2,24,5\n', /Row 2 has more cells/],
    ['an open quote', 'a,b\n1,"x\n2,y\n3,"z"\n', /row 2 is never closed/],
    ['cut in its last row', 'a,b,c\n1,250,3\n2,2', /middle of row 3/],
    ['a gap in lined-up columns', 'a   b   c\n1   2   3\n4       6\n7   8   9\n', /Row 3 has fewer cells/],
    ['a NUL', 'a,b\n1,2\n3,x\0\n', /Line 3 holds a NUL/],
    ['a web page', '<html><table></table></html>', /web page/],
    ['a formula with no result', withFormula({ t: 'n', f: 'A2*2' }), /B2 has never been calculated/],
    ['formulas that all hold 0 until calculated', zeroed, /B2 has never been calculated/],
    ['an empty result that LibreOffice stored as 0', fixture('calc.xls'), /G3 may give text or nothing/],
  ])('%s', async (_, content, message) => {
    const reading = imported(content)
    await expect(reading).rejects.toThrow(InputError)
    await expect(reading).rejects.toThrow(message)
  })

  test.each([
    [workbookOf([['a'], [1]]), { sheet: 'Nope' }, /read\.sheet.*"Data"/],
    ['a,b\n\n1,2\n', { headerRow: 2 }, /Row 2 is blank/],
    ['a,b\n1,2\n', { encoding: 'klingon' }, /read\.encoding/],
    ['a,b\n1,2\n', { separator: '1' }, /read\.separator/],
  ])('for a setting that does not fit (%#)', async (content, settings, message) => {
    await expect(imported(content, settings)).rejects.toThrow(message)
  })
})

describe('limits', () => {
  test('20,000 columns are read', async () => {
    const names = Array.from({ length: 20_000 }, (_, j) => `v${j}`)
    const table = await tableIn(`${names.join()}\n${names.map((_, j) => j).join()}\n`)
    expect(cellsOf(table, 'v19999')).toEqual([19_999])
  })

  test('2 million rows are read', async () => {
    expect((await tableIn(`a,b\n${'1,2\n'.repeat(2e6)}`)).rowCount).toBe(2e6)
  })

  // Each of these would take gigabytes if it were read before it was refused.
  test.each([
    ['rows', () => `a,b\n${'1\n'.repeat(limits.rows + 1)}`],
    ['columns', () => `${'a,'.repeat(limits.columns)}a\n1\n`],
    ['cells', () => `${'a,'.repeat(9999)}a\n${'1\n'.repeat(1e5)}`],
  ])('too many %s', async (_, text) => {
    await expect(imported(text())).rejects.toThrow(/The limits are 5,000,000 rows/)
  })

  test.each([
    [limits.unpackedBytes + 1, /unpacks to more than the limit/],
    [10, /damaged/],
  ])('a workbook part that declares %i bytes', async (size, message) => {
    const zip = Buffer.from(zipSync(unzipSync(workbookOf([['a'], [1]]))))
    zip.writeUInt32LE(size, zip.indexOf('PK\x01\x02') + 24)
    await expect(imported(zip)).rejects.toThrow(message)
  })

  test('an OpenDocument cell that is repeated a billion times', async () => {
    const repeated = edited(fixture('calc.ods'), 'content.xml', (xml) =>
      xml
        .replace('<table:table-row ', '$&table:number-rows-repeated="1000000" ')
        .replace('<table:table-cell ', '$&table:number-columns-repeated="1000" '),
    )
    await expect(imported(repeated)).rejects.toThrow(/limit of .* cells/)
  })
})

import { afterEach, describe, expect, test, vi } from 'vitest'
import { labelsOf } from '@main/data/labels'
import {
  type Cell,
  cellsOf,
  contentOf,
  csvOf,
  dateCellOf,
  fixture,
  imported,
  type Rows,
  sheetOfRows,
  studyRows,
  tableIn,
  workbookOf,
} from '@main/testing/data-files'

const clean = studyRows()
const [header, ...body] = clean
const types = ['category', 'date', 'date', 'number', 'category', 'number', 'number', 'category', 'number']
const expected = Object.fromEntries(
  header.map((name, j) => [name, { type: types[j], cells: body.map((cells) => cells[j]) }]),
)

/** The study with the filled cells of some columns written in another way. */
const rewritten = (names: string[], change: (cell: string, row: number) => Cell, rows = clean): Rows => [
  rows[0],
  ...rows
    .slice(1)
    .map((cells, row) =>
      cells.map((cell, j) => (cell !== null && names.includes(String(header[j])) ? change(String(cell), row) : cell)),
    ),
]
const withDates = (pattern: string) =>
  rewritten(['entry', 'exit'], (iso) => iso.replace(/(\d\d(\d\d))-(0?(\d+))-(0?(\d+))/, pattern))
const withMonthNames = (join: (day: string, month: string, year: string) => string) =>
  rewritten(['entry', 'exit'], (iso) => join(iso.slice(8), new Date(iso).toUTCString().slice(8, 11), iso.slice(0, 4)))
const withDateCells = (uses1904 = false, format?: string) =>
  rewritten(['entry', 'exit'], (iso) => dateCellOf(iso, uses1904, format))
const grouped = (mark: string, rows: Rows) => rewritten(['income'], (cell) => cell.replace(/\B(?=\d{3}$)/, mark), rows)
const withMissingAs = (word: string) => clean.map((cells) => cells.map((cell) => cell ?? word))
const numbers = ['died', 'bmi', 'income', 'share']
const decimalCommas = rewritten(numbers, (cell) => cell.replace('.', ','))
const sumOf = (j: number, rows = body) => rows.reduce((total, cells) => total + Number(cells[j]), 0)
const units = ['', 'date', 'date', '0/1', '', 'kg/m²', 'EUR', '', '-']

const layouts: Record<string, Rows> = {
  'as it is': clean,
  'a title above': [['Cohort study'], [], ...clean],
  'export details above': [['Exported', '2024-03-09'], ['Records', 30], [], ...clean],
  'headings over groups of columns': [['Person', 'Follow-up', null, null, 'Exposures'], ...clean],
  'a row of units': [header, units, ...body],
  'a row of labels': [header, header.map((name) => `The ${name} as recorded`), ...body],
  'blank rows': [header, [], ...body.slice(0, 9), [], [' '], ...body.slice(9), [], []],
  'an empty first column': clean.map((cells) => [null, ...cells]),
  'an empty last column': clean.map((cells) => [...cells, '']),
  'columns in reverse': clean.map((cells) => [...cells].reverse()),
  footnotes: [...clean, [], ['Source: the registry'], ['* BMI was measured at entry']],
  'footnotes in two blocks': [...clean, [], ['Notes:'], [], ['Source: the registry']],
  'a row of totals': [...clean, ['Total', null, null, sumOf(3)]],
  'totals with no heading': [...clean, [null, null, null, sumOf(3), null, null, sumOf(6)]],
  'means with no heading': [...clean, [null, null, null, sumOf(3) / 30, null, null, sumOf(6) / 30]],
  'totals first': [header, ['Total', null, null, sumOf(3), null, null, sumOf(6)], ...body],
  subtotals: [
    header,
    ...[body.slice(0, 9), body.slice(9)].flatMap((rows, k) => [
      ...rows,
      [`Site ${k} Total`, null, null, sumOf(3, rows)],
    ]),
  ],
  'comments above': [['# made from a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i', 'j and k'], ['# second line'], ...clean],
  'a block of summaries': [...clean, [], ...['N', 'Mean', 'SD'].map((name) => [name, null, null, 0.5, null, 25])],
  'the header again halfway': [...clean.slice(0, 12), header, ...clean.slice(12)],
  'padded cells': [
    header.map((name) => `${name} `),
    ...rewritten(header.map(String), (cell) => ` ${cell}\u00a0`).slice(1),
  ],
  'numbers as text': rewritten(numbers, String),
  'numbers behind an apostrophe': rewritten(numbers, (cell) => `'${cell}`),
  exponents: rewritten(numbers, (cell) => Number(cell).toExponential().toUpperCase()),
  'seventeen digits': rewritten(numbers, (cell) => Number(cell).toPrecision(17)),
  'no zero before the point': rewritten(['share'], (cell) => cell.slice(1)),
  'full-width digits': rewritten(['bmi'], (cell) =>
    cell.replace(/./g, (digit) => String.fromCharCode(digit.charCodeAt(0) + 0xfee0)),
  ),
  percentages: rewritten(['share'], (cell) => `${Math.round(100 * Number(cell))}%`),
  'thousands commas': grouped(',', rewritten(['bmi'], String)),
  currency: rewritten(['income'], (cell) => `$${Number(cell).toLocaleString('en-US')}.00`),
  'decimal commas': decimalCommas,
  'thousands points': grouped('.', decimalCommas),
  'thousands spaces': grouped('\u202f', decimalCommas),
  'a level in capitals': rewritten(['smoker'], (cell, row) => (row === 3 ? cell.toUpperCase() : cell)),
  'a level with a full stop': rewritten(['smoker'], (cell, row) => (row === 3 ? `${cell}.` : cell)),
  'a level with a full-width letter': rewritten(['smoker'], (cell, row) =>
    row === 3 ? cell.replace('r', 'ｒ') : cell,
  ),
  'separate accents': rewritten(['site'], (cell, row) => (row % 2 ? cell.normalize('NFD') : cell)),
  'dates as 31/01/2024': withDates('$5/$3/$1'),
  'dates as 1/31/2024 0:00': withDates('$4/$6/$1 0:00'),
  'dates as 31.01.24': withDates('$5.$3.$2'),
  'dates as 2024/1/31': withDates('$1/$4/$6'),
  'dates as 2024-01-31T00:00:00Z': withDates('$1-$3-$5T00:00:00Z'),
  'dates as 31-Jan-24': withMonthNames((day, month, year) => `${day}-${month}-${year.slice(2)}`),
  'dates as Jan 31, 2024': withMonthNames((day, month, year) => `${month} ${day}, ${year}`),
  'dates as 31jan2024': withMonthNames((day, month, year) => day + month.toLowerCase() + year),
  'dates as 31JAN24:00:00:00': withMonthNames(
    (day, month, year) => `${day}${month.toUpperCase()}${year.slice(2)}:00:00:00`,
  ),
  ...Object.fromEntries(
    ['NA', 'N/A', '.', '.a', 'NaN', '#N/A', '#DIV/0!', '#NULL!', '#WERT!', '#¡VALOR!', 'Err:502'].map((word) => [
      `${word} for missing`,
      withMissingAs(word),
    ]),
  ),
}

const csv = csvOf(clean)
const windows1252 = (text: string) => Buffer.from(text.replaceAll('Š', '\x8a'), 'latin1')
const spaced = withMissingAs('NA').map((cells) =>
  cells.map((cell) => (String(cell).includes(' ') ? `"${cell}"` : String(cell))),
)
const textFiles: Record<string, string | Uint8Array> = {
  'a byte-order mark': `\ufeff${csv}`,
  'UTF-16 with tabs': Buffer.from(`\ufeff${csvOf(clean, '\t', '\r\n')}`, 'utf16le'),
  'UTF-16, high byte first': Buffer.from(`\ufeff${csv}`, 'utf16le').swap16(),
  'UTF-16 with no mark': Buffer.from(csv, 'utf16le'),
  'Windows-1252': windows1252(csv),
  'Windows-1252 rows added to UTF-8': Buffer.concat([
    Buffer.from(csvOf(clean.slice(0, 9))),
    windows1252(csvOf(clean.slice(9))),
  ]),
  'Windows line ends': csvOf(clean, ',', '\r\n'),
  'doubled Windows line ends': csvOf(clean, ',', '\r\r\n'),
  'old Mac line ends': csvOf(clean, ',', '\r'),
  'no last line end': csv.trimEnd(),
  'Ctrl-Z at the end': `${csv}\x1a`,
  'a line that names the separator': `sep=|\n${csvOf(clean, '|')}`,
  'every cell in quotes': csv.replace(/[^,\n]+/g, '"$&"'),
  'a space after each comma': csv.replaceAll(',', ', '),
  'rows of bare separators': `${csv},,,,,,,,\n,,,,,,,,\n`,
  spaces: spaced.map((cells) => cells.join(' ')).join('\n'),
  'columns lined up with spaces': spaced.map((cells) => cells.map((cell) => cell.padStart(13)).join('')).join('\n'),
}

describe.each([
  ['commas', (rows: Rows) => csvOf(rows)],
  ['semicolons', (rows: Rows) => csvOf(rows, ';', '\r\n')],
  ['tabs', (rows: Rows) => csvOf(rows, '\t')],
  ['a workbook', (rows: Rows) => workbookOf(rows)],
])('the study saved with %s', (_, save) => {
  test.each(Object.entries(layouts))('reads the same with %s', async (_, rows) => {
    expect(contentOf(await tableIn(save(rows)))).toEqual(expected)
  })
})

test.each(Object.entries(textFiles))('a text file with %s reads the same', async (_, content) => {
  expect(contentOf(await tableIn(content))).toEqual(expected)
})

const notes = sheetOfRows([['About this file'], ['Variable', 'Meaning'], ['bmi', 'Body mass index']])
const totalOf = (first: number, last: number): Cell[] => [
  null,
  null,
  null,
  { t: 'n', v: 5, f: `SUBTOTAL(9,D${first}:D${last})` },
]
test.each(
  Object.entries({
    'a notes sheet first': () => workbookOf({ Notes: notes, Data: sheetOfRows(clean) }),
    'text in the cells': () => workbookOf(clean, { bookSST: false }),
    'month names in the date format': () => workbookOf(withDateCells(false, '[$-409]d\\-mmm\\-yy;@')),
    formulas: () => workbookOf(rewritten(['bmi'], (cell) => ({ t: 'n', v: Number(cell), f: `${cell}*1` }))),
    'empty formulas copied below': () => workbookOf([...clean, [{ t: 's', v: '', f: 'IF(B32="","",1)' }]]),
    subtotals: () => workbookOf([...clean.slice(0, 11), totalOf(2, 11), ...clean.slice(11), totalOf(13, 32)]),
    'a header merged over two rows': () =>
      workbookOf({
        Data: sheetOfRows([['id', 'Follow-up', null, ...header.slice(3)], [null, 'entry', 'exit'], ...body], {
          '!merges': [0, 3, 4, 5, 6, 7, 8].map((c) => ({ s: { r: 0, c }, e: { r: 1, c } })),
        }),
      }),
  }),
)('a workbook with %s reads the same', async (_, save) => {
  expect(contentOf(await tableIn(save()))).toEqual(expected)
})

describe.each(['UTC', 'America/Sao_Paulo', 'Europe/Berlin', 'Pacific/Kiritimati', 'Pacific/Pago_Pago'])(
  'in the time zone %s',
  (zone) => {
    const dated = [
      csv,
      csvOf(layouts['dates as Jan 31, 2024']),
      workbookOf(withDateCells(true), { date1904: true }),
      ...(['xlsx', 'xls'] as const).map((bookType) => workbookOf(withDateCells(), { bookType })),
    ]
    afterEach(() => void vi.unstubAllEnvs())

    test('dates hold', async () => {
      vi.stubEnv('TZ', zone)
      expect(new Date(2020, 0).getTimezoneOffset() === 0).toBe(zone === 'UTC')
      for (const content of dated) expect(contentOf(await tableIn(content))).toEqual(expected)
    })

    // The times, and midnight on 4 November 2018, were skipped by one zone's clocks or another's.
    test.each(['calc.xlsx', 'calc.ods'])('%s from LibreOffice holds', async (name) => {
      vi.stubEnv('TZ', zone)
      const table = await tableIn(fixture(name))
      expect(table.columns.map((column) => cellsOf(table, column.name))).toEqual([
        [1, 2, 3],
        ['1900-01-01', '2020-02-29', '2018-11-04'],
        ['2020-03-29 02:30:00', '2020-03-08 02:30:00', '1970-01-01'],
        [0.12, 0.05, 0.075],
        ['TRUE', 'FALSE', 'TRUE'],
        [2, null, null],
        [1, null, null],
      ])
    })
  },
)

describe('what is kept and reported', () => {
  test('rows keep their own numbers, and what was skipped is listed', async () => {
    const { table, report } = await imported(
      csvOf([['Title'], [], header, units, ...body, ['Total', null, null, sumOf(3)]]),
    )
    expect([table.rowNumbers[0], report.used.headerRow]).toEqual([5, 3])
    expect(table.filtered).toEqual([
      { reason: 'A row of units or labels', rows: 1, examples: [4] },
      { reason: 'A row of totals or other summaries', rows: 1, examples: [35] },
    ])
  })

  test.each([
    ['a sparse row after a gap', 'site,y,a,b\nSite A,0,1,1\nSite B,1,2,1\n\nSite C,1,,\n', 3],
    ['a last level called N', 'sick,y\nY,1\nY,0\nY,1\nN,1\n', 4],
    ['a last level that earlier rows have', 'diet,y\naverage,1\npoor,0\ngood,1\naverage,1\n', 4],
    ['a level called total', 'surgery,n\npartial,2\ntotal,2\npartial,3\ntotal,5\npartial,1\n', 5],
    ['a table whose first name is #', '#,age\n1,50\n2,60\n', 2],
    ['a last row that happens to be a sum', 'a,b\n1,0\n0,1\n0,0\n1,1\n', 4],
    ['a first row of words for missing', 'a,b\nrefused,refused\n1,2\n3,4\n5,6\n7,8\nrefused,9\n', 6],
  ])('%s is data', async (_, text, rows) => {
    expect((await tableIn(text)).rowCount).toBe(rows)
  })

  test.each([[['007', '7']], [['1.1', '1.10']], [['12E3', '12000']], [['12345678901234567', '12345678901234568']]])(
    'the labels %j stay apart',
    async (ids) => {
      const filler = '5,1\n'.repeat(6000)
      const table = await tableIn(`set,y\n${filler}${ids.map((id) => `${id},1\n`).join('')}`)
      expect(new Set(labelsOf(table.columns[0]).levels)).toEqual(new Set(['5', ...ids]))
    },
  )

  test('a merged label stands in each of its rows', async () => {
    const rows = [
      ['set', 'y'],
      ['A', 1],
      [null, 0],
      ['B', 1],
    ]
    const book = workbookOf({ Data: sheetOfRows(rows, { '!merges': [{ s: { r: 1, c: 0 }, e: { r: 2, c: 0 } }] }) })
    expect(cellsOf(await tableIn(book), 'set')).toEqual(['A', 'A', 'B'])
  })

  test("Excel's first day is 1 January 1900", async () => {
    const days = [1, 59, 61].map((v): Cell[] => [{ t: 'n', v, z: 'yyyy-mm-dd' }])
    expect(cellsOf(await tableIn(workbookOf([['day'], ...days])), 'day')).toEqual([
      '1900-01-01',
      '1900-02-28',
      '1900-03-01',
    ])
  })

  test("R's row names do not shift the columns", async () => {
    const table = await tableIn('"age" "sex"\n"2" 50 "F"\n"7" 61 "M"\n')
    expect([cellsOf(table, 'Row'), cellsOf(table, 'age')]).toEqual([
      [2, 7],
      [50, 61],
    ])
  })

  test('quotes, separators and line breaks inside a cell', async () => {
    const table = await tableIn('note,n\n"a, ""b""\nc",1\n5" tall,2\n"=""007""",3\n')
    expect(cellsOf(table, 'note')).toEqual(['a, "b" c', '5" tall', '007'])
  })

  test('every column gets its own name', async () => {
    const { columns } = await tableIn('age,age,,age (2)\n1,2,3,4\n')
    expect(columns.map(({ name }) => name)).toEqual(['age', 'age (3)', 'Column 3', 'age (2)'])
  })
})

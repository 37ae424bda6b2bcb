import { describe, expect, test } from 'vitest'
import type { Preparation } from '@shared/analysis'
import { warningsOf } from '@shared/decision'
import { type ReadSettings, withReadSetting } from '@shared/read-settings'
import { decisionsOf } from '@main/data/decisions'
import { labelsOf } from '@main/data/labels'
import { prepareTable } from '@main/data/prepare'
import { columnOf } from '@main/data/table'
import { CellColumn } from './cells/cell-column'
import { importedVariables } from './statistical/variables'
import {
  type Cell,
  cellsOf,
  csvOf,
  dateCellOf,
  type Rows,
  sheetOfRows,
  tableIn,
  workbookOf,
} from '@main/testing/data-files'

const rowsOf = (text: string): Rows =>
  text
    .split(' / ')
    .map((line) =>
      line === '-'
        ? []
        : line.split(';').map((cell) => (cell === '' ? null : /^\d+(\.\d*[1-9])?$/.test(cell) ? Number(cell) : cell)),
    )
const column = (cells: string, name = 'x', separator = '\t') =>
  csvOf([['n', name], ...cells.split(' | ').map((cell, k) => [k + 1, cell])], separator)
const kindsIn = async (content: string | Uint8Array, read?: ReadSettings) =>
  decisionsOf(await tableIn(content, read)).map(({ kind, status }) => `${kind} ${status}`)
const prepared = async (content: string | Uint8Array, columns: Preparation['columns']) =>
  prepareTable(await tableIn(content), { columns })

const people = 'P1;49;F;yes;3 / P2;75;M;no;1 / P3;24;F;yes;2 / P4;52;M;no;4 / P5;61;F;no;2 / P6;38;M;yes;1'
const head = 'id;age;sex;ill;days'
const places = 'place;deaths;years;rate / Aisne;61;5310;11.5 / Nord;240;26040;9.2 / Oise;70;8290;8.4'

describe.each([
  ['text', (rows: Rows) => csvOf(rows)],
  ['a workbook', (rows: Rows) => workbookOf(rows)],
])('rows in %s', (_, save) => {
  test.each([
    ['sparse people under a blank row', `${head} / ${people} / - / Guest A;60 / Guest B;;F / C3`],
    [
      'people with names among numbered ones',
      'id;age;sex;a;b;c / 1;49;F;1;0;1 / 2;50;M;1;1;1 / 3;33;F;0;0;1 / - / Ann Lee;60;F / Bo Wu;41;M',
    ],
    [
      'controls with a level of their own',
      'id;group;a;b;c;d / 1;case;4;1;1;1 / 2;case;5;1;0;1 / 3;case;3;0;0;0 / - / Ctl A;control / Ctl B;control / Ctl C;;7 / Ctl D',
    ],
    ['a first person with words for numbers', 'name;age;weight / Ann;baby;heavy / Bo;40;70 / Cy;41;80 / Di;45;60'],
    ['the Somme', `${places} / Somme;88;5700;15.4`],
    ['a family called Mean', 'name;age / Ash;40 / Bell;51 / Cole;62 / Dunn;47 / Mean;33'],
    ['a single total gastrectomy', 'surgery;age;died / Partial;60;0 / Partial;71;1 / Partial;55;0 / Total;64;1'],
    ['counts of operations', 'surgery;patients;died / Partial;120;4 / Subtotal;80;6 / Total;95;11'],
    ['doses called Minimum to Maximum', 'dose;n;ill / None;40;2 / Minimum;38;4 / Average;41;7 / Maximum;39;12'],
    ['a first person whose numbers are unknown', `${head} / P0;unknown;F;no;refused / ${people}`],
    ['the same, with no id', 'age;days / unknown;lost / 49;3 / 75;1 / 24;2 / 52;4'],
    ['the same, under an unnamed column', `id;age;sex;;days / P0;forty;F;no;some / ${people}`],
    [
      'a last person whose numbers are the means',
      'id;a;b / P1;1;10 / P2;2;20 / P3;4;40 / P4;5;50 / P5;6;70 / P6;3.6;38',
    ],
    ['words under a first name of #', '#;ill / P1;no / P2;yes / P3;no'],
    ['cells that start with # under it', '#;ill;n / #2 pump;no;1 / well;yes;2 / tap;no;3'],
    ['words under a first name of #id', '#id;ill / P1;no / P2;yes / P3;no'],
  ])('%s are data', async (_, text) => {
    const rows = rowsOf(text)
    const table = await tableIn(save(rows))
    expect([table.columns[0].name, table.rowCount]).toEqual([
      rows[0][0],
      rows.filter((cells) => cells.length > 0).length - 1,
    ])
    expect(table.notes?.decisions?.filter(({ kind }) => kind !== 'short-rows')).toEqual([])
  })

  test.each([
    ['a total beside a rate', `${places} / Total;371;39640;9.4`, 'totals', [5]],
    ['a total in another language', `${places} / Somme;371;39640;9.4`, 'totals', [5]],
    ['a total under the Somme', `${places} / Somme;88;5700;15.4 / Total;459;45340;10.1`, 'totals', [6]],
    [
      'a total under total gastrectomies',
      'surgery;cost / Total;410 / Partial;300 / Total;520 / Partial;280 / Total;1510',
      'totals',
      [6],
    ],
    [
      'subtotals above their rows',
      'area;sex;deaths;rate / North;Total;30;1.5 / North;F;12;1.2 / North;M;18;1.8 / South;Total;45;2.2 / South;F;20;2 / South;M;25;2.4',
      'totals',
      [2, 5],
    ],
    [
      'margins in a block of their own',
      'sex;year;deaths / F;2019;12 / F;2020;20 / F;2021;31 / M;2019;18 / M;2020;25 / M;2021;33 / Total;2019;30 / Total;2020;45 / Total;2021;64',
      'totals',
      [8, 9, 10],
    ],
    [
      'subtotals of which one hides suppressed counts',
      'area;deaths / a;12 / b;18 / Total;30 / c;20 / d;25 / Total;45 / e;Suppressed / f;11 / Total;17',
      'totals',
      [4, 7, 10],
    ],
    [
      'small subtotals',
      'area;sex;deaths;rate / N;F;1;0.5 / N;M;2;1 / N;Total;3;0.75 / S;F;2;1 / S;M;2;1 / S;Total;4;1',
      'totals',
      [4, 7],
    ],
    [
      'totals by year',
      'year;age;deaths / 2019;a;10 / 2019;b;90 / Total 2019;;100 / 2020;a;12 / 2020;b;95 / Total 2020;;107',
      'totals',
      [4, 7],
    ],
    ['dashes for units', `${head} / ;-;;;- / ${people}`, 'label-rows', [2]],
    ['details of an export', `${head} / ${people} / - / Records;6 / Generated on;2024-03-09`, 'notes', [9, 10]],
    ['a rounded mean and SD', `${head} / ${people} / Mean;49.8;;;2.17 / SD;17.7;;;1.17`, 'totals', [8, 9]],
    ['notes', `${head} / ${people} / - / Notes / * Age at onset / Exported:;2024-03-09`, 'notes', [9, 10, 11]],
    ['units', `${head} / ;years;;; / ${people}`, 'label-rows', [2]],
    [
      'questions and import ids',
      `${head} / Who?;How old?;Sex?;Ill?;How long? / {a};{b};{c};{d};{e} / ${people}`,
      'label-rows',
      [2, 3],
    ],
    ['the names again', `${head} / ${people} / ${head} / ${people}`, 'repeated-names', [8]],
  ])('%s: skipped, accounted for, and back at a switch', async (_, text, kind, numbers) => {
    const rows = rowsOf(text)
    const all = rows.filter((cells) => cells.length > 0).length - 1
    const table = await tableIn(save(rows))
    expect(table.filtered).toMatchObject([{ rows: numbers.length, examples: numbers }])
    expect(table.rowCount).toBe(all - numbers.length)
    const [{ setting, ...decision }] = table.notes?.decisions ?? []
    expect(decision).toMatchObject({ kind, status: 'guessed' })
    const kept = await tableIn(save(rows), withReadSetting({}, setting?.path ?? [], false))
    expect([kept.rowCount, kept.notes?.decisions?.[0].status]).toEqual([all, 'chosen'])
  })

  test('a total that does not add up stays, with a warning', async () => {
    const content = save(rowsOf(`${places} / Total;350;37000;9.5`))
    const table = await tableIn(content)
    expect([table.rowCount, warningsOf(decisionsOf(table))]).toMatchObject([4, [{ code: 'guess-doubtful' }]])
    expect((await tableIn(content, { skipUnprovenTotals: true })).rowCount).toBe(3)
  })

  test('rows for both sexes stay, with a warning, and a filter may still name totals that went', async () => {
    const withMargin = (word: string) =>
      tableIn(
        save(
          rowsOf(
            `year;sex;n / 2019;F;10 / 2019;M;90 / 2019;${word};100 / 2020;F;12 / 2020;M;95 / 2020;${word};107 / 2021;F;9`,
          ),
        ),
      )
    const both = await withMargin('Both sexes')
    expect([both.rowCount, decisionsOf(both)]).toMatchObject([7, [{ kind: 'unproven-totals', status: 'doubtful' }]])
    expect(prepareTable(await withMargin('Total'), { filter: 'sex != "Total"' }).rowCount).toBe(5)
  })

  test('years under headings are names', async () => {
    const table = await tableIn(
      save(rowsOf('area;Deaths;;People; / ;2019;2020;2019;2020 / A;10;12;1000;1010 / B;20;22;2000;2020')),
    )
    expect(cellsOf(table, 'People 2020')).toEqual([1010, 2020])
  })

  test('firstRow and lastRow cut the table, and make their own rows data', async () => {
    const content = save(rowsOf(`${head} / ${people} / - / a;second;table;that;is;wider`))
    const table = await tableIn(content, { firstRow: 3, lastRow: 7, headerRow: 1 })
    expect([cellsOf(table, 'id'), table.columns.length]).toEqual([['P2', 'P3', 'P4', 'P5', 'P6'], 5])
    expect(table.filtered?.map(({ examples }) => examples)).toEqual([[2], [9]])
    expect((await tableIn(save(rowsOf(`${places} / Total;371;39640;9.4`)), { lastRow: 5 })).rowCount).toBe(4)
    await expect(tableIn(content, { firstRow: 50, headerRow: 1 })).rejects.toThrow(/read\.firstRow/)
  })

  test('two rows of names are joined where the lower ones repeat', async () => {
    const table = await tableIn(
      save(rowsOf('id;Baseline;;Year 1; / ;sbp;dbp;sbp;dbp / 1;120;80;125;82 / 2;140;90;135;88')),
    )
    expect(table.columns.map(({ name }) => name)).toEqual([
      'id',
      'Baseline sbp',
      'Baseline dbp',
      'Year 1 sbp',
      'Year 1 dbp',
    ])
    expect(cellsOf(table, 'Year 1 sbp')).toEqual([125, 135])
  })

  test('an analysis may call such a column by its lower name alone, or by both', async () => {
    const repeated = await tableIn(save(rowsOf(';Baseline;;Year 1; / id;sbp;dbp;sbp;dbp / 1;120;80;125;82')))
    expect(cellsOf(prepareTable(repeated, { variables: { outcome: 'sbp (2)' } }), 'sbp (2)')).toEqual([125])
    const distinct = await tableIn(save(rowsOf(';Baseline; / id;sbp;dbp / 1;120;80')))
    expect(cellsOf(prepareTable(distinct, { variables: { outcome: 'Baseline dbp' } }), 'Baseline dbp')).toEqual([80])
  })
})

test('thousands of subtotals go, and thousands of total gastrectomies stay', async () => {
  const groups = Array.from({ length: 2500 }, (_, k) => [20 + (k % 61), 30 + (k % 53)])
  const tableWith = (last: (a: number, b: number) => number) =>
    tableIn(
      csvOf([
        ['kind', 'n'],
        ...groups.flatMap(([a, b]) => [
          ['a', a],
          ['b', b],
          ['Total', last(a, b)],
        ]),
      ]),
    )
  expect([(await tableWith((a, b) => a + b)).rowCount, (await tableWith((a) => 100 - a)).rowCount]).toEqual([
    5000, 7500,
  ])
})

test('a merged header keeps its lower names', async () => {
  const merges = [
    [0, 0, 1, 0],
    [0, 1, 0, 2],
    [0, 3, 0, 4],
  ].map(([r, c, toR, toC]) => ({ s: { r, c }, e: { r: toR, c: toC } }))
  const rows = rowsOf('id;Baseline;;Final; / ;sbp;dbp;sbp;dbp / 1;120;80;125;82 / 2;140;90;135;88')
  const table = await tableIn(workbookOf({ Data: sheetOfRows(rows, { '!merges': merges }) }))
  expect([table.rowCount, cellsOf(table, 'Baseline dbp'), cellsOf(table, 'id')]).toEqual([2, [80, 90], [1, 2]])
})

test.each<[string, (row: number) => Cell, (row: number) => Cell]>([
  ['numbered by a formula', (row) => ({ t: 'n', v: row, f: `COUNT(A$1:A${row})+1` }), () => 'none'],
  [
    'whose gap is filled by a mean',
    (row) => `P${row}`,
    (row) => (row === 6 ? { t: 'n', v: 3, f: 'AVERAGE(C2:C6)' } : row),
  ],
])('people %s are data', async (_, id, age) => {
  const rows = [1, 2, 3, 4, 5, 6].map((row) => [id(row), row % 2 ? 'yes' : 'no', age(row)])
  expect((await tableIn(workbookOf([['id', 'ill', 'age'], ...rows]))).rowCount).toBe(6)
})

describe('levels', () => {
  const levelsIn = (table: Parameters<typeof columnOf>[0]) => [...labelsOf(columnOf(table, 'x')).levels].sort()

  test.each([
    ['Male | male | Male | Female', ['Female', 'Male'], 'guessed'],
    ['T1a | T1A | T1a | T2b', ['T1a', 'T2b'], 'guessed'],
    ['G30z. | G30Z. | H33.. | h33.. | C10E0', ['C10E0', 'G30Z.', 'G30z.', 'H33..', 'h33..'], 'guessed'],
    ['AA | Aa | aa', ['AA', 'Aa', 'aa'], 'open'],
    ['BB | Bb | bb | failed', ['BB', 'Bb', 'bb', 'failed'], 'open'],
    ['CcDEe | ccDEE | CCDee | ccdee', ['CCDee', 'CcDEe', 'ccDEE', 'ccdee'], 'open'],
    ['G30z | G30Z | H33', ['G30Z', 'G30z', 'H33'], 'open'],
    ['I21 | i21 | I21 | J45', ['I21', 'J45'], 'guessed'],
    ['A1 | A2 | A3 | A4 | A5 | a1 | a2 | a3 | a4 | a5', ['a1', 'a2', 'a3', 'a4', 'a5'], 'doubtful'],
    ['D | d | D', ['D', 'd'], 'open'],
  ])('%s', async (cells, levels, status) => {
    const table = await tableIn(column(cells))
    expect([levelsIn(table), await kindsIn(column(cells))]).toEqual([levels, [`spellings ${status}`]])
    if (status === 'open') expect(() => cellsOf(table, 'x')).toThrow(/"x".*columns\.x\.mergeSpellings/)
    expect(cellsOf(await prepared(column(cells), { x: { mergeSpellings: false } }), 'x')).toEqual(cells.split(' | '))
  })

  test('settings that name two spellings keep them, and one spelling does not', async () => {
    const content = column('M | m | M | F | f | F')
    expect(levelsIn(await prepared(content, { x: { order: ['M', 'm'] } }))).toEqual(['F', 'M', 'm'])
    expect(levelsIn(await prepared(content, { x: { reference: 'm' } }))).toEqual(['F', 'M'])
  })

  test('a missing code, a merge and a formula each mean just the spelling that they name', async () => {
    const table = await tableIn(column('AA | Aa | aa'), { columns: { x: { mergeSpellings: false } } })
    expect(cellsOf(prepareTable(table, { columns: { x: { missing: ['aa'] } } }), 'x')).toEqual(['AA', 'Aa', null])
    const steps = [{ step: 'merge' as const, column: 'x', levels: ['AA', 'Aa'], into: 'AA' }]
    expect(cellsOf(prepareTable(table, { steps }), 'x')).toEqual(['AA', 'AA', 'aa'])
    const derive = [
      { name: 'rare', formula: 'x == "aa"' },
      { name: 'copy', formula: 'if(n > 0, x, NA)' },
    ]
    const derived = prepareTable(table, { derive })
    expect([cellsOf(derived, 'rare'), cellsOf(derived, 'copy')]).toEqual([
      [0, 0, 1],
      ['AA', 'Aa', 'aa'],
    ])
  })

  test('NA is missing, with a record, until a setting or its name makes it a level', async () => {
    const content = column('NA | IFN | none | NA |  | .')
    expect([cellsOf(await tableIn(content), 'x'), await kindsIn(content)]).toEqual([
      [null, 'IFN', 'none', null, null, null],
      ['na guessed'],
    ])
    for (const x of [{ naIsMissing: false }, { reference: 'NA' }])
      expect(cellsOf(await prepared(content, { x }), 'x')).toEqual(['NA', 'IFN', 'none', 'NA', null, null])
    expect(await kindsIn(column('NA | ZA | BW |  | ZM'))).toEqual(['na doubtful'])
    expect(await kindsIn(column('NA | 3 | 4'))).toEqual([])
  })

  const typedFile = (x: (string | number)[], valueLabels?: Map<number, string>) => {
    const cells = CellColumn.empty(x.length)
    x.forEach((cell, row) =>
      typeof cell === 'string' ? cells.setCode(row, cells.intern(cell)) : (cells.numbers[row] = cell),
    )
    return importedVariables(
      [{ name: 'x', label: '', cells, isText: typeof x[0] === 'string', valueLabels }],
      x.length,
      {},
    ).table
  }

  test("a statistics program's text is what it says, and its labels of sets never merge", () => {
    expect(cellsOf(typedFile(['NA', 'N/A', '', 'none']), 'x')).toEqual(['NA', 'N/A', null, 'none'])
    expect(levelsIn(typedFile(['A01', 'a01', 'B01']))).toEqual(['A01', 'B01', 'a01'])
    const words = typedFile(['ab', 'AB', 'AB', 'cd'])
    expect(levelsIn(prepareTable(words, { method: 'conditional-logistic', variables: { covariates: ['x'] } }))).toEqual(
      ['AB', 'cd'],
    )
    expect(levelsIn(prepareTable(words, { method: 'conditional-logistic', variables: { set: 'x' } }))).toEqual([
      'AB',
      'ab',
      'cd',
    ])
  })

  test('a scale with a few labels is a number, and warns of a label that means missing', () => {
    const ages = [...Array.from({ length: 13 }, (_, k) => 60 + k), 90, 99]
    const table = typedFile(
      ages,
      new Map([
        [90, '90 or older'],
        [99, 'Refused'],
      ]),
    )
    expect([cellsOf(table, 'x'), warningsOf(decisionsOf(table)).length]).toEqual([ages, 1])
    for (const code of [99, 'refused']) {
      const without = prepareTable(table, { columns: { x: { missing: [code] } } })
      expect([cellsOf(without, 'x').slice(-2), warningsOf(decisionsOf(without))]).toEqual([[90, null], []])
    }
    expect(cellsOf(prepareTable(table, { columns: { x: { type: 'category' } } }), 'x').slice(-3)).toEqual([
      '72',
      '90 or older',
      'Refused',
    ])
  })
})

describe('numbers', () => {
  test.each([
    ['1,2 | 2 | 1,3 | 2,3', ','],
    ['1,2 | 2 | 1,3 | 2,3', ';'],
    ['1,2 | 2 | 1,3 | 2,3', '\t'],
    ['3,1 | 2 | 1,2,4 | 1,10', ';'],
    ['3,1 | 2 | 1,3 | 1', ','],
    ['0,1 | 2 | 1,2 | 99', ','],
    ['1;3 | 2 | 1;2 | 4', ','],
    ['1 3 | 2 | 1 2 10 | 4', ','],
  ])('the ticked codes %s are a category, and no evidence (%j)', async (cells, separator) => {
    const years = ['12,450', '950', '8,300', '640']
    const table = await tableIn(
      csvOf([['x', 'years'], ...cells.split(' | ').map((cell, k) => [cell, years[k]])], separator),
    )
    expect(cellsOf(table, 'x')).toEqual(cells.split(' | '))
    if (separator === ',') expect(cellsOf(table, 'years')).toEqual([12_450, 950, 8300, 640])
    else expect(() => cellsOf(table, 'years')).toThrow(/read\.decimal/)
  })

  test('ascending pairs in a file with no other decimal comma are asked about', async () => {
    const content = csvOf([['id', 'x'], ...['1,3', '2', '2,4', '1'].map((cell, k) => [k, cell])], ',')
    const asked = await tableIn(content)
    expect(() => cellsOf(asked, 'x')).toThrow(/ticked codes/)
    expect(cellsOf(await tableIn(content, { columns: { x: { type: 'number' } } }), 'x')).toEqual([1.3, 2, 2.4, 1])
  })

  test.each([
    ['1,5 | 2,5 | 1 | 5', [1.5, 2.5, 1, 5]],
    ['1,2 | 0,9 | 1 | 2', [1.2, 0.9, 1, 2]],
    ['1.234,5 | 950,5 | 1.813', [1234.5, 950.5, 1813]],
    ['950,5 | 870,25 | 1.013', [950.5, 870.25, 1013]],
  ])('%s are numbers', async (cells, values) => {
    expect(cellsOf(await tableIn(column(cells, 'x', ';')), 'x')).toEqual(values)
  })

  test.each([
    ['3,25 | 4,1 | 1.813', ';', /row 4 has "1.813"/, [3.25, 4.1, 1.813]],
    ['3.25 | 4.1 | 1,813', ',', /row 4 has "1,813"/, [3.25, 4.1, 1.813]],
    ['3,256 | 4,275 | 1.81', '\t', /row 4 has "1.81"/, [3.256, 4.275, 1.81]],
    ['0,8 | 250,5 | 1.813', ';', /row 4 has "1.813"/, [0.8, 250.5, 1.813]],
  ])('both marks in %s are refused with the row, until settled', async (cells, separator, message, values) => {
    const content = column(cells, 'x', separator)
    const table = await tableIn(content)
    expect(() => cellsOf(table, 'x')).toThrow(message)
    expect(cellsOf(await prepared(content, { x: { decimal: 'both' } }), 'x')).toEqual(values)
  })

  test('a column can differ from its file', async () => {
    const content = 'a;x\n0,5;1,250\n0,7;12,500\n'
    expect([cellsOf(await tableIn(content), 'x'), await kindsIn(content)]).toEqual([[1.25, 12.5], ['decimal guessed']])
    expect(cellsOf(await prepared(content, { x: { decimal: '.' } }), 'x')).toEqual([1250, 12_500])
  })

  test('percentages can stay as written', async () => {
    expect(await kindsIn(column('12% | 7.5%'))).toEqual(['percent guessed'])
    expect(cellsOf(await prepared(column('12% | 7.5%'), { x: { percentAsShare: false } }), 'x')).toEqual([12, 7.5])
  })

  test('ids that a spreadsheet has rounded are warned of, and large measurements are not', async () => {
    const codesOf = async (content: string | Uint8Array) =>
      warningsOf(decisionsOf(await tableIn(content))).map(({ code }) => code)
    expect(await codesOf(column('4.40000E+17 | 4.40000E+17 | 4.40001E+17', 'patient id'))).toEqual(['ids-rounded'])
    expect(await codesOf(workbookOf([['id'], [440000123456789000], [440000123456789000]]))).toEqual(['ids-rounded'])
    expect(await codesOf(column('4.5E+12 | 4.5E+12 | 5.1E+12', 'red cells'))).toEqual([])
    const sets = prepareTable(await tableIn(column('4.4E+17 | 4.4E+17')), {
      method: 'conditional-logistic',
      variables: { set: 'x' },
    })
    expect(warningsOf(decisionsOf(sets))).toMatchObject([{ code: 'ids-rounded' }])
  })
})

describe('dates', () => {
  test('each style of punctuation is settled apart', async () => {
    expect(cellsOf(await tableIn(column('4/25/2021 | 5/6/2021 | 11.07.2021 | 25.07.2021')), 'x')).toEqual([
      '2021-04-25',
      '2021-05-06',
      '2021-07-11',
      '2021-07-25',
    ])
    const open = column('4/25/2021 | 5/6/2021 | 11.07.2021')
    const table = await tableIn(open)
    expect(() => cellsOf(table, 'x')).toThrow(/"11.07.2021" could have the day or the month first/)
    expect(cellsOf(await tableIn(open, { dateOrder: 'dmy' }), 'x')).toEqual(['2021-04-25', '2021-05-06', '2021-07-11'])
    expect(await kindsIn('a\tx\n4/25/2021\t11.07.2021\n')).toEqual(['date-order open'])
  })

  test('births after everything else ask for their century', async () => {
    const content = 'birth\tentry\n25/03/08\t1995-02-01\n14/07/19\t1996-03-01\n'
    const table = await tableIn(content)
    expect(() => cellsOf(table, 'birth')).toThrow(/columns\.birth\.century/)
    expect(cellsOf(await prepared(content, { birth: { century: 1900 } }), 'birth')).toEqual([
      '1908-03-25',
      '1919-07-14',
    ])
    expect(cellsOf(await prepared(column('25/03/28 | 14/07/35 | 14/07/02'), { x: { century: 1920 } }), 'x')).toEqual([
      '1928-03-25',
      '1935-07-14',
      '2002-07-14',
    ])
  })

  test.each<[string, string | Uint8Array, (string | null)[]]>([
    ['all', column('45000 | 45001.5 | 9999'), ['2023-03-15', '2023-03-16 12:00:00', null]],
    ['some', column('31/01/2023 | 45000 | 28/02/2023'), ['2023-01-31', '2023-03-15', '2023-02-28']],
    [
      'most',
      workbookOf([['x'], [45000], [45001], [dateCellOf('2023-01-31')]]),
      ['2023-03-15', '2023-03-16', '2023-01-31'],
    ],
    ['from 1904', workbookOf([['x'], [45000 - 1462]], { date1904: true }), ['2023-03-15']],
  ])('serial numbers (%s) become dates once the type is set', async (_, content, dates) => {
    const table = await prepared(content, { x: { type: 'date', missing: [9999] } })
    expect(cellsOf(table, 'x')).toEqual(dates)
    expect(decisionsOf(table)).toMatchObject([{ kind: 'serial-dates', status: 'chosen' }])
  })

  test('a column of such numbers that is named like dates stays numbers, and offers the switch', async () => {
    const content = column('45000 | 45001', 'Visit date')
    const table = await tableIn(content)
    expect(cellsOf(table, 'Visit date')).toEqual([45_000, 45_001])
    const read = withReadSetting({}, decisionsOf(table)[0].setting?.path ?? [], 'date')
    expect([cellsOf(await tableIn(content, read), 'Visit date'), await kindsIn(content, read)]).toEqual([
      ['2023-03-15', '2023-03-16'],
      ['serial-dates chosen'],
    ])
  })

  test.each(['2012 | 2013', '2023-01-31 | 2012', '45000 | 9999'])(
    'a year or a code in %s is no serial number',
    async (cells) => {
      const table = await prepared(column(cells), { x: { type: 'date' } })
      expect(() => cellsOf(table, 'x')).toThrow(/has "(2012|9999)"/)
    },
  )
})

test('Central European text read as Western is warned of, and Western text is only recorded', async () => {
  const inBytes = (cells: string) => Buffer.from(column(cells), 'latin1')
  expect(await kindsIn(inBytes('Wroc\xb3aw | Krak\xf3w'))).toEqual(['encoding doubtful'])
  expect(await kindsIn(inBytes('Z\xfcrich | Bern'))).toEqual(['encoding guessed'])
})

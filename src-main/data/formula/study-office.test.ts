import { expect, test } from 'vitest'
import { foundLevels } from '@shared/code-ranges'
import { prepareTable } from '@main/data/prepare'
import { columnOf } from '@main/data/table'
import { type ColumnValues, tableOf } from '@main/data/table-of'
import { cellsOf, csvOf, tableIn } from '@main/testing/data-files'

const derived = (columns: ColumnValues, formula: string) =>
  prepareTable(tableOf(columns), { derive: [{ name: 'y', formula }] })
const fromText = async (rows: (string | number)[][], formula: string) =>
  cellsOf(prepareTable(await tableIn(csvOf(rows)), { derive: [{ name: 'y', formula }] }), 'y')
const remarksOf = (columns: ColumnValues, formula: string) =>
  columnOf(derived(columns, formula), 'y').notes?.map(({ text }) => text)

test('atLeast is missing only where the missing conditions could change it', () => {
  const rows = Array.from({ length: 27 }, (_, k) => [1, 3, 9].map((place) => [0, 1, null][Math.floor(k / place) % 3]))
  const columns = Object.fromEntries(['a', 'b', 'c'].map((name, k) => [name, rows.map((row) => row[k])]))
  const values = (formula: string) => cellsOf(derived(columns, formula), 'y')
  expect(values('atLeast(1, a, b, c)')).toEqual(values('a or b or c'))
  expect(values('atLeast(2, a, b, c)')).toEqual(values('a and b or a and c or b and c'))
  expect(values('atLeast(3, a, b, c)')).toEqual(values('a and b and c'))
  expect(() => values('atLeast(3, a, b)')).toThrow('how many must hold')
})

test.each([
  ['"I20-I25"', ['I20', 'i21.4', 'I259', 'I25.9 Chronic IHD'], ['I19.9', 'I26', 'I2', 'Injury']],
  ['"I20-25", "I6"', ['I22', 'I60.1', 'I69'], ['I50', 'I70']],
  ['"C00-D48"', ['C00', 'C97', 'D48.9'], ['B99', 'D50', 'Cancer']],
  ['"I21.0-I21.4"', ['I21.0', 'I2149'], ['I21.9', 'I21']],
  ['"I"', ['I10'], ['Injury', 'J18']],
  ['"410-414"', ['410', '414.9', '4109'], ['41.0', '415', 'V41']],
  ['"1-139"', ['042', '8.5', '139.8'], ['140', 'E812']],
])('the codes %s', (ranges, inside, outside) => {
  expect(cellsOf(derived({ code: [...inside, ...outside, null] }, `inCodes(code, ${ranges})`), 'y')).toEqual([
    ...inside.map(() => 1),
    ...outside.map(() => 0),
    null,
  ])
})

test('codes that may be mistaken are refused or remarked on', () => {
  expect(() => derived({ code: ['I21'] }, 'inCodes(code, "I25-I20")')).toThrow('from low to high')
  expect(remarksOf({ code: ['I21', 'E11; I21', 'unknown'] }, 'inCodes(code, "I21", "K7")')).toEqual([
    'No row of "code" has a code in K7.',
    'Some cells of "code" are not one code: "E11; I21" and "unknown". Only a code at the start of a cell counts.',
    'y was defined as code in I21 or K7.',
  ])
})

test('a search of levels takes codes, and otherwise text', () => {
  expect(foundLevels(['C21', 'I21.4', 'I50', 'I63'], 'I20-25, i6')).toEqual(['I21.4', 'I63'])
  expect(foundLevels(['Italy', 'Spain', 'Peru'], 'i')).toEqual(['Italy', 'Spain'])
})

test.each([
  [
    [0.604166666666667, 0, ''],
    ['14:30', '00:00', null],
  ],
  [
    ['14:30', '2:05 pm', '12 am', '7h15', '9.30pm'],
    ['14:30', '14:05', '00:00', '07:15', '21:30'],
  ],
  [
    [1430, '0005', 930],
    ['14:30', '00:05', '09:30'],
  ],
  [
    [14, 7],
    ['14:00', '07:00'],
  ],
  [['1899-12-30 14:30:00'], ['14:30']],
])('the times of day %j', async (times, expected) => {
  const rows = [['day', 'time'], ...times.map((time) => ['2024-06-15', time])]
  expect(await fromText(rows, 'dateTime(day, time)')).toEqual(
    expected.map((time) => time && (time === '00:00' ? '2024-06-15' : `2024-06-15 ${time}:00`)),
  )
})

test.each([[14.3, 9], [1275, 930], [7, 1430], [0.5, 1430].reverse(), ['morning', '14:30'], ['25:10', '14:30']])(
  '%s beside %s is refused as a time',
  async (...times) => {
    const rows = [['day', 'time'], ...times.map((time) => ['2024-06-15', time])]
    await expect(fromText(rows, 'dateTime(day, time)')).rejects.toThrow(/In row 2, "time" has .* no sure time of day/)
  },
)

test('an age counts birthdays', async () => {
  const rows = [
    ['born', 'seen'],
    ['1950-03-01', '2001-03-01'],
    ['1950-03-01', '2001-02-28'],
    ['2000-02-29', '2001-02-28'],
    ['2000-02-29', '2001-03-01'],
    ['2001-01-01', '2002-01-01'],
  ]
  expect(await fromText(rows, 'age(born, seen)')).toEqual([51, 50, 0, 1, 1])
  expect(() => derived({ a: [1], b: [2] }, 'age(a, b)')).toThrow('two dates')
})

test('a case definition is put into words for the methods', () => {
  const answers = ['Yes', 'No']
  const columns = { Diarrhoea: answers, Vomiting: answers, Cramps: answers, Temperature: [37, 39] }
  const formula = 'first(Diarrhoea == "Yes" or atLeast(2, Vomiting == "Yes", Cramps == "Yes", Temperature >= 38), 0)'
  expect(remarksOf(columns, formula)).toEqual([
    'y was defined as Diarrhoea, or at least 2 of Vomiting, Cramps and Temperature of 38 or more; where that could not be told, it counted as no.',
  ])
  expect(remarksOf(columns, 'first(Temperature, 0)')).toBeUndefined()
})

test('a count of "Yes" goes by the names of the codes, not by their numbers', () => {
  const settings = { labels: { 1: 'no', 2: 'yes' } }
  const table = prepareTable(tableOf({ a: [1, 2, 2], b: [1, 2, null] }), {
    columns: { a: settings, b: settings },
    derive: [{ name: 'y', formula: 'total(a == "Yes", b == "Yes")' }],
  })
  expect(cellsOf(table, 'y')).toEqual([0, 2, 1])
})

import { expect, test } from 'vitest'
import { stepSchema } from '@shared/preparation'
import { daysOf } from '@main/data/calendar'
import { prepareTable } from '@main/data/prepare'
import type { Table } from '@main/data/table'
import { tableOf } from '@main/data/table-of'
import { cellsOf, csvOf, studyRows, tableIn } from '@main/testing/data-files'
import { checkData } from './check-data'

const today = daysOf(2025, 6, 1)
const marksOf = (table: Table) => checkData(table, today)
const times = <Value>(count: number, value: Value): Value[] => Array(count).fill(value)

function messy() {
  const rows = Array.from({ length: 40 }, (_, k) => [
    `P${k}`,
    k === 3 ? 9 : 1 + (k % 2),
    k === 4 ? '<0.3' : k === 5 ? 'haemolysed' : 1.5 + k / 4,
    k === 6 ? 'Curent' : ['Never', 'Current'][k % 2],
    `19${40 + k}-03-01`,
    k === 7 ? '1940-01-01' : k === 8 ? '2091-05-05' : k === 9 ? '1900-01-01' : '2015-06-30',
  ])
  return tableIn(
    csvOf([
      ['Study ID', 'asthma', 'crp', 'smoker', 'Date of birth', 'seen'],
      ...rows,
      rows[0],
      ['P1', ...rows[2].slice(1)],
    ]),
  )
}

test('a tidy study has no marks', async () => {
  expect(marksOf(await tableIn(csvOf(studyRows())))).toEqual([])
})

test('each fault is marked on its column, with its rows', async () => {
  const marks = marksOf(await messy())
  expect(
    marks.map(({ kind, column, fixes, rows }) => [kind, column, fixes[0].label, rows?.map(({ row }) => row).join()]),
  ).toEqual([
    ['duplicate-row', undefined, 'Keep one of each', '42'],
    ['duplicate-id', 'Study ID', 'Keep the first row of each', '2,42,3,43'],
    ['missing-code', 'asthma', 'Treat 9 as missing', undefined],
    ['two-codes', 'asthma', '1 = Yes, 2 = No', undefined],
    ['detection-limit', 'crp', 'Put half the limit', '6'],
    ['stray-word', 'crp', 'Treat "haemolysed" as missing', '7'],
    ['near-duplicate-level', 'smoker', 'Merge it into "Current"', undefined],
    ['impossible-date', 'seen', 'Treat "2091-05-05" and "1900-01-01" as missing', '10,11'],
    ['impossible-date', 'seen', 'Leave this row out', '9'],
  ])
})

test('every fix is a step that takes its mark away', async () => {
  const table = await messy()
  for (const mark of marksOf(table))
    for (const { step } of mark.fixes) {
      const after = prepareTable(table, { steps: [stepSchema.parse(step)] })
      expect(marksOf(after).map(({ message }) => message)).not.toContain(mark.message)
    }
})

test('naming 1 and 2 as yes and no makes "No" the reference', () => {
  const table = tableOf({ asthma: [1, 2, 2] })
  const after = prepareTable(table, { steps: [marksOf(table)[0].fixes[0].step] })
  expect([cellsOf(after, 'asthma'), after.columns[0].reference]).toEqual([['Yes', 'No', 'No'], 'No'])
})

test.each([
  ['Non-smoker', 'nonsmoker', true],
  ['Zürich', 'Zurich', true],
  ['Female', 'F', true],
  ['Female', 'Femlae', true],
  ['Female', 'Male', false],
  ['Stage II', 'Stage III', false],
  ['Hepatitis B', 'Hepatitis C', false],
  ['ER+', 'ER-', false],
  ['1.5 mg', '15 mg', false],
  ['Typical', 'Atypical', false],
])('%s and %s are alike: %s', (common, rare, isMarked) => {
  expect(marksOf(tableOf({ x: [...times(20, common), rare] })).length).toBe(Number(isMarked))
})

test('visits of one person, and equal answers of different people, are no duplicates', () => {
  const visits = tableOf({
    id: [11, 11, 12, 12, 13, 13],
    visit: [0, 1, 0, 1, 0, 1],
    sbp: [120, 121, 130, 131, 140, 141],
  })
  const answers = tableOf({ a: times(30, 'Yes'), b: times(30, 0), c: [...times(15, 0), ...times(15, 1)] })
  const survival = tableOf({
    days: [100, ...Array.from({ length: 29 }, (_, k) => 100 + k)],
    dead: times(30, 1),
    arm: times(30, 0),
  })
  expect([visits, answers, survival].map(marksOf)).toEqual([[], [], []])
})

const fixesOf = (table: Table) => marksOf(table).map(({ kind, fixes }) => [kind, ...fixes.map(({ label }) => label)])
const mended = (table: Table, name: string) =>
  cellsOf(prepareTable(table, { steps: [marksOf(table)[0].fixes[0].step] }), name)

test.each([1, 30])('"<LOD" in %i rows is a low value, and is never offered as missing', async (count) => {
  const table = await tableIn(csvOf([['lead'], ...[1.2, 3, 4.5, 6, ...times(count, '<LOD')].map((cell) => [cell])]))
  expect(fixesOf(table)).toEqual([['detection-limit', 'Put 0.6, half the lowest measured value']])
  expect(mended(table, 'lead')).toEqual([1.2, 3, 4.5, 6, ...times(count, 0.6)])
})

test('a column of ticks is offered "No" for its blanks', () => {
  const table = tableOf({ prawns: ['Yes', null, 'Yes'] })
  expect(fixesOf(table)).toEqual([['only-yes', 'A blank means "No"']])
  expect(mended(table, 'prawns')).toEqual(['Yes', 'No', 'Yes'])
})

test('"Not sure", and U beside Y and N, may mean missing', () => {
  const table = tableOf({ a: ['Yes', 'No', 'Not sure', 'No'], b: ['Y', 'N', 'U', 'N'], c: ['R', 'U', 'S', 'R'] })
  expect(marksOf(table).map(({ fixes }) => fixes[0].label)).toEqual([
    'Treat "Not sure" as missing',
    'Treat "U" as missing',
  ])
})

test('days among the other dates are marked, but not ids or round sums', async () => {
  const table = await tableIn(
    'id,entered,emigrated,salary\n39001,2006-01-01,39154,39000\n39002,2008-01-01,,39500\n39003,2007-01-01,,40000\n',
  )
  expect(fixesOf(table)).toEqual([['numbers-for-dates', 'Read as dates', 'They are numbers']])
  expect(mended(table, 'emigrated')).toEqual(['2007-03-13', null, null])
})

test('times of day beside their dates are offered to be joined to them, once', async () => {
  const table = await tableIn('Onset,Time\n2024-06-15,0.8125\n2024-06-16,0.25\n')
  expect(marksOf(table)[0].message).toContain('0.8125 would be 19:30')
  expect(mended(table, 'Onset and time')).toEqual(['2024-06-15 19:30:00', '2024-06-16 06:00:00'])
  expect(marksOf(prepareTable(table, { derive: [{ name: 'when', formula: 'dateTime(Onset, Time)' }] }))).toEqual([])
})

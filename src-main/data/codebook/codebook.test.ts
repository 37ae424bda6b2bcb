import { expect, test } from 'vitest'
import { prepareTable } from '@main/data/prepare'
import { tableOf } from '@main/data/table-of'
import { cellsOf, csvOf, tableIn } from '@main/testing/data-files'
import { parseCodes } from './codes'
import { previewCodebook } from './preview'

test.each([
  ['1=yes 2=no 9=unknown', '1:yes/2:no/9:unknown'],
  ['1 = Yes, daily; 2 = No', '1:Yes, daily/2:No'],
  ['0: none, 1: 1 to 9, 2: 10 or more', '0:none/1:1 to 9/2:10 or more'],
  ['1=<5 years 2=5-10 years 3=>=10 years', '1:<5 years/2:5-10 years/3:>=10 years'],
  ['1 never\n2 former\n-9 refused', '1:never/2:former/-9:refused'],
  ['1=a 2=b\n3=c', '1:a/2:b/3:c'],
  ['1, Yes | 2, No, never', '1:Yes/2:No, never'],
  ['M=male F=female', 'M:male/F:female'],
  ['(1=yes, 2=no)', '1:yes/2:no'],
  ['1 Primary, 2 Secondary, lower, 9 Not known', '1:Primary/2:Secondary, lower/9:Not known'],
  ['0-No; 1-Yes', '0:No/1:Yes'],
  ['0 to 10, 99 missing', ''],
  ['18 to 99 years', ''],
  ['1=yes 1=no', ''],
])('the codes in %j', (text, codes) => {
  expect(
    parseCodes(text)
      .map((pair) => pair.join(':'))
      .join('/'),
  ).toBe(codes)
})

const data = tableOf({
  SMOKE: [1, 2, 9, 3, ...Array(12).fill(1)],
  age: [999, 90, ...Array.from({ length: 14 }, (_, k) => 40 + k)],
  other: Array(16).fill(0),
})

test('a sheet of names, labels and codes gives settings that can be applied', async () => {
  const book = await tableIn(
    csvOf([
      ['Variable', 'Label', 'Codes', 'Unit'],
      ['smoke', 'Ever smoked', '1=yes 2=no 9=unknown', ''],
      ['age', 'Age at entry', '90=90 or older; 999=not known', 'years'],
      ['gone', 'Not exported', '', ''],
    ]),
  )
  const preview = previewCodebook(book, data)
  expect(preview).toEqual({
    format: 'sheet',
    columns: [
      {
        column: 'SMOKE',
        settings: { label: 'Ever smoked', missing: [9], labels: { 1: 'yes', 2: 'no' }, reference: 'no' },
        remarks: ['Taken as missing: 9 (unknown).', 'Not in the codebook: "3".'],
      },
      {
        column: 'age',
        settings: { label: 'Age at entry', unit: 'years', missing: [999] },
        remarks: ['Taken as missing: 999 (not known).', 'Most of its values have no label, so it stays a number.'],
      },
    ],
    unmatched: ['gone'],
    undescribed: ['other'],
  })
  const table = prepareTable(data, {
    steps: preview.columns.map(({ column, settings }) => ({ step: 'column', column, settings })),
  })
  expect([cellsOf(table, 'SMOKE').slice(0, 4), cellsOf(table, 'age').slice(0, 2)]).toEqual([
    ['yes', 'no', null, '3'],
    [null, 90],
  ])
})

test('a sheet may give each code a row', () => {
  const book = tableOf({ Name: ['SMOKE', null, null], Value: [1, 2, 3], 'Value label': ['Daily', 'Weekly', 'Rarely'] })
  expect(previewCodebook(book, data).columns[0].settings).toEqual({ labels: { 1: 'Daily', 2: 'Weekly', 3: 'Rarely' } })
})

test('a REDCap dictionary names choices, yes/no fields and each box of a checkbox', () => {
  const book = tableOf({
    'Variable / Field Name': ['record_id', 'intro', 'arm', 'ill', 'drugs', 'bmi'],
    'Field Type': ['text', 'descriptive', 'radio', 'yesno', 'checkbox', 'calc'],
    'Field Label': ['Record ID', 'Welcome', '<b>Arm</b>', 'Ill?', 'Drugs:', 'BMI'],
    'Choices, Calculations, OR Slider Labels': [
      null,
      null,
      '1, Usual care | 2, Diet, then drug',
      null,
      '1, Statin | -2, Other',
      'round([w]/[h]^2, 1)',
    ],
  })
  const table = tableOf({
    record_id: [1, 2],
    arm: [1, 2],
    ill: [0, 1],
    drugs___1: [0, 1],
    drugs____2: [1, 0],
    bmi: [21.5, 30],
  })
  const { format, columns, unmatched } = previewCodebook(book, table)
  const yesNo = { labels: { 0: 'No', 1: 'Yes' }, reference: 'No' }
  expect([format, unmatched, columns.map(({ settings }) => settings)]).toEqual([
    'redcap',
    [],
    [
      { label: 'Record ID', person: true },
      { label: 'Arm', labels: { 1: 'Usual care', 2: 'Diet, then drug' } },
      { label: 'Ill?', ...yesNo },
      { label: 'Drugs: Statin', ...yesNo },
      { label: 'Drugs: Other', ...yesNo },
      { label: 'BMI' },
    ],
  ])
})

test('a sheet that is no codebook is refused', () => {
  expect(() => previewCodebook(data, data)).toThrow(/needs a column "name".*"SMOKE"/)
})

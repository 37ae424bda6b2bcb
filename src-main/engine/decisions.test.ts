import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { strFromU8, unzipSync } from 'fflate'
import { extractText } from 'unpdf'
import { afterAll, expect, test } from 'vitest'
import type { Analysis } from '@shared/analysis'
import { defaultHouseStyle } from '@shared/house-style'
import type { Result } from '@shared/result'
import { resultAsJson } from '@shared/result-json'
import { assetPath } from '@main/assets'
import { exportDocument } from '@main/export/documents'
import { resultAsText } from '@main/export/text'
import { analyzeFile } from '@main/testing/analyze'
import { cellText } from '@main/testing/cells'
import { csvOf } from '@main/testing/data-files'
import { example, warningText } from '@main/testing/examples'
import { sheetsIn } from '@main/testing/workbook'
import { compareModels } from './comparison'

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'riskset-'))
afterAll(() => fs.rmSync(folder, { recursive: true }))
const write = (name: string, text: string) => (fs.writeFileSync(path.join(folder, name), text), name)

const people = Array.from({ length: 40 }, (_, k) => [
  `P${k + 1}`,
  k % 3 === 0 ? 1 : 0,
  k === 4 ? 'male' : k % 2 ? 'Female' : 'Male',
  `${10 + ((7 * k) % 50)}%`,
  ['NA', 'ZA', 'BW', null][k % 4],
])
const data = write(
  'study.csv',
  csvOf([
    ['id', 'ill', 'sex', 'share', 'country'],
    ...people,
    ['Total', 14, null, null, null],
    [],
    ['Source: the registry'],
  ]),
)
const lab = write(
  'lab.csv',
  csvOf([
    ['id', 'fat', 'unused'],
    ['', '(share)', '(share)'],
    ...people.map(([id], k) => [id, `${20 + ((3 * k) % 17)}%`, '1%']),
  ]),
)

const run = (covariates: string[], more: Partial<Analysis> = {}) =>
  analyzeFile({ data, method: 'logistic', variables: { outcome: 'ill', covariates }, ...more }, folder)
const subjectsOf = ({ decisions = [] }: Result) =>
  decisions.map(({ file, column, kind }) => [file, column, kind].filter(Boolean).join(' '))

test('a result accounts for every row, and lists the decisions of its own columns alone', async () => {
  const result = await run(['sex'])
  expect(subjectsOf(result)).toEqual(['notes', 'totals', 'sex spellings'])
  expect(result.sample).toMatchObject({
    rowsRead: 42,
    rowsUsed: 40,
    exclusions: [{ examples: [44] }, { examples: [42] }],
  })
  expect(cellText(result, 'reading', 'sex', 'Decision')).toBe('2 spellings were merged into 1 level.')
  expect(result.warnings).toEqual([])
})

test('a column counts when a formula, a step or a filter uses it', async () => {
  const derive = [
    { name: 'double', formula: '2 * share' },
    { name: 'idle', formula: 'country == "ZA"' },
  ]
  const steps = [{ step: 'cut' as const, column: 'share', name: 'band', at: 2 }]
  expect(subjectsOf(await run(['double'], { derive })).slice(2)).toEqual(['share percent'])
  expect(subjectsOf(await run(['band'], { steps, filter: 'sex == "Male"' })).slice(2)).toEqual([
    'sex spellings',
    'share percent',
  ])
})

test('a doubtful reading warns, without quoting a cell, until it is settled', async () => {
  expect(warningText(await run(['country']), 'guess-doubtful')).toBe(
    'Column "country": In 10 rows, text such as NA was read as missing. Confirm or change this in how the file is read (read.columns.country.naIsMissing).',
  )
  const settled = await run(['country'], { read: { columns: { country: { naIsMissing: false } } } })
  expect([settled.statistics.n, settled.warnings.map(({ code }) => code)]).toEqual([
    30,
    expect.not.arrayContaining(['guess-doubtful']),
  ])
  expect(settled.settings).toContainEqual({ label: 'Reading', value: 'country: NA is a level' })
})

test('models side by side carry the decisions of each, once', async () => {
  const models = await Promise.all(
    ['sex', 'country'].map(async (title) => {
      const analysis = { method: 'logistic', variables: { outcome: 'ill', covariates: [title] } }
      return { title, analysis, result: await run([title]) }
    }),
  )
  const compared = compareModels(models)
  expect(subjectsOf(compared)).toEqual(['notes', 'totals', 'sex spellings', 'country na'])
  expect(warningText(compared, 'guess-doubtful')).toContain('"country"')
})

test('a joined table brings its own decisions', async () => {
  const result = await run(['fat'], {
    tables: { Lab: { data: lab } },
    steps: [{ step: 'join', table: 'Lab', by: ['id'] }],
  })
  expect(subjectsOf(result).slice(2)).toEqual(['Lab label-rows', 'Lab fat percent'])
})

test('so does a second file, and readFiles settles them', async () => {
  const text = fs.readFileSync(assetPath('examples', 'data', 'error-mixed-validation.csv'), 'utf8')
  const files = {
    validation: path.join(folder, write('validation.csv', `${text.trimEnd()}\n\nSource: the substudy\n`)),
  }
  const mixedError = example('mixed-error', { files, options: { compare: [] } })
  expect((await mixedError()).decisions).toMatchObject([{ kind: 'notes', file: expect.stringMatching(/validation/i) }])
  const chosen = await mixedError({ readFiles: { validation: { skipNotes: true } } })
  expect(chosen.decisions).toMatchObject([{ status: 'chosen' }])
})

test('every export carries a decision and its evidence', async () => {
  const result = { ...(await run(['sex'])), plots: [] }
  const document = { title: 'Study', entries: [{ title: 'Model', result }], style: defaultHouseStyle }
  const texts = [
    resultAsText(result, defaultHouseStyle),
    resultAsJson(result),
    JSON.stringify(Object.values(sheetsIn(await exportDocument(document, 'xlsx')))),
    strFromU8(unzipSync(await exportDocument(document, 'docx'))['word/document.xml']),
    (await extractText(new Uint8Array(await exportDocument(document, 'pdf')), { mergePages: true })).text,
  ]
  for (const text of texts)
    for (const words of ['2 spellings were merged', 'Row 42 sums up other rows'])
      expect(text.replace(/\s+/g, ' ')).toContain(words)
})

import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { read, utils } from 'xlsx'
import { sheetOfRows, workbookOf } from '@main/testing/data-files'
import { temporaryFolder } from '@main/testing/folders'

// These run the built command, which `npm test` builds first.
const command = path.join(__dirname, '../../dist/node/cli.js')

function study() {
  const folder = temporaryFolder()
  const file = (name) => path.join(folder, name)
  const book = (crp) =>
    workbookOf({
      People: sheetOfRows([
        ['id', 'smoker', 'note', 'seen'],
        ['007', 1, '=1+1', '2020-01-31'],
        ['008', 9, 'a, "b"', '2020-02-01'],
        ['009', 2, 'gone', '2020-02-02'],
      ]),
      Lab: sheetOfRows([
        ['id', 'crp'],
        [7, crp],
        [8, 0.1 + 0.2],
      ]),
    })
  fs.writeFileSync(file('study.xlsx'), book(1.5))
  fs.writeFileSync(file('new.xlsx'), book(2.5))
  const analysis = {
    data: 'study.xlsx',
    tables: { lab: { data: 'study.xlsx', read: { sheet: 'Lab' } } },
    steps: [{ step: 'join', table: 'lab', by: ['id'], keep: 'matched' }],
    columns: { smoker: { label: '=Smokes', missing: [9], labels: { 1: 'Yes', 2: 'No' } } },
  }
  fs.writeFileSync(file('a.json'), JSON.stringify(analysis))
  const prepare = (...words) =>
    spawnSync(process.execPath, [command, 'prepare', ...words], { cwd: folder, encoding: 'utf8' })
  return { file, prepare }
}

test('a CSV holds the table as it is analysed, from every sheet of a new export', () => {
  const { file, prepare } = study()
  expect(prepare('a.json', '--out', 'out.csv', '--data', 'new.xlsx')).toMatchObject({
    status: 0,
    stdout: 'out.csv: 2 rows, 5 columns\n',
    stderr: expect.stringContaining('1 row found no partner'),
  })
  expect(fs.readFileSync(file('out.csv'), 'utf8').split('\r\n')).toEqual([
    '\ufeffid,smoker,note,seen,crp',
    "007,Yes,'=1+1,2020-01-31,2.5",
    '008,,"a, ""b""",2020-02-01,0.30000000000000004',
    '',
  ])
})

test('a workbook also has the codebook, the steps and the flow, and no formula', () => {
  const { file, prepare } = study()
  expect(prepare('a.json', '--out', 'out.xlsx').status).toBe(0)
  const { Sheets } = read(fs.readFileSync(file('out.xlsx')))
  const [data, codebook, steps, flow] = ['Data', 'Codebook', 'Steps', 'Flow'].map((name) =>
    utils.sheet_to_json(Sheets[name]),
  )
  expect(data[0]).toEqual({ id: '007', smoker: 'Yes', note: '=1+1', seen: 43861, crp: 1.5 })
  expect(codebook[1]).toEqual({
    Name: 'smoker',
    Label: '=Smokes',
    Type: 'category',
    Codes: '1=Yes',
    'Missing codes': '9',
    'Rows missing': 1,
  })
  expect(steps[1]).toEqual({
    Table: 'Data',
    Step: '1',
    'What was done': 'Join lab by id, keeping only rows that match',
  })
  expect(flow.map(Object.values)).toEqual([
    ['In the data', 3],
    ['Left out: no match in "lab"', 1],
    ['In this file', 2],
  ])
  expect(
    Object.values(Sheets)
      .flatMap(Object.values)
      .filter((cell) => cell.f),
  ).toEqual([])
})

test('a project is prepared too, and no source is written', () => {
  const { file, prepare } = study()
  expect(prepare(path.join(__dirname, '../project/fixtures/format-1.riskset'), '--out', 'out.csv')).toMatchObject({
    status: 0,
  })
  expect(fs.readFileSync(file('out.csv'), 'utf8').split('\r\n').length).toBeGreaterThan(10)
  expect(prepare('a.json', '--out', 'study.xlsx')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('never written'),
  })
  expect(prepare('a.json', '--out', 'out.docx')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('.csv or an .xlsx'),
  })
})

import fs from 'node:fs'
import path from 'node:path'
import type { Column } from '@main/data/table'
import { tableAsWorkbook } from '@main/export/excel/plain-table'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { measureAnalysis, secondsText, timeCommand, timePeer } from './timing'

/** A simulated study of 20 columns, as a workbook, with an analysis file that fits a logistic regression to it. */
function writeWorkbookStudy(folder: string, rowCount: number): { data: string; analysis: string } {
  const random = new Random(1)
  const numbers = (name: string, draw: () => number, type: 'number' | 'date' = 'number'): Column => ({
    name,
    type,
    values: Float64Array.from({ length: rowCount }, draw),
  })
  const words = (name: string, levels: string[], codeOf: (row: number) => number): Column => ({
    name,
    type: 'category',
    levels,
    codes: Int32Array.from(range(rowCount), codeOf),
  })
  const columns = [
    words(
      'id',
      range(rowCount).map((row) => `P${row}`),
      (row) => row,
    ),
    words(
      'site',
      range(50).map((site) => `Site ${site}`),
      () => random.integer(50),
    ),
    words('sex', ['female', 'male'], () => random.integer(2)),
    numbers('seen', () => 14_600 + random.integer(3000), 'date'),
    numbers('y', () => random.bernoulli(0.3)),
    ...range(15).map((j) => numbers(`x${j}`, () => Number(random.normal().toFixed(3)))),
  ]
  const [data, analysis] = ['study.xlsx', 'workbook.json'].map((name) => path.join(folder, name))
  fs.writeFileSync(data, tableAsWorkbook({ columns, rowCount }))
  const variables = { outcome: 'y', covariates: ['x0', 'x14'] }
  fs.writeFileSync(analysis, JSON.stringify({ data, method: 'logistic', variables }))
  return { data, analysis }
}

/** Rows for the table of the application's times: reading two sizes of workbook, and writing one. */
export function workbookRows(parent: string): string[][] {
  // The peer would also read any CSV file that an earlier measurement has left.
  const folder = fs.mkdtempSync(path.join(parent, 'workbooks-'))
  const { data, analysis } = writeWorkbookStudy(folder, 1e5)
  const own = timeCommand('run', analysis, '--json')
  const peer = timePeer(folder, `glm(y ~ x0 + x14, binomial, readxl::read_excel(${JSON.stringify(data)}))`, true)
  const { readingSeconds, megabytes } = measureAnalysis(writeWorkbookStudy(folder, 1e6).analysis)
  const exported = timeCommand('run', 'assets/examples/cox.json', '--xlsx', path.join(folder, 'result.xlsx'))
  return [
    [
      'The command has fitted a logistic regression to a workbook of 100,000 rows by 20 columns',
      `${secondsText(own)} s${peer === undefined ? '' : `; R with readxl ${secondsText(peer)} s`}`,
      "A third of R's",
    ],
    [
      'A workbook of 1 million rows by 20 columns is read',
      `${secondsText(readingSeconds)} s, ${Math.round(megabytes)} MB`,
      '1.5 GB',
    ],
    ['The command has written the workbook of the Cox example, with its pictures', `${secondsText(exported)} s`, '2 s'],
  ]
}

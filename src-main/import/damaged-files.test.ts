import fs from 'node:fs'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { unzipSync, zipSync } from 'fflate'
import { expect, test } from 'vitest'
import { InputError } from '@shared/errors'
import { describeColumns, summarizeColumn } from '@main/data/describe'
import {
  contentOf,
  csvOf,
  fixture,
  imported,
  importFixtures,
  studyRows,
  tableIn,
  workbookOf,
} from '@main/testing/data-files'
import { dbaseOf } from '@main/testing/dbase-files'
import { previewRows } from './read-table'

const rows = studyRows().slice(0, 8)
const files: Record<string, Uint8Array> = {
  'commas.csv': Buffer.from(csvOf(rows)),
  'quoted.csv': Buffer.from(csvOf(rows, ';', '\r\n').replace(/[^;\r\n]+/g, '"$&"')),
  'spaces.txt': Buffer.from(csvOf(rows, ' ')),
  'utf-16.txt': Buffer.from(`\ufeff${csvOf(rows, '\t')}`, 'utf16le'),
  'study.csv.gz': gzipSync(csvOf(rows)),
  'study.zip': zipSync({ 'study.csv': Buffer.from(csvOf(rows)) }),
  'study.dbf': dbaseOf(
    [
      ['ID', 'C', 2],
      ['BMI', 'N', 4],
      ['SEEN', 'D', 8],
    ],
    [' a125.120200229', '*a2    20200301', ' a3  31        '],
  ),
  'study.parquet': fs.readFileSync(`${__dirname}/parquet/fixtures/snappy.parquet`),
  'study.xls': workbookOf(rows, { bookType: 'xls' }),
  ...Object.fromEntries(
    fs.readdirSync(importFixtures).flatMap((name) => (name === 'make.R' ? [] : [[name, fixture(name)]])),
  ),
}

const place = fc.noBias(fc.nat(2 ** 20))
const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 127, 255, ...Buffer.from('",;\n\r <>/9')))
const damage = fc.array(fc.tuple(fc.constantFrom('set', 'set', 'fill', 'insert', 'remove', 'cut'), place, byte), {
  minLength: 1,
  maxLength: 4,
})
type Damage = typeof damage extends fc.Arbitrary<infer Value> ? Value : never

function damaged(file: Uint8Array, changes: Damage) {
  return changes.reduce((bytes, [kind, where, value]) => {
    const at = where % Math.max(1, bytes.length)
    const put = kind === 'remove' ? [] : Array(kind === 'fill' ? 4 : 1).fill(value)
    const rest = kind === 'cut' ? bytes.length : at + (kind === 'insert' ? 0 : put.length || 1)
    return Buffer.concat([bytes.subarray(0, at), Buffer.from(kind === 'cut' ? [] : put), bytes.subarray(rest)])
  }, file)
}

/** The file gives a table that can be shown, or an error meant for the user. A hang ends in the runner's time limit. */
async function expectTableOrRefusal(name: string, bytes: Uint8Array) {
  const refusal = (error: unknown) => {
    if (!(error instanceof InputError)) throw error
  }
  await previewRows({ name, bytes }).catch(refusal)
  const table = (await imported(bytes, {}, name).catch(refusal))?.table
  if (!table) return
  expect(describeColumns(table)).toHaveLength(new Set(table.columns.map((column) => column.name)).size)
  for (const column of table.columns) {
    expect(column.type === 'category' ? column.codes : column.values).toHaveLength(table.rowCount)
    summarizeColumn(table, column.name)
  }
}

const runs = { seed: 1, numRuns: 80 }

test.each(Object.keys(files))('%s, cut or corrupted, gives a table or a clear error', async (name) => {
  await fc.assert(
    fc.asyncProperty(damage, (changes) => expectTableOrRefusal(name, damaged(files[name], changes))),
    runs,
  )
})

test.each([
  ['calc.xlsx', 'xl/worksheets/sheet1.xml'],
  ['calc.xlsx', 'xl/workbook.xml'],
  ['calc.ods', 'content.xml'],
])('so does %s with a sound zip around a corrupted %s', async (name, part) => {
  const parts = unzipSync(files[name])
  const repacked = (changes: Damage) => zipSync({ ...parts, [part]: damaged(parts[part], changes) }, { level: 0 })
  await fc.assert(
    fc.asyncProperty(damage, (changes) => expectTableOrRefusal(name, repacked(changes))),
    runs,
  )
})

test.each(['calc.xlsx', 'calc.ods'])('a changed byte in %s never changes a value', async (name) => {
  const whole = contentOf(await tableIn(files[name]))
  await fc.assert(
    fc.asyncProperty(place, byte, async (at, value) => {
      const table = await tableIn(damaged(files[name], [['set', 4 + (at % (files[name].length - 4)), value]])).catch(
        () => undefined,
      )
      if (table) expect(contentOf(table)).toEqual(whole)
    }),
    runs,
  )
})

test.each(['compressed.sav', 'plain.sav', 'zipped.zsav', 'format-118.dta', 'calc.xlsx'])(
  '%s never loses rows to a cut unnoticed',
  async (name) => {
    const { rowCount } = await tableIn(files[name])
    await fc.assert(
      fc.asyncProperty(place, async (at) => {
        const read = await imported(damaged(files[name], [['cut', at, 0]]), {}, name).catch(() => undefined)
        expect(read?.table.rowCount ?? rowCount).toBe(rowCount)
      }),
      runs,
    )
  },
)

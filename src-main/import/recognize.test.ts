import { gzipSync } from 'node:zlib'
import { strToU8, zipSync } from 'fflate'
import { utils, write } from 'xlsx'
import numbersTemplate from 'xlsx/dist/xlsx.zahl.mjs'
import { describe, expect, test, vi } from 'vitest'
import { cellsOf, contentOf, csvOf, fixture, imported, studyRows, tableIn, workbookOf } from '@main/testing/data-files'
import { limits } from './limits'
import { previewRows } from './read-table'

const csv = csvOf(studyRows())
const zipOf = (files: Record<string, string | Uint8Array>) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, data]) => [name, typeof data === 'string' ? strToU8(data) : data]),
    ),
  )

describe('a packed table', () => {
  test.each([
    ['gzip', gzipSync(csv)],
    ['gzip in two members', Buffer.concat([gzipSync(csv.slice(0, 99)), gzipSync(csv.slice(99))])],
    [
      'a zip from macOS',
      zipOf({ 'a/': '', 'a/s.csv': csv, '__MACOSX/a/._s.csv': 'x', 'README.txt': 'x', 'a.pdf': 'x' }),
    ],
    ['a zip that does not name its format', zipOf({ study: csv })],
    ['a zipped workbook', zipOf({ 's.xlsx': workbookOf(studyRows()) })],
    ['gzip in a zip', zipOf({ 's.csv.gz': gzipSync(csv) })],
  ])('reads as the table itself: %s', async (_, bytes) => {
    expect(contentOf(await tableIn(bytes))).toEqual(contentOf(await tableIn(csv)))
  })

  test('is asked for if a zip holds several', async () => {
    const bytes = zipOf({ 'data/cases.csv': 'x\n1\n', 'data/study.dta': fixture('format-118.dta'), 'empty.csv': '' })
    await expect(imported(bytes)).rejects.toThrow(/several files: "data\/cases.csv", "data\/study.dta".*read\.file/)
    for (const file of [undefined, 'empty.csv'])
      expect(await previewRows({ name: 'a.zip', bytes }, { file })).toMatchObject({
        files: ['data/cases.csv', 'data/study.dta', 'empty.csv'],
        applicable: ['file'],
      })
    expect(cellsOf(await tableIn(bytes, { file: 'data/cases.csv' }), 'x')).toEqual([1])
    const { table, report } = await imported(bytes, { file: 'Study.dta' })
    expect([cellsOf(table, 'bmi')[0], report.used.file]).toEqual([25.1, 'data/study.dta'])
    await expect(imported(bytes, { file: 'other.csv' })).rejects.toThrow(/no file "other.csv".*"data\/cases.csv"/)
    await expect(imported(bytes, { file: 'empty.csv' })).rejects.toThrow(/^"empty.csv" in "study" cannot be read/)
  })

  const zip = Buffer.from(zipOf({ 's.csv': csv }))
  const changed = (offset: number, value: number) => {
    const copy = Buffer.from(zip)
    copy.writeUInt16LE(value, zip.indexOf('PK\x01\x02') + offset)
    return copy
  }
  test.each([
    ['gzip that is cut short', gzipSync(csv).subarray(0, -9), /cut short/],
    ['a zip that is cut short', zip.subarray(0, -30), /cut short/],
    [
      'a zip that was made on the hour and is cut short',
      zipSync({ 's.csv': strToU8(csv) }, { mtime: new Date(2020, 0, 1, 12) }).subarray(0, -30),
      /cut short/,
    ],
    ['a wrong checksum', changed(16, 0), /damaged/],
    ['a size that is too small', changed(24, 10), /damaged/],
    ['a size beyond the limit', changed(26, 0x7000), /limit of 300 MB/],
    ['a password', changed(8, 1), /password/],
    ['an empty zip', zipOf({}), /no table/],
    ['a zip in a zip', zipOf({ 'inner.zip': zip }), /further archive/],
  ])('is refused for %s', async (_, bytes, message) => {
    await expect(imported(bytes, {}, 'study.zip')).rejects.toThrow(message)
  })

  test('is not unpacked from gzip beyond the limit', async () => {
    const limit = vi.spyOn(limits, 'unpackedBytes', 'get').mockReturnValue(1000 as never)
    await expect(imported(gzipSync(csv))).rejects.toThrow(/unpacks to more than the limit/)
    limit.mockRestore()
  })
})

test('a Numbers document that SheetJS can read still opens', async () => {
  const book = utils.book_new(
    utils.aoa_to_sheet([
      ['x', 'y'],
      [1, 2],
      [3, 4],
    ]),
  )
  const bytes = write(book, { type: 'buffer', bookType: 'numbers', numbers: numbersTemplate })
  expect(cellsOf((await imported(bytes, {}, 'study.numbers')).table, 'x')).toEqual([1, 3])
})

describe('a format that cannot be read is named, with a way to convert it', () => {
  const binary = (start: string) => Buffer.from(start.padEnd(700, '\0'), 'latin1')
  const portable = `${'ASCII SPSS PORT FILE'.padEnd(456, '0')}SPSSPORTA8/`.replace(/.{80}/g, '$&\r\n')
  test.each([
    [gzipSync(binary('X\n\0\0\0\x03')), /R data file.*readRDS/],
    [gzipSync(binary('RDX3\nX\n')), /R workspace.*load\(\)/],
    [zipOf({ 'study.rds': binary('X\n\0\0\0\x02') }), /R data file/],
    [portable, /SPSS portable file.*\.sav/],
    [binary('\0\x01\0\0Standard Jet DB'), /Access.*External Data/],
    [binary('\0\x01\0\0Standard ACE DB'), /Access/],
    [binary(`${'\0'.repeat(12)}\xc2\xea\x81\x60`), /SAS data set.*PROC EXPORT/],
    [zipOf({ 'Index/Document.iwa': 'x' }), /Numbers.*Export To/],
    [zipOf({ '[Content_Types].xml': 'x', 'word/document.xml': 'x' }), /text document/],
    ['2 1 VLAB\r\n#ID            1   1  30   4   1   0   3 112 Id\r\n', /EpiData.*Stata/],
    [binary('SQLite format 3'), /SQLite/],
    [binary('ARROW1'), /Feather.*Parquet/],
    ['[\n {"id": 1, "age": 50},\n {"id": 2, "age": 61}\n]', /JSON/],
    ['%PDF-1.7\n', /PDF/],
    [gzipSync(binary(`${'a.csv'.padEnd(257, '\0')}ustar`)), /tar archive.*Unpack/],
    [binary('\xfd7zXZ'), /xz.*Unpack/],
  ])('by its content, though it is called a CSV file (%#)', async (content, message) => {
    await expect(imported(content, {}, 'study.csv')).rejects.toThrow(message)
  })

  test.each([
    ['study.RData', binary('\xfd7zXZ'), /R workspace/],
    ['study.jmp', binary('\xff\xff'), /JMP/],
  ])('by its ending, where the content says no more: %s', async (name, content, message) => {
    await expect(imported(content, {}, name)).rejects.toThrow(message)
  })

  test.each(['PAR1,x\n1,2\n', 'PAR1\tx\n1\t2\n', 'A\tx\n1\t2\n', 'x,y\n2,SPSS PORT FILE\n', '[id],x\n1,2\n'])(
    'but text that only resembles one is read, whatever its ending: %j',
    async (text) => expect(cellsOf((await imported(text, {}, 'study.rec')).table, 'x')).toEqual([2]),
  )
})

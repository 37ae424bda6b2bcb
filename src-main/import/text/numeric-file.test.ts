import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { afterAll, expect, test } from 'vitest'
import { Random } from '@main/numerics/random'
import { readTable } from '@main/import/read-table'
import { readNumericFile } from './numeric-file'

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'riskset-numeric-'))
afterAll(() => fs.rmSync(folder, { recursive: true }))

const random = new Random(1)
const body = Array.from({ length: 60_000 }, (_, row) =>
  [
    row,
    random.normal().toFixed(4),
    ['', 'NA', '1.1', '1.10', '2e-3'][random.integer(5)],
    random.normal(500, 90).toFixed(3),
  ].join(','),
)
const lines = ['id,a,b,c', ...body]
const withLine = (line) => [...lines.slice(0, 40_000), line, ...lines.slice(40_000)].join('\n')

async function readBothWays(text) {
  const file = path.join(folder, 'large.csv')
  fs.writeFileSync(file, text)
  const streamed = await readNumericFile(file, {}, 1)
  return streamed && isDeepStrictEqual(streamed, await readTable({ name: 'large.csv', bytes: fs.readFileSync(file) }))
}

test.each([
  ['no last line end', lines.join('\n')],
  [
    'a byte-order mark, a title, Windows line ends and blank lines at the end',
    `\ufeffStudy é\r\n\r\n${lines.join('\r\n')}\r\n\r\n`,
  ],
  ['semicolons and decimal commas', lines.join('\n').replaceAll(',', ';').replaceAll('.', ',')],
  ['a quoted number', withLine('"1","2.5",3,4')],
])('a file of numbers with %s is read in pieces as it is read whole', async (_, text) => {
  expect(await readBothWays(text)).toBe(true)
})

test.each([
  ['a word', withLine('1,<5,3,4')],
  ['an id with a leading zero', withLine('007,1,3,4')],
  ['a blank line', withLine('')],
  ['a row of empty cells', withLine(',,,')],
  ['a short row', withLine('1,2')],
  ['a long row', withLine('1,2,3,4,5')],
  ['a lone carriage return beside a blank line', withLine('1,2,3,4\r1,2,3,4\n')],
  ['an open quote', withLine('1,"2,3,4')],
  ['a footnote', `${lines.join('\n')}\nSimulated`],
  ['another encoding', Buffer.from(`é${lines.join('\n')}`, 'latin1')],
])('a file with %s is left to the ordinary reader', async (_, text) => {
  expect(await readBothWays(text)).toBeUndefined()
})

import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { dateText } from '@main/data/labels'
import { importFixtures } from '@main/testing/data-files'
import { xlsxOf } from '@main/testing/xlsx-files'
import type { Book } from './book'
import { libraryBook } from './library-book'
import { readBook } from './workbook'
import { streamedBook } from './xlsx/streamed-book'

/** The table with its report, or the refusal. */
const outcomeOf = (book: Book, sheet?: number) => readBook(book, { sheet }).catch((error) => error.message)

const folders = [importFixtures, 'validation/data', 'assets/examples/data']
const workbooks = folders.flatMap((folder) =>
  fs.readdirSync(folder).flatMap((name) => (name.endsWith('.xlsx') ? [[name, path.join(folder, name)]] : [])),
)

test.each(workbooks)('every sheet of %s is the same streamed and through SheetJS', async (_, file) => {
  const bytes = fs.readFileSync(file)
  const [streamed, library] = [await streamedBook(bytes), libraryBook(bytes)]
  expect(streamed.sheets).toEqual(library.sheets)
  expect(await outcomeOf(streamed)).toHaveProperty('table')
  for (const sheet of [undefined, ...streamed.sheets.map((_, k) => k + 1)])
    expect(await outcomeOf(streamed, sheet)).toEqual(await outcomeOf(library, sheet))
})

/** Pieces of text as they are written, and as they read. */
const word = fc.constantFrom(
  ...['never', 'Zürich', '男性', '😀', ' ', '007', 'NA', 'row>'].map((text) => [text, text]),
  ['&amp;', '&'],
  ['&lt;/row&gt;', '</row>'],
  ['&quot;&apos;', `"'`],
  ['&#233;&#x3B2;', 'éβ'],
  ['a_x000D_b', 'a\rb'],
  ['_x005F_x0041_', '_x0041_'],
)
const plainWord = fc.constantFrom('yes', 'no', 'é', '')
const number = fc.oneof(
  fc.integer(),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.nat(1e6).map((n) => n / 1000),
)
const cell = fc.oneof(
  fc.record({ kind: fc.constantFrom('number', 'number', 'formula'), value: number, digits: fc.constantFrom(0, 0, 17) }),
  fc.record({ kind: fc.constant('date'), value: fc.integer({ min: 2000, max: 2e5 }), style: fc.nat(3) }),
  fc.record({
    kind: fc.constantFrom('shared', 'inline'),
    words: fc.array(word, { minLength: 1, maxLength: 3 }),
    isRich: fc.boolean(),
  }),
  fc.record({ kind: fc.constant('formula text'), value: plainWord }),
  fc.record({ kind: fc.constantFrom('boolean', 'error', 'styled', 'absent'), value: fc.nat(1) }),
)
const model = fc.record({
  rows: fc.array(
    fc.record({ gap: fc.constantFrom(0, 0, 0, 2), cells: fc.array(cell, { minLength: 4, maxLength: 4 }) }),
    {
      minLength: 2,
      maxLength: 12,
    },
  ),
  omitsPlaces: fc.boolean(),
  spelling: fc.constantFrom('plain', 'plain', 'indented', 'apostrophes'),
  prefix: fc.constantFrom(undefined, undefined, 'x'),
  uses1904: fc.boolean(),
  isMerged: fc.boolean(),
})
const formats = [14, 31, 'dd\\.mm\\.yyyy', '[$-411]ggge"年"m"月"', '0.00 "days"']

/** The workbook, and the texts of its rows. */
function written({ rows, omitsPlaces, spelling, prefix, uses1904, isMerged }) {
  const strings: string[] = []
  const markup = ({ kind, value, digits, style, words, isRich }): [string, string, string] => {
    if (kind === 'number' || kind === 'formula') {
      const stored = `<v>${digits ? value.toPrecision(digits).toUpperCase() : value}</v>`
      return [digits ? ' s="5" t="n"' : '', kind === 'formula' ? `<f>A1&lt;2</f>${stored}` : stored, String(value)]
    }
    if (kind === 'date')
      return [` s="${style + 1}"`, `<v>${value / 4}</v>`, dateText(value / 4 - (uses1904 ? 24_107 : 25_569))]
    if (kind === 'formula text') return [' t="str"', `<f>IF(1,"x")</f><v>${value}</v>`, value]
    if (kind === 'boolean') return [' t="b"', `<v>${value}</v>`, value ? 'TRUE' : 'FALSE']
    if (kind === 'error') return [' t="e"', '<v>#DIV/0!</v>', '#N/A']
    if (!words) return [' s="1"', '', '']
    const runs = words.map(([xml]) => `<r><rPr><b/></rPr><t xml:space="preserve">${xml}</t></r>`)
    const xml = isRich
      ? `${runs.join('')}<rPh sb="0" eb="1"><t>ダンセイ</t></rPh>`
      : `<t xml:space="preserve">${words.map(([each]) => each).join('')}</t>`
    const text = words.map(([, each]) => each).join('')
    return kind === 'inline'
      ? [' t="inlineStr"', `<is>${xml}</is>`, text]
      : [' t="s"', `<v>${strings.push(xml) - 1}</v>`, text]
  }
  const names = [...'abcd'].map((name) => ({ kind: 'shared', words: [[name, name]] }))
  let rowNumber = 0
  const texts = new Map<number, string[]>()
  const hasValue = new Map<number, boolean[]>()
  const xmlRows = [{ gap: 0, cells: names }, ...rows].map(({ gap, cells }) => {
    rowNumber += 1 + gap
    const parts = cells.map(markup)
    texts.set(
      rowNumber,
      parts.map(([, , text]) => text),
    )
    hasValue.set(
      rowNumber,
      parts.map(([, content]) => content !== ''),
    )
    const xml = parts.map(([attributes, content], j) => {
      if (cells[j].kind === 'absent') return ''
      const place = omitsPlaces && content && cells[j - 1]?.kind !== 'absent' ? '' : ` r="${'ABCD'[j]}${rowNumber}"`
      return content ? `<c${place}${attributes}>${content}</c>` : `<c${place}${attributes}/>`
    })
    return `<row${omitsPlaces && gap === 0 ? '' : ` r="${rowNumber}" spans="1:4"`}>${xml.join('')}</row>`
  })
  if (isMerged && hasValue.get(2)?.[1])
    for (const row of [3, 4]) if (hasValue.get(row)?.includes(true)) texts.get(row)[1] = texts.get(2)[1]
  let xml = xmlRows.join('')
  if (spelling === 'indented') xml = xml.replace(/<(row|c|v|f)\b|<\/(row|c)>/g, '\n  $&')
  if (spelling === 'apostrophes') xml = xml.replace(/ (r|s|t)="(\w+)"/g, " $1='$2'")
  const after = isMerged ? '<mergeCells><mergeCell ref="B2:B4"/><mergeCell ref="C2:D2"/></mergeCells>' : ''
  const shown = [...texts].filter(([, cells]) => cells.some((text) => text.trim()))
  return { bytes: xlsxOf({ rows: xml, after, strings, formats, uses1904, prefix }), shown }
}

test('whatever its markup, the stream reads what was written, and gives the table that SheetJS gives', async () => {
  await fc.assert(
    fc.asyncProperty(model, async (given) => {
      const { bytes, shown } = written(given)
      const streamed = await streamedBook(bytes)
      const rows = (await streamed.sheetAt(0)).firstRows(20)
      expect(rows.map(({ number, cells }) => [number, [0, 1, 2, 3].map((j) => cells[j] ?? '')])).toEqual(shown)
      expect(await outcomeOf(streamed)).toEqual(await outcomeOf(libraryBook(bytes)))
    }),
    { seed: 1, numRuns: 150 },
  )
})

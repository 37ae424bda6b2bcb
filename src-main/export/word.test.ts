import { strFromU8, unzipSync } from 'fflate'
import { expect, test } from 'vitest'
import { defaultHouseStyle } from '@shared/house-style'
import { analyzeFile } from '@main/testing/analyze'
import { exportDocument } from './documents'
import { partsOf } from './table-parts'

const wideTable = (count: number, groupOf?: (column: number) => string) => {
  const keys = Array.from({ length: count }, (_, k) => `c${k}`)
  return {
    id: 'wide',
    title: 'Wide',
    columns: [
      { key: 'name', label: 'Name', format: 'text' },
      ...keys.map((key, k) => ({ key, label: key, format: 'text', group: groupOf?.(k) })),
    ],
    rows: [{ cells: { name: 'Age', ...Object.fromEntries(keys.map((key) => [key, `v${key}`])) } }],
    footnotes: ['A footnote.'],
  }
}

test('a table too wide for Word is split, and each value stays under its heading and beside its name', async () => {
  const result = await analyzeFile({
    data: 'infert.csv',
    method: 'descriptive-table',
    variables: { covariates: ['age'] },
  })
  const entries = [{ title: 'Wide', result: { ...result, tables: [wideTable(140)] } }]
  const file = await exportDocument({ title: 'Wide', entries, style: defaultHouseStyle }, 'docx')
  const xml = strFromU8(unzipSync(file)['word/document.xml'])
  const textsIn = (row: string) => [...row.matchAll(/<w:t [^>]*>([^<]*)</g)].map(([, text]) => text)
  const parts = xml
    .match(/<w:tbl>.*?<\/w:tbl>/g)
    .map((table) => table.match(/<w:tr>.*?<\/w:tr>/g).map(textsIn))
    .filter(([heads]) => heads[0] === 'Name')
  for (const [heads, values] of parts) {
    expect(heads.length).toBeLessThanOrEqual(63)
    expect(values).toEqual(['Age', ...heads.slice(1).map((head) => `v${head}`)])
  }
  expect(parts.flatMap(([heads]) => heads.slice(1))).toEqual(Array.from({ length: 140 }, (_, k) => `c${k}`))
  expect(xml).toContain(`Wide (part ${parts.length} of ${parts.length})`)
  expect(xml.match(/A footnote/g)).toHaveLength(1)
})

test('columns under one heading stay in one part, unless they are too many', () => {
  const widths = (table) => partsOf(table, 8).map(({ columns }) => columns.length)
  expect(widths(wideTable(15, (k) => `Group ${Math.floor(k / 3)}`))).toEqual([7, 7, 4])
  expect(widths(wideTable(15, () => 'All'))).toEqual([8, 8, 2])
})

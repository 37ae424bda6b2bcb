import { strFromU8, unzipSync } from 'fflate'
import { read } from 'xlsx'
import { beforeAll, expect, test } from 'vitest'
import { defaultHouseStyle } from '@shared/house-style'
import { analyzeFile } from '@main/testing/analyze'
import { writeDocument } from './workbook'

const name = 'a_x0041_x0042_'
const tableOf = (id: string, rows: number) => ({
  id,
  title: id,
  columns: [
    { key: 'count', label: name, format: 'count' },
    { key: 'text', label: 'Text', format: 'text' },
  ],
  rows: Array.from({ length: rows }, () => ({ cells: { count: 1, text: name } })),
})
let bytes

beforeAll(async () => {
  const result = await analyzeFile({
    data: 'infert.csv',
    method: 'descriptive-table',
    variables: { covariates: ['age'] },
  })
  const datasets = [{ id: 'rows', title: name, columns: [{ name, values: [name] }] }]
  const entry = {
    title: name,
    result: { ...result, plots: [], datasets, tables: [tableOf('first', 30), tableOf('second', 30)] },
  }
  bytes = await writeDocument({ title: name, entries: [entry], style: defaultHouseStyle })
})

test('text that looks like an escape is shown as it was typed, wherever it stands', () => {
  const { SheetNames, Sheets } = read(bytes)
  expect(SheetNames.at(-1)).toBe(name)
  expect([Sheets[name].A1.v, Sheets[name].A2.v, Sheets.Results.A1.v]).toEqual([name, name, name])
  expect(JSON.stringify(Object.values(Sheets.Results).map(({ v }) => v))).not.toContain('aA')
})

test('in print a sheet is one A4 page wide, and a table that would be cut starts a page', () => {
  const xml = strFromU8(unzipSync(bytes)['xl/worksheets/sheet1.xml'])
  expect(xml).toMatch(/fitToPage="1".*paperSize="9" orientation="portrait" fitToWidth="1" fitToHeight="0"/)
  const rowsBefore = Number(/<brk id="(\d+)"/.exec(xml)[1])
  expect(read(bytes).Sheets.Results[`A${rowsBefore + 1}`].v).toBe('Table 2. second')
})

test('headings are white on navy, and text beside a number is set off from it', () => {
  const parts = unzipSync(bytes)
  const [sheet, styles] = ['worksheets/sheet1', 'styles'].map((part) => strFromU8(parts[`xl/${part}.xml`]))
  const itemOf = (list: string, item: string, place: string) =>
    styles.split(`<${list} `)[1].split(new RegExp(`<${item}[ >]`))[Number(place) + 1]
  const styleOf = (cell: string) => itemOf('cellXfs', 'xf', new RegExp(`r="${cell}" s="(\\d+)"`).exec(sheet)[1])
  const cells = read(bytes).Sheets.Results
  const heading = Object.keys(cells).find((cell) => cells[cell].v === 'Text')
  expect(itemOf('fonts', 'font', /fontId="(\d+)"/.exec(styleOf(heading))[1])).toMatch(/<b\/>.*FFFFFFFF/)
  expect(itemOf('fills', 'fill', /fillId="(\d+)"/.exec(styleOf(heading))[1])).toContain('FF17324D')
  expect(styleOf(`B${Number(heading.slice(1)) + 1}`)).toContain('indent="1"')
})

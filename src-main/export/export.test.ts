import { strFromU8, unzipSync } from 'fflate'
import { extractText } from 'unpdf'
import { beforeAll, expect, test } from 'vitest'
import { defaultHouseStyle } from '@shared/house-style'
import { tableTexts } from '@shared/table-grid'
import { analyzeFile } from '@main/testing/analyze'
import { sheetCell, sheetsIn } from '@main/testing/workbook'
import { tableForClipboard } from './clipboard'
import { datasetAsCsv } from './csv'
import { exportDocument } from './documents'
import { fallbackFontFiles } from './fonts'
import { plotPicture } from './plot-image'

const style = { ...defaultHouseStyle, interval: 'dash' }
const [formula, markup] = ['=1+1', '<b>x</b> & {a|b}']
let document, shown, workbook

beforeAll(async () => {
  const analysis = {
    data: 'infert.csv',
    method: 'conditional-logistic',
    derive: [
      { name: formula, formula: 'spontaneous' },
      { name: markup, formula: 'induced' },
    ],
    variables: { outcome: 'case', set: 'stratum', covariates: [formula, markup] },
    options: { refits: false },
  }
  const [ml, firth] = await Promise.all(
    ['ml', 'firth'].map((estimator) => analyzeFile({ ...analysis, options: { ...analysis.options, estimator } })),
  )
  const entries = [
    { title: 'Main model', notes: 'My own notes, é and β.', result: ml, plotEdits: { forest: { title: 'My forest' } } },
    { title: '@Sensitivity: [Firth]', result: firth },
  ]
  document = { title: 'Infertility', entries, style }
  workbook = await exportDocument(document, 'xlsx')
  const cells = entries.flatMap(({ result }) => tableTexts(result.tables[0], style).flat())
  shown = [...cells, ...entries.map(({ title }) => title), entries[0].notes, 'Figure 1. My forest', 'Contents']
  expect(shown).toEqual(expect.arrayContaining([formula, markup, '7.29 (3.65–14.54)', '<0.001']))
})

test('a workbook holds what the screen shows, as text, with no formula', () => {
  const sheets = sheetsIn(workbook)
  const cells = Object.values(sheets).flat(2).filter(Boolean)
  expect(cells.filter(({ f }) => f)).toEqual([])
  expect(cells.map(({ v }) => v)).toEqual(expect.arrayContaining(shown.filter((text) => text !== '<0.001')))
  expect(Object.keys(sheets).slice(0, 2)).toEqual(['Contents', '1 Main model'])
  const secondSheetDrawing = strFromU8(unzipSync(workbook)['xl/drawings/drawing2.xml'])
  expect(secondSheetDrawing.match(/<xdr:pic>/g)).toHaveLength(1)
})

test("a workbook's numbers stand in their own row, under their own heading", () => {
  const sheets = sheetsIn(workbook)
  const cell = (row, heading) => sheetCell(sheets, 'Odds ratios', row, heading)
  expect(cell(formula, 'OR (95% CI)').v).toBe('7.29 (3.65–14.54)')
  expect(['OR', 'Lower', 'Upper', 'p'].map((heading) => cell(markup, heading).w)).toEqual([
    '4.09',
    '2.02',
    '8.30',
    '<0.001',
  ])
  const [{ estimate, lower, upper, p }] = document.entries[0].result.coefficients
  const stored = ['OR', 'Lower', 'Upper', 'p'].map((heading) => cell(formula, heading).v)
  expect(stored).toEqual([...[estimate, lower, upper].map(Math.exp), p])
})

test('in a workbook, models side by side keep their limits apart', async () => {
  const variables = { outcome: 'low', covariates: ['smoke', 'ui'] }
  const result = await analyzeFile({ data: 'logistic-birthwt.csv', method: 'logistic', variables, crude: true })
  const entries = [{ title: 'Smoking', result: { ...result, plots: [] } }]
  const sheets = sheetsIn(await exportDocument({ ...document, entries }, 'xlsx'))
  const limits = (model) =>
    ['OR', 'Lower', 'Upper'].map(
      (heading) => sheetCell(sheets, 'Crude and adjusted odds ratios', 'ui', [model, heading]).w,
    )
  expect(limits('Crude')).toEqual(['2.58', '1.14', '5.83'])
  expect(limits('Adjusted')).toEqual(['2.49', '1.09', '5.70'])
})

test('a Word document holds the same, in real tables', async () => {
  const xml = strFromU8(unzipSync(await exportDocument(document, 'docx'))['word/document.xml'])
  const plain = (text) =>
    text
      .replace(/<[^>]+>/g, '')
      .replaceAll('&lt;', '<')
      .replaceAll('&gt;', '>')
      .replaceAll('&amp;', '&')
  for (const text of shown) expect(plain(xml)).toContain(text)
  expect(xml.match(/<w:tc>.*?<\/w:tc>/g).map(plain)).toEqual(
    expect.arrayContaining([formula, markup, '7.29 (3.65–14.54)']),
  )
  expect(xml).toContain('<w:drawing>')
})

test('a PDF holds the same', async () => {
  const { text } = await extractText(new Uint8Array(await exportDocument(document, 'pdf')), { mergePages: true })
  for (const each of shown) expect(text.replace(/\s+/g, ' ')).toContain(each)
})

const hasChineseFont = fallbackFontFiles('中').some((file) => /CJK|msyh|Unicode/.test(file))

test.runIf(hasChineseFont)('a PDF keeps text in a script that its own font lacks', async () => {
  const entries = [{ ...document.entries[0], title: '吸烟与肺癌', notes: 'Age 年齢 ≥ 65' }]
  const bytes = await exportDocument({ ...document, entries }, 'pdf')
  const { text } = await extractText(new Uint8Array(bytes), { mergePages: true })
  for (const each of ['吸烟与肺癌', 'Age 年齢 ≥ 65', '7.29 (3.65–14.54)']) expect(text).toContain(each)
})

test('a plot saves at the size and resolution asked for, and its labels stay text', async () => {
  const [forest] = document.entries[0].result.plots
  const png = Buffer.from((await plotPicture(forest, { format: 'png', style, widthMm: 127, dpi: 600 })).bytes)
  expect(png.readUInt32BE(16)).toBe(3000)
  const svg = strFromU8((await plotPicture(forest, { format: 'svg', style, widthMm: 127, dpi: 600 })).bytes)
  expect(svg).toContain('&lt;b&gt;x&lt;/b&gt; &amp; {a|b}')
})

test('the clipboard and CSV files carry no markup or formula', () => {
  const { html, text } = tableForClipboard(document.entries[0].result.tables[0], style)
  expect(html).not.toContain('<b>')
  expect(text).toContain("\n'=1+1\t7.29 (3.65–14.54)")
  const columns = [
    { name: formula, values: ['a,"b"', '-5'] },
    { name: 'n', values: Float64Array.of(0.1 + 0.2, NaN) },
  ]
  expect(datasetAsCsv({ id: 'x', title: 'x', columns })).toBe(
    '\ufeff\'=1+1,n\r\n"a,""b""",0.30000000000000004\r\n-5,\r\n',
  )
})

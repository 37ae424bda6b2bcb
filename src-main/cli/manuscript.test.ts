import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { strFromU8 } from 'fflate'
import { extractText } from 'unpdf'
import { beforeAll, expect, test } from 'vitest'
import { manuscriptDocument } from '@shared/manuscript/document'
import { newItem, partIn, shownItems } from '@shared/manuscript/items'
import { shownMethods } from '@shared/manuscript/methods'
import { keyOf } from '@shared/project'
import { compareModels } from '@main/engine/comparison'
import { entryInputs } from '@main/engine/project-inputs'
import { runAnalysis } from '@main/engine/run'
import { exportDocument, exportManuscript } from '@main/export/documents'
import { sharedCopy } from '@main/jobs/shared-copy'
import { TableCache } from '@main/jobs/table-cache'
import { partsOf } from '@main/project/contents'
import { temporaryFolder } from '@main/testing/folders'
import { contentsOf, matchedProject, saveProject } from '@main/testing/matched-project'
import { wordParagraphs, wordTable, wordXml } from '@main/testing/word'
import { sheetCell, sheetsIn } from '@main/testing/workbook'
import { filesOf } from './run-project'

const project = matchedProject()
const results = new Map()
const sources = { resultOf: ({ id }) => results.get(id) }
const withItems = (items, more = {}) => ({ ...project, manuscript: { items, ...more } })

function itemOf(entryId, kind, partId, own = {}) {
  const entry = project.entries.find(({ id }) => id === entryId)
  const result = results.get(entryId)
  return { ...newItem(project, entry, partIn(result, { kind, partId }), `${entryId}-${partId}`, result), ...own }
}

let items
beforeAll(async () => {
  const files = filesOf(contentsOf(project), {})
  const models = []
  for (const entry of project.entries) {
    const given = entry.models ? undefined : await entryInputs(project, entry, files)
    const result = given ? await runAnalysis(given.analysis, given.inputs) : compareModels(models.slice(1))
    models.push({ title: entry.title, analysis: given?.analysis, result })
    results.set(entry.id, result)
  }
  items = [
    itemOf('people', 'table', 'characteristics'),
    itemOf('m2', 'table', 'effects', { title: '=Two <factors>' }),
    itemOf('all', 'table', 'models', { edits: [{ kind: 'row', path: ['Hypertension'], isHidden: true }] }),
    itemOf('few', 'table', 'effects', { number: 'S1' }),
    itemOf('m2', 'figure', 'forest'),
  ]
})

test('each format holds just her items, under her numbers, with the serious warning', async () => {
  const document = manuscriptDocument(withItems(items), sources)
  const [word, workbook, pdf] = await Promise.all(
    ['docx', 'xlsx', 'pdf'].map((each) => exportManuscript(document, each)),
  )
  const titles = [
    'Table 1. Characteristics by Status',
    'Table 3. =Two <factors>',
    'Table 2. Oestrogen and cancer',
    'Table S1. Odds ratios',
    'Figure 1. Odds ratios',
  ]
  const warning = `Warning: ${shownItems(withItems(items), sources)[3].warnings.find(({ severity }) => severity === 'serious').message}`
  expect(wordParagraphs(word).filter((text) => /^(Table|Figure) \w+\./.test(text))).toEqual(titles)
  expect(wordParagraphs(word)).toEqual(expect.arrayContaining(['Statistical methods', warning]))

  // Breslow and Day (1980) give 7.95 for oestrogen alone.
  const [row, heading, ratio] = [['Oestrogen use', 'Yes'], ['Model 1', 'OR (95% CI)'], '7.95 (3.49 to 18.15)']
  const models = wordTable(word, 'Table 2.')
  expect(models.cell(row, heading)).toBe(ratio)
  expect(models.labels).not.toContain('Hypertension')
  expect([models.isLandscape, wordTable(word, 'Table 3.').isLandscape]).toEqual([true, false])

  const sheets = sheetsIn(workbook)
  expect(Object.keys(sheets)).toEqual(['Methods', 'Table 1', 'Table 3', 'Table 2', 'Table S1', 'Figure 1'])
  expect(sheetCell(sheets, 'Oestrogen and cancer', row, heading).v).toBe(ratio)
  expect(sheets['Table 2'][2].map(({ v }) => v)).toEqual(models.headings)

  const { text: pages } = await extractText(new Uint8Array(pdf))
  const flat = pages.map((page) => page.replace(/\s+/g, ' '))
  titles.forEach((title, k) => expect(flat.at(k - titles.length)).toContain(title))
  expect(flat.at(-3)).toContain(ratio)
  expect(flat.at(-2)).toContain(warning.slice(0, 40))
})

test('a warning that she chose not to print is still told, and a different one is printed again', () => {
  const [{ message }] = results.get('few').warnings.filter(({ severity }) => severity === 'serious')
  const [read] = shownItems(withItems([items[3]]), sources)[0].warnings.filter(({ severity }) => severity === 'serious')
  const printed = (unprinted) =>
    manuscriptDocument(withItems([{ ...items[3], unprinted }], { withoutMethods: true }), sources)
  const { leaves, remarks } = printed([read.message])
  expect(leaves.flatMap(({ pieces }) => pieces.map(({ kind }) => kind))).toEqual(['table'])
  expect(remarks).toEqual([expect.stringContaining(`Table S1: ${message.slice(0, 30)}`)])
  expect(printed(['An earlier warning.']).leaves[0].pieces.map(({ kind }) => kind)).toEqual(['table', 'warning'])
})

test('nothing is exported while an item is out of date or gone', () => {
  const stale = { resultOf: (entry) => (entry.id === 'm3' ? undefined : sources.resultOf(entry)) }
  expect(() => manuscriptDocument(withItems(items), stale)).toThrow(/Table 2 cannot .*"Model 3" has no result/)
  expect(() => manuscriptDocument(withItems([{ ...items[1], partId: 'x' }]), sources)).toThrow(
    'The result of "Model 2" no longer has the table "Odds ratios"',
  )
  expect(() => manuscriptDocument(withItems([{ ...items[1], entryId: 'x' }]), sources)).toThrow(
    'no longer in the project',
  )
})

test('a table that has become another, and a number given twice, are told', () => {
  const changed = [{ ...items[1], partTitle: 'Risk ratios', number: '2' }, items[2]]
  expect(manuscriptDocument(withItems(changed), sources).remarks).toEqual([
    'Table 2: Another table has the same number.',
    'Table 2: It was "Risk ratios" in the result, and is now "Odds ratios".',
    'Table 2: Another table has the same number.',
  ])
})

test('her own methods section is printed, and marked once the analyses change', () => {
  const { written } = shownMethods(withItems([items[1]]), sources)
  const ownMethods = {
    text: '# Design\nA matched study.\n\nWe fitted a model.\n# References\nMine (2020).\n',
    replaces: written,
  }
  expect(shownMethods(withItems([items[1]], { ownMethods }), sources)).toMatchObject({
    paragraphs: [{ heading: 'Design', text: 'A matched study.' }, { text: 'We fitted a model.' }],
    references: ['Mine (2020).'],
    hasChanged: false,
  })
  expect(manuscriptDocument(withItems(items.slice(0, 2), { ownMethods }), sources).remarks).toEqual([
    expect.stringContaining('changed since you wrote'),
  ])
})

test('the supplement goes on from her own S numbers, and has no row numbers', () => {
  const { leaves } = manuscriptDocument(withItems([items[3]], { withSupplement: true }), sources)
  const [{ table }] = leaves.at(-1).pieces.filter(({ kind }) => kind === 'table')
  expect(table.title).toBe('Table S2. Who was analysed')
  expect(table.columns.map(({ key }) => key)).not.toContain('where')
})

test('the supplement says once who was analysed, where that is the same', () => {
  const { leaves } = manuscriptDocument(withItems(items, { withSupplement: true }), sources)
  const pieces = leaves.flatMap((leaf) => leaf.pieces)
  const samples = pieces.filter(({ table }) => table?.id === 'sample').map(({ table }) => JSON.stringify(table.rows))
  expect(new Set(samples).size).toBe(samples.length)
  expect(pieces.map(({ text }) => text)).toContainEqual(expect.stringMatching(/^Who was analysed: as in Table S\d\.$/))
})

test('the flow diagram of any result counts people', () => {
  const { boxes } = partIn(results.get('few'), { kind: 'figure', partId: 'flow' })
  expect(boxes.map(({ size }) => size)).toEqual(['315 people', '240 people', '75 people'])
})

test('a table and a forest plot with every row hidden are still written', async () => {
  const edits = ['Oestrogen use', 'Gallbladder disease'].map((name) => ({ kind: 'row', path: [name], isHidden: true }))
  const bare = withItems(
    [items[1], items[4]].map((item) => ({ ...item, edits })),
    { withoutMethods: true },
  )
  const { text } = await extractText(new Uint8Array(await exportManuscript(manuscriptDocument(bare, sources), 'pdf')))
  expect(text).toEqual([expect.stringContaining('Table 1.'), expect.stringContaining('Figure 1.')])
  expect(text.join()).not.toMatch(/Oestrogen use|NaN/)
})

test('a full report does not print her "Table 2" under another number', async () => {
  const entries = project.entries
    .slice(3, 5)
    .map(({ id, title }) => ({ title, result: { ...results.get(id), plots: [] } }))
  const word = await exportDocument({ ...project, entries }, 'docx')
  expect(new Set(wordXml(word).match(/Table \d+/g))).toEqual(new Set(['Table 2']))
})

test('a copy without the data keeps the manuscript, but no edit that names a person and no unasked prose', async () => {
  const ofPeople = results.get('m2').tables.find(({ isSummary }) => !isSummary)
  const own = withItems(
    [
      { ...items[2], note: 'Mrs Smith withdrew.' },
      itemOf('m2', 'table', ofPeople.id, { edits: [{ kind: 'row', path: ['Set 4711'], isHidden: true }] }),
    ],
    { ownMethods: { text: 'Mrs Jones helped.', replaces: 'Not 4712.' } },
  )
  const cache = new TableCache()
  for (const [id, file] of contentsOf(own).files) cache.sources.set(id, file)
  const keyed = new Map(
    own.entries.map((entry) => [entry.id, { key: keyOf(own, entry), result: results.get(entry.id) }]),
  )
  const copyOf = (withNotes) => sharedCopy({ project: own, results: keyed, withNotes }, cache)
  const { contents, outline } = await copyOf(false)
  expect(contents.project.manuscript.items[0]).toEqual(items[2])
  expect(strFromU8(partsOf(contents)['project.json'])).not.toMatch(/Smith|Jones|Set 4711/)
  expect(outline.manuscript.withheld).toHaveLength(3)
  const withNotes = JSON.stringify((await copyOf(true)).contents.project)
  expect(withNotes.match(/Smith|Jones|Set 4711|Not 4712/g)).toEqual(['Smith', 'Jones'])
})

test('the command writes the manuscript, and runs only what it needs', () => {
  const folder = temporaryFolder()
  const flow = { id: 'f', kind: 'figure', partId: 'flow', partTitle: 'Flow from the data to the analysis' }
  const study = withItems([items[3], flow])
  study.entries = [...study.entries, { id: 'new', title: 'Unfinished', method: 'logistic' }]
  saveProject(study, path.join(folder, 'study.riskset'))
  const command = path.join(__dirname, '../../dist/node/cli.js')
  const run = (...words) =>
    spawnSync(process.execPath, [command, 'run', 'study.riskset', ...words], { cwd: folder, encoding: 'utf8' })
  expect(run('--manuscript', 'paper.txt')).toMatchObject({ status: 2, stderr: expect.stringContaining('.docx') })
  expect(run('--manuscript', 'paper.docx', '--figures', 'art')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('Warning on the manuscript: Table S1: '),
  })
  expect(fs.readdirSync(path.join(folder, 'art'))).toEqual(['Figure 1.pdf'])
  const word = fs.readFileSync(path.join(folder, 'paper.docx'))
  expect(wordTable(word, 'Table S1.').cell('Yes', 'OR (95% CI)')).toMatch(/^∞/)
  expect(wordParagraphs(word)).toContain('Figure 1. Flow from the data to the analysis')
})

import { strFromU8, strToU8 } from 'fflate'
import { expect, test } from 'vitest'
import { emptyProject, keyOf } from '@shared/project'
import { withheldFormula } from '@shared/shared-copy'
import { entryInputs } from '@main/engine/project-inputs'
import { runAnalysis } from '@main/engine/run'
import { resultAsText } from '@main/export/text'
import { sharedCopy } from '@main/jobs/shared-copy'
import { TableCache } from '@main/jobs/table-cache'
import { partsOf } from '@main/project/contents'

// Simulated: 60 people.
const rows = Array.from({ length: 60 }, (_, k) => [
  `EC-${7001 + k}`,
  880_001 + k,
  `Surname${'abcdefghij'[k % 10]}${'klmnop'[Math.floor(k / 10)]}`,
  k % 2 ? 'F' : 'M',
  k % 3 ? 0 : 1,
  k === 7 ? '' : k === 8 ? 187.31 : 50.5 + ((k * 37) % 59),
  k % 4 ? 0 : k + 0.5,
  `1950-0${1 + (k % 9)}-${10 + (k % 19)}`,
])
const csv = [['code', 'number', 'family', 'sex', 'case', 'weight', 'packs', 'born'], ...rows].join('\n')
const data = { id: 'data', name: 'study.csv' }
const model = {
  id: 'a',
  title: 'Model',
  method: 'logistic',
  variables: { outcome: 'case', covariates: ['sex', 'weight'] },
}

async function copyOf({ steps = [], entry = {}, change = () => {}, withNotes = false, lab }) {
  const cache = new TableCache()
  cache.sources.set(data.id, { name: data.name, bytes: strToU8(csv) })
  const project = {
    ...emptyProject(),
    data,
    steps,
    tables: lab && { Lab: { data, steps: lab } },
    entries: [{ ...model, ...entry }],
  }
  const files = { table: async (file) => (await cache.read(file)).table, path: () => undefined }
  const run = async (each) => {
    const { analysis, inputs } = await entryInputs(each, each.entries[0], files)
    return runAnalysis(analysis, inputs)
  }
  const keyed = { key: keyOf(project, project.entries[0]), result: await run(project) }
  change(keyed.result, keyed)
  const { contents, outline } = await sharedCopy({ project, results: new Map([['a', keyed]]), withNotes }, cache)
  const text = Object.values(partsOf(contents))
    .map((bytes) => strFromU8(bytes))
    .join('\n')
    .replace(/[0-9a-f]{64}/g, 'hash')
  return {
    text,
    outline,
    result: contents.results.get('a')?.result,
    runAgain: () => run(contents.project),
    full: keyed.result,
  }
}

const filter = (formula, reason) => ({ step: 'filter', formula, reason })
const setting = (column, settings) => ({ step: 'column', column, settings })

test.each([
  ['EC-7003', filter('code != "EC-7003"')],
  ['EC-7003', filter('not in(code, "EC-7003", "EC-7004")')],
  ['-7003', filter('not contains(code, "-7003")')],
  ['880003', filter('number != 880003')],
  ['Smith', filter('number != 880003', 'Mrs Smith withdrew')],
  ['Surnameck', filter('family != "Surnameck"')],
  ['187.31', filter('weight != 187.31')],
  ['1950-03-12', filter('born != date("1950-03-12")')],
  ['880009', { step: 'cut', column: 'weight', name: 'half', at: 2, among: 'number != 880009' }],
  ['880009', { step: 'derive', name: 'mended', formula: 'if(number == 880009, 87, weight)' }],
  ['187.31', { step: 'correct', column: 'weight', where: { code: 'EC-7009' }, was: 187.31, value: 87.31 }],
  ['187.31', setting('weight', { missing: [187.31] })],
  ['Surnameck', { step: 'merge', column: 'family', levels: ['Surnameck'], into: 'Other' }],
  ['Surnameck', { step: 'indicator', name: 'one', column: 'family', levels: ['Surnameck'] }],
])('%s stays behind, and the copy cannot be run without it (%#)', async (secret, step) => {
  const { text, outline, result, full, runAgain } = await copyOf({ steps: [step] })
  expect(text.toLowerCase()).not.toContain(secret.toLowerCase())
  expect(outline.stepsLeftOut).toEqual([expect.stringContaining(secret)])
  expect(result.tables[0]).toEqual(full.tables[0])
  await expect(runAgain()).rejects.toThrow(withheldFormula.slice(1, -1))
})

test("an analysis's own filter, and a further table's steps, are judged in the same way", async () => {
  const { text, runAgain } = await copyOf({ entry: { filter: 'number != 880003' }, lab: [filter('code != "EC-7005"')] })
  expect(text).not.toMatch(/880003|EC-7005/i)
  await expect(runAgain()).rejects.toThrow(withheldFormula.slice(1, -1))
})

test('ordinary steps go, and whoever has the data gets the same numbers from the copy', async () => {
  const steps = [
    setting('weight', { missing: [999], label: 'Weight', per: 10 }),
    setting('sex', { reference: 'M' }),
    { step: 'derive', name: 'never', formula: 'if(packs == 0, "never", "ever")' },
    filter('weight < 150 and (sex == "F" or year(born) == 1950)', 'Implausible weight'),
  ]
  const { outline, result, full, runAgain } = await copyOf({ steps })
  expect([outline.stepsLeftOut, outline.steps.length]).toEqual([[], 4])
  expect((await runAgain()).coefficients).toEqual(full.coefficients)
  expect(result.paragraph).toBe(full.paragraph)
  expect(result.sample.exclusions.map(({ reason, rows }) => [reason, rows])).toEqual(
    full.sample.exclusions.map(({ reason, rows }) => [reason, rows]),
  )
  expect(resultAsText(result)).not.toMatch(/undefined|NaN|, …/)
})

test('whatever is new is private until it is marked, and a warning leaves its trace', async () => {
  const change = (result) => {
    result.tables.push({ id: 'new', title: 'SECRET', columns: [], rows: [] })
    result.plots.push({ kind: 'forest', id: 'new', title: 'SECRET', axis: { label: '' }, rows: [] })
    result.warnings = [
      { code: 'odd-row', message: 'SECRET', severity: 'serious' },
      { code: 'plain', message: 'Plain.', isSummary: true, fix: { label: 'SECRET' } },
      { code: 'marked-in-error', message: 'See ec-7003.', isSummary: true },
    ]
    result.notes = ['SECRET', 'A marked note.']
    result.summaries = ['A marked note.', 'marked']
    result.statistics = { n: 59, SECRET: 1, marked: 2 }
    result.actions.push({ label: 'SECRET' })
    result.settings.push({ label: 'New', value: 'SECRET' })
    result.coefficients.push({ term: 'SECRET', estimate: 1 })
    result.decisions = [
      { kind: 'na', status: 'guessed', summary: 'One.', evidence: 'SECRET', setting: { label: 'SECRET' } },
    ]
    for (const part of [result, result.sample, result.sample.flow[0], result.coefficients[1], result.effects.lines[0]])
      part.newField = 'SECRET'
  }
  const { text, result, full } = await copyOf({ change, entry: { notes: 'SECRET' } })
  expect(text).not.toMatch(/SECRET|ec-7003/)
  expect(text).not.toContain(full.sample.fingerprint)
  expect([result.notes, result.statistics]).toEqual([['A marked note.'], { n: 59, marked: 2 }])
  expect(result.warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^A serious warning \(odd row\) is left out/),
    'Plain.',
    expect.stringContaining('is left out'),
  ])
  expect([full.sample.exclusions[0].examples, result.sample.exclusions[0].examples]).toEqual([[9], []])
  expect((await copyOf({ entry: { notes: 'Mine' }, withNotes: true })).text).toContain('Mine')
})

test('a result that lists people, one that is out of date and one from before the marks stay behind', async () => {
  const entry = { method: 'descriptive-table', variables: { covariates: ['sex', 'family'] } }
  const listing = await copyOf({ entry })
  expect([JSON.stringify(listing.full), listing.text].map((text) => text.includes('Surname'))).toEqual([true, false])
  expect(listing.outline.entries[0].noResult).toContain('lists the values of "family"')
  const stale = await copyOf({ change: (_, keyed) => (keyed.key = 'other') })
  const unmarked = await copyOf({
    change: (result) => Object.assign(result, { summaries: undefined, tables: [], version: '0.1.0' }),
  })
  expect([stale.result, unmarked.result]).toEqual([undefined, undefined])
  expect(unmarked.outline.entries[0].noResult).toContain('Riskset 0.1.0')
})

test('the first and last date of a column are not shared', async () => {
  const { text, full } = await copyOf({ entry: { method: 'descriptive-table', variables: { covariates: ['born'] } } })
  expect([JSON.stringify(full), text].map((each) => each.includes('1950-01-10'))).toEqual([true, false])
})

test('a table with a group of one is not shared', async () => {
  const steps = [{ step: 'derive', name: 'heavy', formula: 'weight > 150' }]
  const entry = { method: 'descriptive-table', variables: { covariates: ['weight'], group: 'heavy' } }
  const { text, full } = await copyOf({ steps, entry })
  expect([JSON.stringify(full), text].map((each) => each.includes('187.31'))).toEqual([true, false])
})

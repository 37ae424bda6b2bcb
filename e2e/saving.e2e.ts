import fs from 'node:fs'
import path from 'node:path'
import { expect } from '@playwright/test'
import { strFromU8, unzipSync } from 'fflate'
import { emptyProject } from '@shared/project'
import { hashOf, partsOf } from '@main/project/contents'
import { packProject, unpackProject } from '@main/project/project-file'
import { infertility, type Riskset, root, test } from './riskset'

const fixture = (name: string) => path.join(root, 'src-main/project/fixtures', `${name}.riskset`)
const contentsOf = (file: string) => unpackProject('x', fs.readFileSync(file))

/** Answers the next questions by their buttons' words, and the next save dialogs by names in the test's folder. */
async function answer(riskset: Riskset, buttons: string[], ...names: string[]) {
  await riskset.app.evaluate(
    ({ dialog }, given) => {
      const asked: string[] = []
      Object.assign(dialog, {
        asked,
        showOpenDialog: async () => ({ filePaths: [given.files.shift()] }),
        showSaveDialog: async () => ({ filePath: given.files.shift() }),
        showMessageBox: async (_: unknown, box: { message: string; buttons: string[]; cancelId: number }) => {
          asked.push(box.message)
          const response = box.buttons.indexOf(given.buttons.shift() ?? '')
          return { response: response < 0 ? box.cancelId : response }
        },
      })
    },
    { buttons, files: names.map((name) => riskset.file(name)) },
  )
}

const expectAsked = (riskset: Riskset, ...parts: string[]) =>
  expect
    .poll(() => riskset.app.evaluate(({ dialog }) => Reflect.get(dialog, 'asked')))
    .toEqual(parts.map((part) => expect.stringContaining(part)))

const closeWindow = (riskset: Riskset) =>
  riskset.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close())
const comeBack = (riskset: Riskset) => riskset.page.evaluate('window.dispatchEvent(new Event("focus"))')

async function drop({ page }: Riskset, file: string) {
  const browser = await page.context().newCDPSession(page)
  const data = { items: [], files: [file], dragOperationsMask: 1 }
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
    await browser.send('Input.dispatchDragEvent', { type, x: 300, y: 200, data })
}

async function retitle(riskset: Riskset, title: string) {
  await riskset.page.getByLabel('Project title').fill(title)
  await riskset.page.getByLabel('Project title').blur()
}

async function crashWith(riskset: Riskset, title: string) {
  await retitle(riskset, title)
  const manifest = riskset.file('user-data/recovery/project.json')
  await expect.poll(() => fs.existsSync(manifest) && fs.readFileSync(manifest, 'utf8')).toContain(title)
  await riskset.kill()
}

test("nothing replaces a dropped source, a colleague's save or a read-only file; typed text is saved", async ({
  riskset,
}) => {
  const { page } = riskset
  const [source, study] = ['source.xlsx', 'study v1.2.riskset'].map((name) => riskset.file(name))
  fs.copyFileSync(infertility, source)
  await drop(riskset, source)
  await riskset.button('Open').click()
  await riskset.startAnalysis('Conditional logistic regression')
  await riskset.pick('case', 'stratum', 'spontaneous')
  await answer(riskset, [], 'source')
  await riskset.button('Export to Excel').click()
  await expect(page.getByText('Riskset never writes to it')).toBeVisible()
  expect(fs.readFileSync(source).equals(fs.readFileSync(infertility))).toBe(true)
  fs.appendFileSync(source, ' ')
  await comeBack(riskset)
  await expect(page.getByText('source.xlsx has changed since it was read')).toBeVisible()

  // The system's dialog knows nothing of the file that the extension leads to.
  fs.writeFileSync(study, 'an earlier project')
  await answer(riskset, ['Replace'], 'study v1.2')
  await riskset.menu('save')
  await expect(page.getByText('Saved study v1.2.riskset')).toBeVisible()
  await expectAsked(riskset, '"study v1.2.riskset" already exists')

  const saved = contentsOf(study)
  fs.writeFileSync(study, packProject(partsOf({ ...saved, project: { ...saved.project, title: 'Theirs' } })))
  await retitle(riskset, 'Mine')
  await answer(riskset, ['Save mine under another name…'], 'mine.riskset')
  await riskset.menu('save')
  await expect(page.getByText('Saved mine.riskset')).toBeVisible()
  await expectAsked(riskset, 'has been saved by someone else')
  const mine = riskset.file('mine.riskset')
  expect([study, mine].map((file) => contentsOf(file).project.title)).toEqual(['Theirs', 'Mine'])

  fs.chmodSync(mine, 0o444)
  await riskset.menu('save')
  await expect(page.getByText('it is read-only')).toBeVisible()
  fs.chmodSync(mine, 0o644)

  // An export is held up on the disk: it shows its progress, and its end leaves another dialog open.
  await riskset.app.evaluate(() => {
    const { promises } = process.getBuiltinModule('fs')
    const { rename } = promises
    const released = new Promise((release) => Object.assign(globalThis, { release }))
    promises.rename = async (from, to) => (String(to).endsWith('.docx') && (await released), rename(from, to))
  })
  await answer(riskset, [], 'report.docx')
  await riskset.button('Report').click()
  await riskset.button('Export to Word').click()
  await expect(page.getByText('Writing report.docx')).toBeVisible()
  await riskset.button('Close').click()
  await riskset.expectAccessible('exporting')
  await riskset.button('House style').click()
  await riskset.app.evaluate(() => Reflect.get(globalThis, 'release')())
  await expect(page.getByText('Saved report.docx')).toBeVisible()
  await riskset.button('Done').click()

  await riskset.button('Data').click()
  await riskset.button('Prepare').click()
  await page.getByRole('menuitem', { name: 'Compute a column…' }).click()
  await page.getByRole('textbox', { name: 'Formula' }).fill('age +')
  await answer(riskset, ['Go back'])
  await closeWindow(riskset)
  await expectAsked(riskset, 'has not been applied')
  await riskset.button('Cancel').click()

  await page.getByLabel('Project title').fill('Still being typed')
  await answer(riskset, ['Save'])
  await closeWindow(riskset)
  await expect.poll(() => riskset.child.exitCode).toBe(0)
  expect(contentsOf(mine).project.title).toBe('Still being typed')
})

test('unsaved work is offered after a double-click, outlives a second crash, and knows its file', async ({
  riskset,
}) => {
  const study = riskset.file('study.riskset')
  fs.copyFileSync(fixture('format-2'), study)
  await drop(riskset, study)
  // The first crash comes in the middle of a save.
  await riskset.app.evaluate(() => {
    const { promises } = process.getBuiltinModule('fs')
    const { rename } = promises
    promises.rename = (from, to) => (String(to).endsWith('.riskset') ? new Promise(() => {}) : rename(from, to))
  })
  await expect(riskset.result).toBeVisible()
  await riskset.menu('save')
  await expect(riskset.page.getByRole('progressbar', { name: 'Saving study.riskset' })).toBeVisible()
  const unfinished = () => fs.readdirSync(riskset.folder).filter((name) => name.endsWith('.tmp'))
  await expect.poll(unfinished).toHaveLength(1)
  await crashWith(riskset, 'First crash')
  await riskset.launch(study)
  await expect.poll(unfinished).toEqual([])
  const offer = (title: string) => riskset.page.getByRole('status').filter({ hasText: `unsaved work on “${title}”` })
  await expect(offer('First crash')).toContainText(study)
  await riskset.expectAccessible('recovery')
  await crashWith(riskset, 'Second crash')
  await riskset.launch()
  await expect(offer('Second crash')).toBeVisible()
  await riskset.expectAccessible('recovery-at-start')
  await offer('First crash').getByRole('button', { name: 'Recover it' }).click()
  await expect(riskset.page.getByLabel('Project title')).toHaveValue('First crash')
  await answer(riskset, ['Discard'])
  await riskset.menu('save')
  await expect(riskset.page.getByText('Saved study.riskset')).toBeVisible()
  expect(contentsOf(study).project.title).toBe('First crash')
  await offer('Second crash').getByRole('button', { name: 'Discard it' }).click()
  await expect(riskset.button('Recover it')).toHaveCount(0)
  await expectAsked(riskset, 'Discard the unsaved work?')
})

test('a scan of 0.1.0 opens in a new place, runs again, shows what differs, and follows its genotype file', async ({
  riskset,
}) => {
  const { page, result } = riskset
  fs.mkdirSync(riskset.file('genotypes'))
  const genotypes = (folder: string) => ['bed', 'bim', 'fam'].map((end) => riskset.file(`${folder}rare-events.${end}`))
  for (const file of genotypes('')) fs.copyFileSync(path.join(root, 'assets/examples/data', path.basename(file)), file)
  fs.copyFileSync(fixture('format-1-scan'), riskset.file('scan.riskset'))
  await drop(riskset, riskset.file('scan.riskset'))
  await expect(page.getByText('This result was made by Riskset 0.1.0')).toBeVisible()
  await riskset.resultIsReady()
  await riskset.expectAccessible('earlier-version')
  await answer(riskset, ['Write it there'])
  await riskset.button('Run again').click()
  await expect(page.getByText(/(as in|that of) Riskset 0.1.0/)).toBeVisible()
  await expectAsked(riskset, 'This analysis writes "variants.csv"')
  expect(fs.readFileSync(riskset.file('variants.csv'), 'utf8')).toContain('\nv01,1,1000,A,G,')

  genotypes('').forEach((file, k) => fs.renameSync(file, genotypes('genotypes/')[k]))
  await comeBack(riskset)
  await expect(page.getByText('rare-events.bed is no longer where it was')).toBeVisible()
  await riskset.expectAccessible('missing-source')
  await answer(riskset, [], 'genotypes/rare-events.bed')
  fs.rmSync(riskset.file('variants.csv'))
  await riskset.button('Locate rare-events.bed…').click()
  await expect(page.getByText('is no longer where it was')).toHaveCount(0)
  await riskset.resultIsReady()
  expect(fs.existsSync(riskset.file('variants.csv')), 'the same file is no reason to run again').toBe(false)

  const bim = genotypes('genotypes/')[1]
  fs.writeFileSync(bim, fs.readFileSync(bim, 'utf8').replace(/^(\S+\s+)\S+/, '$1renamed'))
  await comeBack(riskset)
  await expect(result).toContainText('Out of date')
  await riskset.menu('export')
  await expect(page.getByText('has changed since it was chosen')).toBeVisible()
  await riskset.expectAccessible('changed-source')
  await riskset.button('Reload and run again').click()
  await expect(result).toContainText('renamed')

  // As if 0.1.0 had got one odds ratio wrong.
  const earlier = contentsOf(fixture('format-1-scan'))
  earlier.project.entries.splice(0, 1)
  const row = earlier.results.get('hidden')?.result.tables[0].rows[0]
  Object.assign(row?.cells ?? {}, { effect: { estimate: 18.07, lower: 9, upper: 36 } })
  fs.writeFileSync(riskset.file('wrong.riskset'), packProject(partsOf(earlier)))
  await answer(riskset, ["Don't save"], 'wrong.riskset')
  await riskset.menu('open')
  await expect(result).toContainText('18.07 (9.00 to 36.00)')
  await riskset.button('Run again').click()
  await expect(page.getByText('This result differs from that of Riskset 0.1.0 in 1 cell.')).toBeVisible()
  await riskset.button('Show what differs').click()
  await expect(page.getByRole('dialog').getByRole('row', { name: /x1/ }).first()).toContainText(
    /18.07 \(9.00 to 36.00\)\d\.\d\d \(/,
  )
  await riskset.expectAccessible('changes')
})

test('a copy without the data is shown first, and lacks the curve of residuals and a filter on an id', async ({
  riskset,
}) => {
  const { page } = riskset
  const variables = { outcome: 'd', set: 'set', covariates: ['gall', 'dose'] }
  const lines = fs.readFileSync(path.join(root, 'assets/examples/data/bdendo.csv'), 'utf8').trim().split('\n')
  const bytes = Buffer.from(
    lines
      .map((line, row) => `${line.trim()},${row ? `EC-${7000 + row},${(row * 37) % 101}.25` : 'study id,dose'}`)
      .join('\n'),
  )
  const data = { id: hashOf(bytes), name: 'study.csv' }
  const project = {
    ...emptyProject('Study'),
    data,
    steps: [{ step: 'filter' as const, formula: '[study id] != "EC-7002"' }],
    entries: [{ id: 'fit', title: 'Fit', method: 'matched-goodness-of-fit', variables, options: { draws: 100 } }],
  }
  const files = new Map([[data.id, { name: data.name, bytes }]])
  fs.writeFileSync(riskset.file('study.csv'), bytes)
  fs.writeFileSync(riskset.file('study.riskset'), packProject(partsOf({ project, files, results: new Map() })))
  await drop(riskset, riskset.file('study.riskset'))
  await expect(page.getByRole('region', { name: 'Result' })).toBeVisible()
  await riskset.menu('run')
  await riskset.resultIsReady()
  await riskset.menu('without-data')
  await expect(page.getByRole('dialog')).toContainText('Keep rows where [study id] != "EC-7002"')
  await expect(page.getByRole('region', { name: 'Left out: Fit' })).toContainText(/Cumulative residuals/i)
  await riskset.expectAccessible('share')
  await answer(riskset, [], 'study.riskset')
  await riskset.button('Save the copy…').click()
  await expect(page.getByRole('dialog')).toContainText('would replace the project that holds your data')
  const copy = await riskset.saveAs('copy.riskset', () => riskset.button('Save the copy…').click())
  const held = Object.values(unzipSync(fs.readFileSync(copy))).map((part) => strFromU8(part))
  expect(held.join()).not.toMatch(/EC-70|cumulative\//i)

  await answer(riskset, ["Don't save"], 'copy.riskset', 'study.csv')
  await riskset.menu('open')
  await expect(page.getByText('saved without its data')).toBeVisible()
  await expect(riskset.result.getByRole('table', { name: 'Tests of fit' })).toBeVisible()
  await riskset.expectAccessible('shared-copy')
  await riskset.button('Locate the data…').click()
  await riskset.button('Use this data').click()
  await expect(page.getByText('This copy lacks steps or filters that named people')).toBeVisible()
  await riskset.resultIsReady()
  await riskset.expectAccessible('shared-copy-located')
})

test('a validation file is watched and reloaded like the data', async ({ riskset }) => {
  const { page, result } = riskset
  const file = riskset.file('validation.csv')
  const lines = fs
    .readFileSync(path.join(root, 'assets/examples/data/error-mixed-validation.csv'), 'utf8')
    .trim()
    .split('\n')
  fs.writeFileSync(file, lines.slice(0, 401).join('\n'))
  const bytes = fs.readFileSync(path.join(root, 'assets/examples/data/error-mixed-main.csv'))
  const [data, validation] = [bytes, fs.readFileSync(file)].map((each, k) => ({
    id: hashOf(each),
    name: ['main.csv', 'validation.csv'][k],
  }))
  const { variables } = JSON.parse(fs.readFileSync(path.join(root, 'assets/examples/mixed-error.json'), 'utf8'))
  const options = { errorModel: 'classical', estimator: 'regression-calibration' }
  const entries = [{ id: 'a', title: 'Corrected', method: 'mixed-error', variables, options, files: { validation } }]
  const files = new Map([
    [data.id, { name: data.name, bytes }],
    [validation.id, { name: validation.name, bytes: fs.readFileSync(file), path: file }],
  ])
  const parts = partsOf({ project: { ...emptyProject(), data, entries }, files, results: new Map() }, riskset.folder)
  fs.writeFileSync(riskset.file('study.riskset'), packProject(parts))
  await drop(riskset, riskset.file('study.riskset'))
  await expect(result).toBeVisible()
  await riskset.menu('run')
  const size = result.getByRole('row', { name: /Rows of the validation study/ })
  await expect(size).toContainText('400')
  fs.writeFileSync(file, lines.join('\n'))
  await comeBack(riskset)
  await expect(page.getByText('validation.csv has changed since it was read')).toBeVisible()
  await riskset.button('Reload and run again').click()
  await expect(size).toContainText('500')
})

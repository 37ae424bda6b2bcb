import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { expect } from '@playwright/test'
import { infertility, type Riskset, root, sheetsOf, test, validationFile } from './riskset'

const command = (...words: string[]) =>
  JSON.parse(
    execFileSync(process.execPath, [path.join(root, 'dist/node/cli.js'), 'run', ...words, '--json']).toString(),
  )

async function analyseInfertility(riskset: Riskset, file = infertility) {
  await riskset.open(file)
  await riskset.startAnalysis('Conditional logistic regression')
  await riskset.pick('case', 'stratum', 'spontaneous', 'induced')
  await expect(riskset.result).toContainText('7.29 (3.65 to 14.54)')
}

test('a messy workbook is previewed, recoded, analysed, saved and reopened whole', async ({ riskset }) => {
  await riskset.answerDialogs(validationFile('input-title-rows.xlsx'))
  await riskset.button('Open a file…').click()
  await expect(riskset.page.getByRole('dialog')).toContainText('notes below the table')
  await riskset.page.getByLabel('Type of induced').selectOption('category')
  await riskset.button('Open').click()
  await riskset.page.getByLabel('Find a column').fill('induced')
  await riskset.button('Merge levels…').click()
  for (const level of ['1', '2']) await riskset.page.getByRole('checkbox', { name: level }).check()
  await riskset.page.getByLabel('Name of the merged level').fill('any')
  await expect(riskset.page.getByRole('region', { name: 'Preview' })).toContainText('any105')
  await riskset.button('Apply').click()
  await riskset.page.getByLabel('Label', { exact: true }).fill('Induced abortion')
  await riskset.button('Prepare').click()
  await riskset.page.getByRole('menuitem', { name: 'Compute a column…' }).click()
  await riskset.page.getByRole('textbox', { name: 'Formula' }).fill('spontaneous & 0')
  await expect(riskset.page.getByRole('region', { name: 'Preview' })).toContainText('Write "and"')
  await riskset.page.getByRole('textbox', { name: 'Formula' }).fill('spontaneous > 0')
  await expect(riskset.button('Apply')).toBeEnabled()
  await riskset.expectAccessible('formula')
  await riskset.button('Apply').click()
  await riskset.button('Undo').click()
  await expect(riskset.page.getByText('Steps (3)')).toBeVisible()
  await riskset.button('Redo').click()
  await riskset.expectAccessible('steps')
  await riskset.startAnalysis('Conditional logistic regression')
  await riskset.pick('case', 'set', 'induced', 'computed')
  const mainTable = () => riskset.result.getByRole('table', { name: 'Odds ratios', exact: true })
  await expect(mainTable()).toContainText('Induced abortion')
  const shown = await mainTable().innerText()

  await riskset.button('Other exports').click()
  const analysisFile = await riskset.saveAs('analysis.json', () =>
    riskset.page.getByRole('menuitem', { name: /Analysis file/ }).click(),
  )
  await riskset.answerDialogs(riskset.file('study.riskset'), 2)
  await riskset.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close())
  await riskset.resultIsReady()
  await riskset.answerDialogs(riskset.file('study.riskset'), 0)
  await riskset.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close())
  await expect.poll(() => riskset.child.exitCode).toBe(0)

  const [saved] = command(riskset.file('study.riskset'), '--saved')
  expect(command(analysisFile).coefficients).toEqual(
    saved.coefficients.map((each: object) =>
      Object.fromEntries(
        Object.entries(each).map(([key, value]) => [
          key,
          typeof value === 'number' ? expect.closeTo(value, 13) : value,
        ]),
      ),
    ),
  )
  expect(command(riskset.file('study.riskset'))[0].coefficients).toEqual(command(analysisFile).coefficients)
  await riskset.launch()
  await expect(riskset.button('Recover it')).toHaveCount(0)
  await riskset.button(/^study/).click()
  expect(await mainTable().innerText()).toBe(shown)
  await riskset.button('Data').click()
  await expect(riskset.page.getByText('Steps (4)')).toBeVisible()
})

test('unsaved work is recovered after the application is killed', async ({ riskset }) => {
  await analyseInfertility(riskset)
  const manifest = riskset.file('user-data/recovery/project.json')
  await expect.poll(() => fs.existsSync(manifest) && fs.readFileSync(manifest, 'utf8')).toContain('"induced"')
  await riskset.kill()
  await riskset.launch()
  await riskset.button('Recover it').click()
  await expect(riskset.result).toContainText('7.29 (3.65 to 14.54)')
  await expect(riskset.button(/^Save/).last()).toBeVisible()
})

test('a save that fails part-way leaves the earlier file, and the source is never written', async ({ riskset }) => {
  await analyseInfertility(riskset)
  const file = await riskset.saveAs('study.riskset', () => riskset.menu('save'))
  const before = fs.readFileSync(file)
  await riskset.page.getByLabel('Estimator').selectOption('firth')
  await riskset.app.evaluate(() => {
    const { promises } = process.getBuiltinModule('fs')
    const { open } = promises
    promises.open = async (...values) => {
      const handle = await open(...values)
      const fillDisk = async (bytes: Uint8Array) => {
        await handle.write(bytes.subarray(0, 100))
        throw Object.assign(new Error('full'), { code: 'ENOSPC' })
      }
      return Object.assign(handle, { writeFile: fillDisk })
    }
  })
  await riskset.menu('save')
  await expect(riskset.page.getByText('the disk is full')).toBeVisible()
  expect(fs.readFileSync(file)).toEqual(before)
  expect(fs.readdirSync(riskset.folder).filter((name) => name.endsWith('.tmp'))).toEqual([])
  await riskset.answerDialogs(infertility)
  await riskset.button('Export to Excel').click()
  await expect(riskset.page.getByText('Riskset never writes to it')).toBeVisible()
})

test('a changed source is reloaded in one click, and a copy can be shared without the data', async ({ riskset }) => {
  const lines = fs.readFileSync(validationFile('infert.csv'), 'utf8').trim().split('\n')
  fs.writeFileSync(riskset.file('study.csv'), lines.join('\n'))
  await analyseInfertility(riskset, riskset.file('study.csv'))
  fs.writeFileSync(riskset.file('study.csv'), lines.slice(0, -10).join('\n'))
  await riskset.page.evaluate('window.dispatchEvent(new Event("focus"))')
  await riskset.button('Reload and run again').click()
  await expect(riskset.result).toContainText('In the data238')
  await riskset.menu('without-data')
  await expect(riskset.page.getByRole('region', { name: /^In the copy/ })).toContainText('Table: Odds ratios')
  await expect(riskset.page.getByRole('region', { name: /^Left out/ })).toContainText('The most influential sets')
  await riskset.saveAs('shared.riskset', () => riskset.button('Save the copy…').click())
  await riskset.answerDialogs(riskset.file('shared.riskset'), 1)
  await riskset.menu('open')
  await expect(riskset.page.getByText('saved without its data')).toBeVisible()
  await expect(riskset.result).not.toContainText('The most influential sets')
  await riskset.answerDialogs(riskset.file('study.csv'))
  await riskset.button('Locate the data…').click()
  await riskset.button('Use this data').click()
  await expect(riskset.result).toContainText('The most influential sets')
})

test('a pasted table asks about its dates; missing codes, follow-up and a spline are set by pointing', async ({
  riskset,
}) => {
  const { page } = riskset
  const text = fs
    .readFileSync(validationFile('input-ambiguous-dates.csv'), 'utf8')
    .replaceAll(',', '\t')
    .trim()
    .split(/\r?\n/)
  await riskset.app.evaluate(
    ({ clipboard }, pasted) => clipboard.writeText(pasted),
    text.map((line, row) => `${line}\t${row === 0 ? 'weight' : row < 3 ? 999 : 50 + ((row * 7) % 40)}`).join('\n'),
  )
  await riskset.button('Paste a table').click()
  await expect(page.getByRole('dialog')).toContainText('could have the day or the month first')
  await page.getByLabel('Dates').first().selectOption('dmy')
  await expect(page.getByRole('dialog')).not.toContainText('ambiguous')
  await riskset.button('Open').click()
  await page.getByLabel('Find a column').fill('weight')
  await riskset.button('Treat 999 as missing').click()
  await expect(page.getByRole('columnheader', { name: /weight/ })).toContainText('2 missing')
  await riskset.button('Prepare').click()
  await page.getByRole('menuitem', { name: 'Follow-up from dates…' }).click()
  await riskset.button('Apply').click()
  await riskset.startAnalysis('Cox regression')
  await riskset.pick('follow-up', 'died', 'age', 'weight')
  await page.getByLabel('Scale of weight').selectOption('per')
  await page.getByLabel('Scale of age').selectOption('spline')
  await expect(riskset.result).toContainText('weight (per 10)')
  await expect(riskset.result).toContainText('age: non-linearity')
  await riskset.result.getByRole('img', { name: 'Plot: Dose-response curve of age' }).scrollIntoViewIfNeeded()
  await riskset.expectAccessible('spline')
})

test('two models side by side, in the house style, as one report', async ({ riskset }) => {
  const { page, result } = riskset
  await analyseInfertility(riskset)
  await riskset.tick('Crude beside adjusted')
  await expect(result.getByRole('table', { name: 'Crude and adjusted odds ratios' })).toContainText(
    '3.24 (2.06 to 5.11)',
  )
  await riskset.button(/^Actions for/).click()
  await page.getByRole('menuitem', { name: 'Duplicate' }).click()
  await riskset.button('Remove induced').click()
  await riskset.startAnalysis('Models side by side')
  for (const box of await page.getByRole('checkbox').all()) await box.check()
  await expect(result.getByRole('table', { name: /nested models/ })).toContainText('19.39')
  await riskset.expectAccessible('comparison')
  await riskset.button('House style').click()
  await page.getByLabel('Intervals').selectOption('dash')
  await riskset.expectAccessible('house-style')
  await riskset.button('Done').click()
  await riskset.button('Help').click()
  await riskset.expectAccessible('help')
  await riskset.button('Done').click()
  await riskset.button('Report').click()
  await riskset.expectAccessible('report')
  const sheets = sheetsOf(
    await riskset.saveAs('report.xlsx', () =>
      page.getByRole('dialog').getByRole('button', { name: 'Export to Excel' }).click(),
    ),
  )
  expect(Object.keys(sheets)[0]).toBe('Contents')
  expect(sheets['3 Models side by side'].flat()).toContain('7.29 (3.65–14.54)')
})

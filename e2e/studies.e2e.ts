import fs from 'node:fs'
import { expect } from '@playwright/test'
import * as XLSX from 'xlsx'
import { Preparing } from './preparing'
import { test } from './riskset'

test('pairs on one line become sets, and a table with repeated keys is mended from the join', async ({ riskset }) => {
  const { page } = riskset
  const data = new Preparing(riskset)
  const write = (name: string, ...lines: string[]) => {
    fs.writeFileSync(riskset.file(name), lines.join('\n'))
    return riskset.file(name)
  }
  const cellsShown = () => data.preview.getByRole('row').filter({ has: page.getByRole('cell') })
  await riskset.open(
    write('pairs.csv', 'case_id,control_id,case_smokes,control_smokes', 'a,b,yes,no', 'c,d,yes,yes', 'e,f,former,no'),
  )
  await data.start('Turn columns into rows')
  await expect(cellsShown()).toHaveCount(6)
  await riskset.expectAccessible('lengthen')
  await data.apply()

  await data.start('Add columns from another table')
  await riskset.answerDialogs(write('visits.csv', 'id,visit,sbp', 'a,1,120', 'a,2,130', 'b,1,140', 'z,1,99'))
  await riskset.button('Open another file…').click()
  await riskset.button('Add this table').click()
  await expect(data.preview).toContainText('has id "a" in rows 2 and 3')
  await riskset.button('Summarise its rows first…').click()
  await riskset.button('Remove summary 1').click()
  await expect(cellsShown().first()).toContainText('125')
  await riskset.expectAccessible('summarize')
  await data.apply()
  await expect(data.preview).toContainText('2 of 6 rows found a partner')
  await expect(cellsShown().first()).toContainText('125')
  await data.apply()

  await data.start('Make a yes/no column')
  await data.choose('Column', 'smokes')
  for (const name of ['yes', 'former']) await data.dialog.getByRole('checkbox', { name }).check()
  await expect(data.preview.getByRole('listitem')).toHaveText(['02', '14'])
  await riskset.expectAccessible('indicator')
  await data.apply()

  await data.start('Turn rows into columns')
  await data.tick('One row for each', 'set')
  await data.choose('The column that tells its rows apart, such as the visit', 'role')
  await data.tick('Columns to set side by side', 'smokes')
  await expect(cellsShown()).toHaveText([/yesno$/, /yesyes$/, /formerno$/])
  await expect(data.preview).toContainText('Dropped, for varying within set')
  await riskset.expectAccessible('widen')
  await riskset.button('Cancel').click()

  await data.start('Add rows from another table')
  await data.dialog.getByLabel('Make a column that says where').check()
  await data.dialog.getByLabel('These rows are').fill('paired')
  await data.dialog.getByLabel('The added rows are').fill('seen')
  await expect(data.preview).toContainText('6 rows before, 9 after')
  await riskset.expectAccessible('append')
  await data.apply()
  await data.start('Keep one row for each')
  await data.tick('One row for each', 'id')
  await expect(data.preview).toContainText('9 rows before, 7 after')
  await riskset.expectAccessible('distinct')
  await data.apply()

  await data.cell('mean of sbp', 5)
  await riskset.button('Put in a value…').click()
  await data.choose('Where a cell is', 'empty')
  await data.dialog.getByLabel('Put in', { exact: true }).fill('0')
  await expect(data.preview).toContainText('4 cells: 0 is put in')
  await riskset.expectAccessible('replace')
  await data.apply()
  await expect(data.panel).toContainText('0 is put in for an empty cell')

  // A setting that would break a later step is refused, and nothing changes.
  const before = await data.steps.innerText()
  await data.cell('smokes', 4)
  await data.panel.getByLabel('Codes that mean missing').fill('yes, former')
  await page.keyboard.press('Enter')
  await expect(page.getByRole('alert')).toContainText('Nothing was changed')
  await expect(data.panel.getByLabel('Codes that mean missing')).toHaveValue('')
  expect(await data.steps.innerText()).toBe(before)
})

test('columns are combined into sets, and a further table that has moved is found with its sheet', async ({
  riskset,
}) => {
  const { page, result } = riskset
  const data = new Preparing(riskset)
  const ids = Array.from({ length: 30 }, (_, k) => k + 1)
  const writeVisits = (name: string, rise: number) => {
    const workbook = XLSX.utils.book_new()
    for (const visit of [1, 2]) {
      const rows = ids.map((id) => ({ id, sbp: 100 * visit + rise * id + (id % 2) }))
      XLSX.utils.book_append_sheet(workbook, XLSX.utils.json_to_sheet(rows), `Visit ${visit}`)
    }
    fs.writeFileSync(riskset.file(name), XLSX.write(workbook, { type: 'buffer' }))
  }
  const people = ids.map((id) => [id, 30 + id, id <= 10 ? 'f' : 'm', id === 1 ? '' : 'AB'[id % 2]].join())
  fs.writeFileSync(riskset.file('people.csv'), ['id,age,sex,centre', ...people].join('\n'))
  writeVisits('visits.xlsx', 1)
  await riskset.open(riskset.file('people.csv'))

  await data.start('Combine columns into sets')
  await data.tick('Rows that agree', 'sex', 'centre')
  await expect(data.preview.getByRole('listitem')).toHaveText(['f, A5', 'f, B4', 'm, A10', 'm, B10'])
  await expect(data.preview).toContainText('matched set: 1 missing')
  await data.apply()
  await expect(await data.cell('matched set', 3)).toHaveText('f, A')

  await data.start('Add columns from another table')
  await riskset.answerDialogs(riskset.file('visits.xlsx'))
  await riskset.button('Open another file…').click()
  await data.dialog.getByLabel('Sheet').selectOption('Visit 2')
  await riskset.button('Add this table').click()
  await data.apply()
  await riskset.startAnalysis('Linear, Poisson and risk ratio regression')
  await riskset.pick('sbp', 'age')
  await riskset.resultIsReady()
  await riskset.saveAs('study.riskset', () => riskset.menu('save-as'))

  const choose = async (name: string) => {
    await riskset.button('Data').click()
    await page.getByRole('group', { name: 'Tables' }).getByRole('button', { name: 'visits' }).click()
    await riskset.answerDialogs(riskset.file(name))
    await riskset.button('Data file').click()
    await page.getByRole('menuitem', { name: 'Replace the data' }).click()
    await expect(data.dialog.getByLabel('Sheet')).toHaveValue('Visit 2')
    await riskset.button('Use this data').click()
    await riskset.button(/^Linear, Poisson/).click()
  }
  const slope = result.getByRole('table').first().getByRole('row', { name: /^age/ })
  fs.renameSync(riskset.file('visits.xlsx'), riskset.file('moved.xlsx'))
  await choose('moved.xlsx')
  await expect(slope).toContainText('0.9967 (')
  writeVisits('moved.xlsx', 2)
  await page.evaluate('window.dispatchEvent(new Event("focus"))')
  await riskset.button('Reload and run again').click()
  await expect(slope).toContainText('1.9967 (')
  writeVisits('corrected.xlsx', 3)
  await choose('corrected.xlsx')
  await expect(slope).toContainText('2.9967 (')
})

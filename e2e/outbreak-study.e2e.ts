import { expect } from '@playwright/test'
import { wordParagraphs, wordXml } from '@main/testing/word'
import { sheetCell } from '@main/testing/workbook'
import { expectedOf } from './expected-manuscript'
import { Preparing } from './preparing'
import { test } from './riskset'
import { WholeStudy } from './whole-study'

// validation/scripts/outbreak-study.R writes the expected values.
const casesByHour = expectedOf('outbreak').texts['Figure 1']

test('an outbreak goes from its line list to a report by pointing, as its walk-through says', async ({ riskset }) => {
  const { page, result } = riskset
  const [data, study] = [new Preparing(riskset), new WholeStudy(riskset, 'outbreak')]
  const column = (name: string) => page.getByRole('listbox').getByRole('option', { name, exact: true })
  const pages = page.getByRole('group', { name: 'Pages' })
  const type = async (label: string, text: string) => {
    await page.getByLabel(label, { exact: true }).fill(text)
    await page.keyboard.press('Tab')
  }
  const choose = async (task: string) => {
    await riskset.button('New analysis').click()
    await riskset.card(task).click()
  }

  await study.startFromWorkbook('wedding.xlsx')
  await riskset.button('Walk-through').click()
  await expect(page.getByRole('article')).toHaveAccessibleName('An outbreak report')
  await riskset.button('Done').click()
  await data.show('Check')
  await riskset.button('Treat "DK" as missing').click()
  await expect(data.steps.getByRole('listitem')).toHaveText([/Baked ham and 10 more columns: missing if DK/])
  await data.show('Rows')
  await page.getByRole('columnheader', { name: /^Onset/ }).click()
  await riskset.button('Sort the view').click()
  await page.getByRole('menuitem', { name: 'By Onset, ascending' }).click()
  await expect(page.getByRole('row').nth(1)).toContainText('2024-06-16 01:30')
  await type('Label', 'onset')
  await expect(data.steps).toContainText('Onset')
  await page.getByRole('columnheader', { name: /^Ill/ }).click()
  await type('Label', 'illness')
  await expect(data.steps).toContainText('illness')

  await choose('Epidemic curve')
  await riskset.pick('Onset')
  await column('Ill').dragTo(riskset.box('Case'))
  await page.getByLabel('Period', { exact: true }).selectOption('Hour')
  await riskset.button('Add to manuscript: Cases by hour of onset').first().click()
  await expect(result).not.toContainText('missing')
  await expect(result.getByRole('img', { name: /^Plot/ })).toContainText(/16 Jun 2024.*17 Jun 2024/)
  await study.picture('curve', result.getByRole('figure'))
  await riskset.button('Numbers').click()
  const counts = result.getByRole('figure').locator('tbody tr > :last-child')
  await expect(counts).toHaveText(casesByHour)

  await choose('Outbreak table: attack rates')
  await riskset.pick('Ill')
  await column('Baked ham').click()
  await column('Fruit salad').click({ modifiers: ['Shift'] })
  await riskset.button('Add these 12').click()
  const title = 'Attack rates and risk ratios for illness'
  await riskset.button(`Add to manuscript: ${title}`).first().click()
  await study.picture('table')

  await type('Project title', 'Illness after a wedding')
  await riskset.button('Manuscript').click()
  await riskset.button(/^Table 1/).click()
  await type('Name of column Exposure', 'Food')
  await type('Name of column Exposed', 'Ate')
  await type('Name of column Not exposed', 'Did not eat')
  await expect(pages.getByRole('table')).toContainText('Did not eat')
  await study.picture('manuscript')

  const { word, sheets } = await study.expectExportsOfR()
  expect(sheetCell(sheets, title, 'Cakes', ['Ate', 'Attack rate'])?.v).toBeCloseTo(34 / 66, 12)
  expect(Object.keys(sheets)).toEqual(['Methods', 'Table 1', 'Figure 1'])
  expect(wordXml(word).match(/<w:tbl>|<w:drawing>/g)).toEqual(['<w:tbl>', '<w:drawing>'])
  const text = wordParagraphs(word).join('\n')
  expect(text).toContain('Figure 1. Cases by hour of onset')
  expect(text).toContain('We drew an epidemic curve of 45 cases by hour of onset')
  expect(text).not.toMatch(/\brows\b|excluded/)

  await study.expectToBeTheExample({
    title: 'Illness after a wedding',
    design: 'Outbreak',
    summary: 'An epidemic curve, and attack rates for twelve foods.',
    credit: 'The data are simulated.',
  })
  await study.openExample()
  await expect(pages.getByRole('row', { name: /^Cakes/ })).toContainText('1.39 (0.81 to 2.40)')
  await expect(pages.getByRole('img', { name: /Figure 1/ })).toContainText('16 Jun 2024')
  await riskset.button('Attack rates').first().click()
  await expect(result).toContainText('The data are simulated.')
})

test('a missing code is declared by keyboard; a sorted view is searched and corrected', async ({ riskset }) => {
  const { page } = riskset
  const data = new Preparing(riskset)
  await data.openExample('wedding.xlsx')
  await data.show('Variables')
  await data.variable('Baked ham').click()
  await page.keyboard.press('Shift+End')
  await expect(data.panel.getByRole('heading', { level: 2 })).toHaveText('12 columns')
  await riskset.button('Names and missing codes…').press('Enter')
  await expect(page.getByLabel('Codes that mean missing')).toBeFocused()
  await page.keyboard.type('DK')
  await expect(data.dialog).toContainText('12 columns will change')
  await data.apply()
  await expect(data.steps.getByRole('listitem')).toHaveText([/Baked ham and 11 more columns: missing if DK/])
  await riskset.button('Undo').click()
  await expect(data.variable('Cakes')).toContainText('DK, N, Y')

  await data.show('Rows')
  await data.cell('Onset', 2)
  await riskset.button('Sort the view').click()
  await page.getByRole('menuitem', { name: 'By Onset, ascending' }).click()
  await expect(page.getByRole('rowheader').first()).toHaveText('53')
  await page.getByLabel('Find a value').fill('02:30')
  await page.keyboard.press('Enter')
  await expect(page.locator('td.current')).toContainText('2024-06-16 02:30')
  await riskset.expectAccessible('sorted')
  // A correction goes to the person, not to the place in the sorted view.
  await data.type('Age', 6, '29')
  await expect(data.steps).toContainText('"28" corrected to "29"')
})

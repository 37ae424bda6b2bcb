import fs from 'node:fs'
import { expect } from '@playwright/test'
import { test, validationFile } from './riskset'

test('the values of an event column are sorted by pointing, and a Cox model gives risks by a round time', async ({
  riskset,
}) => {
  const { page, result } = riskset
  await riskset.open(validationFile('cohort-melanoma.csv'))
  await riskset.startAnalysis('Competing risks')
  await riskset.pick('days', 'status', 'thickness')
  await riskset.pickInto('Group', 'ulcer')
  const value = (name: string) => page.getByRole('radiogroup', { name, exact: true })
  await expect(value('1')).toContainText('57')
  await value('1').getByLabel('Of interest').check()
  await expect(result).toContainText('Say which of them means censored')
  await value('2').getByLabel('Censored').check()
  await expect(result).toContainText('Event of interest: status = 1 (57). Competing events: 3 (14). Censored: 2 (134).')
  await riskset.resultIsReady()
  await riskset.expectAccessible('competing-risks')
  expect((await riskset.exportWorkbook()).Results.flat()).toContain(
    'Effect on cumulative incidence (subdistribution HR)',
  )

  await riskset.startAnalysis('Cox regression')
  await riskset.pick('days', 'status', 'ulcer', 'thickness')
  await riskset.box('Event').getByRole('combobox').selectOption('1')
  await expect(riskset.button('Allow for competing risks')).toBeVisible()
  await riskset.tick('Adjusted risks')
  await expect(page.getByLabel('By when?')).toHaveValue('2000')
  await page.getByRole('group', { name: 'Round times' }).getByLabel('1000').check()
  const risks = result.getByRole('table', { name: /Adjusted risks by ulcer/ })
  await expect(risks).toContainText(/By 1000 days.*to harm.*By 2000 days/)
  await risks.scrollIntoViewIfNeeded()
  await riskset.expectAccessible('adjusted-risks')

  await page.getByLabel('Exposure to compare').selectOption('thickness')
  const values = page.getByLabel('At the values')
  await page.getByRole('button', { name: /^Use \d/ }).click()
  await expect(values).toHaveValue('0.97, 1.94, 3.56')
  await values.fill('2, 1, 30')
  await values.press('Enter')
  const byThickness = result.getByRole('table', { name: /Adjusted risks by thickness/ })
  await expect(byThickness.getByRole('row', { name: /^2 / }).first()).toContainText('Reference')
  await expect(result).toContainText('30 is outside the range of thickness')
  await values.fill('5')
  await values.press('Tab')
  await expect(page.getByText('Give 2 to 20 different numbers')).toBeVisible()
  await expect(values).toHaveValue('2, 1, 30')
})

test('a blank cause of death is censored, competing or left out, as she says', async ({ riskset }) => {
  const { page, result } = riskset
  const causes = ['Heart', 'Heart', 'Cancer', '', '', '']
  const rows = Array.from({ length: 60 }, (_, k) => [1 + k / 10, k % 6 < 4 ? 1 : 0, causes[k % 6]].join())
  fs.writeFileSync(riskset.file('causes.csv'), ['years,died,cause', ...rows].join('\n'))
  await riskset.open(riskset.file('causes.csv'))
  await riskset.startAnalysis('Competing risks')
  await riskset.pick('years', 'cause')
  const value = (name: string) => page.getByRole('radiogroup', { name, exact: true })
  const endings = result.getByRole('table', { name: 'How follow-up ended' }).getByRole('row', { name: /^All/ })
  /** People, events of interest, competing events and censored. */
  const expectEndings = async (blank: string, counts: number[]) => {
    await value('Blank').getByLabel(blank).check()
    await expect(endings.getByRole('cell')).toHaveText(counts.map(String))
  }
  await value('Heart').getByLabel('Of interest').check()
  await expect(result).toContainText('It is blank in 30 rows')
  await expectEndings('Censored', [60, 20, 10, 30])
  await value('Blank').getByLabel('Competing').check()
  await page.getByLabel('Nobody is censored').check()
  await expectEndings('Competing', [60, 20, 40, 0])
  await expectEndings('Left out', [30, 20, 10, 0])

  // Ten of those with a blank died.
  await page.getByText('More options').click()
  await riskset.pickInto('Had any event', 'died')
  await expectEndings('Left out', [50, 20, 10, 20])
  await expectEndings('Competing', [60, 20, 20, 20])
})

test('a search for "case-cohort" leads to a model that asks for the subcohort', async ({ riskset }) => {
  const { page, result } = riskset
  await riskset.open(validationFile('cohort-wilms.csv'))
  await riskset.button('New analysis').click()
  await page.getByLabel('Search the tasks and methods').fill('case-cohort')
  await riskset.card('Case-cohort study').click()
  await riskset.pick('days', 'relapse', 'unfavourable', 'stage', 'ageYears')
  await page.getByRole('region', { name: 'Next step' }).getByLabel('Subcohort').selectOption('subcohort')
  await expect(result).toContainText('571 cases and a subcohort of 668 (85 in both) out of a cohort of 4,028')
  await page.getByLabel('Case-cohort weights').selectOption('lin-ying')
  // From cch in R, as in the case draw-controls--wilms-case-cohort.
  await expect(result.getByRole('table').first()).toContainText('4.30 (3.24 to 5.70)')
  await page.getByLabel('Size of the cohort').fill('600')
  await page.keyboard.press('Tab')
  await expect(result.getByRole('alert')).toContainText('600')
})

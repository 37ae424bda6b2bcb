import fs from 'node:fs'
import { expect } from '@playwright/test'
import { test } from './riskset'

test('the preview shows each guess, and its switches change the result', async ({ riskset }) => {
  const { page, result } = riskset
  const people = Array.from({ length: 60 }, (_, k) => {
    const [therapy, genotype] = [['NA', 'IFN', 'none'][k % 3], ['AA', 'Aa', 'aa', 'Aa'][k % 4]]
    return `P${k + 1},${Number(k % 5 < 2)},${therapy},${genotype},${1 + (k % 28)}/03/2021,${k === 9 ? 'male' : k % 2 ? 'Male' : 'Female'}`
  })
  const lines = [
    'Hepatitis cohort',
    'id,ill,therapy,genotype,seen,sex',
    ...people,
    'Total,24,,,,',
    '',
    'Source: the clinic',
  ]
  const file = riskset.file('cohort.csv')
  fs.writeFileSync(file, `${lines.join('\n')}\n`)
  await riskset.answerDialogs(file)
  await riskset.button('Open a file…').click()
  const decisions = page.getByRole('region', { name: 'How the file was read' })
  await expect(decisions).toContainText('1 thing to check')
  await expect(decisions).toContainText('Row 63 sums up other rows')
  await riskset.expectAccessible('decisions')
  await page.getByLabel('Merge the spellings: genotype').selectOption('Separate levels')
  await expect(decisions).not.toContainText('to check')
  const totals = page.getByRole('switch', { name: 'Skip totals or other summaries' })
  await totals.uncheck()
  await expect(page.getByText('61 rows, 6 columns')).toBeVisible()
  await totals.check()
  await expect(page.getByText('60 rows, 6 columns')).toBeVisible()
  await riskset.button('Open').click()

  await riskset.startAnalysis('Logistic regression (ordinary, Firth, penalised)')
  await riskset.pick('ill', 'therapy')
  const analysed = result.getByRole('row', { name: /^Analysed/ })
  const reading = result.getByRole('table', { name: 'How the file was read' })
  await expect(analysed).toContainText('40')
  await expect(reading).toContainText('In 20 rows, text such as NA was read as missing.')
  await expect(reading).not.toContainText('genotype')

  await page.getByRole('navigation').getByRole('button', { name: 'Data' }).first().click()
  await riskset.button('Data file').click()
  await page.getByRole('menuitem', { name: 'Change how the file is read…' }).click()
  await page.getByRole('switch', { name: 'NA means missing: therapy' }).uncheck()
  await expect(decisions).toContainText('was read as a level')
  await riskset.expectAccessible('decisions-settled')
  await riskset.button('Apply').click()
  await page
    .getByRole('navigation')
    .getByRole('button', { name: /^Logistic regression/ })
    .first()
    .click()
  await expect(analysed).toContainText('60')
  await expect(reading).toContainText('In 20 rows, text such as NA was read as a level.')
  await reading.scrollIntoViewIfNeeded()
  await riskset.expectAccessible('decisions-in-result')
})

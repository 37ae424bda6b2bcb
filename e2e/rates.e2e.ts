import path from 'node:path'
import { expect } from '@playwright/test'
import { test } from './riskset'

const data = (name: string) => path.resolve('assets/examples/data', name)

test('rates of a table of counts are standardised, and compared with a population', async ({ riskset }) => {
  const form = riskset.page.getByRole('region', { name: 'Form' })
  await riskset.open(data('cohort-nickel-counts.csv'))
  await riskset.startAnalysis('Rates, standardised rates and SMRs')
  await form.getByLabel('A row is').selectOption('count')
  await riskset.pick('deaths', 'personYears', 'dose')
  await expect(riskset.result).toContainText('8.93 (7.49 to 10.55)')

  await form.getByText('Compare with a population').click()
  await riskset.answerDialogs(data('cohort-england-wales-rates.csv'))
  await form.getByRole('group', { name: 'Population rates' }).getByRole('button').click()
  await riskset.button('Use this file').click()
  const match = form.getByRole('group', { name: 'Match on' })
  await expect(match.getByRole('checkbox', { checked: true })).toHaveCount(2)
  await expect(match.getByRole('checkbox')).toHaveCount(2)
  await form.getByLabel('Column of rates').selectOption('lung')
  await form.getByLabel('Its rates are per').fill('1000000')
  await form.getByLabel('Its rates are per').blur()
  await expect(riskset.result).toContainText('4.98 (4.18 to 5.88)')

  await form.getByText('Standardise for age').click()
  await form.getByRole('group', { name: 'Age bands' }).locator('button.add').click()
  await riskset.pick('age')
  await form.getByLabel('Standard population').selectOption('segi')
  await expect(riskset.result).toContainText('Rates standardised to Segi’s world standard population, ages 20+')
  await riskset.resultIsReady()
  await riskset.expectAccessible('rates-form')
})

import { expect } from '@playwright/test'
import { test, validationFile } from './riskset'

test('clusters, and a subgroup that was not matched on, whose warning leads to an interaction', async ({ riskset }) => {
  const { page, result } = riskset
  await riskset.open(validationFile('infert.csv'))
  await riskset.startAnalysis('Conditional logistic regression')
  await riskset.pick('case', 'stratum', 'spontaneous', 'induced')
  await page.getByText('More options').click()
  await page
    .getByRole('listbox')
    .getByRole('option', { name: 'age', exact: true })
    .dragTo(page.getByRole('group', { name: 'Cluster' }))
  const table = result.getByRole('table', { name: 'Odds ratios', exact: true })
  await expect(table.getByRole('row', { name: 'spontaneous' })).toContainText('7.29 (3.31 to 16.05)')
  await expect(result).toContainText('Robust standard errors from only 21 clusters')

  await page.getByText('Subgroups and notes').click()
  await page.getByRole('combobox').filter({ hasText: 'No subgroups' }).selectOption('induced')
  await expect(result).toContainText('The sets were not matched on induced')
  await riskset.button('Use an interaction').click()
  await expect(table).toContainText('spontaneous (at induced = 0)')
  await expect(result.getByRole('table', { name: /within each level/ })).toContainText('induced: 2')
  await expect(result).not.toContainText('not matched on')
  await riskset.expectAccessible('with-interaction')
})

test('whole weights in a Cox model ask what they are', async ({ riskset }) => {
  const { page, result } = riskset
  await riskset.open(validationFile('field-mgus-counts.csv'))
  await riskset.startAnalysis('Cox regression')
  await riskset.pick('years', 'death', 'sex', 'old')
  await page.getByText('More options').click()
  await page
    .getByRole('listbox')
    .getByRole('option', { name: 'n', exact: true })
    .dragTo(page.getByRole('group', { name: 'Weights', exact: true }))
  await expect(result).toContainText('n holds whole numbers, which are taken as counts of people')
  await riskset.expectAccessible('kind-of-weights')
  await riskset.button('They are sampling weights').click()
  await expect(result).toContainText('n as sampling weights')
  await page.getByLabel('Kind of weights').selectOption('counts')
  await expect(result).toContainText('963 events in 1,384 people')
  await expect(result).not.toContainText('holds whole numbers')
})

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

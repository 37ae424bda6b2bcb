import { expect } from '@playwright/test'
import { test, validationFile } from './riskset'

test('the threshold form asks how the exposure was measured, and offers sketches of the shapes', async ({
  riskset,
}) => {
  const { page, result } = riskset
  const form = page.getByRole('region', { name: 'Form' })
  const run = () => riskset.menu('run').then(() => riskset.resultIsReady())
  await riskset.open(validationFile('changepoint-sleep.csv'))
  await riskset.startAnalysis('Cox regression with a threshold')
  await riskset.pick('years', 'died', 'sleep', 'male')
  await expect(form.getByLabel('Estimator', { exact: true })).toHaveCount(0)
  await form.getByRole('radio', { name: 'High against low (best cut-point)' }).check()
  await run()
  await expect(result.getByRole('table').first()).toContainText(/sleep: above [\d.]+ against [\d.]+ or less/)
  await riskset.expectAccessible('threshold-step')

  await form.getByRole('radio', { name: 'Two bends' }).check()
  await run()
  await expect(result.getByRole('table', { name: 'The thresholds' })).toContainText(/Second\s*7.797 \(7.507 to 8.123\)/)
  await riskset.button('Set the shapes side by side').click()
  await expect(result.getByRole('table', { name: 'Shapes side by side' })).toContainText(/Two bends\s*5.306 and 7.797/)
  expect(JSON.stringify(await riskset.exportWorkbook())).toContain('Two bends against one')

  await form.getByText('More options').click()
  await form.getByLabel('Set the shapes side by side').uncheck()
  await form.getByLabel('Points of the search').fill('2001')
  await page.keyboard.press('Tab')
  await riskset.menu('run')
  await expect(result).toContainText('Trying pairs of thresholds')
  await riskset.button('Cancel').click()
  await expect(result).toContainText('The run was cancelled')

  await form.getByLabel('How the exposure was measured').selectOption('surrogate')
  await expect(form.getByRole('group', { name: 'Mismeasured exposure' })).toContainText('sleep')
  await expect(result).toContainText('This shape cannot be corrected for measurement error')
  await form.getByRole('radio', { name: 'A bend' }).check()
  await form.getByLabel('Threshold', { exact: true }).fill('7')
  await form.getByLabel('Known error variance').fill('0.1')
  await page.keyboard.press('Tab')
  await run()
  await expect(result).toContainText('by maximum pseudo partial likelihood (MPPLE)')
  await expect(result).not.toContainText('assumes a rare event')
  await riskset.expectAccessible('threshold-error')
})

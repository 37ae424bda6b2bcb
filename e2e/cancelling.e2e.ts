import fs from 'node:fs'
import { expect } from '@playwright/test'
import { Random } from '@main/numerics/random'
import { test } from './riskset'

test('a search for a change in time, EM, imputation and a table of many models can each be cancelled', async ({
  riskset,
}) => {
  const { page, result } = riskset
  const random = new Random(1)
  const sometimes = () => (random.bernoulli(0.3) ? '' : random.normal().toFixed(2))
  const rows = Array.from({ length: 200_000 }, () =>
    [
      random.exponential().toFixed(6),
      random.bernoulli(0.7),
      random.normal().toFixed(2),
      sometimes(),
      sometimes(),
    ].join(),
  )
  fs.writeFileSync(riskset.file('large.csv'), ['time,died,dose,sugar,salt', ...rows].join('\n'))
  await riskset.open(riskset.file('large.csv'))
  const cancel = async () => {
    await riskset.button('Cancel').click()
    await expect(result).toContainText('The run was cancelled')
    await expect(riskset.button('Export to Excel')).toBeDisabled()
  }

  await riskset.startAnalysis('Cox regression, effect changes with time')
  await riskset.pick('time', 'died', 'dose')
  await cancel()

  await riskset.startAnalysis('Regression with missing covariates (EM)')
  await riskset.pick('died', 'dose', 'sugar', 'salt')
  await cancel()

  await riskset.startAnalysis('Logistic regression (ordinary, Firth, penalised)')
  await riskset.pick('died', 'dose', 'sugar', 'salt')
  await riskset.tick('Fill in missing values (multiple imputation)')
  await expect(result).toContainText(/Filling in missing values.*about .* left/)
  await cancel()
  await page.getByLabel('Fill in missing values (multiple imputation)').uncheck()
  await riskset.resultIsReady()

  await riskset.startAnalysis('Cox regression')
  await riskset.tick('Several exposures or outcomes')
  await riskset.pickInto('Exposures (one at a time)', 'dose', 'sugar', 'salt')
  // Imputing makes it last long enough on any machine.
  await riskset.tick('Fill in missing values (multiple imputation)')
  await riskset.pickInto('Follow-up time', 'time')
  await riskset.pickInto('Event', 'died')
  await cancel()
  await page.getByLabel('Fill in missing values (multiple imputation)').uncheck()
  await expect(result.getByRole('table').first().getByRole('rowheader')).toHaveText(['dose', 'sugar', 'salt'])
})

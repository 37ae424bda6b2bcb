import { expect } from '@playwright/test'
import { test, validationFile } from './riskset'

test('a survey design is set once, reaches each analysis, and can be switched off', async ({ riskset }) => {
  const { page, result } = riskset
  await riskset.open(validationFile('survey-households.csv'))
  await riskset.button('Survey design').click()
  const panel = page.getByRole('dialog', { name: 'Survey design' })
  await expect(panel.getByLabel('Primary sampling unit')).toHaveValue('psu')
  await panel.getByLabel('Sampling weight').selectOption('weight')
  await expect(panel).toContainText(/Strata12Primary sampling units34Degrees of freedom22Rows with a weight1,107/)
  await expect(panel).toContainText('1 stratum has only one unit: "7"')
  await riskset.expectAccessible('survey-design')
  await riskset.button('Apply').click()

  await riskset.startAnalysis('Linear, Poisson and risk ratio regression')
  await riskset.pick('bmi', 'smoker', 'age')
  await expect(result.getByRole('alert')).toContainText('Import the whole file and filter here')
  await riskset.button('Compare it with the overall mean (wider limits)').click()
  const main = result.getByRole('table').first()
  const shown = '0.06 (−0.54 to 0.67)'
  await expect(main).toContainText(shown)
  await riskset.expectAccessible('survey-result')
  const cells = (await riskset.exportWorkbook()).Results.flat().join(' ')
  expect(cells).toContain(shown)
  expect(cells).toContain('design-based standard errors (22 degrees of freedom)')

  await page.getByLabel('Survey design applied').uncheck()
  await expect(result).toContainText('survey design is switched off here')
  await riskset.startAnalysis('Survival curves and log-rank test')
  await riskset.pick('months', 'died')
  await expect(result.locator('.serious')).toContainText('This project has a survey design')
})

test('a warning turns counts into sampling weights, and one Undo turns them back', async ({ riskset }) => {
  const { page, result } = riskset
  await riskset.open(validationFile('survey-households.csv'))
  await riskset.startAnalysis('Linear, Poisson and risk ratio regression')
  await riskset.pick('bmi', 'smoker', 'age')
  await page.getByText('More options').click()
  await riskset.pickInto('Frequency weights', 'weight')
  await riskset.button('Use as sampling weights').click()
  const panel = page.getByRole('dialog', { name: 'Survey design' })
  await expect(panel.getByLabel('Sampling weight')).toHaveValue('weight')
  await expect(panel.getByLabel('Primary sampling unit')).toHaveValue('psu')
  await panel.getByRole('button', { name: 'Cancel' }).click()
  await expect(result).toContainText('design-based standard errors (1,067 degrees of freedom)')
  await riskset.button('Undo').click()
  await expect(riskset.button('Use as sampling weights')).toBeVisible()
  await expect(page.getByLabel('Survey design applied')).toHaveCount(0)
})

test('survival curves are weighted by a propensity score', async ({ riskset }) => {
  const { page, result } = riskset
  await riskset.open(validationFile('propensity-rotterdam.csv'))
  await riskset.startAnalysis('Survival curves and log-rank test')
  await riskset.pick('days', 'died', 'hormone')
  await riskset.tick('Weight by propensity score')
  await expect(result).toContainText('"Confounders to balance" needs a column')
  await riskset.pickInto('Confounders to balance', 'age', 'menopause', 'size', 'grade', 'nodes', 'pgr', 'chemo')
  // As in the case propensity--rotterdam-curves.
  const weighted = result.getByRole('row', { name: /^Wald test from a weighted Cox model/ })
  await expect(weighted.getByRole('cell')).toHaveText(['4.17', '1', '0.041'])
  await page.getByLabel('Weight by propensity score').uncheck()
  await expect(result.getByRole('row', { name: /^Log-rank/ })).toContainText('23.69')
})

test('the tick turns an adjusted model into a weighted one, and a warning offers overlap weights', async ({
  riskset,
}) => {
  const { page, result } = riskset
  await riskset.open(validationFile('propensity-lalonde.csv'))
  await riskset.startAnalysis('Linear, Poisson and risk ratio regression')
  await riskset.pick('re78', 'treat', 'age', 'race')
  await riskset.tick('Weight by propensity score')
  await expect(riskset.box('Confounders to balance')).toContainText(/age.*race/)
  await riskset.pickInto('Confounders to balance', 'educ', 'married', 'nodegree', 're74', 're75')
  await page.getByLabel('The effect in whom?').selectOption('exposed')
  await expect(result.getByRole('heading', { level: 3 })).toContainText([
    'Balance of the confounders by treat',
    'Balance before and after weighting',
    'Overlap of the propensity scores',
    'Mean differences in the exposed (treat: 1)',
  ])
  await expect(result).toContainText('1.21 (−0.35 to 2.78)')
  await riskset.expectAccessible('propensity-balance')
  await riskset.button('Use overlap weights').first().click()
  await expect(page.getByLabel('The effect in whom?')).toHaveValue('overlap')
  await expect(result).toContainText('Mean differences in those who could have had either exposure')
  await result.getByRole('img', { name: /^Plot: Overlap/ }).scrollIntoViewIfNeeded()
  await riskset.expectAccessible('propensity-overlap')
  expect((await riskset.exportWorkbook()).Results.flat()).toContain('After weighting')
})

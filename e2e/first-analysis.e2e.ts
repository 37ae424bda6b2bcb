import { expect } from '@playwright/test'
import { test } from './riskset'
import { WholeStudy } from './whole-study'

test('the first analysis goes as its page says, and Help starts a study from its workbook', async ({ riskset }) => {
  const { page, result } = riskset
  const article = page.getByRole('article')
  await riskset.expectAccessible('start')
  await riskset.button('Try a first analysis').click()
  await riskset.button('Open').click()
  await riskset.button('Analyse').click()
  await riskset.card('The regression for my design').click()
  await riskset.card('Case or control, in matched sets').click()
  await riskset.pick('case', 'stratum', 'spontaneous', 'induced')
  await expect(result.getByRole('row', { name: /^spontaneous/ }).first()).toContainText('7.29 (3.65 to 14.54)')
  await riskset.resultIsReady()
  await new WholeStudy(riskset, 'first').picture('result')

  await riskset.button('Walk-through').click()
  await expect(article).toHaveAccessibleName('A first analysis')
  await expect(article.getByRole('img')).not.toHaveJSProperty('naturalWidth', 0)
  await article.getByRole('heading', { name: 'Going further' }).evaluate((heading) => heading.scrollIntoView())
  await riskset.button('Done').click()
  await riskset.button('Walk-through').click()
  await expect(article.getByRole('heading', { name: 'Going further' })).toBeInViewport()
  await riskset.button('An outbreak report').click()
  await riskset.expectAccessible('walk-through')
  const [discard, cancel] = [1, 2]
  await riskset.answerDialogs('', cancel)
  await riskset.button('Start from the workbook').click()
  await riskset.button('Open').click()
  await riskset.button('Walk-through').click()
  await expect(article).toHaveAccessibleName('A first analysis')
  await expect(page.getByLabel('Project title')).toHaveValue('infertility')

  await riskset.answerDialogs('', discard)
  await riskset.button('An outbreak report').click()
  await article.getByRole('link', { name: 'the workbook' }).click()
  await riskset.button('Open').click()
  await expect(page.getByRole('heading', { name: 'wedding.xlsx', level: 1 })).toBeVisible()

  await riskset.button('Walk-through').click()
  await riskset.button('Filling in missing values').click()
  await article.getByRole('link', { name: 'example', exact: true }).click()
  await expect(page.getByLabel('Fill in missing values (multiple imputation)')).toBeChecked()
  await expect(riskset.button('Walk-through')).toHaveCount(0)
})

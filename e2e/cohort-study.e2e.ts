import path from 'node:path'
import { expect } from '@playwright/test'
import { wordParagraphs } from '@main/testing/word'
import { CohortSteps, titles } from './cohort-steps'
import { expectedOf } from './expected-manuscript'
import { root, sheetsOf, test } from './riskset'

// validation/scripts/cohort-study.R writes the expected values.
const { texts } = expectedOf('cohort')

test('a cohort goes from its workbook to a manuscript', async ({ riskset }) => {
  test.slow()
  const { page } = riskset
  const steps = new CohortSteps(riskset)
  await steps.prepare()
  await steps.describe()
  await steps.model()
  await steps.explore()
  const [names, ...drawn] = await steps.drawControls()
  const [, ...givenToR] = Object.values(sheetsOf(path.join(root, 'validation/scripts/cohort-study-sets.csv')))[0]
  const places = ['matchedSet', 'Participant no.'].map((name) => names.indexOf(name))
  expect(drawn.map((row) => places.map((place) => row[place]))).toEqual(givenToR)
  await steps.write()

  for (const label of ['Figure 4', 'Figure 5', 'Figure 1']) {
    await steps.choose(label)
    const inOrder = new RegExp(texts[label].map((text) => text.replace(/[.()]/g, '\\$&')).join('.*'))
    await expect(page.getByRole('img', { name: label })).toContainText(inOrder)
  }

  await steps.study.expectToBeTheExample({
    title: 'Serum free light chains and mortality',
    design: 'Cohort',
    summary: 'Rates, survival curves, Models 1 to 3, competing risks, subgroups and a nested case-control study.',
    credit:
      'Dispenzieri et al. (2012), as flchain in the R package survival (LGPL-2 or later). The days of the year, smoking, diabetes, height and weight are simulated.',
  })
  const { word, sheets } = await steps.study.expectExportsOfR()
  expect(Object.keys(sheets)).toHaveLength(1 + 6 + 5)
  const text = wordParagraphs(word).join('\n')
  for (const [label, title] of Object.entries(titles)) expect(text).toContain(`${label}. ${title}`)
  expect(text).toContain('(Breslow and Day 1987)')
  expect(text).toContain('to death, adjusted as in Model 3')
  expect(text).toContain('Adjusted for age at baseline, sex, smoking and diabetes.')
  expect(text.match(/using Cox regression/g)).toHaveLength(1)

  await page.getByLabel('Diagnostics as a supplement').check()
  await expect(page.getByRole('group', { name: 'Pages' })).toContainText('Supplement: 10-year risks')
  const supplement = page.getByRole('group', { name: 'Pages' })
  await expect(supplement).toContainText(/Figure S\d+\. Scaled Schoenfeld residuals: Kappa/)
  await expect(supplement).not.toContainText('residuals: Age')
})

import { expect, test } from 'vitest'
import { analyze, analyzeFile } from '@main/testing/analyze'
import { cellText, shownTable } from '@main/testing/cells'
import { warningText } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'

// The numbers are those of validation/scripts/tests-across-models.R.

const rates = (variables = {}) =>
  analyzeFile({
    data: 'tables-colon.csv',
    method: 'rates',
    variables: { time: 'deathDays', event: 'died', group: 'obstruction', ...variables },
    options: { timeUnit: 'days' },
    subgroup: 'male',
  })

test('rate ratios are compared across subgroups as by the product in a Poisson model', async () => {
  const result = await rates()
  expectClose(result.statistics['interactionP/obstruction=1:male'], 0.1257100501, 1e-6)
  expect(cellText(result, 'subgroups', 'obstruction: 1 vs 0', 'p for interaction')).toBe('0.126')
  expect(result.paragraph).toContain('interaction with obstruction was assessed by a Wald test')
})

test('adjusted rate ratios are the ones compared, and the table says that they are adjusted', async () => {
  const result = await rates({ strata: ['treatment'] })
  const [women, men] = [0, 1].map((male) =>
    result.coefficients.find(({ term }) => term === `male=${male}/obstruction=1/mantel-haenszel/rateRatio`),
  )
  const chiSquare = (women.estimate - men.estimate) ** 2 / (women.se ** 2 + men.se ** 2)
  expectClose(result.statistics['interactionChiSquare/obstruction=1:male'], chiSquare)
  expect(shownTable(result, 'subgroups').footnotes[0]).toBe('Adjusted for treatment (Mantel-Haenszel).')
})

test('a ratio of 0 leaves no test, and a code for missing is no subgroup unremarked', async () => {
  const columns = {
    deaths: [5, 0, 7, 9, 3, 4, 2, 2],
    years: [90, 80, 70, 60, 50, 40, 30, 20],
    exposed: [0, 1, 0, 1, 0, 1, 0, 1],
    smoker: [1, 1, 2, 2, 2, 2, 99, 99],
  }
  const variables = { count: 'deaths', time: 'years', group: 'exposed' }
  const result = await analyze({ method: 'rates', variables, subgroup: 'smoker' }, columns)
  expect(Object.keys(result.statistics).join()).not.toContain('interactionP')
  expect(shownTable(result, 'subgroups').footnotes.join()).toContain('There is no test for exposed: 1 vs 0')
  expect(warningText(result, 'suspect-code')).toContain('taken as a subgroup')
})

const melanoma = (variables, further = {}) =>
  analyzeFile({
    data: 'cohort-melanoma.csv',
    method: 'competing-risks',
    variables: { time: 'days', event: 'status', ...variables },
    options: { cause: 1, censored: 2 },
    subgroup: 'male',
    ...further,
  })

test('subdistribution ratios are compared across subgroups', async () => {
  const result = await melanoma({ covariates: ['ulcer', 'age'] }, { exposure: 'ulcer' })
  expectClose(result.statistics['fine-gray/interactionChiSquare/ulcer:male'], 0.2847539644, 1e-6)
  expect(cellText(result, 'subgroups', 'male', 'p for interaction')).toBe('0.594')
})

test('curves alone point to the model that has the test', async () => {
  expect((await melanoma({ group: 'ulcer' })).notes.join()).toContain('add ulcer to the covariates')
})

test('a filter that leaves no event of interest is no mistake of input', async () => {
  await expect(melanoma({}, { filter: 'status != 1' })).rejects.toMatchObject({ name: 'FitError' })
})

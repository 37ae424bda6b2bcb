import { expect, test } from 'vitest'
import { rowLabels } from '@main/testing/cells'
import { example, warningText } from '@main/testing/examples'

test('an option that the other settings hide is named, and changes nothing', async () => {
  const [plain, result] = [await example('logistic')(), await example('logistic')({ options: { folds: 5 } })]
  expect(warningText(result, 'setting-ignored')).toContain('"Number of folds" had no effect')
  expect(result.coefficients).toEqual(plain.coefficients)
})

test('a subgroup that cannot be fitted is named, and the others stand', async () => {
  // One man has an ECOG score of 3.
  const result = await example('cox')({ subgroup: 'ecog', variables: { covariates: ['sex'] } })
  expect(warningText(result, 'refit-failed')).toContain('"ECOG score: 3" is not shown')
  expect(rowLabels(result, 'subgroups')).toContain('ECOG score: 2')
})

test('subgroups warn of a setting that holds only for the whole study', async () => {
  const result = await example('secondary-phenotype')({ subgroup: 'male', options: { refits: false, compare: [] } })
  expect(warningText(result, 'subgroup-settings')).toContain('with the prevalences of the whole population')
})

test('a level that a filter lists and no row has is named', async () => {
  const result = await example('kaplan-meier')({
    filter: 'in(sex, "male", "unknown")',
    variables: { group: undefined },
  })
  expect(warningText(result, 'level-absent')).toContain('"unknown"')
  expect(result.statistics.n).toBe(138)
})

import { expect, test } from 'vitest'
import { coefficient } from '@main/testing/analyze'
import { example } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'

const tumours = example('logistic', { variables: { covariates: ['PI', 'EH'] }, options: { refits: false } })

test('only a standardised penalty is free of units', async () => {
  const derive = [{ name: 'tenths', formula: '10 * EH' }]
  const perUnit = async (standardize, column, unit) => {
    const options = { estimator: 'ridge', lambda: 5, standardize }
    return unit * coefficient(await tumours({ derive, variables: { covariates: [column] }, options }), column).estimate
  }
  expectClose(await perUnit(true, 'tenths', 10), await perUnit(true, 'EH', 1), 1e-6)
  expect((await perUnit(false, 'tenths', 10)) / (await perUnit(false, 'EH', 1))).toBeGreaterThan(2)
})

test('an estimator shown beside the main one is the one fitted alone', async () => {
  const [beside, alone] = [await tumours({ options: { estimator: 'ml', compare: ['firth'] } }), await tumours()]
  expectClose(coefficient(beside, 'firth/EH').estimate, coefficient(alone, 'EH').estimate)
})

test('the seed and the number of folds decide the split of cross-validation', async () => {
  const scored = async (folds, seed) =>
    (await tumours({ options: { crossValidate: true, folds, seed } })).statistics.cvLogLoss
  const first = await scored(3, 1)
  expect(await scored(3, 1)).toBe(first)
  expect(await scored(3, 2)).not.toBe(first)
  expect(await scored(5, 1)).not.toBe(first)
})

import { expect, test } from 'vitest'
import { coefficient } from '@main/testing/analyze'
import { example } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'

test('an estimator shown beside the main one is the one fitted alone', async () => {
  const fitted = (options) => example('secondary-phenotype')({ options: { refits: false, ...options } })
  const [beside, alone] = [
    await fitted({ compare: ['group-adjusted'] }),
    await fitted({ estimator: 'group-adjusted', compare: [] }),
  ]
  expectClose(coefficient(beside, 'group-adjusted/male').estimate, coefficient(alone, 'male').estimate)
  expect(beside.coefficients.map(({ term }) => term)).not.toContain('ipw/male')
})

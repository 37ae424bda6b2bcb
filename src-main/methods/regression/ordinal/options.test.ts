import { test } from 'vitest'
import { coefficient } from '@main/testing/analyze'
import { example } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'

test('an estimator shown beside the main one is the one fitted alone', async () => {
  const housing = example('ordinal', { variables: { covariates: ['contact'] } })
  const [beside, alone] = [
    await housing({ options: { compare: ['firth'] } }),
    await housing({ options: { estimator: 'firth' } }),
  ]
  expectClose(coefficient(beside, 'firth/contact=high').estimate, coefficient(alone, 'contact=high').estimate)
})

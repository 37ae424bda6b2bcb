import { expect, test } from 'vitest'
import { coefficient } from '@main/testing/analyze'
import { example, warningText } from '@main/testing/examples'

test('robust errors on separated data are called unreliable', async () => {
  const result = await example('conditional-logistic')({
    derive: [{ name: 'inCasesOnly', formula: 'case * (spontaneous == 2)' }],
    variables: { covariates: ['inCasesOnly'] },
    options: { variance: 'sandwich', refits: false },
  })
  expect(coefficient(result, 'inCasesOnly').estimate).toBe(Infinity)
  expect(warningText(result, 'sandwich-unreliable')).toContain('too small')
})

import { expect, test } from 'vitest'
import { example, warningText } from '@main/testing/examples'

test('few clusters are counted, and profile limits say that they ignore them', async () => {
  // From 60 on, the patients have 21 different ages.
  const result = await example('cox')({
    filter: 'age >= 60',
    variables: { cluster: 'age', covariates: ['sex'] },
    options: { interval: 'profile' },
  })
  expect(warningText(result, 'few-clusters')).toContain('21 clusters')
  expect(warningText(result, 'limits-not-robust')).toContain('take the rows as independent')
})

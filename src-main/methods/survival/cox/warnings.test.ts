import { expect, test } from 'vitest'
import { analyzeFile } from '@main/testing/analyze'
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

test('proportional hazards are always tested, and the warning names the covariate that breaks them', async () => {
  const result = await analyzeFile({
    data: 'cox-veteran.csv',
    method: 'cox',
    variables: { time: 'time', event: 'status', covariates: ['treatment', 'karno'] },
    options: { checks: false, refits: false },
  })
  expect(warningText(result, 'non-proportional-hazards')).toContain('most clearly that of karno')
  expect(result.statistics).not.toHaveProperty('concordance')
})

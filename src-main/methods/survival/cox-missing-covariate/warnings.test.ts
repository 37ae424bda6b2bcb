import { expect, test } from 'vitest'
import { Random } from '@main/numerics/random'
import { analyze, coefficient } from '@main/testing/analyze'
import { example, warningText } from '@main/testing/examples'
import { normals, withGaps } from '@main/testing/simulated'

const copper = example('cox-missing-covariate', { options: { compare: [] } })

test('when everyone in a group was measured, the check of selection says that it was not made', async () => {
  const result = await copper({ filter: 'edema == 0 or logCopper > 0' })
  expect(warningText(result, 'selection-unchecked')).toContain('everyone or no one was measured')
  expect(result.tables.map(({ id }) => id)).not.toContain('selection')
})

test('resamples with no estimate are counted', async () => {
  const result = await copper({
    filter: 'age < 40',
    variables: { covariates: ['edema'] },
    options: { variance: 'bootstrap', bootstrap: 20, minValidation: 5 },
  })
  expect(warningText(result, 'bootstrap-failed')).toContain('1 of 20 resamples had no estimate')
})

test('a hazard ratio beyond 6 for a standard deviation is warned of', async () => {
  const random = new Random(2)
  const x = normals(random, 100)
  const result = await analyze(
    {
      method: 'cox-missing-covariate',
      variables: { time: 'time', event: 'died', exposure: 'x', surrogate: 'w' },
      options: { estimator: 'regression-calibration', compare: [] },
    },
    {
      x: withGaps(x, (row) => row % 4 > 0),
      w: x.map((value) => value + random.normal() / 10),
      died: x.map(() => 1),
      time: x.map((value) => random.exponential() * Math.exp(-3 * value)),
    },
  )
  expect(Math.exp(coefficient(result, 'x').estimate)).toBeGreaterThan(6)
  expect(warningText(result, 'strong-effect')).toContain('beyond 6')
})

import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze } from '@main/testing/analyze'
import { warningText } from '@main/testing/examples'

test('a Chang-Liang estimate that does not converge is not shown', async () => {
  const [random, rows] = [new Random(165), range(12)]
  const result = await analyze(
    { method: 'matched-pairs', variables: { outcome: 'y', set: 'pair', covariates: ['a', 'b'] } },
    {
      pair: rows.map((i) => i >> 1),
      y: rows.map((i) => i % 2),
      a: rows.map((i) => random.normal() + (i % 2)),
      b: rows.map((i) => random.normal() + 3 * (i >> 1)),
    },
  )
  expect(warningText(result, 'estimator-unavailable')).toContain('The Chang-Liang estimate is not shown')
  expect(result.coefficients.map(({ term }) => term)).toEqual([
    'conditional/a',
    'conditional/b',
    'pooled/a',
    'pooled/b',
  ])
})

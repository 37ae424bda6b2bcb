import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze } from '@main/testing/analyze'
import { example, warningText } from '@main/testing/examples'
import { normals } from '@main/testing/simulated'

test('an ordinary median of even groups is not unique, and ignores the sampling', async () => {
  const rows = range(40)
  const result = await analyze(
    {
      method: 'secondary-quantile',
      variables: { outcome: 'y', group: 'case', covariates: ['x'] },
      options: { estimator: 'naive', quantiles: [0.5, 0.62], compare: [], bootstrap: 0 },
    },
    { y: normals(new Random(1), 40), x: rows.map((i) => i % 2), case: rows.map((i) => Number(i < 20)) },
  )
  expect(warningText(result, 'non-unique')).toContain('At quantile 0.5 other coefficients')
  expect(warningText(result, 'ignores-sampling')).toContain('not those in the population')
})

test("the simulation's error is the largest share of a standard error", async () => {
  const result = await example('secondary-quantile')({
    filter: 'age < 56',
    options: { quantiles: [0.5], compare: [], bootstrap: 20, draws: 2, gridPoints: 19 },
  })
  const shares = result.coefficients.flatMap(({ monteCarloSe, se }) => (monteCarloSe ? monteCarloSe / se : []))
  expect(warningText(result, 'few-draws')).toContain(
    `up to ${Math.round(100 * Math.max(...shares))}% of a standard error`,
  )
})

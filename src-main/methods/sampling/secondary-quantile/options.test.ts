import { expect, test } from 'vitest'
import { example } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'
import { plotPoint } from '@main/testing/plot-points'

const lightChain = example('secondary-quantile', {
  filter: 'age < 62',
  options: { quantiles: [0.5], compare: [], bootstrap: 0 },
})

test('the fitted quantiles are drawn at the values given, in the units of the file', async () => {
  const result = await lightChain({ options: { estimator: 'ipw', plotAt: [50, 60] } })
  const [younger, older] = ['Age: 50', 'Age: 60'].map(
    (series) => plotPoint(result, 'quantile-functions', { series, x: 0.5 }).y,
  )
  expectClose(older - younger, result.coefficients.find(({ term }) => term.endsWith('0.5/age')).estimate, 1e-6)
})

test('the folds decide which bandwidth is chosen', async () => {
  const chosen = async (folds) =>
    (await lightChain({ options: { estimator: 'kernel', folds } })).statistics['quantile=0.5/bandwidth']
  expect(await chosen(2)).not.toBe(await chosen(10))
})

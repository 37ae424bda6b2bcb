import { expect, test } from 'vitest'
import { coefficient } from '@main/testing/analyze'
import { rowLabels } from '@main/testing/cells'
import { example } from '@main/testing/examples'

const slopeChange = async (options) => {
  const simex = { estimator: 'simex', draws: 4, ...options }
  return coefficient(await example('cox-changepoint')({ filter: 'age > 78', options: simex }), '(Slope change)')
    .estimate
}

test("the seed decides SIMEX's draws, and the curve its extrapolation", async () => {
  const first = await slopeChange({ seed: 1, extrapolant: 'cubic' })
  expect(await slopeChange({})).toBe(first)
  expect(await slopeChange({ seed: 2 })).not.toBeCloseTo(first, 6)
  expect(await slopeChange({ extrapolant: 'quadratic' })).not.toBeCloseTo(first, 6)
})

test('the covariates follow the exposure, as in 0.1.0, unless they are set apart', async () => {
  const fit = (adjusters) => example('cox-changepoint')({ options: { estimator: 'rr1', threshold: 140, adjusters } })
  const [listed, apart] = [await fit(undefined), await fit('apart')]
  for (const id of ['effects', 'estimators']) {
    expect(rowLabels(listed, id).slice(3)).toEqual(['Age (per 10)', 'Male'])
    expect(rowLabels(apart, id)).toEqual(rowLabels(listed, id).slice(0, 3))
  }
  expect(rowLabels(apart, 'adjusters')).toEqual(['Age (per 10)', 'Male'])
})

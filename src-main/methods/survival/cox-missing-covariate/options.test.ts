import { expect, test } from 'vitest'
import { coefficient } from '@main/testing/analyze'
import { example } from '@main/testing/examples'

test('the model of the spread matters to the approximate relative risk, and not to calibration', async () => {
  const fitted = (varianceModel) =>
    example('cox-missing-covariate')({ options: { varianceModel, compare: ['risk-set-calibration'] } })
  const results = [await fitted('quadratic'), await fitted('constant')]
  const gap = (term) => Math.abs(coefficient(results[0], term).estimate - coefficient(results[1], term).estimate)
  expect(gap('logCopper')).toBeGreaterThan(1e-4)
  expect(gap('risk-set-calibration/logCopper')).toBe(0)
})

import { expect, test } from 'vitest'
import { coefficient } from '@main/testing/analyze'
import { cellValue } from '@main/testing/cells'
import { example } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'

const cholesterol = example('robust-measurement-error')
const outlierWeight = async (options, heading) =>
  cellValue(await cholesterol({ options }), 'lowest-weights', '115', ['Calibration', heading])

test('an estimator shown beside the main one is the one fitted alone', async () => {
  const beside = await cholesterol({ options: { estimator: 'regression-calibration', compare: ['robust'] } })
  expectClose(coefficient(beside, 'robust/ldl').estimate, coefficient(await cholesterol(), 'ldl').estimate)
})

test("wider cutoffs give an outlier's weight back", async () => {
  expect(await outlierWeight({}, 'Residual weight')).toBe(0)
  expect(await outlierWeight({ hampel: [1.5, 50, 100] }, 'Residual weight')).toBeGreaterThan(0.05)
  expect(await outlierWeight({}, 'Leverage weight')).toBeLessThan(0.3)
  expect(await outlierWeight({ calibrationCutoff: 1000 }, 'Leverage weight')).toBe(1)
})

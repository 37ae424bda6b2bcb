import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient } from '@main/testing/analyze'
import { warningText } from '@main/testing/examples'
import { normals } from '@main/testing/simulated'

const random = new Random(1)
const truth = normals(random, 120)
const columns = {
  reading: truth.map((value) => value + random.normal() / 2),
  y: truth.map((value) => Number(value + random.normal() > 0)),
}
const fitted = (options) =>
  analyze(
    {
      method: 'mixed-error',
      variables: { outcome: 'y', surrogate: 'reading' },
      options: { errorVariance: 0.25, ...options },
    },
    columns,
  )

test('an error that is most of the variance is warned of, and so is the distant root that it gives', async () => {
  const result = await fitted({ estimator: 'regression-calibration', errorVariance: 1.05 })
  expect(warningText(result, 'large-error')).toContain('more than half of the variance of reading')
  expect(warningText(result, 'distant-root')).toContain('for reading is a root far from the uncorrected one')
  expect(coefficient(result, '(Exposure)').estimate).toBeGreaterThan(
    3 * coefficient(result, 'naive/(Exposure)').estimate,
  )
})

test('readings far outside the range of a uniform exposure are counted', async () => {
  const result = await fitted({
    distribution: 'uniform',
    exposureRange: [-1, 1],
    errorVariance: 0.04,
    estimator: 'regression-calibration',
  })
  const count = columns.reading.filter((value) => Math.abs(value) > 1 + 4 * 0.2).length
  expect(warningText(result, 'outside-range')).toMatch(
    new RegExp(`^${count} readings lie more than 4 error SDs .*1 to 1\\.`),
  )
})

test('simulated fits that separate are counted', async () => {
  const result = await analyze(
    {
      method: 'mixed-error',
      variables: { outcome: 'y', surrogate: 'x' },
      options: { estimator: 'simex', errorVariance: 1, draws: 20 },
    },
    { x: range(10), y: [0, 0, 0, 0, 1, 0, 1, 1, 1, 1] },
  )
  // Twenty draws at each of four sizes of added error.
  expect(warningText(result, 'draws-failed')).toContain('9 of 80 simulated fits had no root')
})

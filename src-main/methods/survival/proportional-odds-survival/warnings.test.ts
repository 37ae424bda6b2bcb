import { expect, test } from 'vitest'
import { Random } from '@main/numerics/random'
import { analyze, coefficient } from '@main/testing/analyze'
import { example, warningText } from '@main/testing/examples'
import { normals } from '@main/testing/simulated'

const veterans = example('proportional-odds-survival', { options: { compare: [] } })

test('the events of the largest tie are counted', async () => {
  // 41 men died by day 30. The last of the 128 events is taken as censored.
  const result = await veterans({
    derive: [{ name: 'coarse', formula: 'time + (30 - time) * (time < 30)' }],
    variables: { time: 'coarse' },
  })
  expect(warningText(result, 'many-ties')).toContain('One time holds 41 events of 127')
})

test('a low reliability is the one in the table', async () => {
  const result = await veterans({ options: { errorVariance: 200, estimator: 'regression-calibration' } })
  expect(warningText(result, 'large-error')).toContain(`is only ${result.statistics.reliability.toFixed(2)},`)
})

test('a root far from regression calibration is named', async () => {
  const random = new Random(45)
  const x = normals(random, 40)
  const result = await analyze(
    {
      method: 'proportional-odds-survival',
      variables: { time: 'time', event: 'died', surrogate: 'w' },
      options: { errorVariance: 0.5, compare: ['regression-calibration'] },
    },
    {
      w: x.map((value) => value + 0.7 * random.normal()),
      time: x.map((value) => (random.exponential() / random.exponential()) * Math.exp(-value)),
      died: x.map((_, row) => Number(row % 5 > 0)),
    },
  )
  const [root, calibrated] = ['(Exposure)', 'regression-calibration/(Exposure)'].map((term) =>
    coefficient(result, term),
  )
  expect(warningText(result, 'distant-root')).toContain('for w is over 4 standard errors from regression calibration')
  expect(Math.abs(root.estimate - calibrated.estimate) / calibrated.se).toBeGreaterThan(4)
})

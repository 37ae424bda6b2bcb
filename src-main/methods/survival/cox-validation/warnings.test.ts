import { expect, test } from 'vitest'
import { Random } from '@main/numerics/random'
import { analyze, coefficient } from '@main/testing/analyze'
import { warningText } from '@main/testing/examples'
import { normals, withGaps } from '@main/testing/simulated'

/** Ten of sixty people are validated. */
function smallStudy(seed) {
  const random = new Random(seed)
  const x = normals(random, 60)
  return analyze(
    {
      method: 'cox-validation',
      variables: { time: 'time', event: 'died', exposure: 'x', surrogate: 'w' },
      options: { compare: ['regression-calibration', 'chen'] },
    },
    {
      x: withGaps(x, (row) => row < 10),
      w: x.map((value) => value + random.normal()),
      time: x.map((value) => random.exponential() * Math.exp(-value)),
      died: x.map(() => 1),
    },
  )
}
const bothFits = (result) => ['x', 'regression-calibration/x'].map((term) => coefficient(result, term))

test('few validated events are counted, and an unstable correction is named', async () => {
  const result = await smallStudy(22)
  const [corrected, calibrated] = bothFits(result)
  expect(warningText(result, 'few-validated-events')).toContain('With 10 validated events')
  expect(warningText(result, 'unstable-correction')).toContain('for x is over 3 times')
  expect(corrected.se / calibrated.se).toBeGreaterThan(3)
})

test('a root far from regression calibration is named', async () => {
  const result = await smallStudy(59)
  const [corrected, calibrated] = bothFits(result)
  expect(warningText(result, 'distant-root')).toContain('for x is over 4 standard errors')
  expect(Math.abs(corrected.estimate - calibrated.estimate) / calibrated.se).toBeGreaterThan(4)
})

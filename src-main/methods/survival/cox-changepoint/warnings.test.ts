import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient } from '@main/testing/analyze'
import { warningText } from '@main/testing/examples'
import { normals } from '@main/testing/simulated'

/** Forty people, with few events above the threshold. */
function sparseStudy(seed, options) {
  const random = new Random(seed)
  const x = normals(random, 40)
  return analyze(
    {
      method: 'cox-changepoint',
      variables: { time: 'time', event: 'died', surrogate: 'x' },
      options: { errorVariance: 0.2, threshold: 1, ...options },
    },
    { x, time: x.map(() => random.exponential()), died: x.map(() => random.bernoulli(0.4)) },
  )
}

test('resamples with no estimate are counted', async () => {
  const result = await sparseStudy(1, { estimator: 'rr2', bootstrap: 20 })
  expect(warningText(result, 'bootstrap-failed')).toContain('1 of 20 resamples had no finite estimate')
})

test('SIMEX counts its failed draws, and is never offered alone', async () => {
  const result = await sparseStudy(2, { estimator: 'simex', draws: 10 })
  expect(warningText(result, 'draws-failed')).toContain('2 of 10 draws had no finite estimate')
  expect(warningText(result, 'simex-unreliable')).toContain('only beside another correction')
})

test('with one value at risk above the threshold, the slopes have no standard errors', async () => {
  const random = new Random(1)
  const x = range(60).map((i) => i % 4)
  // The only person at 4 leaves before the first event.
  const result = await analyze(
    {
      method: 'cox-changepoint',
      variables: { time: 'time', event: 'died', exposure: 'x' },
      options: { thresholdRange: [2.2, 2.8] },
    },
    {
      x: [...x, 4],
      time: [...x.map((value) => 1 + random.exponential() / (value === 3 ? 3 : 1)), 0.5],
      died: [...x.map(() => 1), 0],
    },
  )
  expect(warningText(result, 'variance-unavailable')).toContain('The slopes have no standard errors')
  expect(coefficient(result, '(Slope change)').se).toBeNull()
})

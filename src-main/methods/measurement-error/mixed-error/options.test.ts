import { expect, test } from 'vitest'
import { Random } from '@main/numerics/random'
import { analyze, coefficient } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'
import { plotPoints } from '@main/testing/plot-points'
import { normals } from '@main/testing/simulated'

const random = new Random(1)
const truth = normals(random, 120)
const columns = {
  reading: truth.map((value) => value + random.normal() / 2),
  y: truth.map((value) => Number(value + random.normal() > 0)),
  related: truth.map((value) => value + random.normal()),
}
const fitted = (options, covariates = []) =>
  analyze(
    {
      method: 'mixed-error',
      variables: { outcome: 'y', surrogate: 'reading', covariates },
      options: { errorVariance: 0.25, ...options },
    },
    columns,
  )
const slopeOf = (result, term = '(Exposure)') => coefficient(result, term).estimate

test('a linear extrapolation from two sizes of error is the line through them', async () => {
  const result = await fitted({ estimator: 'simex', simexLambda: [0, 1], extrapolant: 'linear' })
  const [none, doubled] = plotPoints(result, 'simex/(Exposure)', 'Simulated')
  expect([none.x, doubled.x]).toEqual([0, 1])
  expectClose(slopeOf(result), 2 * none.y - doubled.y)
})

test("the seed decides SIMEX's draws", async () => {
  const drawn = async (seed) => slopeOf(await fitted({ estimator: 'simex', draws: 4, seed }))
  expect(await drawn(2)).toBe(await drawn(2))
  expect(await drawn(2)).not.toBe(await drawn(3))
})

test('a uniform exposure over a very wide range leaves nothing to calibrate', async () => {
  const result = await fitted({
    estimator: 'regression-calibration',
    distribution: 'uniform',
    exposureRange: [-20, 20],
  })
  expectClose(slopeOf(result), slopeOf(result, 'naive/(Exposure)'), 1e-4)
})

test("calibration moves a covariate's effect only if the exposure may depend on it", async () => {
  const shift = async (exposureAdjusted) => {
    const result = await fitted({ estimator: 'regression-calibration', exposureAdjusted }, ['related'])
    return Math.abs(slopeOf(result, 'related') - slopeOf(result, 'naive/related'))
  }
  expect(await shift(false)).toBeLessThan(1e-6)
  expect(await shift(true)).toBeGreaterThan(0.05)
})

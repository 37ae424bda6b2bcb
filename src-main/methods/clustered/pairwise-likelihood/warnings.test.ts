import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze } from '@main/testing/analyze'
import { warningText } from '@main/testing/examples'
import { normals, withGaps } from '@main/testing/simulated'

const variables = { outcome: 'y', cluster: 'cluster', covariates: ['x'] }
const random = new Random(1)
const rows = range(40)
const series = {
  cluster: rows.map((i) => i >> 2),
  x: normals(random, 40),
  y: rows.map((i) => random.normal() + Math.sin(i >> 2)),
}

test('in a series, a gap and a tied time are each said', async () => {
  const result = await analyze(
    { method: 'pairwise-likelihood', variables: { ...variables, time: 'visit' }, options: { pairs: 'adjacent' } },
    { ...series, y: withGaps(series.y, (row) => row !== 10), visit: rows.map((i) => (i === 6 ? 1 : i % 4)) },
  )
  expect(warningText(result, 'series-gaps')).toContain('count as consecutive')
  expect(warningText(result, 'tied-times')).toContain('Rows 7 and 8 are in one series and have the same visit')
})

test('resamples that lack a rare level are counted', async () => {
  const result = await analyze(
    { method: 'pairwise-likelihood', variables, options: { estimator: 'mcd', bootstrap: 20 } },
    { ...series, x: rows.map((i) => Number(i < 8)) },
  )
  expect(warningText(result, 'bootstrap-failed')).toContain('3 of 20 resamples')
})

test('a limit that cannot be found is left empty, and named', async () => {
  const [few, draws] = [range(16), new Random(2)]
  const result = await analyze(
    { method: 'pairwise-likelihood', variables, options: { model: 'probit', interval: 'invariant', refits: false } },
    { cluster: few.map((i) => i >> 1), x: normals(draws, 16), y: few.map(() => draws.bernoulli(0.5)) },
  )
  const lacking = result.coefficients.filter(({ lower, upper }) => lower === null || upper === null)
  expect(lacking.map(({ term }) => term)).toEqual(['residual/correlation'])
  expect(warningText(result, 'limit-unavailable')).toContain('of "Latent correlation within clusters" is not shown')
})

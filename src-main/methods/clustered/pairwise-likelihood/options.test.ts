import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient } from '@main/testing/analyze'
import { normals } from '@main/testing/simulated'

const random = new Random(1)
const x = normals(random, 200)
const columns = {
  pair: range(200).map((i) => i >> 1),
  x,
  y: x.map((value, i) => value + random.normal() + (i < 20 ? 30 : 0)),
}
const fitted = (options) =>
  analyze(
    {
      method: 'pairwise-likelihood',
      variables: { outcome: 'y', cluster: 'pair', covariates: ['x'] },
      options: { estimator: 'mcd', bootstrap: 0, ...options },
    },
    columns,
  )

test('a tenth of outlying pairs is resisted unless more than nine tenths are kept', async () => {
  const intercept = async (keep) =>
    Math.abs(coefficient(await fitted({ keep, reweight: false }), '(Intercept)').estimate)
  expect(await intercept(0.75)).toBeLessThan(0.3)
  expect(await intercept(0.99)).toBeGreaterThan(2)
})

test('reweighting comes nearer to least squares on the clean pairs', async () => {
  const clean = await analyze(
    { method: 'glm', variables: { outcome: 'y', covariates: ['x'] }, filter: 'pair >= 10' },
    columns,
  )
  const gap = async (reweight) =>
    Math.abs(coefficient(await fitted({ keep: 0.6, reweight }), 'x').estimate - coefficient(clean, 'x').estimate)
  expect(await gap(true)).toBeLessThan(await gap(false))
})

import { expect, test } from 'vitest'
import { coefficient } from '@main/testing/analyze'
import { example } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'

test('an equal-tailed interval leaves 2.5% of the draws on each side, and the other lies elsewhere', async () => {
  const fitted = (interval) =>
    example('matched-bayes')({ options: { interval, chains: 1, warmup: 50, iterations: 400 } })
  const [equal, shortest] = [await fitted('equal-tailed'), await fitted('hpd')]
  const { lower, upper } = coefficient(equal, 'ob')
  const draws = equal.datasets
    .find(({ id }) => id === 'draws')
    .columns.find(({ name }) => /^ob$|^Log odds ratio, Obesity$/.test(name)).values
  expect([draws.filter((draw) => draw < lower).length, draws.filter((draw) => draw > upper).length]).toEqual([10, 10])
  const densest = coefficient(shortest, 'ob')
  expect(densest.lower).not.toBe(lower)
  expectClose(draws.filter((draw) => draw >= densest.lower && draw <= densest.upper).length / 400, 0.95, 0.003)
  expect(equal.paragraph).toContain('equal-tailed')
})
